// Work that follows the user's typing.

/** Runs one at a time. However often it is asked for meanwhile, it then runs once more. */
export class Task {
  #element;
  #work;
  #running = false;
  #wanted = false;
  /** @type {number | undefined} */
  #timer;

  /**
   * @param {HTMLElement} element It is marked as busy until the work is up to date.
   * @param {() => Promise<void>} work
   */
  constructor(element, work) {
    this.#element = element;
    this.#work = work;
  }

  /** Whether the run in progress has been overtaken. */
  get #isStale() {
    return this.#wanted || this.#timer !== undefined;
  }

  get isBusy() {
    return this.#running || this.#isStale;
  }

  /** Asks for a run, in place of any that still waits for its delay. */
  schedule(delay = 0) {
    clearTimeout(this.#timer);
    this.#element.ariaBusy = "true";
    this.#timer = window.setTimeout(() => this.#run(), delay);
  }

  async #run() {
    [this.#timer, this.#wanted] = [undefined, true];
    if (this.#running) return;
    this.#running = true;
    while (this.#wanted) {
      this.#wanted = false;
      await this.#work();
    }
    this.#running = false;
    this.#element.ariaBusy = `${this.#isStale}`;
  }
}
