// Works out what to offer the user, by trying words on a connection of its own.

import { kindOf } from "./house.js";
import { clashes, onlyClashes } from "./verdict.js";

/** @import * as wire from "../../../../protocol/javascript/src/protocol.js" */
/** @import { Analysis, Parser } from "./parser.js" */

/**
 * @typedef {{ index: number, word: string }} Mend A word to put in place of the token at `index`.
 *
 * @typedef {object} Advice
 * @property {wire.FinalEvent} [ifEnded] What unfinished words would give, if they were to end here.
 * @property {Mend[]} mends
 * @property {wire.Entry[]} names Whole names that may come next.
 * @property {wire.ExpectedEvent} expected Without the words that the mends and names stand for.
 */

/** The words offered from a large lexicon, and from one so small that all can be. */
const [SAMPLE, ALL] = [16, 300];
/** The most names of one kind, and the most forms of one word, that are tried. */
const [NAMES_TRIED, FORMS_TRIED] = [40, 8];
/** The most mends, and the most letters in which one differs from an unknown word. */
const [MENDS, SLIPS] = [5, 2];
/** Prefixes whose surprisal is remembered. */
const REMEMBERED = 2000;

export class Adviser {
  /** By the words up to a token. @type {Map<string, number>} */
  #surprisals = new Map();
  #hasModel = true;

  /** @param {Parser} parser */
  constructor(parser) {
    this.parser = parser;
  }

