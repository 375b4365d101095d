// The picture of a derived or an elementary tree.

import { svg, textWidth } from "./dom.js";

/** @typedef {{ depth: number, label: string, kind: string }} TreeNode */

const ROW_HEIGHT = 42;
/** Half the height of a label, with the room around it. */
const CLEARANCE = 11;
const SPACING = 16;
/** Below this the tree scrolls. */
const LEAST_SCALE = 0.65;

/**
 * Nodes of the kind `token` stand on one line, as the sentence.
 * @param {TreeNode[]} nodes In pre-order.
 * @param {string} name
 * @param {boolean} mirrored
 */
export function drawTree(nodes, name, mirrored) {
  const lowest = Math.max(...nodes.map((node) => node.depth));
  /** @type {typeof placed} */
  const path = [];
  /** @type {(TreeNode & { children: typeof placed, width: number, left: number, x: number })[]} */
  const placed = nodes.map((node) => ({ ...node, children: [], width: 0, left: 0, x: 0 }));
  for (const node of placed) {
    path[node.depth - 1]?.children.push(node);
    path[node.depth] = node;
  }
  /** @param {(typeof placed)[0]} node */
  const below = (node) => node.children.reduce((sum, child) => sum + child.width, 0);
  for (const node of placed.toReversed()) {
    node.width = Math.max(below(node), textWidth(node.label, "600 15px") + SPACING);
  }
  for (const node of placed) {
    let left = node.left + (node.width - below(node)) / 2;
    for (const child of node.children) [child.left, left] = [left, left + child.width];
  }
  const [width, height] = [Math.ceil(placed[0].width), lowest * ROW_HEIGHT + 2 * CLEARANCE];
  for (const node of placed.toReversed()) {
    const [first, last] = [node.children[0], node.children.at(-1)];
    const middle = node.left + node.width / 2;
    node.x = last ? (first.x + last.x) / 2 : mirrored ? width - middle : middle;
  }

  const viewBox = `0 0 ${width} ${height}`;
  const picture = svg("svg", { viewBox, role: "img", "aria-label": name });
  picture.style.width = `clamp(${width * LEAST_SCALE}px, 100%, ${width}px)`;
  /** @param {number} depth */
  const y = (depth) => depth * ROW_HEIGHT + CLEARANCE;
  for (const node of placed) {
    const { x, depth, kind, label } = node;
    const parent = path[depth - 1];
    path[depth] = node;
    const row = kind === "token" ? lowest : depth;
    const group = svg("g", { class: kind }, svg("text", { x, y: y(row) + 5 }, label));
    if (parent) {
      const from = `M${parent.x} ${y(depth - 1) + CLEARANCE}`;
      group.append(
        svg("path", { d: `${from}L${x} ${y(depth) - CLEARANCE}V${y(row) - CLEARANCE}` }),
      );
    }
    picture.append(group);
  }
  return picture;
}
