import { button, h } from "./dom.js";
import { icon } from "./icons.js";

/** @typedef {{label: string, hint?: string, action: () => unknown} | false} Item */

/**
 * A button that opens a list of choices.
 * @param {Child} label @param {() => Item[]} items @param {import("./dom.js").Attributes} attributes
 */
export function menu(label, items, attributes = {}) {
  const opener = button([label, icon("more")], open, { "aria-haspopup": "menu", ...attributes });

  function open() {
    const choose = (/** @type {() => unknown} */ action) => () => {
      list.hidePopover();
      return action();
    };
    const choices = items()
      .filter((item) => item !== false)
      .map(({ label, hint, action }) =>
        button([label, hint && h("small", {}, hint)], choose(action), { role: "menuitem" }),
      );
    const list = h("div", { class: "menu", role: "menu", popover: true }, choices);
    list.addEventListener("toggle", () => list.matches(":popover-open") || list.remove());
    list.addEventListener("keydown", (event) => {
      const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
      const at = choices.findIndex((choice) => choice.matches(":focus"));
      if (step) choices.at((at + step) % choices.length)?.focus();
      event.stopPropagation();
    });
    document.body.append(list);
    list.showPopover();
    const { left, bottom } = opener.getBoundingClientRect();
    list.style.left = `${Math.min(left, innerWidth - list.offsetWidth - 8)}px`;
    list.style.top = `${Math.min(bottom + 4, innerHeight - list.offsetHeight - 8)}px`;
    choices[0]?.focus();
  }
  return opener;
}
