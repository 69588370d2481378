// Building elements. A string only ever becomes a text node or an attribute's value.

/** @typedef {Record<string, string | number | boolean | null | undefined | ((event: never) => unknown)>} Attributes */

/** @param {Child} child @returns {(Node | string)[]} */
const nodes = (child) => (Array.isArray(child) ? child.flatMap(nodes) : child ? [child] : []);

/**
 * A function is a listener, and a name that begins with `--` is a property for the style sheets.
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag @param {Attributes} attributes @param {Child[]} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
export function h(tag, attributes = {}, ...children) {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (value === false || value === null || value === undefined) continue;
    if (typeof value === "function") element.addEventListener(name, /** @type {EventListener} */ (value));
    else if (name.startsWith("--")) element.style.setProperty(name, String(value));
    else element.setAttribute(name, value === true ? "" : String(value));
  }
  element.append(...nodes(children));
  return element;
}

/** What a control is known by. @param {Element} control */
const identity = (control) => control.id || control.ariaLabel || control.textContent;

/**
 * Replaces what is in an element. The focus goes back to the same control, so that the keyboard keeps its place.
 * @param {Element} element @param {Child[]} children
 */
export function fill(element, ...children) {
  const focused = document.activeElement;
  const known = focused && focused !== element && element.contains(focused) && identity(focused);
  element.replaceChildren(...nodes(children));
  const again = known && [...element.querySelectorAll("button, input")].find((control) => identity(control) === known);
  if (again instanceof HTMLElement) again.focus({ preventScroll: true });
}

/** @param {Record<string, unknown>} names @returns {string} Those whose values are true. */
export const classes = (names) =>
  Object.keys(names)
    .filter((name) => names[name])
    .join(" ");

/** @param {Child} label @param {() => unknown} click @param {Attributes} attributes */
export const button = (label, click, attributes = {}) =>
  h("button", { type: "button", click: () => click(), ...attributes }, label);

/** @param {EventTarget | null} target @param {string} selector */
export function closest(target, selector) {
  const found = target instanceof Element ? target.closest(selector) : null;
  return found instanceof HTMLElement ? found : null;
}

/** @param {string[]} headings @param {Child[][]} rows @param {number} texts So many columns come before the figures. */
export function table(headings, rows, texts = 1) {
  /** @param {"th" | "td"} tag @param {Child[]} cells */
  const row = (tag, cells) =>
    h(
      "tr",
      {},
      cells.map((cell, column) => h(tag, { class: column >= texts && "figure" }, cell)),
    );
  return h(
    "table",
    {},
    h("thead", {}, row("th", headings)),
    h(
      "tbody",
      {},
      rows.map((cells) => row("td", cells)),
    ),
  );
}

/** @param {Child[]} items @param {Attributes} attributes */
export const bullets = (items, attributes = {}) =>
  items.length > 0 &&
  h(
    "ul",
    attributes,
    items.map((item) => h("li", {}, item)),
  );

/** @param {[value: string, label: string][]} options @param {string} chosen @param {Attributes} attributes */
export const select = (options, chosen = "", attributes = {}) =>
  h(
    "select",
    attributes,
    options.map(([value, label]) => h("option", { value, selected: value === chosen }, label)),
  );

/** Asks for files. @param {(files: File[]) => unknown} take @param {Attributes} attributes */
export function chooseFiles(take, attributes = {}) {
  const input = h("input", { type: "file", ...attributes });
  input.addEventListener("change", () => take([...(input.files ?? [])]));
  input.click();
}
