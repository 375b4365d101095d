// What stands around the graph: the status, the next words, clauses, meaning and derived tree.

import { byId, html, isRightToLeft, keepTabStop, note } from "./dom.js";
import { drawTree } from "./tree.js";

/** @import * as wire from "../../../../protocol/javascript/src/protocol.js" */
/** @import { Analysis } from "./parser.js" */

/**
 * @param {"good" | "bad" | "waiting"} tone
 * @param {string} verdict
 * @param {(Node | string)[]} details
 */
export function showStatus(tone, verdict, ...details) {
  byId("status").className = tone;
  byId("status").replaceChildren(html("strong", {}, verdict), " ", ...details);
}

/** @param {Analysis} analysis */
export function showVerdict({ whole, alive, count }) {
  const doubt =
    whole.exact === false ? " A limit was reached, so some readings may be missing." : "";
  if (count) {
    const readings = `${BigInt(count).toLocaleString("en")} reading${count === "1" ? "" : "s"}.`;
    showStatus("good", "A sentence", readings, doubt);
  } else if (!whole.position) {
    showStatus("waiting", "Ready", "The graph grows with each word.");
  } else if (whole.status === "viable") {
    const sites = new Set(whole.derivations[0]?.open?.map((site) => site.category));
    const lack = sites.size ? `It still needs: ${[...sites].join(", ")}.` : "It can go on.";
    showStatus("waiting", "Unfinished", lack, doubt);
  } else if (whole.failure?.word) {
    const word = html("q", {}, html("bdi", {}, whole.failure.word));
    const place = ` (word ${alive.position + 1})`;
    const before = html("q", {}, html("bdi", {}, alive.tokens.slice(-4).join(" ")));
    const cause = alive.position ? [" cannot follow ", before] : [" cannot start a sentence"];
    const isUnknown = whole.failure.reason === "unknown_word";
    const why = isUnknown ? ["The grammar does not know ", word, place] : [word, place, ...cause];
    showStatus("bad", "Stuck", ...why, ".", doubt);
  } else {
    showStatus("bad", "Stuck", "No sentence starts like this.", doubt);
  }
}

/** Marks the graph as approximate, and says why. @param {wire.Graph | undefined} graph */
export function showRelaxations(graph) {
  const texts = graph?.relaxations?.map((relaxation) => relaxation.text) ?? [];
  byId("relaxations").hidden = !graph;
  byId("relaxations").replaceChildren(html("strong", {}, "Approximate"), " ", texts.join("; "));
}

/**
 * Fills a toolbar, which is one stop for the Tab key.
 * @param {HTMLElement} toolbar
 * @param {[label: string, onClick: () => void][]} choices
 * @param {string[]} remarks
 */
export function showChips(toolbar, choices, remarks = []) {
  const buttons = choices.map(([label, onclick]) =>
    Object.assign(html("button", { dir: "auto" }, label), { onclick }),
  );
  toolbar.replaceChildren(...buttons, ...remarks.map((remark) => html("span", {}, remark)));
  toolbar.scrollLeft = 0;
  keepTabStop(buttons);
  toolbar.onkeydown = (event) => {
    const at = buttons.findIndex((button) => button === event.target);
    const index = { ArrowLeft: at - 1, ArrowRight: at + 1, Home: 0, End: -1 }[event.key];
    if (index === undefined) return;
    const next = buttons.at(index % buttons.length);
    keepTabStop(buttons, next);
    next?.focus();
    event.preventDefault();
  };
}

/**
 * @param {wire.Expected} expected
 * @param {(word: string) => void} onChoose
 */
export function showExpected({ words, classes = [], end, truncated }, onChoose) {
  /** @param {string} word */
  const isMark = (word) => Number(!/^[\p{L}\p{N}]/u.test(word));
  const offered = words.toSorted((a, b) => isMark(a) - isMark(b) || a.localeCompare(b));
  const others = [...classes.map((name) => `any ${name}`), ...(truncated ? ["and more"] : [])];
  showChips(
    byId("next"),
    offered.map((word) => [word, () => onChoose(word)]),
    [...(end ? ["the end"] : []), ...others],
  );
}

/** @param {wire.Graph | undefined} graph */
export function showClauses(graph) {
  const shown = (graph?.clauses ?? []).map(({ text, denied }) =>
    html("p", { dir: "auto" }, denied ? html("s", { title: "denied" }, text) : text),
  );
  byId("clauses").replaceChildren(...(shown.length ? shown : [note("None yet.")]));
}

/** JSON has a line for each action's field, but not for what lies deeper. @param {unknown} meaning */
function spell(meaning) {
  if (typeof meaning === "string") return meaning;
  return JSON.stringify(meaning, null, 2).replace(/\n {6,}|\n {4}(?=[\]}])/g, " ");
}

/** @param {wire.Graph | undefined} graph */
export function showMeaning(graph) {
  const ofPieces = graph?.pieces?.map((piece) => piece.meaning) ?? [];
  const readings = graph?.readings ?? (graph?.meaning === undefined ? ofPieces : [graph.meaning]);
  const shown = readings.map((reading) => {
    const parts = spell(reading).split(/(\?\p{L}+|"\$hole": "[^"]*")/u);
    const marked = parts.map((part, index) => (index % 2 ? html("mark", {}, part) : part));
    return html("pre", { dir: "auto" }, ...marked);
  });
  const none = graph?.relaxations ? "No piece has a meaning." : "This grammar gives no meanings.";
  const absence = graph?.meaning_error ?? (graph ? none : "None yet.");
  byId("meaning").replaceChildren(...(shown.length ? shown : [note(absence)]));
}

/**
 * @param {wire.Graph | undefined} graph
 * @param {string[]} tokens
 */
export function showDerived(graph, tokens) {
  const nodes = graph?.derived?.map(({ depth, label, leaf }) => {
    const labels = { token: label, empty: "ε", gap: `(${label})`, open: `${label}?` };
    return { depth, kind: leaf ?? "phrase", label: leaf ? labels[leaf] : label };
  });
  const name = `Derived tree of: ${tokens.join(" ")}`;
  byId("derived").replaceChildren(
    nodes ? drawTree(nodes, name, isRightToLeft(tokens)) : note("None yet."),
  );
}
