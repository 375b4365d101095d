// The page's state, and what its controls do to it.

import { Disconnected, Refused } from "../../../../protocol/javascript/src/errors.js";
import { byId, html } from "./dom.js";
import { EXAMPLES } from "./examples.js";
import { fit, putWord } from "./field.js";
import { GraphView } from "./graph.js";
import { describe } from "./inspector.js";
import { layOut } from "./layout.js";
import * as panels from "./panels.js";
import { Parser, shown } from "./parser.js";
import { save } from "./save.js";
import { Task } from "./task.js";

/** Milliseconds after a letter before the word counts as typed. */
const PAUSE = 300;
/** Milliseconds after a parse before the next words are asked for. */
const SUGGESTION_PAUSE = 150;
/** Milliseconds between attempts to reach a daemon that has gone. */
const RETRY = 1500;
/** Milliseconds after which the page says that the daemon has not answered. */
const SLOW = 1500;

const sentence = byId("sentence", HTMLTextAreaElement);
const theme = byId("theme", HTMLSelectElement);
const main = byId("main");
const grammar = byId("grammar", HTMLSelectElement);
const secret = byId("secret", HTMLInputElement);
const graph = new GraphView(byId("graph"), (id) => choose(id === chosen ? undefined : id));

/** @type {Parser | undefined} */
let parser;
/** On a connection of its own, so that the graph never waits for it. @type {Parser | undefined} */
let adviser;
/** @type {import("./parser.js").Analysis | undefined} */
let analysis;
/** The id of the node that is inspected. @type {string | undefined} */
let chosen;
let wantedGrammar = "";
let reading = 0;

const parsing = new Task(byId("graph-card"), async () => {
  const slow = setTimeout(
    () => unanswered("waiting", "Waiting", "The daemon has not answered yet."),
    SLOW,
  );
  await update().catch(report);
  clearTimeout(slow);
});
const suggesting = new Task(byId("next"), () => suggest().catch(report));

async function update() {
  parser ??= await Parser.connect(secret.value || undefined);
  if (byId("login").contains(document.activeElement)) sentence.focus();
  byId("login").hidden = true;
  const name = parser.grammars.includes(wantedGrammar) ? wantedGrammar : parser.defaultGrammar;
  if (name !== parser.grammar) {
    await parser.use(name);
    showGrammar(parser);
  }
  analysis = await parser.analyse(sentence.value);
  main.classList.remove("unanswered");
  panels.showVerdict(analysis);
  if (wantedGrammar && wantedGrammar !== name) {
    byId("status").append(` This daemon has no grammar “${wantedGrammar}”, so it uses ${name}.`);
  }
  showReading(reading);
  byId("next-title").textContent = analysis.whole === analysis.alive ? "Next" : "Instead";
  byId("next").inert = true;
  suggesting.schedule(SUGGESTION_PAUSE);
}

async function suggest() {
  if (!parser || !analysis) return;
  const { whole, alive } = analysis;
  const stuck = whole.tokens.at(alive.position);
  adviser ??= await Parser.connect(secret.value || undefined);
  await adviser.use(parser.grammar, 0);
  const expected = await adviser.expected(alive.tokens, stuck ?? "");
  if (suggesting.isStale) return;
  byId("next").inert = false;
  panels.showExpected(expected, (word) => {
    putWord(sentence, whole.tokens, alive.position, word);
    parsing.schedule();
  });
}

/** Dims the last result, and says why the text has none. @type {typeof panels.showStatus} */
function unanswered(...status) {
  main.classList.add("unanswered");
  panels.showStatus(...status);
}

/** @param {unknown} error */
function report(error) {
  if (error instanceof Disconnected) {
    unanswered("bad", "No daemon", "Trying again. Is conjoin serve still running?");
    parsing.schedule(RETRY);
  } else if (error instanceof Refused && error.code === "unauthorized") {
    const why = secret.value ? "That is not the secret." : "Give the daemon's secret.";
    unanswered("bad", "Locked", why);
    parser = adviser = undefined;
    byId("login").hidden = false;
    secret.focus();
  } else {
    unanswered("bad", "Refused", error instanceof Error ? error.message : `${error}`);
  }
}

/** @param {Parser} parser */
function showGrammar({ grammars, grammar: name }) {
  grammar.replaceChildren(...grammars.map((it) => html("option", { value: it }, it)));
  grammar.value = name;
  panels.showChips(byId("next"), []);
  const examples = EXAMPLES.get(name) ?? [];
  byId("examples-row").hidden = !examples.length;
  panels.showChips(
    byId("examples"),
    examples.map(([kind, text]) => [kind, () => replace(text)]),
  );
}

