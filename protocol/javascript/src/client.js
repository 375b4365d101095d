// One stream of utterances that outlives its connections.

import { ConjoinError, Disconnected, Refused } from "./errors.js";
import { Link } from "./link.js";
import { Transcript } from "./transcript.js";

/** @import { Transport } from "./link.js" */
/** @import { Choices, Entry, Event, Request } from "./protocol.js" */
/** @import { ExpectedEvent, FinalEvent, HelloEvent, PartialEvent } from "./protocol.js" */

/**
 * @typedef {object} Connection
 * @property {string} [secret]
 * @property {number} [timeout] Milliseconds without an answer after which a daemon counts as lost.
 * @property {number} [patience] Milliseconds for which the addresses are then tried in turn.
 */

const PROTOCOL = 1;

/**
 * Made by `connect` or `start`. Requests are made in the order of the calls.
 *
 * A method that sends returns the events that have come since the last did. Partials always have
 * their tokens and derivations, with deltas applied.
 */
export class Client {
  /** The versions, grammars and limits of the daemon. @type {HelloEvent | undefined} */
  hello;
  #transport;
  #addresses;
  #options;
  #onClose;
  /** @type {Link | undefined} */
  #link;
  #transcript = new Transcript();
  /** @type {Event[]} */
  #unread = [];
  /** @type {Set<ReadableStreamDefaultController<Event>>} */
  #listeners = new Set();
  /** @type {Promise<unknown>} */
  #turn = Promise.resolve();
  #closed = false;

  /**
   * @param {Transport} transport
   * @param {string | string[]} addresses
   * @param {Connection} connection
   * @param {() => Promise<void>} [onClose]
   */
  constructor(transport, addresses, { secret, patience = 10_000, timeout = 60_000 }, onClose) {
    this.#transport = transport;
    this.#addresses = [addresses].flat();
    if (!this.#addresses.length) throw new TypeError("give at least one address");
    this.#options = { secret, patience, timeout };
    this.#onClose = onClose;
  }

  /**
   * @param {Transport} transport
   * @param {string | string[]} addresses
   * @param {Connection & Choices} options
   * @param {() => Promise<void>} [onClose]
   */
  static async open(transport, addresses, { secret, patience, timeout, ...choices }, onClose) {
    const client = new Client(transport, addresses, { secret, patience, timeout }, onClose);
    try {
      await client.request({ op: "open", emit: "delta", ...choices });
    } catch (error) {
      await client.close();
      throw error;
    }
    return client;
  }

  /** The latest state of the open utterance. */
  get partial() {
    return this.#transcript.partial;
  }

  /** Adds exactly one token. @param {string} text */
  token(text) {
    return this.request({ op: "token", text });
  }

  /** Takes back the last tokens. */
  revoke(count = 1) {
    return this.request({ op: "revoke", count });
  }

  /** Gives the whole utterance so far, for the daemon to tokenise. @param {string} text */
  hypothesis(text) {
    return this.request({ op: "hypothesis", text });
  }

  /**
   * Drops the readings that attach the tree of one token to that of the other.
   * @param {{ parent: number, child: number }} attachment
   */
  reject({ parent, child }) {
    return this.request({ op: "reject", parent, child });
  }

  /**
   * Keeps only the readings that attach the tree of one token to that of the other.
   * @param {{ parent: number, child: number }} attachment
   */
  require({ parent, child }) {
    return this.request({ op: "require", parent, child });
  }

  /**
   * Adds this client's own words to open classes of the grammar, and gives any warnings.
   * @param {Entry[]} entries
   * @returns {Promise<string[]>}
   */
  async define(entries, replace = false) {
    /** @type {Event} */
    const event = await this.#inTurn(() => this.#ask({ op: "define", entries, replace }));
    return (event.event === "defined" && event.warnings) || [];
  }

  /**
   * Says where the speaker is, until it is said again. What is left out is unknown.
   * @param {{area?: string, floor?: string}} place
   */
  async context({ area, floor } = {}) {
    await this.#inTurn(() => this.#ask({ op: "context", area, floor }));
  }

  /** What may come next, and starts with `prefix`. @returns {Promise<ExpectedEvent>} */
  expect(prefix = "", limit = 10_000) {
    return this.#inTurn(() => this.#ask({ op: "expect", prefix, limit }));
  }

  /** Ends the utterance. @returns {Promise<FinalEvent>} */
  end() {
    return this.#inTurn(() => this.#ask({ op: "end" }));
  }

  /**
   * Parses a whole utterance.
   * @param {string} text
   * @returns {Promise<FinalEvent>}
   */
  parse(text) {
    return this.#inTurn(async () => {
      const last = (await this.#send({ op: "hypothesis", text })).at(-1);
      return last?.event === "final" ? last : this.#ask({ op: "end" });
    });
  }

