// The grammars that can be edited in the page.

/** @import { Entry, GrammarFile } from "../../../../protocol/javascript/src/protocol.js" */

/**
 * @typedef {object} Desk What the command has for the page.
 * @property {boolean} editing It is `conjoin playground`.
 * @property {Entry[]} [demo] The demo house, unless names were given.
 * @property {Entry[]} [entries] The names that `conjoin playground` was given.
 * @property {GrammarFile[]} [files] The grammar to follow, as it is on disk now.
 * @property {string} [error] Why it could not be read.
 */

const STARTERS = ["grammars/tutorial/cafe.ctag", "grammars/tutorial/commands.yaml"];

/** @returns {Promise<Desk>} */
export const readDesk = async () => (await fetch("desk.json")).json();

/**
 * @param {GrammarFile[]} one
 * @param {GrammarFile[]} other
 */
export function areSame(one, other) {
  /** @type {(file: GrammarFile, index: number) => boolean} */
  const matches = ({ name, text }, index) =>
    name === other[index].name && text === other[index].text;
  return one.length === other.length && one.every(matches);
}

export class Draft {
  /**
   * @param {GrammarFile[]} files
   * @param {"starter" | "disk" | "link"} origin
   */
  constructor(files, origin) {
    this.name = files[0].name;
    this.origin = origin;
    /** As they came. */
    this.original = files;
    /** Each edit makes this another array. */
    this.files = files;
  }

  get isEdited() {
    return !areSame(this.files, this.original);
  }
}

/** By name, with the one to start from first. @param {Desk} desk */
export async function openDrafts(desk) {
  const starters = STARTERS.map(async (path) => {
    const file = { name: path.replace(/.*\//, ""), text: await (await fetch(path)).text() };
    return new Draft([file], "starter");
  });
  const own = desk.files ? [new Draft(desk.files, "disk")] : [];
  const others = (await Promise.all(starters)).filter((it) => it.name !== own[0]?.name);
  return new Map([...own, ...others].map((draft) => [draft.name, draft]));
}
