// The field that the sentence is typed in.

/**
 * Makes the field as high as its text.
 * @param {HTMLTextAreaElement} field
 */
export function fit(field) {
  field.style.height = "auto";
  field.style.height = `${field.scrollHeight + field.offsetHeight - field.clientHeight}px`;
}

/**
 * Puts words in place of one token or, if there is no such token, after the text. Undo takes it back.
 * @param {HTMLTextAreaElement} field
 * @param {string[]} tokens Those of the field's text.
 * @param {number} index
 * @param {string} words
 */
export function putWords(field, tokens, index, words) {
  const text = field.value;
  let [start, end] = [0, 0];
  for (const token of tokens.slice(0, index + 1)) {
    start = Math.max(text.indexOf(token, end), end);
    end = start + token.length;
  }
  if (index >= tokens.length) [start, end] = [text.trimEnd().length, text.length];
  // The rest of a name may stand there already, as "room" does in "livng room".
  const rest = words.replace(/^\S+/, "").toLowerCase();
  if (text.slice(end).toLowerCase().startsWith(rest)) end += rest.length;
  const before = start > 0 && /\S/.test(text[start - 1]) ? " " : "";
  const after = end === text.length ? " " : "";
  field.focus();
  field.setSelectionRange(start, end);
  // Only this way of inserting text joins the browser's own history of edits.
  document.execCommand("insertText", false, before + words + after);
}