  /** The bits of each token, as far as they are known. @param {string[]} tokens */
  surprisals(tokens) {
    return prefixes(tokens).map((prefix) => this.#surprisals.get(prefix));
  }

  /**
   * An event has the surprisal of its last token only, so this goes word by word.
   * @param {string[]} tokens
   * @param {() => boolean} isStale
   */
  async measure(tokens, isStale) {
    if (this.#surprisals.size > REMEMBERED) this.#surprisals.clear();
    for (const prefix of prefixes(tokens).filter((it) => !this.#surprisals.has(it))) {
      if (!this.#hasModel || isStale()) return;
      const { surprisal } = await this.parser.partial(prefix);
      if (surprisal !== undefined) this.#surprisals.set(prefix, surprisal);
      else this.#hasModel = this.#surprisals.size > 0;
    }
  }

  /**
   * @param {Analysis} analysis
   * @param {wire.Entry[]} entries
   * @param {() => boolean} isStale Once it is, the advice is cut short.
   * @returns {Promise<Advice>}
   */
  async advise({ whole, alive }, entries, isStale) {
    const { client } = this.parser;
    const found = clashes(whole.approximate);
    const isUnfinished = whole.status === "viable" && whole.position > 0 && !found.length;
    const ifEnded = isUnfinished ? await client.parse(whole.tokens.join(" ")) : undefined;
    const stuck = whole.tokens.at(alive.position);
    const clashing = [...found, ...onlyClashes(ifEnded?.approximate)].flatMap((it) => it.tokens);
    const suspects = new Set([...(stuck ? [alive.position] : []), ...clashing.reverse()]);
    const mends = await this.#inflect(whole.tokens, [...suspects], isStale);

    await this.parser.partial(alive.tokens.join(" "));
    const isSmall = entries.length > 0 || (!this.#hasModel && whole.position > 0);
    const expected = await client.expect("", isSmall ? ALL : SAMPLE);
    /** The daemon lists the likeliest words first. @param {Mend} mend */
    const rank = ({ word }) => [...expected.words, word].indexOf(word);
    mends.sort((one, other) => rank(one) - rank(other));
    const near = stuck && !mends.length ? await this.#spell(stuck) : [];
    const next = new Set(expected.words.map(firstWord));
    const possible = entries.filter((it) => expected.truncated || next.has(firstWord(it.text)));
    const names = await this.#fitting(possible, alive.tokens, stuck, isStale);
    const starts = new Set(names.flatMap((name) => spellings(name).map(firstWord)));
    for (const word of near) {
      const begun = names.filter((name) => firstWord(name.text) === word.toLowerCase());
      const words = begun.length ? begun.map((name) => name.text) : [word];
      mends.push(...words.map((word) => ({ index: alive.position, word })));
    }
    mends.splice(MENDS);
    const words = expected.words.filter(
      (word) => !starts.has(firstWord(word)) && !mends.some((mend) => mend.word === word),
    );
    return { ifEnded, mends, names, expected: { ...expected, words } };
  }

  /**
   * Other forms of the suspect tokens that make a sentence or, if none does, that can go on.
   * @param {string[]} tokens
   * @param {number[]} suspects
   * @param {() => boolean} isStale
   */
  async #inflect(tokens, suspects, isStale) {
    /** @type {Record<string, Mend[]>} */
    const byStatus = { complete: [], viable: [], dead: [] };
    for (const index of suspects) {
      const forms = (await this.parser.otherForms(tokens[index])).filter((it) =>
        /^[\p{L}\p{M}]+$/u.test(it),
      );
      for (const word of nearestFirst(forms, tokens[index]).slice(0, FORMS_TRIED)) {
        if (isStale()) return [];
        const { status } = await this.parser.partial(tokens.with(index, word).join(" "));
        byStatus[status].push({ index, word });
      }
    }
    return byStatus.complete.length ? byStatus.complete : byStatus.viable;
  }

  /** The words that may come next and start with `typed`, or are nearly it. @param {string} typed */
  async #spell(typed) {
    const { client } = this.parser;
    const { words: longer } = await client.expect(typed, MENDS);
    const { words: alike } = await client.expect([...typed][0], 10 * ALL);
    const slips = Math.min(SLIPS, Math.floor(typed.length / 3));
    const near = nearestFirst(alike, typed).filter((word) => distance(word, typed) <= slips);
    return [...new Set([...longer, ...near])];
  }

  /**
   * The names that may follow `tokens`. In a large house, those nearest to the stuck word are tried.
   * @param {wire.Entry[]} entries
   * @param {string[]} tokens
   * @param {string | undefined} stuck
   * @param {() => boolean} isStale
   */
  async #fitting(entries, tokens, stuck, isStale) {
    /** @param {wire.Entry} entry */
    const away = (entry) => (stuck ? distance(firstWord(entry.text), stuck) : 0);
    const [tried, fitting] = [new Map(), new Set()];
    for (const entry of entries.toSorted((one, other) => away(one) - away(other))) {
      const count = tried.get(kindOf(entry)) ?? 0;
      if (count >= NAMES_TRIED || isStale()) continue;
      tried.set(kindOf(entry), count + 1);
      const { status } = await this.parser.partial([...tokens, entry.text].join(" "));
      if (status !== "dead") fitting.add(entry);
    }
    return entries.filter((entry) => fitting.has(entry));
  }
}

/** @param {string[]} tokens */
const prefixes = (tokens) => tokens.map((_, index) => tokens.slice(0, index + 1).join(" "));

/** @param {wire.Entry} entry */
const spellings = (entry) => [entry.text, ...(entry.aliases ?? [])];

/** @param {string} text */
const firstWord = (text) => /[\p{L}\p{M}\p{N}]+/u.exec(text.toLowerCase())?.[0] ?? text;

/**
 * Of two that are as near, a longer one comes first, since endings are often left off.
 * @param {string[]} words
 * @param {string} typed
 */
function nearestFirst(words, typed) {
  const ranked = words.map((word) => {
    const isLonger = word.length > typed.length;
    return { word, rank: 2 * distance(word, typed) - Number(isLonger) };
  });
  return ranked.sort((one, other) => one.rank - other.rank).map(({ word }) => word);
}

/**
 * The letters to add, drop or change to turn one word into the other, in any case.
 * @param {string} one
 * @param {string} other
 */
function distance(one, other) {
  const letters = [...other.toLowerCase()];
  let row = [...letters.keys(), letters.length];
  for (const own of one.toLowerCase()) {
    const next = [row[0] + 1];
    letters.forEach((letter, at) => {
      next.push(Math.min(next[at] + 1, row[at + 1] + 1, row[at] + Number(letter !== own)));
    });
    row = next;
  }
  return row[letters.length];
}
