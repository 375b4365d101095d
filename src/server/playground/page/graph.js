// The derivation graph on the page. Elements stay from word to word, and move as little as they can.

import { keepTabStop, set, svg } from "./dom.js";
import { median, steady } from "./steady.js";

/** @import { Box, Layout, Line } from "./layout.js" */

/** Below this the graph scrolls, so that its labels can be read and a finger can hit a node. */
const LEAST_SCALE = 0.85;
/** How far zooming may shrink and enlarge the graph. */
const [LEAST_ZOOM, MOST_ZOOM] = [0.25, 3];
const SMALL_GRAPH = 4;

/** @type {Layout} */
const NOTHING = { boxes: [], lines: [], width: 0, height: 0, mirrored: false };

export class GraphView {
  #pane;
  #edgeLayer = svg("g", { "aria-hidden": "true" });
  #nodeLayer = svg("g");
  #camera = svg("g", { class: "camera" }, this.#edgeLayer, this.#nodeLayer);
  picture = svg("svg", { role: "group", "aria-label": "Derivation graph" }, this.#camera);
  layout = NOTHING;
  #zoom = 1;
  #view = { x: 0, y: 0, scale: 1 };
  /** @type {Map<string, SVGGElement>} */
  #nodes = new Map();
  /** @type {Map<string, SVGGElement>} */
  #edges = new Map();

  /**
   * @param {HTMLElement} pane
   * @param {(id: string) => void} onChoose
   */
  constructor(pane, onChoose) {
    this.#pane = pane;
    pane.append(this.picture);
    new ResizeObserver(() => this.#frame(NOTHING)).observe(pane, { box: "border-box" });
    this.picture.addEventListener("click", (event) => {
      const node = this.#boxAt(event)?.node;
      if (node) onChoose(node.id);
    });
    this.picture.addEventListener("keydown", (event) => {
      const box = this.#boxAt(event);
      const next = box && this.#neighbour(box, event.key);
      if (next?.node) this.focus(next.node.id);
      else if (box?.node && ["Enter", " "].includes(event.key)) onChoose(box.node.id);
      else return;
      event.preventDefault();
    });
  }

  /** @param {Layout} [layout] */
  show(layout = NOTHING) {
    const before = this.layout;
    steady(layout, before);
    this.layout = layout;
    this.#frame(before);
    reconcile(this.#nodes, this.#nodeLayer, layout.boxes, drawBox);
    reconcile(this.#edges, this.#edgeLayer, layout.lines, drawLine);
    const buttons = this.#buttons();
    const focused = buttons.find((button) => button === document.activeElement);
    keepTabStop(buttons, focused);
    if (layout.boxes.length !== before.boxes.length) this.#showNewestWord();
  }

  /** @param {number} factor */
  zoom(factor) {
    this.#zoom = Math.max(LEAST_ZOOM, Math.min(this.#zoom * factor, MOST_ZOOM));
    this.#frame(NOTHING);
  }

  #showNewestWord() {
    /** @param {Box} box */
    const last = (box) => box.node?.tokens.at(-1) ?? -1;
    const newest = this.layout.boxes.toSorted((one, other) => last(one) - last(other)).at(-1);
    if (!newest) return;
    const { x, y, scale } = this.#view;
    this.#pane.scrollTo(
      x + newest.x * scale - this.#pane.clientWidth / 2,
      y + newest.y * scale - this.#pane.clientHeight / 2,
    );
  }

  /** Marks the node with this id, and no other. @param {string | undefined} id */
  mark(id) {
    for (const it of this.#buttons()) set(it, { "aria-pressed": `${it.dataset.id === id}` });
  }

  /** @param {string} id */
  focus(id) {
    const button = this.#buttons().find((it) => it.dataset.id === id);
    keepTabStop(this.#buttons(), button);
    button?.focus();
  }

  #buttons() {
    return this.layout.boxes.flatMap((box) => (box.node && this.#nodes.get(box.key)) || []);
  }

  /** @param {Event} event */
  #boxAt(event) {
    const path = event.composedPath();
    return this.layout.boxes.find((box) => path.some((it) => it === this.#nodes.get(box.key)));
  }

  /**
   * @param {Box} box
   * @param {string} key
   */
  #neighbour(box, key) {
    const { boxes, lines } = this.layout;
    const row = boxes
      .filter((it) => it.node)
      .sort((one, other) => one.x - other.x || one.y - other.y);
    return {
      ArrowLeft: row[row.indexOf(box) - 1],
      ArrowRight: row[row.indexOf(box) + 1],
      ArrowUp: lines.find((line) => line.child === box)?.parent,
      ArrowDown: lines.find((line) => line.parent === box && line.child.node)?.child,
    }[key];
  }

  /**
   * Moves the camera with the nodes that stay, and then only as far as it takes to show them all.
   * @param {Layout} before
   */
  #frame(before) {
    const { boxes, width, height } = this.layout;
    const [roomX, roomY] = [this.#pane.offsetWidth, this.#pane.offsetHeight - 1];
    const scale = this.#zoom * Math.max(LEAST_SCALE, Math.min(1, roomX / width, roomY / height));
    const old = new Map(before.boxes.map((box) => [box.key, box]));
    /** @type {(axis: "x" | "y", slack: number, start: number) => number} */
    const offset = (axis, slack, start) => {
      const wishes = boxes.flatMap((box) => {
        const was = old.get(box.key);
        return was ? [this.#view[axis] + was[axis] * this.#view.scale - box[axis] * scale] : [];
      });
      return Math.max(0, Math.min(median(wishes) ?? slack * start, slack));
    };
    // A graph that is still small starts where it leaves room for the words to come.
    const side = boxes.length > SMALL_GRAPH ? 0.5 : this.layout.mirrored ? 0.75 : 0.25;
    const x = offset("x", roomX - width * scale, side);
    const y = offset("y", roomY - height * scale, 0.5);
    this.#view = { x, y, scale };
    this.#camera.style.transition = before.boxes.length ? "" : "none";
    this.#camera.style.transform = `translate(${x}px, ${y}px) scale(${scale})`;
    set(this.picture, {
      width: Math.floor(x + width * scale),
      height: Math.floor(y + height * scale),
    });
  }
}

/**
 * Gives each item the element that its key had before, if any.
 * @template {{ key: string }} Item
 * @param {Map<string, SVGGElement>} elements
 * @param {SVGGElement} layer
 * @param {Item[]} items
 * @param {(element: SVGGElement, item: Item) => void} draw
 */
function reconcile(elements, layer, items, draw) {
  const keys = new Set(items.map((item) => item.key));
  for (const [key, element] of elements) {
    if (!keys.has(key) && elements.delete(key)) element.remove();
  }
  for (const item of items) {
    const element = elements.get(item.key) ?? layer.appendChild(svg("g"));
    elements.set(item.key, element);
    draw(element, item);
  }
}

/**
 * The style is what browsers animate, and the attribute is what a saved picture keeps.
 * @param {SVGElement} element
 * @param {{ x: number, y: number }} point
 */
function move(element, { x, y }) {
  set(element, { transform: `translate(${x} ${y})` });
  element.style.transform = `translate(${x}px, ${y}px)`;
}

/**
 * @param {SVGGElement} element
 * @param {Box} box
 */
function drawBox(element, box) {
  const { node, roles, title, detail } = box;
  const radius = roles.includes("conjunction") ? box.height / 2 : 8;
  /** @param {number} grown */
  const frame = (grown) => {
    const [width, height] = [box.width + 2 * grown, box.height + 2 * grown];
    return svg("rect", { x: -width / 2, y: -height / 2, width, height, rx: radius + grown });
  };
  element.replaceChildren(
    ...(node ? [set(frame(4), { class: "ring" })] : []),
    frame(0),
    ...(roles.includes("shared") ? [frame(-3)] : []),
    svg("text", { y: -2 }, title),
    svg("text", { y: 14, class: "detail" }, detail),
  );
  set(element, { class: ["node", ...roles].join(" ") });
  if (node) {
    const label = [title, detail, ...roles].join(", ");
    set(element, { role: "button", "aria-label": label, "data-id": node.id });
  }
  move(element, box);
}

/**
 * @param {SVGGElement} element
 * @param {Line} line
 */
function drawLine(element, { parent, child, kind, address, bends }) {
  /** @type {(box: Box, towards: { x: number }, side: number) => { x: number, y: number }} */
  const port = (box, towards, side) => {
    const reach = box.width / 2 - 18;
    const x = box.x + Math.max(-reach, Math.min((towards.x - box.x) / 3, reach));
    return { x, y: box.y + (side * box.height) / 2 };
  };
  const points = [port(parent, bends[0], 1), ...bends, port(child, bends[bends.length - 1], -1)];
  // A B-spline: it leaves and meets the boxes exactly, and rounds each bend.
  const curves = bends.map((bend, index) => {
    const next = points[index + 2];
    const end =
      index + 1 < bends.length ? { x: (bend.x + next.x) / 2, y: (bend.y + next.y) / 2 } : next;
    return `Q${bend.x} ${bend.y} ${end.x} ${end.y}`;
  });
  if (!element.firstChild) element.append(svg("path"), svg("text", { class: "detail", y: 4 }));
  const [path, label] = /** @type {[SVGPathElement, SVGTextElement]} */ ([...element.children]);
  set(element, { class: `edge ${kind}${child.roles.includes("shared") ? " shared" : ""}` });
  set(path, { d: `M${points[0].x} ${points[0].y}${curves.join("")}` });
  label.textContent = address;
  const [from, over, to] = points;
  const end = bends.length > 1 ? { x: (over.x + to.x) / 2, y: (over.y + to.y) / 2 } : to;
  move(label, { x: (from.x + 2 * over.x + end.x) / 4, y: (from.y + 2 * over.y + end.y) / 4 });
}
