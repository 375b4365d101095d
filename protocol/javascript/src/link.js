// One connection, over any transport.

import { Disconnected } from "./errors.js";

/** @import { Event, Request } from "./protocol.js" */

/**
 * Opens a connection that carries one line at a time. Lines may be sent at once.
 * @callback Transport
 * @param {string} address
 * @param {(line: string) => void} onLine
 * @param {(reason: string) => void} onClose
 * @returns {{ send(lines: string[]): void, close(): void }}
 */

/** @type {Transport} */
export function webSocket(address, onLine, onClose) {
  const socket = new WebSocket(address);
  const opened = new Promise((resolve) => (socket.onopen = resolve));
  socket.onmessage = ({ data }) => onLine(data);
  socket.onclose = socket.onerror = () => onClose("the connection closed");
  return {
    send: (lines) => void opened.then(() => lines.forEach((line) => socket.send(line))),
    close: () => socket.close(),
  };
}

export class Link {
  /** @type {Disconnected | undefined} */
  lost;
  #wire;
  #timeout;
  #listener;
  /** @type {{ replies: Event[], settle(error?: Error): void } | undefined} */
  #waiting;

  /**
   * @param {Transport} transport
   * @param {string} address
   * @param {number} timeout
   * @param {{ onUnasked(event: Event): void, onLost(): void }} listener
   */
  constructor(transport, address, timeout, listener) {
    this.#timeout = timeout;
    this.#listener = listener;
    this.#wire = transport(
      address,
      (line) => this.#receive(line),
      (reason) => this.close(reason),
    );
  }

  /**
   * A request may have any number of replies, so a ping marks their end.
   * @param {Request} request
   * @param {(replies: Event[]) => void} [note] Called before any later event is looked at.
   * @returns {Promise<Event[]>}
   */
  exchange(request, note) {
    return new Promise((resolve, reject) => {
      if (this.lost) throw this.lost;
      this.#wire.send([request, { op: "ping", id: "end" }].map((it) => JSON.stringify(it)));
      const timer = setTimeout(() => this.close("timed out"), this.#timeout);
      /** @type {Event[]} */
      const replies = [];
      this.#waiting = {
        replies,
        settle: (error) => {
          clearTimeout(timer);
          this.#waiting = undefined;
          if (error) return reject(error);
          note?.(replies);
          resolve(replies);
        },
      };
    });
  }

  /** @param {string} line */
  #receive(line) {
    if (this.lost) return;
    /** @type {Event} */
    let event;
    try {
      event = JSON.parse(line);
    } catch {
      return this.close("the answer is not JSON; is that a --listen address?");
    }
    const endedBy = event.event === "final" ? event.ended_by : undefined;
    const code = event.event === "error" ? event.code : undefined;
    // Such a final is no result: the utterance will go on over the next connection.
    if (endedBy === "shutdown" || endedBy === "idle") {
      this.close(`the daemon hung up (${endedBy})`);
    } else if (code === "idle_timeout" || code === "too_many_connections") {
      this.close(`the daemon hung up (${code})`);
    } else if (event.event === "pong" && event.id === "end") {
      this.#waiting?.settle();
    } else if (!this.#waiting || (endedBy === "silence" && !this.#waiting.replies.length)) {
      this.#listener.onUnasked(event);
    } else {
      this.#waiting.replies.push(event);
      // The daemon hangs up after this, and answers no ping.
      if (code === "unauthorized") this.#waiting.settle();
    }
  }

  /** @param {string} reason */
  close(reason) {
    if (this.lost) return;
    this.lost = new Disconnected(reason);
    this.#wire.close();
    if (this.#waiting) this.#waiting.settle(this.lost);
    else this.#listener.onLost();
  }
}
