// Saving a picture as an SVG file that needs no style sheet.

import { download, svg } from "./dom.js";

const MARGIN = 14;
const STROKE = ["stroke", "stroke-width", "stroke-dasharray", "stroke-linecap", "stroke-linejoin"];
const FONT = ["font-family", "font-size", "font-weight", "text-anchor", "paint-order"];

const swatch = document.createElement("canvas").getContext("2d", { willReadFrequently: true });

/** Few programs read the newer ways to write a colour. @param {string} value */
function plain(value) {
  if (!swatch || !value.startsWith("color(")) return value;
  swatch.fillStyle = value;
  swatch.fillRect(0, 0, 1, 1);
  return `rgb(${swatch.getImageData(0, 0, 1, 1).data.slice(0, 3).join(", ")})`;
}

/**
 * @param {SVGSVGElement} picture
 * @param {{ width: number, height: number }} size
 * @param {string} name
 */
export function save(picture, size, name) {
  const copy = /** @type {SVGSVGElement} */ (picture.cloneNode(true));
  const originals = picture.querySelectorAll("*");
  copy.querySelectorAll("*").forEach((element, index) => {
    if (element.matches(".ring")) return element.remove();
    for (const attribute of ["style", "tabindex", "role", "aria-pressed"]) {
      element.removeAttribute(attribute);
    }
    if (element.matches("g")) return;
    const style = getComputedStyle(originals[index]);
    for (const property of ["fill", ...STROKE, ...(element.matches("text") ? FONT : [])]) {
      element.setAttribute(property, plain(style.getPropertyValue(property)));
    }
  });
  const [width, height] = [size.width, size.height].map((it) => Math.ceil(it) + 2 * MARGIN);
  const paper = getComputedStyle(picture.closest(".card") ?? picture).backgroundColor;
  const file = svg(
    "svg",
    { width, height, viewBox: `0 0 ${width} ${height}` },
    svg("rect", { width, height, fill: paper }),
    svg("g", { transform: `translate(${MARGIN} ${MARGIN})` }, ...copy.children),
  );
  download(name, new XMLSerializer().serializeToString(file));
}
