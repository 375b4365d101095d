// The rows of examples, words and names that can be clicked.

import { byId, html, keepTabStop } from "./dom.js";
import { byKind } from "./house.js";

/** @import { Advice } from "./adviser.js" */
/** @import { Analysis } from "./parser.js" */

/**
 * @param {string} label
 * @param {() => void} onclick
 */
export function chip(label, onclick, kind = "") {
  return Object.assign(html("button", { dir: "auto", class: kind }, label), { onclick });
}

/**
 * Fills a toolbar, which is one stop for the Tab key.
 * @param {HTMLElement} toolbar
 * @param {HTMLElement[]} content
 */
export function showChips(toolbar, content) {
  toolbar.replaceChildren(...content);
  toolbar.scrollLeft = 0;
  const buttons = [...toolbar.querySelectorAll("button")];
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
 * Mends come first, then names by kind, then words in the daemon's order, and marks last.
 * @param {Advice} advice
 * @param {Analysis} analysis
 * @param {(index: number, words: string) => void} put
 */
export function showAdvice({ mends, names, expected }, { whole, alive }, put) {
  /** @param {string} words */
  const offer = (words) => chip(words, () => put(alive.position, words));
  /** @param {string} word */
  const isMark = (word) => Number(!/^[\p{L}\p{N}]/u.test(word));
  const words = expected.words.toSorted((one, other) => isMark(one) - isMark(other));
  const remarks = [
    ...(expected.end ? ["the end"] : []),
    ...(expected.classes ?? []).map((name) => `any ${name}`),
    ...(expected.truncated ? ["and more"] : []),
  ];
  /** @type {(title: string, chips: HTMLElement[]) => HTMLElement} */
  const group = (title, chips) =>
    html("div", { role: "group", "aria-label": title }, html("b", {}, title), ...chips);
  const others = [...words.map(offer), ...remarks.map((remark) => html("span", {}, remark))];
  showChips(byId("next"), [
    ...mends.map(({ index, word }) => {
      const label = index === alive.position ? word : `${whole.tokens[index]} → ${word}`;
      return chip(label, () => put(index, word), "mend");
    }),
    ...byKind(names).map(([kind, entries]) => {
      return group(
        kind,
        entries.map((entry) => offer(entry.text)),
      );
    }),
    ...(names.length && others.length ? [group("words", others)] : others),
  ]);
}
