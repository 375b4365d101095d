// One connection to the daemon, with one grammar.

import { connect } from "../../../../protocol/javascript/src/browser.js";

/** @import { Client } from "../../../../protocol/javascript/src/browser.js" */
/** @import * as wire from "../../../../protocol/javascript/src/protocol.js" */

/**
 * @typedef {object} Analysis
 * @property {wire.PartialEvent} whole Of all the text.
 * @property {wire.PartialEvent} alive Of its longest prefix that a sentence can start with.
 * @property {string} [count] Of a whole sentence's derivations.
 * @property {string} [refusal] Why a whole sentence is not to be acted on.
 *
 * @typedef {{ entries: wire.Entry[], area: string }} House The names, and the speaker's room.
 */

/** The most readings that can be stepped through. */
const READINGS = 50;
/** The most orders of quantifiers that are shown for one reading. */
const SCOPES = 6;

/** The text is one utterance, whatever the daemon's own defaults are. @type {wire.Choices} */
const PLAIN = { punctuation: "never", cut: false, robust: false, silence_ms: 0, stabilise: 0 };

/** @param {string | undefined} secret */
function dial(secret) {
  const address = new URL("ws", location.href).href.replace(/^http/, "ws");
  return connect(address, { secret, patience: 3000 });
}

/** What the daemon offers. @param {string | undefined} secret */
export async function greet(secret) {
  const client = await dial(secret);
  await client.close();
  return /** @type {wire.HelloEvent} */ (client.hello);
}

export class Parser {
  #best;
  /** The names that it has been given. @type {House | undefined} */
  house;

  /**
   * @param {Client} client
   * @param {wire.DescribedEvent} described
   * @param {number} best
   */
  constructor(client, described, best) {
    this.client = client;
    this.described = described;
    /** The names of the house that fit this grammar. @type {wire.Entry[]} */
    this.entries = described.entries;
    this.#best = best;
  }

  /**
   * @param {string | undefined} secret
   * @param {wire.Choices} choices They name a grammar, or hold its files.
   */
  static async open(secret, choices) {
    const client = await dial(secret);
    try {
      const best = Math.min(choices.best ?? READINGS, client.hello?.limits.best ?? READINGS);
      const readings = Math.min(SCOPES, client.hello?.limits.readings ?? SCOPES);
      await client.request({ op: "open", emit: "delta", ...PLAIN, ...choices, best, readings });
      return new Parser(client, last(await client.request({ op: "describe" }), "described"), best);
    } catch (error) {
      await client.close();
      throw error;
    }
  }

  /** Gives the daemon's warnings about the names, if they are new. @param {House} house */
  async moveInto(house) {
    if (house === this.house) return undefined;
    if (this.client.partial) await this.client.end();
    const entries = house.entries.filter((entry) => this.described.classes.includes(entry.class));
    const warnings =
      entries.length || this.entries.length ? await this.client.define(entries, true) : [];
    await this.client.context({ area: house.area });
    [this.house, this.entries] = [house, entries];
    return warnings;
  }

  /** @param {string} text */
  async partial(text) {
    return last(await this.client.hypothesis(text), "partial");
  }

  /**
   * @param {string} text
   * @returns {Promise<Analysis>}
   */
  async analyse(text) {
    let whole = await this.partial(text);
    if (whole.status === "dead") {
      const events = await this.client.revoke(whole.position - (whole.failure?.token ?? 0));
      return { whole, alive: last(events, "partial") };
    }
    if (whole.status !== "complete") return { whole, alive: whole };
    const { derivations } = whole;
    if (derivations.length < this.#best && !whole.truncated && !derivations[0]?.meaning_error) {
      return { whole, alive: whole, count: `${derivations.length}` };
    }
    // Only a final has the count, and tells a refusal from a fault in a meaning.
    const { count, failure } = await this.client.end();
    whole = await this.partial(text);
    return { whole, alive: whole, count, refusal: failure?.message ?? undefined };
  }

  /** @param {string} word */
  async otherForms(word) {
    return last(await this.client.request({ op: "forms", word }), "forms").words;
  }

  /**
   * @param {string} name
   * @param {string | undefined} word
   */
  async tree(name, word) {
    return last(await this.client.request({ op: "tree", name, word }), "tree");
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

/**
 * @template {wire.Event["event"]} Kind
 * @param {wire.Event[]} events
 * @param {Kind} kind
 */
function last(events, kind) {
  const found = events.findLast((event) => event.event === kind);
  if (!found) throw new Error(`the daemon's answer has no ${kind}`);
  return /** @type {Extract<wire.Event, { event: Kind }>} */ (found);
}
