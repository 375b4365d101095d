// The grammars on offer, and the connections that parse with the chosen one.

import { Refused } from "../../../../protocol/javascript/src/errors.js";
import { Adviser } from "./adviser.js";
import { areSame, Draft, openDrafts, readDesk } from "./drafts.js";
import { greet, Parser } from "./parser.js";

/** @import * as wire from "../../../../protocol/javascript/src/protocol.js" */
/** @import { Desk } from "./drafts.js" */
/** @import { House } from "./parser.js" */

export class Workspace {
  #secret;
  #desk;
  /** The name or the files that were last tried. @type {string | wire.GrammarFile[] | undefined} */
  #tried;
  /** The last grammar that had no errors. @type {wire.Choices} */
  #good = {};
  /** @type {Adviser | undefined} */
  #adviser;
  /** By grammar. @type {Map<string, House>} */
  #houses = new Map();
  /** The chosen grammar. */
  name = "";
  /** There is none until the chosen grammar has been without errors. @type {Parser | undefined} */
  parser;
  /** Those of the text that was last tried. @type {wire.Diagnostic[]} */
  errors = [];

  /**
   * @param {string | undefined} secret
   * @param {wire.HelloEvent} hello
   * @param {Desk} desk
   * @param {Map<string, Draft>} drafts
   */
  constructor(secret, hello, desk, drafts) {
    this.#secret = secret;
    this.#desk = desk;
    this.hello = hello;
    this.drafts = drafts;
  }

  /** @param {string | undefined} secret */
  static async open(secret) {
    const hello = await greet(secret);
    const desk = await readDesk();
    const drafts = hello.limits.grammar_bytes ? await openDrafts(desk) : new Map();
    return new Workspace(secret, hello, desk, drafts);
  }

  get draft() {
    return this.drafts.get(this.name);
  }

  /** The draft that follows a file. */
  get followed() {
    return [...this.drafts.values()].find((draft) => draft.origin === "disk");
  }

  /** Takes the grammar that a link carries, if the daemon allows. @param {wire.GrammarFile[]} files */
  adopt(files) {
    if (!files.length || !this.hello.limits.grammar_bytes) return;
    const draft = this.drafts.get(files[0].name) ?? new Draft(files, "link");
    draft.files = files;
    this.drafts.set(draft.name, draft);
  }

  /** Says whether the followed file has changed. Throws if it cannot be read. */
  async follow() {
    const [draft, { files, error }] = [this.followed, await readDesk()];
    if (error) throw new Error(error);
    if (!draft || !files || areSame(files, draft.original)) return false;
    // Edits in the page stay in the files that were not saved.
    const latest = files.map((file) => {
      const isSame = draft.original.some((old) => areSame([old], [file]));
      return (isSame && draft.files.find((own) => own.name === file.name)) || file;
    });
    [draft.original, draft.files] = [files, latest];
    return true;
  }

  /**
   * Moves to a grammar, or to its newest text. Says whether there was anything to do.
   * @param {string} wanted
   */
  async choose(wanted) {
    const [first] = this.#desk.editing ? this.drafts.keys() : [this.hello.defaults.grammar];
    const name = this.drafts.has(wanted) || this.hello.grammars.includes(wanted) ? wanted : first;
    const files = this.drafts.get(name)?.files;
    if ((files ?? name) === this.#tried) return false;
    const choices = files ? { files } : { grammar: name };
    const opened = await this.#compile(choices);
    const parser = opened instanceof Parser ? opened : undefined;
    if (parser || name !== this.name) {
      this.close();
      [this.parser, this.#good] = [parser, choices];
    }
    [this.name, this.#tried] = [name, files ?? name];
    this.errors = opened instanceof Parser ? [] : opened;
    return true;
  }

  /**
   * @param {wire.Choices} choices
   * @returns {Promise<Parser | wire.Diagnostic[]>}
   */
  async #compile(choices) {
    // The daemon would hang up on a longer message.
    const most = this.hello.limits.line_bytes;
    if (choices.files && new Blob([JSON.stringify(choices)]).size > most - 1000) {
      return [{ message: `The grammar is too large: a message can have at most ${most} bytes.` }];
    }
    try {
      return await Parser.open(this.#secret, {
        ...choices,
        derived: true,
        clauses: true,
        arcs: true,
      });
    } catch (error) {
      if (!(error instanceof Refused && error.code.includes("grammar") && choices.files))
        throw error;
      return error.diagnostics.length ? error.diagnostics : [{ message: error.message }];
    }
  }

  /** The daemon's own names if it has any, and the demo house only where it was given none. */
  get house() {
    const { entries = [], classes = [] } = this.parser?.described ?? {};
    const demo = classes.includes("area") ? this.#desk.demo : undefined;
    const house = this.#houses.get(this.name) ?? {
      entries: entries.length ? entries : (this.#desk.entries ?? demo ?? []),
      area: this.parser?.described.area ?? "",
    };
    if (this.parser) this.#houses.set(this.name, house);
    return house;
  }

  set house(house) {
    this.#houses.set(this.name, house);
  }

  /** @param {string[]} tokens */
  surprisals(tokens) {
    return this.#adviser?.surprisals(tokens) ?? [];
  }

  /** It has a connection of its own, so that the graph never waits for it. */
  async adviser() {
    const choices = this.#good;
    let adviser = this.#adviser;
    if (!adviser) {
      adviser = new Adviser(
        await Parser.open(this.#secret, { ...choices, best: 1, surprisal: true }),
      );
      if (choices !== this.#good) return void adviser.parser.client.close();
      this.#adviser = adviser;
    }
    await adviser.parser.moveInto(this.house);
    return adviser;
  }

  close() {
    this.parser?.client.close();
    this.#adviser?.parser.client.close();
    this.parser = this.#adviser = undefined;
  }
}
