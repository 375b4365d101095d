// What a client must remember to apply deltas, and to go on with another daemon.

/** @import { Edit, Event, PartialEvent, Request, Snapshot } from "./protocol.js" */

/** These change nothing, so they are not replayed. */
const QUESTIONS = ["describe", "expect", "forms", "hello", "ping", "tree"];

/**
 * The snapshot after a partial's `edits`. The old one stays, and shares what is unchanged.
 * @param {Snapshot} snapshot
 * @param {Edit[]} edits
 * @returns {Snapshot}
 */
export function applyEdits(snapshot, edits) {
  const result = { ...snapshot };
  for (const { op, path, value } of edits) {
    const steps = `${path}`.split("/").map((it) => it.replaceAll("~1", "/").replaceAll("~0", "~"));
    const last = steps.pop() ?? "";
    /** @type {any} */
    let parent = result;
    for (const step of steps.slice(1)) {
      const child = parent[step];
      parent = parent[step] = Array.isArray(child) ? [...child] : { ...child };
    }
    if (Array.isArray(parent)) {
      parent.splice(Number(last), op === "add" ? 0 : 1, ...(op === "remove" ? [] : [value]));
    } else if (op === "remove") {
      delete parent[last];
    } else {
      parent[last] = value;
    }
  }
  return result;
}

/** @returns {Snapshot} */
const emptySnapshot = () => ({ tokens: [], timings: [], derivations: [] });

export class Transcript {
  /** What brings a new connection to where this one is. @type {Request[]} */
  requests = [];
  /** @type {PartialEvent | undefined} */
  partial;
  #utterance = 1;
  #snapshot = emptySnapshot();

  forgetSnapshot() {
    this.#snapshot = emptySnapshot();
  }

  /** Gives a delta its tokens and derivations. @param {Event} event */
  follow(event) {
    if (event.event === "partial" && event.edits) {
      this.#snapshot = applyEdits(this.#snapshot, event.edits);
      const { timings, ...content } = this.#snapshot;
      Object.assign(event, content, timings?.length ? { timings } : {});
    }
  }

  /**
   * Notes a request that was answered, and numbers its events as one connection would.
   * @param {Request | undefined} request
   * @param {Event[]} events
   */
  record(request, events) {
    const refused = events.some(({ event }) => event === "error");
    if (request && !refused && !QUESTIONS.includes(request.op)) {
      if (request.op === "hypothesis" && this.requests.at(-1)?.op === "hypothesis") {
        this.requests.pop();
      }
      if (request.op === "define" && request.replace) {
        // Names belong to a grammar, and an earlier `open` may have chosen another.
        const start = this.requests.findLastIndex(({ op }) => op === "open");
        this.requests = this.requests.filter(({ op }, at) => at < start || op !== "define");
      }
      if (request.op === "context") {
        this.requests = this.requests.filter(({ op }) => op !== "context");
      }
      this.requests.push(structuredClone(request));
    }
    for (const event of events) {
      this.follow(event);
      if ("utterance" in event) event.utterance = this.#utterance;
      if (event.event === "partial") this.partial = event;
      if (event.event === "final") {
        this.partial = undefined;
        this.#utterance += 1;
        this.forgetSnapshot();
      }
    }
    if (events.some(({ event }) => event === "final")) {
      this.requests = this.requests.filter(({ op }) => ["open", "define", "context"].includes(op));
      // A cut leaves the words after it to the next utterance.
      for (const text of this.partial?.tokens ?? []) this.requests.push({ op: "token", text });
    }
  }
}