/** @param {number} rank */
function showReading(rank) {
  if (!analysis) return;
  const { whole, alive, count } = analysis;
  const { tokens, derivations } = shown(analysis);
  reading = Math.max(0, Math.min(rank, derivations.length - 1));
  const derivation = derivations.at(reading);
  graph.show(derivation && layOut(derivation, tokens));
  byId("graph").classList.toggle("stale", whole !== alive && !whole.approximate);
  panels.showRelaxations(derivation === whole.approximate ? derivation : undefined);
  panels.showClauses(derivation);
  panels.showMeaning(derivation);
  panels.showDerived(derivation, tokens);
  const best = count && count !== `${derivations.length}` ? "the best " : "";
  byId("reading").textContent = derivation ? `${reading + 1} of ${best}${derivations.length}` : "–";
  for (const id of ["previous", "following"]) {
    byId(id, HTMLButtonElement).disabled = derivations.length < 2;
  }
  for (const id of ["save-graph", "save-derived"]) {
    byId(id, HTMLButtonElement).disabled = !derivation;
  }
  inspect().catch(report);
  history.replaceState(null, "", link());
}

/** @param {number} by */
function step(by) {
  const length = shown(analysis).derivations.length || 1;
  showReading((reading + by + length) % length);
}

/** @param {string | undefined} id */
async function choose(id) {
  chosen = id;
  await inspect().catch(report);
  if (chosen) byId("inspector").scrollIntoView({ block: "nearest" });
}

async function inspect() {
  const { tokens, derivations } = shown(analysis);
  const node = derivations[reading]?.nodes.find((it) => it.id === chosen);
  chosen = node?.id;
  graph.mark(chosen);
  if (node) {
    const name = node.kind ? null : node.tree;
    const tree = name ? await parser?.tree(name, tokens[node.tokens[0]]) : undefined;
    if (chosen !== node.id) return;
    byId("node").replaceChildren(...describe(node, tree, tokens));
  }
  byId("inspector").hidden = !node;
}

function closeInspector() {
  if (chosen && byId("inspector").contains(document.activeElement)) graph.focus(chosen);
  choose(undefined);
}

/** @param {string} text */
function enter(text, rank = 0) {
  [sentence.value, reading] = [text, rank];
  fit(sentence);
  parsing.schedule();
}

/** Enters another sentence, whose nodes have no places to keep. @param {string} text */
function replace(text, rank = 0) {
  graph.show();
  enter(text, rank);
}

function link() {
  const state = new URLSearchParams({ grammar: grammar.value, text: sentence.value });
  if (reading) state.set("reading", `${reading + 1}`);
  return new URL(`#${state}`, location.href).href;
}

function followLink() {
  const state = new URLSearchParams(location.hash.slice(1));
  wantedGrammar = state.get("grammar") ?? "";
  replace(state.get("text") ?? "", (parseInt(state.get("reading") ?? "") || 1) - 1);
}

async function share() {
  const button = byId("share");
  try {
    await navigator.clipboard.writeText(link());
    button.textContent = "Copied";
    setTimeout(() => (button.textContent = "Copy link"), 1500);
  } catch {
    // Browsers give the clipboard only to pages from localhost or over HTTPS.
    prompt("Copy this link", link());
  }
}

sentence.oninput = () => {
  reading = 0;
  fit(sentence);
  parsing.schedule(/(^|\s)$/.test(sentence.value) ? 0 : PAUSE);
};
sentence.addEventListener("keydown", (event) => {
  if (event.key !== "Enter" || event.isComposing) return;
  event.preventDefault();
  parsing.schedule();
});
window.onresize = () => fit(sentence);
grammar.onchange = () => {
  const isExample = EXAMPLES.get(parser?.grammar ?? "")?.some(([, it]) => it === sentence.value);
  wantedGrammar = grammar.value;
  replace(isExample ? (EXAMPLES.get(wantedGrammar)?.[0][1] ?? "") : sentence.value);
};
byId("login").onsubmit = (event) => {
  event.preventDefault();
  parsing.schedule();
};
theme.onchange = () => {
  document.documentElement.style.colorScheme = theme.value;
  localStorage.setItem("theme", theme.value);
};
byId("zoom-in").onclick = () => graph.zoom(1.25);
byId("zoom-out").onclick = () => graph.zoom(0.8);
byId("widen").onclick = () => (byId("widen").ariaPressed = `${main.classList.toggle("wide")}`);
byId("share").onclick = share;
byId("previous").onclick = () => step(-1);
byId("following").onclick = () => step(1);
byId("close-inspector").onclick = closeInspector;
byId("save-graph").onclick = () => save(graph.picture, graph.layout, "derivation.svg");
byId("save-derived").onclick = () => {
  const picture = byId("derived").querySelector("svg");
  if (picture) save(picture, picture.viewBox.baseVal, "derived-tree.svg");
};
document.onkeydown = (event) => {
  if (event.key === "Escape") closeInspector();
  const by = { PageUp: -1, PageDown: 1 }[event.key];
  const isAtWork = event.target === sentence || byId("graph-card").matches(":focus-within");
  if (by && isAtWork) {
    step(by);
    event.preventDefault();
  }
};
window.onhashchange = followLink;
followLink();
// Last, since a browser that stores nothing may throw here.
document.documentElement.style.colorScheme = theme.value =
  localStorage.getItem("theme") ?? theme.value;
