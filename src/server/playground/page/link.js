// The part of the page's address after the `#`, which holds what the page shows.

/** @import { GrammarFile } from "../../../../protocol/javascript/src/protocol.js" */

/**
 * @typedef {object} Place
 * @property {string} grammar
 * @property {string} text
 * @property {number} reading From 0.
 * @property {string} [here] The speaker's room.
 * @property {GrammarFile[]} files Those of a grammar that the daemon does not have.
 */

/** A link carries a grammar of at most this many characters. */
const MOST_CARRIED = 20_000;

/** @param {GrammarFile[]} files */
export const fitsInLink = (files) =>
  files.reduce((sum, file) => sum + file.text.length, 0) <= MOST_CARRIED;

/** @param {Place} place */
export function linkTo({ grammar, text, reading, here, files }) {
  const fields = new URLSearchParams({ grammar, text });
  if (reading) fields.set("reading", `${reading + 1}`);
  if (here) fields.set("here", here);
  for (const file of fitsInLink(files) ? files : []) {
    fields.append("file", file.name);
    fields.append("source", file.text);
  }
  return new URL(`#${fields}`, location.href).href;
}

/** @returns {Place} */
export function readLink() {
  const fields = new URLSearchParams(location.hash.slice(1));
  const texts = fields.getAll("source").map((text) => text.replace(/\r\n?/g, "\n"));
  return {
    grammar: fields.get("grammar") ?? "",
    text: fields.get("text") ?? "",
    reading: (parseInt(fields.get("reading") ?? "") || 1) - 1,
    here: fields.get("here") ?? undefined,
    files: fields.getAll("file").map((name, index) => ({ name, text: texts[index] ?? "" })),
  };
}
