// What stands beside the graph: the clauses, the meaning, the derived tree and the key.

import { byId, html, isRightToLeft, note } from "./dom.js";
import { drawTree } from "./tree.js";

/** @import * as wire from "../../../../protocol/javascript/src/protocol.js" */

/** @param {wire.Graph | undefined} graph */
export function showClauses(graph) {
  const shown = (graph?.clauses ?? []).map(({ text, denied }) =>
    html("p", { dir: "auto" }, denied ? html("s", { title: "denied" }, text) : text),
  );
  byId("clauses").replaceChildren(...(shown.length ? shown : [note("None yet.")]));
}

/** In JSON, a short list or object stands on one line. @param {unknown} meaning */
function spell(meaning) {
  if (typeof meaning === "string") return meaning;
  return JSON.stringify(meaning, null, 2).replace(/[[{]\n[^[\]{}]*[\]}]/g, (part) => {
    const line = part.replace(/\n */g, " ");
    return line.length <= 24 ? line : part;
  });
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
  const more = graph?.readings_truncated ? [note("Its quantifiers may have more orders.")] : [];
  byId("meaning").replaceChildren(...(shown.length ? shown : [note(absence)]), ...more);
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

/**
 * Says what the categories in view stand for.
 * @param {wire.Graph | undefined} graph
 * @param {import("./verdict.js").Glosses} glosses
 */
export function showKey(graph, glosses) {
  const labels = new Set([
    ...(graph?.derived ?? []).filter((it) => it.leaf !== "token").map((it) => it.label),
    ...(graph?.nodes ?? []).map((node) => node.category),
  ]);
  const known = Object.entries(glosses).filter(([label, gloss]) => gloss && labels.has(label));
  byId("glosses").replaceChildren(
    ...known.map(([label, gloss]) => html("li", {}, html("b", {}, label), ` ${gloss}`)),
  );
}
