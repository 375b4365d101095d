// What the page asks the daemon.

import { connect, Refused } from "../../../../protocol/javascript/src/browser.js";

/** @import { Client } from "../../../../protocol/javascript/src/browser.js" */
/** @import * as wire from "../../../../protocol/javascript/src/protocol.js" */

/**
 * @typedef {object} Analysis
 * @property {wire.PartialEvent} whole Of all the text.
 * @property {wire.PartialEvent} alive Of its longest prefix that a sentence can start with.
 * @property {string} [count] Of a whole sentence's derivations.
 */

/** The most readings that can be stepped through. */
const READINGS = 50;
/** The most words that are offered. */
const SUGGESTIONS = 16;

export class Parser {
  #client;
  #best = READINGS;
  grammar = "";

  /** @param {Client} client */
  constructor(client) {
    this.#client = client;
  }

  /** @param {string | undefined} secret */
  static async connect(secret) {
    const address = new URL("ws", location.href).href.replace(/^http/, "ws");
    return new Parser(await connect(address, { secret, patience: 3000 }));
  }

  get grammars() {
    return this.#client.hello?.grammars ?? [];
  }

  get defaultGrammar() {
    return this.#client.hello?.defaults.grammar ?? "";
  }

  /** @param {string} grammar */
  async use(grammar, readings = READINGS) {
    if (grammar === this.grammar) return;
    const client = this.#client;
    if (client.partial) await client.end();
    const best = (this.#best = Math.min(readings, client.hello?.limits.best ?? readings));
    // The text is one utterance, whatever the daemon's own defaults are.
    const plain = /** @type {const} */ ({
      punctuation: "never",
      cut: false,
      robust: false,
      silence_ms: 0,
    });
    await client.request({
      op: "open",
      grammar,
      best,
      derived: true,
      clauses: true,
      stabilise: 0,
      emit: "delta",
      ...plain,
    });
    if (grammar === "home") {
      const names = await (await fetch("demo-house.json")).json();
      // Another grammar may have been given this name.
      await client
        .define(names)
        .catch((error) => error instanceof Refused || Promise.reject(error));
    }
    this.grammar = grammar;
  }

  /**
   * @param {string} text
   * @returns {Promise<Analysis>}
   */
  async analyse(text) {
    let whole = last(await this.#client.hypothesis(text));
    if (whole.status === "dead") {
      const living = whole.failure?.token ?? 0;
      return { whole, alive: last(await this.#client.revoke(whole.position - living)) };
    }
    if (whole.status !== "complete") return { whole, alive: whole };
    let count = `${whole.derivations.length}`;
    if (whole.derivations.length >= this.#best) {
      ({ count } = await this.#client.end());
      whole = last(await this.#client.hypothesis(text));
    }
    return { whole, alive: whole, count };
  }

  /**
   * A sample of the words that may follow `tokens`, or of those that start with `prefix` if any do.
   * @param {string[]} tokens
   * @param {string} prefix
   */
  async expected(tokens, prefix) {
    await this.#client.hypothesis(tokens.join(" "));
    const completions = prefix ? await this.#client.expect(prefix, SUGGESTIONS) : undefined;
    return completions?.words.length ? completions : this.#client.expect("", SUGGESTIONS);
  }

  /**
   * @param {string} name
   * @param {string | undefined} word
   */
  async tree(name, word) {
    const events = await this.#client.request({ op: "tree", name, word });
    return events.find((event) => event.event === "tree");
  }
}

/**
 * The graphs to step through. An approximate one stands in place of the first derivation.
 * @param {Analysis | undefined} analysis
 * @returns {{tokens: string[], derivations: wire.Graph[]}}
 */
export function shown(analysis) {
  if (!analysis) return { tokens: [], derivations: [] };
  const { whole, alive } = analysis;
  if (whole.approximate) {
    const derivations = [whole.approximate, ...whole.derivations.slice(1)];
    return { tokens: whole.tokens, derivations };
  }
  return { tokens: alive.tokens, derivations: alive.position ? alive.derivations : [] };
}

/** @param {wire.Event[]} events */
function last(events) {
  const partial = events.findLast((event) => event.event === "partial");
  if (!partial) throw new Error("the daemon did not answer with a partial");
  return partial;
}
