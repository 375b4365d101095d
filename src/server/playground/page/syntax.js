// Highlighting for native grammars, and for the sentences in templates.

import { Decoration, MatchDecorator, StreamLanguage } from "../vendor/codemirror.js";
import { ViewPlugin, yaml } from "../vendor/codemirror.js";

const WORD = /^(?:(?!->)[^\s()[\]{}<>|,:=!*@+/~^?$"#↓◇])+/;
/** Statements that stand indented, inside a family or a paradigm. */
const INNER = ["tree", "group", "use", "form", "stem"];

const native = StreamLanguage.define({
  name: "ctag",
  languageData: { commentTokens: { line: "#" } },
  startState: () => ({ features: 0, isFirst: true, inMeaning: false }),
  token(stream, state) {
    const atMargin = stream.sol();
    if (atMargin) state.isFirst = true;
    if (stream.eatSpace()) return null;
    const isFirst = state.isFirst;
    state.isFirst = false;
    if (stream.match(/^#.*/)) return "comment";
    if (stream.match(/^"(?:[^"]|"")*"?/)) return "string";
    if (stream.match(WORD)) {
      const word = stream.current();
      if (atMargin || (isFirst && INNER.includes(word))) {
        Object.assign(state, { features: 0, inMeaning: false });
        return "keyword";
      }
      if (/^[\d.]+$/.test(word)) return "number";
      if (state.features) return "propertyName";
      const isCategory = /^\p{Lu}/u.test(word) && !state.inMeaning;
      return isCategory || stream.match(/^(<>|[!↓◇])/, false) ? "typeName" : null;
    }
    if (stream.match(/^[?~^@$]/)) {
      stream.match(WORD);
      return "variableName";
    }
    if (stream.match("=>")) state.inMeaning = true;
    else if (!stream.match(/^(->|<>|[!*↓◇])/)) {
      const mark = stream.next();
      if (mark === "[" && !state.inMeaning) state.features += 1;
      if (mark === "]" && state.features) state.features -= 1;
      return "punctuation";
    }
    return "operator";
  },
});

/** To YAML a sentence is one string. This marks its lists, rules and brackets. */
const parts = new MatchDecorator({
  regexp: /(\{[\w@:.,-]+\})|(<[\w-]+>)|[[\]()|]/g,
  decoration: ([, list, rule]) =>
    Decoration.mark({ class: list ? "slot" : rule ? "rule" : "choice" }),
});

const sentences = ViewPlugin.define(
  (view) => ({
    marks: parts.createDeco(view),
    update(update) {
      this.marks = parts.updateDeco(update, this.marks);
    },
  }),
  { decorations: (plugin) => plugin.marks },
);

/** @param {string} name A file's. */
export const languageOf = (name) => (/\.(json|ya?ml)$/i.test(name) ? [yaml(), sentences] : native);
