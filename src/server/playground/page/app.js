// The page's state, and what its controls do to it.

import { Disconnected, Refused } from "../../../../protocol/javascript/src/errors.js";
import { byId, html } from "./dom.js";
import { Editor } from "./editor.js";
import { EXAMPLES } from "./examples.js";
import { fit, putWords } from "./field.js";
import { GraphView } from "./graph.js";
import { showHouse } from "./house.js";
import { describe } from "./inspector.js";
import { layOut } from "./layout.js";
import { fitsInLink, linkTo, readLink } from "./link.js";
import { chip, showAdvice, showChips } from "./offers.js";
import * as panels from "./panels.js";
import { shown } from "./parser.js";
import { save } from "./save.js";
import { Task } from "./task.js";
import { showFaultIfEnded, showRelaxations, showStatus, showVerdict } from "./verdict.js";
import { showWords } from "./words.js";
import { Workspace } from "./workspace.js";

/** Milliseconds after a letter before the word, or the grammar, counts as typed. */
const PAUSE = 300;
/** Milliseconds after a parse before the next words are asked for. */
const SUGGESTION_PAUSE = 150;
/** Milliseconds between attempts to reach a daemon that has gone. */
const RETRY = 1500;
/** Milliseconds after which the page says that the daemon has not answered. */
const SLOW = 1500;
/** Milliseconds between looks at a file that is followed. */
const POLL = 500;

const sentence = byId("sentence", HTMLTextAreaElement);
const theme = byId("theme", HTMLSelectElement);
const main = byId("main");
const grammar = byId("grammar", HTMLSelectElement);
const secret = byId("secret", HTMLInputElement);
const graph = new GraphView(byId("graph"), (id) => choose(id === chosen ? undefined : id));
const editor = new Editor(() => parsing.schedule(PAUSE));

/** @type {Workspace | undefined} */
let workspace;
/** @type {import("./parser.js").Analysis | undefined} */
let analysis;
/** The id of the node that is inspected. @type {string | undefined} */
let chosen;
/** A link that has yet to be followed. @type {import("./link.js").Place | undefined} */
let linked;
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
const advising = new Task(byId("next"), async () => {
  const asked = analysis;
  // Choosing another grammar closes the adviser's connection, which is no fault.
  await advise().catch((error) => parsing.isBusy || asked !== analysis || report(error));
});

async function update() {
  if (!workspace) {
    workspace = await Workspace.open(secret.value || undefined);
    if (workspace.followed) followFile();
  }
  if (byId("login").contains(document.activeElement)) sentence.focus();
  byId("login").hidden = true;
  const link = linked;
  workspace.adopt(link?.files ?? []);
  const hasMoved = await workspace.choose(wantedGrammar);
  if (link?.here) workspace.house = { ...workspace.house, area: link.here };
  if (link === linked) linked = undefined;
  if (hasMoved || link) showGrammar(workspace);
  if (link && !location.hash && !sentence.value && workspace.draft?.origin === "starter") {
    sentence.value = EXAMPLES.get(workspace.name)?.[0][1] ?? "";
  }
  const { parser, errors, name } = workspace;
  if (!parser) {
    analysis = undefined;
    showReading(0);
    return unanswered("bad", "No grammar", "Mend the errors in the editor.");
  }
  await furnish(workspace, parser);
  analysis = await parser.analyse(sentence.value);
  main.classList.remove("unanswered");
  showVerdict(analysis, parser.described.categories);
  if (errors.length) byId("status").append(" This is with the last grammar that had no errors.");
  if (wantedGrammar && wantedGrammar !== name) {
    byId("status").append(` This daemon has no grammar “${wantedGrammar}”, so it uses ${name}.`);
    if (link?.files.length) byId("status").append(" For the link's own, run conjoin playground.");
  }
  showReading(reading);
  byId("next-title").textContent = analysis.whole === analysis.alive ? "Next" : "Instead";
  byId("next").inert = true;
  advising.schedule(SUGGESTION_PAUSE);
}

/**
 * Gives the parser its names. If it refuses them, it keeps the last ones.
 * @param {Workspace} workspace
 * @param {import("./parser.js").Parser} parser
 */
