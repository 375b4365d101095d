// Keeping nodes where they were. A fresh layout balances the whole graph anew at each word.

/** @import { Layout } from "./layout.js" */

/** How far a node may stay from its balanced place. */
const SLACK = 70;
/** The least room between neighbours in a row, and around the graph. */
const SPACING = 14;

/** @param {number[]} values */
export const median = (values) =>
  values.toSorted((one, other) => one - other).at(values.length >> 1);

/**
 * Moves the boxes of `layout` sideways to their places in `before`, where earlier words leave room.
 * @param {Layout} layout
 * @param {Layout} before
 */
export function steady(layout, before) {
  const { boxes, lines, mirrored } = layout;
  const old = new Map(before.boxes.map((box) => [box.key, box.x]));
  const shift = median(
    boxes.filter((it) => old.has(it.key)).map((it) => (old.get(it.key) ?? 0) - it.x),
  );
  if (shift === undefined) return;

  // The bends of edges take part, so that no box is moved over one.
  const bends = lines.flatMap((line) => line.bends.map((point) => ({ point, line })));
  const members = [
    ...boxes.map((box) => ({ point: box, reach: box.width / 2, key: box.key, from: box.x })),
    ...bends.map(({ point, line }) => ({
      point,
      reach: 6,
      key: line.child.key,
      from: line.child.x,
    })),
  ];
  const way = mirrored ? -1 : 1;
  /** How far each row is taken, in the direction of writing. @type {Map<number, number>} */
  const taken = new Map();
  for (const { point, reach, key, from } of members.sort((a, b) => way * (a.point.x - b.point.x))) {
    const drift = (old.get(key) ?? Infinity) - shift - from;
    const wish = way * (point.x + (Math.abs(drift) <= SLACK ? drift : 0));
    const place = Math.max(wish, (taken.get(point.y) ?? -Infinity) + SPACING + reach);
    taken.set(point.y, place + reach);
    point.x = way * place;
  }
  const left = Math.min(...members.map(({ point, reach }) => point.x - reach)) - SPACING;
  for (const { point } of members) point.x -= left;
  layout.width = Math.max(...members.map(({ point, reach }) => point.x + reach)) + SPACING;
}
