// The line under the sentence, which says in words how the parse stands.

import { byId, html } from "./dom.js";

/** @import * as wire from "../../../../protocol/javascript/src/protocol.js" */
/** @import { Analysis } from "./parser.js" */

/** @typedef {wire.DescribedEvent["categories"]} Glosses */

/**
 * @param {"good" | "bad" | "waiting"} tone
 * @param {string} verdict
 * @param {(Node | string)[]} details
 */
export function showStatus(tone, verdict, ...details) {
  byId("status").className = tone;
  byId("status").replaceChildren(html("strong", {}, verdict), " ", ...details);
}

/** @param {wire.Graph | null | undefined} graph */
export const clashes = (graph) => graph?.relaxations?.filter((it) => it.kind === "clash") ?? [];

/** The clashes, if nothing else is wrong. @param {wire.Graph | null | undefined} graph */
export const onlyClashes = (graph) =>
  clashes(graph).length === graph?.relaxations?.length ? clashes(graph) : [];

/** @param {wire.Relaxation[]} relaxations */
const told = (relaxations) => relaxations.map((it) => it.text).join("; ");

/** @param {string} text */
const quoted = (text) => html("q", {}, html("bdi", {}, text));

/**
 * @param {Analysis} analysis
 * @param {Glosses} glosses
 */
export function showVerdict({ whole, alive, count, refusal }, glosses) {
  const doubt =
    whole.exact === false ? " A limit was reached, so some readings may be missing." : "";
  if (refusal) {
    showStatus("bad", "Refused", `It parses, but is not to be acted on: ${refusal}.`);
  } else if (count) {
    const readings = `${BigInt(count).toLocaleString("en")} reading${count === "1" ? "" : "s"}.`;
    showStatus("good", "A sentence", readings, doubt);
  } else if (!whole.position) {
    showStatus("waiting", "Ready", "The graph grows with each word.");
  } else if (whole.status === "viable" && doubt && !whole.derivations.length) {
    showStatus("waiting", "Undecided", "No reading was found within the parser's limits.");
  } else if (whole.status === "viable") {
    const [lack, ...others] = whole.derivations.map((graph) => missing(graph, glosses));
    const it = others.every((other) => other === lack) ? "It" : "In its first reading it";
    showStatus(
      "waiting",
      "Unfinished",
      lack ? `${it} still needs ${lack}.` : "It can go on.",
      doubt,
    );
  } else if (clashes(whole.approximate).some((it) => it.tokens.includes(alive.position))) {
    showStatus("bad", "Stuck", told(clashes(whole.approximate)), ".", doubt);
  } else if (whole.failure?.word) {
    const word = quoted(whole.failure.word);
    const place = ` (word ${alive.position + 1})`;
    const before = quoted(alive.tokens.slice(-4).join(" "));
    const cause = alive.position ? [" cannot follow ", before] : [" cannot start a sentence"];
    const isUnknown = whole.failure.reason === "unknown_word";
    const why = isUnknown ? ["The grammar does not know ", word, place] : [word, place, ...cause];
    showStatus("bad", "Stuck", ...why, ".", doubt);
  } else {
    showStatus("bad", "Stuck", "No sentence starts like this.", doubt);
  }
}

/** What would be wrong with unfinished words as a sentence. @param {wire.FinalEvent} final */
export function showFaultIfEnded({ approximate, failure }) {
  const fault = failure?.message
    ? `it is refused: ${failure.message}`
    : told(onlyClashes(approximate));
  if (fault) byId("status").append(` If it ends here, ${fault}.`);
}

/**
 * A predicted phrase is named as a whole: what is open inside it is only one way to go on.
 * @param {wire.Graph} graph
 * @param {Glosses} glosses
 */
function missing({ nodes, edges, open = [] }, glosses) {
  const parents = new Map(edges.map((edge) => [edge.child, edge.parent]));
  const inner = nodes.filter((node) => node.predicted && parents.has(node.id));
  /** @param {string | undefined} id */
  const isInner = (id) => inner.some((node) => node.id === id);
  const begun = inner.filter((node) => !isInner(parents.get(node.id)));
  const sites = open.filter((site) => !isInner(site.node));
  /** @type {(category: string, what: string) => string} */
  const name = (category, what) =>
    Object.hasOwn(glosses, category)
      ? (glosses[category] ?? `a ${what} of the category ${category}`)
      : `the word “${category}”`;
  const parts = new Set([
    ...begun.map((it) => `the rest of ${name(it.category, "phrase").replace(/^an? /, "the ")}`),
    ...sites.map((site) => name(site.category, site.kind === "word" ? "word" : "phrase")),
  ]);
  return new Intl.ListFormat("en").format(parts);
}

/** Marks the graph as approximate, and says why. @param {wire.Graph | undefined} graph */
export function showRelaxations(graph) {
  const why = `The grammar does not derive this graph: ${told(graph?.relaxations ?? [])}.`;
  byId("relaxations").hidden = !graph;
  byId("relaxations").replaceChildren(html("strong", {}, "Approximate"), " ", why);
}