async function furnish(workspace, parser) {
  const warnings = await parser.moveInto(workspace.house).catch((error) => {
    if (!(error instanceof Refused)) throw error;
    workspace.house = parser.house ?? { entries: [], area: "" };
    return [error.message];
  });
  if (!warnings) return;
  byId("house-warnings").textContent = warnings.join("\n");
  showHouse(workspace.house, parser.described.classes, (house) => {
    workspace.house = house;
    parsing.schedule();
  });
}

async function advise() {
  const asked = analysis;
  const adviser = workspace?.parser && (await workspace.adviser());
  if (!workspace || !adviser || !asked) return;
  const isStale = () => parsing.isBusy || asked !== analysis;
  await adviser.measure(asked.whole.tokens, isStale);
  if (isStale()) return;
  showDependencies();
  const advice = await adviser.advise(asked, adviser.parser.entries, isStale);
  if (isStale()) return;
  byId("next").inert = false;
  if (advice.ifEnded) showFaultIfEnded(advice.ifEnded);
  showAdvice(advice, asked, (index, words) => {
    putWords(sentence, asked.whole.tokens, index, words);
    parsing.schedule();
  });
}

async function followFile() {
  if (!workspace?.followed) return;
  const notice = byId("file-notice");
  try {
    if (await workspace.follow()) {
      editor.show(workspace.draft);
      parsing.schedule();
    }
    notice.textContent = "";
  } catch (error) {
    notice.textContent = `The file is not being followed: ${/** @type {Error} */ (error).message}`;
  }
  setTimeout(followFile, POLL);
}

/** Dims the last result, and says why the text has none. @type {typeof showStatus} */
function unanswered(...status) {
  main.classList.add("unanswered");
  showStatus(...status);
}

/** @param {unknown} error */
function report(error) {
  if (error instanceof Disconnected) {
    unanswered("bad", "No daemon", "Trying again. Is conjoin still running?");
    parsing.schedule(RETRY);
  } else if (error instanceof Refused && error.code === "unauthorized") {
    const why = secret.value ? "That is not the secret." : "Give the daemon's secret.";
    unanswered("bad", "Locked", why);
    workspace?.close();
    workspace = undefined;
    byId("login").hidden = false;
    secret.focus();
  } else {
    unanswered("bad", "Refused", error instanceof Error ? error.message : `${error}`);
  }
}

/** @param {Workspace} workspace */
function showGrammar({ hello, drafts, draft, name, errors, parser }) {
  /** @type {(label: string, names: string[]) => HTMLElement[]} */
  const group = (label, names) => {
    const options = names.map((value) => html("option", { value }, value));
    return drafts.size ? [html("optgroup", { label }, ...options)] : options;
  };
  grammar.replaceChildren(
    ...group("To edit", [...drafts.keys()]),
    ...group("Ready-made", hello.grammars),
  );
  grammar.value = name;
  main.classList.toggle("editing", !!draft);
  editor.show(draft);
  if (errors.length) editor.showFaults(errors, "error");
  else editor.showFaults(parser?.described.diagnostics ?? [], "warning");
  const examples = draft && draft.origin !== "starter" ? [] : (EXAMPLES.get(name) ?? []);
  byId("examples-row").hidden = !examples.length;
  showChips(
    byId("examples"),
    examples.map(([kind, text]) => chip(kind, () => replace(text))),
  );
}

/** @param {number} rank */
function showReading(rank) {
  const { tokens, derivations } = shown(analysis);
  reading = Math.max(0, Math.min(rank, derivations.length - 1));
  const derivation = derivations.at(reading);
  const approximate = analysis?.whole.approximate;
  graph.show(derivation && layOut(derivation, tokens));
  byId("graph").classList.toggle("stale", analysis?.whole !== analysis?.alive && !approximate);
  showRelaxations(derivation === approximate ? derivation : undefined);
  showDependencies();
  panels.showClauses(derivation);
  panels.showMeaning(derivation);
  panels.showDerived(derivation, tokens);
  panels.showKey(derivation, workspace?.parser?.described.categories ?? {});
  const best = analysis?.count && analysis.count !== `${derivations.length}` ? "the best " : "";
  byId("reading").textContent = derivation ? `${reading + 1} of ${best}${derivations.length}` : "–";
  for (const id of ["previous", "following"]) {
    byId(id, HTMLButtonElement).disabled = derivations.length < 2;
  }
  for (const id of ["save-graph", "save-derived"]) {
    byId(id, HTMLButtonElement).disabled = !derivation;
  }
  inspect();
  // Without the text of an unedited file, so that a reload goes on following it.
  const draft = workspace?.draft;
  const hasOwnText = draft && (draft.isEdited || draft.origin === "link");
  if (!linked) history.replaceState(null, "", link(hasOwnText ? draft.files : []));
}

