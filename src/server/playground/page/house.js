// The names that the grammar has been given, and the speaker's room.

import { byId, download, html } from "./dom.js";

/** @import { Entry } from "../../../../protocol/javascript/src/protocol.js" */
/** @import { House } from "./parser.js" */

/** A large house is listed only this far. */
const MOST_LISTED = 300;

/** A device is known by its domain, and anything else by its class. @param {Entry} entry */
export const kindOf = (entry) => `${entry.features?.domain ?? entry.class}`.replaceAll("_", " ");

/** @param {Entry[]} entries */
export function byKind(entries) {
  const kinds = [...new Set(entries.map(kindOf))];
  /** @type {(kind: string) => [string, Entry[]]} */
  const group = (kind) => [kind, entries.filter((entry) => kindOf(entry) === kind)];
  return kinds.map(group);
}

/**
 * @param {HTMLElement} list
 * @param {Iterable<string>} values
 */
function fill(list, values) {
  list.replaceChildren(...[...new Set(values)].map((value) => html("option", { value }, value)));
}

/**
 * @param {House} house
 * @param {string[]} classes The grammar's open classes.
 * @param {(house: House) => void} onChange
 */
export function showHouse(house, classes, onChange) {
  const entries = house.entries.filter((entry) => classes.includes(entry.class));
  const isHouse = classes.includes("area");
  byId("house").hidden = !classes.length;
  byId("house-title").textContent = `${isHouse ? "House" : "Names"} (${entries.length})`;

  const room = byId("room", HTMLSelectElement);
  const areas = entries.filter((entry) => entry.class === "area").map((entry) => entry.text);
  fill(room, [...areas, house.area].filter(Boolean));
  room.prepend(html("option", { value: "" }, "an unknown room"));
  room.value = house.area;
  room.onchange = () => onChange({ ...house, area: room.value });
  byId("room-row").hidden = !isHouse;

  /** @param {Entry} entry */
  const listed = (entry) => {
    const remove = html("button", { "aria-label": `Remove ${entry.text}` }, "×");
    remove.onclick = () => {
      const area = entry.class === "area" && entry.text === house.area ? "" : house.area;
      onChange({ area, entries: house.entries.filter((it) => it !== entry) });
    };
    return html("li", {}, html("bdi", {}, entry.text), remove);
  };
  const more = entries.length - MOST_LISTED;
  byId("names").replaceChildren(
    ...byKind(entries.slice(-MOST_LISTED)).flatMap(([kind, members]) => [
      html("dt", {}, kind),
      html("dd", {}, html("ul", {}, ...members.map(listed))),
    ]),
    ...(more > 0 ? [html("dt", {}, `and ${more} more`)] : []),
  );

  const [text, domain] = ["name-text", "name-domain"].map((id) => byId(id, HTMLInputElement));
  const kind = byId("name-class", HTMLSelectElement);
  const chosen = [kind.value, "name"].find((it) => classes.includes(it));
  fill(kind, classes);
  kind.value = chosen ?? classes[0];
  fill(
    byId("domains"),
    entries.flatMap((it) => (it.features?.domain ? `${it.features.domain}` : [])),
  );
  const askForDomain = () => (domain.hidden = !isHouse || kind.value !== "name");
  kind.onchange = askForDomain;
  askForDomain();
  byId("add-name").onsubmit = (event) => {
    event.preventDefault();
    const features = domain.hidden || !domain.value ? undefined : { domain: domain.value.trim() };
    const entry = { class: kind.value, text: text.value.trim(), features };
    text.value = "";
    onChange({ ...house, entries: [...house.entries, entry] });
  };
  byId("save-names").onclick = () => {
    const lines = entries.map((entry) => `  ${JSON.stringify(entry)}`).join(",\n");
    download("names.json", `[\n${lines}\n]\n`);
  };
}
