// What a client throws.

/** The base of this package's errors. */
export class ConjoinError extends Error {
  name = this.constructor.name;
}

/** The daemon refused a request, which changed nothing. */
export class Refused extends ConjoinError {
  /** @param {import("./protocol.js").ErrorEvent} event */
  constructor({ message, code, diagnostics = [] }) {
    super(`${message} (${code})`);
    this.code = code;
    /** The faults in a grammar that was sent as text. */
    this.diagnostics = diagnostics;
  }
}

/** No daemon answered in time. The request was not made, and may be made again. */
export class Disconnected extends ConjoinError {}

/** The daemon did not start. */
export class StartFailed extends ConjoinError {}