function showDependencies() {
  const { tokens, derivations } = shown(analysis);
  showWords(tokens, derivations.at(reading)?.arcs ?? [], workspace?.surprisals(tokens) ?? []);
}

/** @param {number} by */
function step(by) {
  const length = shown(analysis).derivations.length || 1;
  showReading((reading + by + length) % length);
}

/** @param {string | undefined} id */
async function choose(id) {
  chosen = id;
  await inspect();
  if (chosen) byId("inspector").scrollIntoView({ block: "nearest" });
}

async function inspect() {
  const { tokens, derivations } = shown(analysis);
  const node = derivations[reading]?.nodes.find((it) => it.id === chosen);
  chosen = node?.id;
  graph.mark(chosen);
  if (node) {
    const [name, parser] = [node.kind ? null : node.tree, workspace?.parser];
    /** @param {unknown} error */
    const failed = (error) => void (parser === workspace?.parser && report(error));
    const tree = name ? await parser?.tree(name, tokens[node.tokens[0]]).catch(failed) : undefined;
    if (chosen !== node.id) return;
    byId("node").replaceChildren(...describe(node, tree, tokens));
  }
  byId("inspector").hidden = !node;
}

function closeInspector() {
  if (chosen && byId("inspector").contains(document.activeElement)) graph.focus(chosen);
  choose(undefined);
}

/** Enters another sentence, whose nodes have no places to keep. @param {string} text */
function replace(text, rank = 0) {
  graph.show();
  [sentence.value, reading] = [text, rank];
  fit(sentence);
  parsing.schedule();
}

/** @param {import("./link.js").Place["files"]} files */
function link(files) {
  const here = workspace?.house.area;
  return linkTo({ grammar: grammar.value, text: sentence.value, reading, here, files });
}

function followLink() {
  linked = readLink();
  wantedGrammar = linked.files[0]?.name ?? linked.grammar;
  replace(linked.text, linked.reading);
}

async function share() {
  const [button, draft] = [byId("share"), workspace?.draft];
  const files = draft && (draft.isEdited || draft.origin !== "starter") ? draft.files : [];
  try {
    await navigator.clipboard.writeText(link(files));
    button.textContent = fitsInLink(files)
      ? "Copied"
      : "Copied, but the grammar is too long for it";
    setTimeout(() => (button.textContent = "Copy link"), 2500);
  } catch {
    // Browsers give the clipboard only to pages from localhost or over HTTPS.
    prompt("Copy this link", link(files));
  }
}

/** @param {string} id Of a button that switches a class of `main`. @param {string} name */
function switchClass(id, name) {
  byId(id).onclick = () => (byId(id).ariaPressed = `${main.classList.toggle(name)}`);
}

sentence.oninput = () => {
  reading = 0;
  fit(sentence);
  // A phone's keyboard leaves room for the graph only if the field is at the top.
  if (matchMedia("(max-width: 40rem)").matches) sentence.scrollIntoView({ block: "start" });
  parsing.schedule(/(^|\s)$/.test(sentence.value) ? 0 : PAUSE);
};
sentence.addEventListener("keydown", (event) => {
  if (event.key !== "Enter" || event.isComposing) return;
  event.preventDefault();
  parsing.schedule();
});
new ResizeObserver(() => requestAnimationFrame(() => fit(sentence))).observe(byId("status"));
grammar.onchange = () => {
  const isExample = EXAMPLES.get(workspace?.name ?? "")?.some(([, it]) => it === sentence.value);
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
switchClass("widen", "wide");
switchClass("unfold", "unfolded");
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
window.onbeforeunload = (event) => {
  const drafts = [...(workspace?.drafts.values() ?? [])].filter((draft) => draft.isEdited);
  // The address keeps the edits of the chosen grammar, if it is small.
  if (drafts.some((it) => it !== workspace?.draft || !fitsInLink(it.files))) event.preventDefault();
};
window.onhashchange = followLink;
followLink();
// Last, since a browser that stores nothing may throw here.
document.documentElement.style.colorScheme = theme.value =
  localStorage.getItem("theme") ?? theme.value;
