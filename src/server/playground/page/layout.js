// Where a derivation's nodes and edges go. Dagre lays them out, with each rank in spoken order.

import { Graph, layout } from "../vendor/dagre.esm.js";
import { isRightToLeft, textWidth } from "./dom.js";

/** @import * as wire from "../../../../protocol/javascript/src/protocol.js" */

/**
 * @typedef {object} Box A node, or an open site.
 * @property {string} key The same from word to word.
 * @property {wire.Node} [node]
 * @property {string[]} roles
 * @property {string} title
 * @property {string} detail
 * @property {number} spoken Its place among the tokens.
 * @property {number} width
 * @property {number} height
 * @property {number} x
 * @property {number} y
 *
 * @typedef {object} Line
 * @property {string} key
 * @property {Box} parent
 * @property {Box} child
 * @property {string} kind
 * @property {string} address
 * @property {{ x: number, y: number }[]} bends The first holds the address.
 *
 * @typedef {object} Layout
 * @property {Box[]} boxes In spoken order.
 * @property {Line[]} lines
 * @property {number} width
 * @property {number} height
 * @property {boolean} mirrored It runs from right to left.
 */

const BOX_HEIGHT = 44;
const MARGIN = 14;

/** The words that a node has heard, or else its category. @param {wire.Node} node @param {string[]} tokens */
export function titleOf(node, tokens) {
  const indices = [...node.tokens, ...(node.fixed ?? [])].sort((one, other) => one - other);
  const words = indices.map((index) => tokens[index]).join(" ");
  if (node.predicted) return `${node.category}? ${words}`.trim();
  return node.gapped ? `(${words})` : words || node.category;
}

/**
 * @param {Pick<Box, "key" | "node" | "roles" | "title" | "detail" | "spoken">} content
 * @returns {Box}
 */
function box(content) {
  const text = Math.max(textWidth(content.title, "600 15px"), textWidth(content.detail, "11px"));
  return { ...content, width: Math.max(Math.ceil(text) + 24, 56), height: BOX_HEIGHT, x: 0, y: 0 };
}

/**
 * A node with no word of its own stands just after the words below it, or else at the end.
 * @param {wire.Graph} graph
 * @param {number} length
 */
function spokenPlaces({ nodes, edges }, length) {
  const places = new Map(nodes.map((it) => [it.id, it.gapped ? undefined : it.tokens.at(-1)]));
  /** @type {(id: string) => number} */
  const place = (id) => {
    let found = places.get(id);
    if (found === undefined) {
      const below = edges.filter((edge) => edge.parent === id).map((edge) => place(edge.child));
      found = below.length ? Math.max(...below) + 0.01 : length;
      places.set(id, found);
    }
    return found;
  };
  return place;
}

/**
 * @param {wire.Graph} graph
 * @param {string[]} tokens
 */
function contents(graph, tokens) {
  const place = spokenPlaces(graph, tokens.length);
  /** @type {Map<string, Box>} */
  const boxes = new Map();
  for (const node of graph.nodes) {
    const is = {
      conjunction: node.kind === "conjunction",
      shared: graph.edges.filter((edge) => edge.child === node.id).length > 1,
      gapped: node.gapped,
      predicted: node.predicted,
    };
    const key = `node ${node.id}`;
    const roles = Object.entries(is).flatMap(([role, holds]) => (holds ? [role] : []));
    const treeless = node.predicted ? "predicted" : "no tree";
    const detail = is.conjunction ? `conjoin ${node.category}` : (node.tree ?? treeless);
    const title = titleOf(node, tokens);
    boxes.set(key, box({ key, node, roles, title, detail, spoken: place(node.id) }));
  }
  /** @type {Line[]} */
  const lines = [];
  /** @type {(from: string, to: string, kind: string, address: string) => void} */
  const join = (from, to, kind, address) => {
    const [parent, child] = [boxes.get(`node ${from}`), boxes.get(to)];
    const key = `${from} ${address} ${to}`;
    if (parent && child) lines.push({ key, parent, child, kind, address, bends: [] });
  };
  for (const { parent, child, op, address, loose } of graph.edges) {
    join(parent, `node ${child}`, op, loose ? "loose" : address);
  }
  for (const { node, address, category, kind, shared } of graph.open ?? []) {
    const key = `site ${node} ${address} ${kind}`;
    const detail = shared ? "to be shared" : "open";
    const spoken = tokens.length + (shared ? 2 : 1);
    boxes.set(key, box({ key, roles: ["open"], title: `${category}?`, detail, spoken }));
    join(node, key, "open", address);
  }
  return { boxes, lines };
}

/**
 * @param {wire.Graph} derivation
 * @param {string[]} tokens
 * @returns {Layout}
 */
export function layOut(derivation, tokens) {
  const { boxes, lines } = contents(derivation, tokens);
  const graph = new Graph({ multigraph: true });
  graph.setGraph({ nodesep: 16, edgesep: 16, ranksep: 30, marginx: MARGIN, marginy: MARGIN });
  for (const { key, width, height } of boxes.values()) graph.setNode(key, { width, height });
  for (const { key, parent, child, address } of lines) {
    const label = { width: textWidth(address, "11px") + 4, height: 12, labelpos: "c" };
    graph.setEdge(parent.key, child.key, label, key);
  }
  /** @param {string} key */
  const spoken = (key) => boxes.get(key)?.spoken ?? 0;
  layout(graph, {
    useDynamic: false,
    // An order that avoided crossings would change from word to word. The spoken one does not.
    customOrder(ranked) {
      const entries = ranked.nodes().map((key) => {
        const label = ranked.node(key);
        const { v, w } = label.edgeObj ?? { v: key, w: key };
        return { label, own: spoken(w), above: spoken(v) };
      });
      entries.sort((one, other) => one.own - other.own || one.above - other.above);
      const filled = new Map();
      for (const { label } of entries) {
        label.order = filled.get(label.rank) ?? 0;
        filled.set(label.rank, Number(label.order) + 1);
      }
    },
  });
  const { width, height } = graph.graph();
  const mirrored = isRightToLeft(tokens);
  /** @param {{ x: number, y: number }} point */
  const turn = ({ x, y }) => ({ x: mirrored ? width - x : x, y });
  for (const it of boxes.values()) Object.assign(it, turn(graph.node(it.key)));
  for (const line of lines) {
    const { points } = graph.edge(line.parent.key, line.child.key, line.key);
    line.bends = points.slice(1, -1).map(turn);
  }
  const inOrder = [...boxes.values()].sort((one, other) => one.spoken - other.spoken);
  return { boxes: inOrder, lines, width, height, mirrored };
}
