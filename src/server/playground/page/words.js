// The words in a row, with dependency arcs above them and their surprisal below.

import { byId, isRightToLeft, note, svg, textWidth } from "./dom.js";

/** @import { DependencyArc } from "../../../../protocol/javascript/src/protocol.js" */

const [SPACING, LEVEL, BASELINE] = [18, 21, 20];
/** Pixels of bar for a bit, and the bits of the longest bar. */
const [PER_BIT, MOST_BITS] = [1.6, 20];

/**
 * Each arc stands one level above those that it spans.
 * @param {DependencyArc[]} arcs
 */
function stack(arcs) {
  const placed = arcs.flatMap(({ head, ...arc }) => {
    if (head === undefined || head === null) return [];
    const [from, to] = [Math.min(head, arc.dependent), Math.max(head, arc.dependent)];
    return [{ ...arc, head, from, to, level: 1 }];
  });
  placed.sort((one, other) => one.to - one.from - (other.to - other.from));
  placed.forEach((arc, index) => {
    const under = placed.slice(0, index).filter((it) => it.from < arc.to && arc.from < it.to);
    arc.level = 1 + Math.max(0, ...under.map((it) => it.level));
  });
  return placed;
}

/**
 * @param {string[]} tokens
 * @param {DependencyArc[]} arcs
 * @param {(number | undefined)[]} surprisals
 */
export function showWords(tokens, arcs, surprisals) {
  const pane = byId("words");
  const hasBits = surprisals.some((bits) => bits !== undefined);
  byId("words-title").textContent = hasBits ? "Dependencies and surprisal" : "Dependencies";
  if (!tokens.length) return pane.replaceChildren(note("None yet."));
  const placed = stack(arcs);
  const widths = tokens.map((token) => textWidth(token, "16px"));
  let right = 0;
  /** @type {number[]} */
  let xs = [];
  widths.forEach((width, index) => {
    const ending = placed.filter((arc) => arc.to === index);
    const forLabels = ending.map((arc) => xs[arc.from] + textWidth(arc.relation, "11px") + 36);
    xs.push(Math.max(right + (Math.max(width, 28) + SPACING) / 2, ...forLabels));
    right = xs[index] + (Math.max(width, 28) + SPACING) / 2;
  });
  const mirrored = isRightToLeft(tokens);
  if (mirrored) xs = xs.map((x) => right - x);

  const floor = LEVEL * Math.max(0, ...placed.map((arc) => arc.level)) + 10;
  const height = floor + BASELINE + (hasBits ? PER_BIT * MOST_BITS + 26 : 8);
  const picture = svg("svg", { width: right, height, role: "img" });
  picture.ariaLabel = placed
    .map((arc) => `${tokens[arc.dependent]} is ${arc.relation} of ${tokens[arc.head]}`)
    .join(", ");
  /** They are drawn last, so that no line crosses them. */
  const labels = [];
  for (const { head, dependent, relation, enhanced, level } of placed) {
    const side = Math.sign(xs[dependent] - xs[head]);
    const [start, end] = [xs[head] + side * Math.max(3, 11 - 2 * level), xs[dependent]];
    const [top, bend] = [floor - level * LEVEL, side * 9];
    const line =
      `M${start} ${floor}V${top + 9}Q${start} ${top} ${start + bend} ${top}` +
      `H${end - bend}Q${end} ${top} ${end} ${top + 9}V${floor}`;
    picture.append(
      svg(
        "g",
        { class: enhanced ? "arc shared" : "arc" },
        svg("path", { d: line }),
        svg("path", { class: "tip", d: `M${end - 3} ${floor - 5}l3 5l3 -5` }),
      ),
    );
    const label = svg("text", { class: "detail", x: (start + end) / 2, y: top + 4 }, relation);
    labels.push(svg("g", { class: enhanced ? "arc shared" : "arc" }, label));
  }
  picture.append(...labels);
  tokens.forEach((token, index) => {
    const [x, y, bits] = [xs[index], floor + BASELINE, surprisals[index]];
    const word = svg("g", { class: "token" }, svg("text", { x, y }, token));
    picture.append(word);
    if (bits === undefined) return;
    const bar = Math.max(1, Math.min(bits, MOST_BITS) * PER_BIT);
    picture.append(
      svg(
        "g",
        { class: "bits" },
        svg("title", {}, `${bits.toFixed(1)} bits of surprisal`),
        svg("rect", { x: x - 11, y: y + 8, width: 22, height: bar, rx: 2 }),
        svg("text", { class: "detail", x, y: y + bar + 21 }, bits.toFixed(1)),
      ),
    );
  });
  pane.replaceChildren(picture);
  pane.scrollLeft = mirrored ? 0 : right;
}
