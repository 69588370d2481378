// Fields for the keys of a day's JSON. The server says which keys there are, and checks their values.

import { h } from "../base/dom.js";
import { capital } from "../base/words.js";

/** Where a key's own name would not do. `src/failure.rs` quotes some of these. @type {Record<string, string>} */
const LABELS = {
  service_minutes: "Minutes at a stop",
  join_orders: "Join orders at one door",
  split_orders: "Split large orders",
  outside_celsius: "Outdoors, °C",
  utc_offset: "Offset from UTC",
  start: "Trucks may leave from",
  margin_minutes: "Minutes of margin",
  usual_vehicle: "Usual truck",
  usual_vehicle_cost: "Cost of another truck than usual",
  departs: "Leaves from",
  departs_by: "Leaves by",
  ready: "Goods ready at",
};

/** @param {string} label @param {HTMLElement} control @param {string} [title] */
export const field = (label, control, title) => h("label", { title }, h("span", {}, label), control);

/** @param {string} label @param {HTMLInputElement} box @param {string} [title] */
export const tick = (label, box, title) => h("label", { class: "tick", title }, box, label);

/** @param {unknown} value @param {import("../base/dom.js").Attributes} attributes */
export const input = (value, attributes = {}) =>
  h("input", { value: String(value ?? ""), autocomplete: "off", ...attributes });

/** @param {unknown} value @param {import("../base/dom.js").Attributes} attributes */
export const numberInput = (value, attributes = {}) => input(value, { type: "number", step: "any", ...attributes });

/** @param {HTMLInputElement} control */
export const numberIn = (control) => (control.value === "" ? undefined : control.valueAsNumber);

/** @param {Child[]} fields */
export const grid = (...fields) => h("div", { class: "grid" }, fields);

/** @param {Child[]} fields */
export const folded = (...fields) => h("details", {}, h("summary", {}, "More"), grid(fields));

export class Form {
  /** @type {Map<string, () => unknown>} */
  #readers = new Map();

  /** @param {Key[]} keys @param {string} record @param {Keys} values */
  constructor(keys, record, values) {
    this.keys = keys.filter((key) => key.record === record);
    this.values = values;
  }

  /** @param {string[]} names */
  fields(...names) {
    return names.flatMap((name) => this.keys.filter((key) => key.name === name)).map((key) => this.#field(key));
  }

  /** Those that have not been asked for, but for these. @param {string[]} hidden */
  rest(...hidden) {
    return this.keys
      .filter(({ name }) => !this.#readers.has(name) && !hidden.includes(name))
      .map((key) => this.#field(key));
  }

  /** A field that is empty gives `undefined`. @returns {Keys} */
  read() {
    return Object.fromEntries([...this.#readers].map(([name, read]) => [name, read()]));
  }

  /** @param {Key} key */
  #field({ name, kind, default: usual, help }) {
    const [label, title, value] = [
      LABELS[name] ?? capital(name.replaceAll("_", " ")),
      help.replaceAll("`", ""),
      this.values[name],
    ];
    if (kind === "flag") {
      const box = h("input", { type: "checkbox", checked: Boolean(value ?? usual) });
      this.#readers.set(name, () => (box.checked === usual ? undefined : box.checked));
      return tick(label, box, title);
    }
    const placeholder = String(
      usual ?? { date: "YYYY-MM-DD", utc_offset: "-05:00" }[name] ?? (kind === "clock" ? "HH:MM" : ""),
    );
    const control = (kind === "number" ? numberInput : input)(value, { placeholder, required: name === "id" });
    this.#readers.set(name, () => (kind === "number" ? numberIn(control) : control.value.trim() || undefined));
    return field(label, control, title);
  }
}

/** A field for each of some things, such as products. @param {{id: string, label: string}[]} things @param {Amounts} values */
export function amounts(things, values = {}, disabled = false) {
  const controls = things.map(({ id, label }) => ({
    id,
    label,
    control: numberInput(Object.hasOwn(values, id) ? values[id] : "", { min: 0, disabled }),
  }));
  return {
    fields: controls.map(({ label, control }) => field(label, control)),
    /** @returns {Amounts} */
    read: () =>
      Object.fromEntries(
        controls.flatMap(({ id, control }) => (control.value === "" ? [] : [[id, control.valueAsNumber]])),
      ),
  };
}