  /**
   * Sends each token as it comes and yields its events, then ends the utterance.
   * @param {Iterable<string> | AsyncIterable<string>} tokens
   * @returns {AsyncGenerator<PartialEvent | FinalEvent>}
   */
  async *feed(tokens) {
    for await (const token of tokens) {
      for (const event of await this.token(token)) {
        if (event.event === "partial" || event.event === "final") yield event;
      }
    }
    if (this.partial) yield await this.end();
  }

  /**
   * Every event from now until `close`, with those that come unasked, as after a silence.
   * @returns {AsyncGenerator<Event>}
   */
  events() {
    const listeners = this.#listeners;
    /** @type {ReadableStreamDefaultController<Event>} */
    let listener;
    const reader = new ReadableStream({
      start: (controller) => {
        listener = controller;
        return this.#closed ? listener.close() : listeners.add(listener);
      },
    }).getReader();
    async function* read() {
      try {
        for (let next; !(next = await reader.read()).done;) yield next.value;
      } finally {
        listeners.delete(listener);
      }
    }
    return read();
  }

  /**
   * Sends any request. If the connection is lost, reconnects, replays and sends it again.
   * @param {Request} request
   */
  request(request) {
    return this.#inTurn(() => this.#send(request));
  }

  /** Hangs up, and stops the daemon if this client started it. */
  async close() {
    this.#closed = true;
    this.#link?.close("the client is closed");
    this.#listeners.forEach((listener) => listener.close());
    this.#listeners.clear();
    await this.#onClose?.();
  }

  /**
   * @template T
   * @param {() => Promise<T>} work
   */
  #inTurn(work) {
    const result = this.#turn.then(work);
    this.#turn = result.catch(() => {});
    return result;
  }

  /** @param {Request} request */
  async #send(request) {
    if (request.op === "open" && request.emit === "final") {
      throw new TypeError('`emit` must be "partial" or "delta": replay needs the partials');
    }
    throwRefusal(await this.#exchangePatiently(request));
    return this.#unread.splice(0);
  }

  /**
   * The last reply to a request. Earlier events stay to be read.
   * @param {Request} request
   * @returns {Promise<any>}
   */
  async #ask(request) {
    this.#unread = await this.#send(request);
    return this.#unread.pop();
  }

  /**
   * @param {Request | undefined} request
   * @param {Event[]} events
   */
  #note(request, events) {
    this.#transcript.record(request, events);
    for (const event of events.filter(({ event }) => event !== "error" && event !== "pong")) {
      this.#unread.push(event);
      this.#listeners.forEach((listener) => listener.enqueue(event));
    }
  }

  /** @param {Request} request */
  async #exchangePatiently(request) {
    let firstFailure;
    for (let failures = 1; !this.#closed; failures += 1) {
      try {
        const link = this.#link && !this.#link.lost ? this.#link : await this.#resume();
        return await link.exchange(request, (replies) => this.#note(request, replies));
      } catch (error) {
        this.#link?.close("the request failed");
        if (!(error instanceof Disconnected)) throw error;
        firstFailure ??= performance.now();
        const rounds = failures / this.#addresses.length;
        if (Number.isInteger(rounds)) {
          if (performance.now() - firstFailure >= this.#options.patience) {
            const where = this.#addresses.join(", ");
            throw new Disconnected(`no answer from ${where}: ${error.message}`);
          }
          await new Promise((resolve) => setTimeout(resolve, Math.min(10 * rounds ** 2, 1000)));
        }
        this.#addresses.push(...this.#addresses.splice(0, 1));
      }
    }
    throw new ConjoinError("the client is closed");
  }

  async #resume() {
    const { secret, timeout } = this.#options;
    let ready = false;
    const link = new Link(this.#transport, this.#addresses[0], timeout, {
      onUnasked: (event) => this.#note(undefined, [event]),
      onLost: () => ready && this.#recover(),
    });
    this.#link = link;
    const [hello] = throwRefusal(await link.exchange({ op: "hello", secret }));
    if (hello?.event !== "hello" || hello.protocol !== PROTOCOL) {
      throw new ConjoinError(`the daemon does not speak version ${PROTOCOL} of the protocol`);
    }
    this.hello = hello;
    this.#transcript.forgetSnapshot();
    for (const request of this.#transcript.requests) {
      throwRefusal(await link.exchange(request)).forEach((it) => this.#transcript.follow(it));
    }
    ready = true;
    return link;
  }

  /** Those who listen may be waiting for a final that only a daemon can send. */
  #recover() {
    if (this.#closed || !this.#listeners.size || !this.partial) return;
    this.#inTurn(() => this.#exchangePatiently({ op: "ping" })).catch((error) => {
      this.#listeners.forEach((listener) => listener.error(error));
      this.#listeners.clear();
    });
  }
}

/** @param {Event[]} events */
function throwRefusal(events) {
  for (const event of events) if (event.event === "error") throw new Refused(event);
  return events;
}
