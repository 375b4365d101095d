// Making elements. Strings become text nodes, and nothing here or elsewhere parses markup.

/** @typedef {Record<string, string | number>} Attributes */

/**
 * @template {Element} E
 * @param {E} element
 * @param {Attributes} attributes
 */
export function set(element, attributes) {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, `${value}`);
  return element;
}

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Attributes} attributes
 * @param {(Node | string)[]} children
 */
export function html(tag, attributes = {}, ...children) {
  const element = set(document.createElement(tag), attributes);
  element.append(...children);
  return element;
}

/**
 * @template {keyof SVGElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Attributes} attributes
 * @param {(Node | string)[]} children
 */
export function svg(tag, attributes = {}, ...children) {
  const element = set(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes);
  element.append(...children);
  return element;
}

/**
 * @template {HTMLElement} [E=HTMLElement]
 * @param {string} id
 * @param {new () => E} [type]
 */
export function byId(id, type) {
  const element = document.getElementById(id);
  if (!(element instanceof (type ?? HTMLElement))) throw new Error(`the page has no #${id}`);
  return /** @type {E} */ (element);
}

/** @param {string} text */
export const note = (text) => html("p", { class: "note" }, text);

/**
 * Saves text as a file.
 * @param {string} name
 * @param {string} text
 */
export function download(name, text) {
  const href = URL.createObjectURL(new Blob([text], { type: "application/octet-stream" }));
  html("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

const ruler = document.createElement("canvas").getContext("2d");
const FACES = getComputedStyle(document.documentElement).fontFamily;

/**
 * @param {string} text
 * @param {string} font A weight and a size.
 */
export function textWidth(text, font) {
  if (!ruler) return text.length * 9;
  ruler.font = `${font} ${FACES}`;
  return ruler.measureText(text).width;
}

/** Whether the first letter is of a script that runs from right to left. @param {string[]} words */
export function isRightToLeft(words) {
  const letter = /\p{L}/u.exec(words.join(""))?.[0] ?? "";
  return /[\u0590-\u08ff\ufb1d-\ufdff\ufe70-\ufefc]/.test(letter);
}

/**
 * Makes one of `elements` the group's only stop for the Tab key.
 * @param {(HTMLElement | SVGElement)[]} elements
 * @param {HTMLElement | SVGElement | undefined} stop
 */
export function keepTabStop(elements, stop = elements[0]) {
  for (const element of elements) element.tabIndex = element === stop ? 0 : -1;
}
