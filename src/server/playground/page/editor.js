// The grammar's text, and its faults.

import * as cm from "../vendor/codemirror.js";
import { byId, download, html } from "./dom.js";
import { languageOf } from "./syntax.js";

/** @import { Diagnostic } from "../../../../protocol/javascript/src/protocol.js" */
/** @import { Draft } from "./drafts.js" */

/** The most faults in the list under the editor. All are marked in the text. */
const MOST_LISTED = 20;

export class Editor {
  #view;
  #picker = byId("file", HTMLSelectElement);
  #onEdit;
  /** @type {Draft | undefined} */
  #draft;
  /** Each file keeps its cursor and its history. @type {Map<string, cm.EditorState>} */
  #states = new Map();
  /** The key of the state that is in view. */
  #key = "";
  /** @type {Diagnostic[]} */
  #faults = [];
  /** @type {"error" | "warning"} */
  #severity = "error";

  /** @param {() => void} onEdit */
  constructor(onEdit) {
    this.#onEdit = onEdit;
    // In a shadow root CodeMirror needs no inline style sheet, which the page's policy forbids.
    const root = byId("editor").attachShadow({ mode: "open" });
    const sheet = html("link", { rel: "stylesheet", href: "page/editor.css" });
    root.append(sheet);
    this.#view = new cm.EditorView({ parent: root, root });
    sheet.onload = () => this.#view.requestMeasure();
    this.#picker.onchange = () => this.#open(this.#picker.value);
    byId("save-grammar").onclick = () =>
      download(this.#picker.value.replace(/.*\//, ""), this.#view.state.doc.toString());
    byId("revert").onclick = () => {
      if (this.#draft) this.#draft.files = this.#draft.original;
      this.show(this.#draft);
      onEdit();
    };
  }

  /** Shows a draft as it is now, or nothing. @param {Draft | undefined} draft */
  show(draft) {
    const isOther = draft !== this.#draft;
    this.#draft = draft;
    byId("editor-card").hidden = !draft;
    if (!draft) return;
    const names = draft.files.map((file) => file.name);
    const name = !isOther && names.includes(this.#picker.value) ? this.#picker.value : names[0];
    this.#picker.replaceChildren(...names.map((value) => html("option", { value }, value)));
    this.#picker.hidden = names.length < 2;
    byId("editor-title").textContent = names.length < 2 ? name : "";
    if (isOther) this.#faults = [];
    this.#open(name);
  }

  /**
   * @param {Diagnostic[]} faults
   * @param {"error" | "warning"} severity
   */
  showFaults(faults, severity) {
    [this.#faults, this.#severity] = [faults, severity];
    this.#mark();
    const items = faults.slice(0, MOST_LISTED).map((fault) => {
      const { file = "", line, message } = fault;
      const place = this.#picker.hidden && file === this.#picker.value ? "Line " : `${file}:`;
      const button = html("button", {}, line ? html("b", {}, `${place}${line} `) : "", message);
      button.onclick = () => this.#goTo(fault);
      return html("li", { class: severity }, button);
    });
    const more = faults.length - items.length;
    byId("faults").replaceChildren(...items, ...(more ? [html("li", {}, `and ${more} more`)] : []));
  }

  /** @param {string} name */
  #open(name) {
    const file = this.#draft?.files.find((it) => it.name === name);
    if (!this.#draft || !file) return;
    this.#picker.value = name;
    const key = JSON.stringify([this.#draft.name, name]);
    if (key !== this.#key) {
      this.#states.set(this.#key, this.#view.state);
      this.#view.setState(this.#states.get(key) ?? this.#newState(name, file.text));
      this.#key = key;
    }
    const old = this.#view.state.doc.toString();
    // As an edit, so that undo brings back what a saved file has replaced.
    if (old !== file.text) this.#view.dispatch({ changes: difference(old, file.text) });
    byId("revert", HTMLButtonElement).disabled = !this.#draft.isEdited;
    this.#mark();
  }

  /**
   * @param {string} name
   * @param {string} doc
   */
  #newState(name, doc) {
    const extensions = [
      [cm.lintGutter(), cm.lineNumbers(), cm.EditorView.lineWrapping, cm.history()],
      [languageOf(name), cm.syntaxHighlighting(cm.classHighlighter)],
      [cm.bracketMatching(), cm.highlightSelectionMatches()],
      cm.keymap.of([...cm.defaultKeymap, ...cm.historyKeymap, ...cm.searchKeymap]),
      cm.EditorView.contentAttributes.of({ "aria-label": `Text of ${name}` }),
      cm.EditorView.updateListener.of((update) => {
        if (update.docChanged) this.#edited(name, update.state.doc.toString());
      }),
    ];
    return cm.EditorState.create({ doc, extensions });
  }

  /**
   * @param {string} name
   * @param {string} text
   */
  #edited(name, text) {
    const draft = this.#draft;
    if (!draft || draft.files.some((file) => file.name === name && file.text === text)) return;
    draft.files = draft.files.map((file) => (file.name === name ? { name, text } : file));
    byId("revert", HTMLButtonElement).disabled = !draft.isEdited;
    this.#onEdit();
  }

  #mark() {
    const own = this.#faults.filter((fault) => fault.file === this.#picker.value && fault.line);
    const severity = this.#severity;
    const marks = own.map((it) => ({ ...this.#rangeOf(it), severity, message: it.message }));
    this.#view.dispatch(cm.setDiagnostics(this.#view.state, marks));
  }

  /** The word at a fault's place. Its column counts characters. @param {Diagnostic} fault */
  #rangeOf({ line = 1, column = 1 }) {
    const { doc } = this.#view.state;
    const { from, text } = doc.line(Math.min(line, doc.lines));
    const start = [...text].slice(0, column - 1).join("").length;
    const word = /^[\p{L}\p{N}_.-]+|^./u.exec(text.slice(start))?.[0] ?? "";
    return { from: from + start, to: from + start + word.length };
  }

  /** @param {Diagnostic} fault */
  #goTo(fault) {
    this.#open(fault.file ?? "");
    if (fault.file !== this.#picker.value) return;
    const { from, to } = this.#rangeOf(fault);
    this.#view.dispatch({ selection: { anchor: from, head: to }, scrollIntoView: true });
    this.#view.focus();
  }
}

/**
 * One change that leaves the common start and end alone, and with them the cursor and the scroll.
 * @param {string} old
 * @param {string} text
 */
function difference(old, text) {
  const most = Math.min(old.length, text.length);
  let [start, end] = [0, 0];
  while (start < most && old[start] === text[start]) start += 1;
  while (start + end < most && old.at(-1 - end) === text.at(-1 - end)) end += 1;
  return { from: start, to: old.length - end, insert: text.slice(start, text.length - end) };
}
