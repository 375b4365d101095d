// A node's elementary tree and features.

import { html, isRightToLeft, note } from "./dom.js";
import { titleOf } from "./layout.js";
import { drawTree } from "./tree.js";

/** @import * as wire from "../../../../protocol/javascript/src/protocol.js" */

/** @type {Record<string, string>} */
const MARKS = { subst: "↓", foot: "*", anchor: "◇" };

/** @param {wire.TreeEvent["nodes"][0]} node */
function label({ label, kind, constraint }) {
  if (kind === "empty") return "ε";
  return `${label}${MARKS[kind] ?? ""}${constraint ? ` {${constraint.split(" ")[0]}}` : ""}`;
}

/** @param {Record<string, string>} [features] */
function pairs(features = {}) {
  return Object.entries(features).map(([path, value]) => {
    // A long value may break after each of its alternatives.
    const parts = [`${path}=`, ...value.split(/(?<=[/=])/)];
    return html("code", {}, ...parts.map((part) => html("span", {}, part)));
  });
}

/**
 * @param {wire.Node} node
 * @param {wire.TreeEvent | undefined} tree
 * @param {string[]} tokens
 */
export function describe(node, tree, tokens) {
  const facts = [
    node.kind === "conjunction" ? `joins conjuncts at ${node.category}` : node.tree,
    node.kind === "word" && "has no tree of the grammar",
    tree?.kind,
    node.lemma && `lemma ${node.lemma}`,
    node.class && `class ${node.class}`,
    node.guessed && "guessed from its spelling",
    node.gapped && "a gapped copy",
    node.predicted && "predicted",
  ];
  const title = html("b", {}, html("bdi", {}, titleOf(node, tokens)));
  const summary = html("p", {}, title, " · ", facts.filter(Boolean).join(" · "), " ");
  summary.append(...pairs(node.features));
  const isVague = node.predicted && !node.tree;
  if (!tree) return isVague ? [summary, note("Several trees still fit.")] : [summary];

  const nodes = tree.nodes.map((it) => ({ depth: it.depth, kind: it.kind, label: label(it) }));
  const picture = drawTree(nodes, `Elementary tree ${tree.name}`, isRightToLeft(tokens));
  const rows = tree.nodes.flatMap((it) => {
    const cells = [it.top, it.bottom].map((features) => html("td", {}, ...pairs(features)));
    const heading = html("th", { scope: "row" }, `${it.address} ${label(it)}`);
    return cells.some((cell) => cell.firstChild) ? [html("tr", {}, heading, ...cells)] : [];
  });
  const titles = ["Node", "Top", "Bottom"].map((text) => html("th", { scope: "col" }, text));
  const table = html("table", { "aria-label": "Features" }, html("tr", {}, ...titles), ...rows);
  return [
    summary,
    html("div", { class: "pane" }, picture),
    rows.length ? table : note("No features."),
  ];
}
