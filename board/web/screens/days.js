// The days that the board has, on its first screen.

import { remove } from "../base/api.js";
import { h } from "../base/dom.js";
import { menu } from "../base/menu.js";
import { longDate } from "../base/words.js";
import { tags } from "../day/parts.js";
import { ask } from "../dialogs/dialog.js";
import { openTomorrow } from "../dialogs/tomorrow.js";

/** @param {ListedDay} day @param {() => unknown} refresh */
function dayRow(day, refresh) {
  const name = day.name || "Day";
  const { stage, simulated } = tags(day);
  const erase = () =>
    ask(
      `Delete ${name}?`,
      "Its orders, plans and results are removed from the board. This cannot be undone.",
      "Delete",
      () => remove(`days/${day.id}`).then(refresh),
    );
  const more = () => [
    { label: "Start another day from this one…", action: () => openTomorrow(day) },
    { label: "Delete…", action: erase },
  ];
  return h(
    "li",
    {},
    h("a", { href: `#day=${day.id}` }, h("b", {}, name), h("small", {}, `${longDate(day.date)} · no. ${day.id}`)),
    simulated,
    stage,
    menu("", more, { class: "bare", "aria-label": `More for ${name}` }),
  );
}

/** @param {ListedDay[]} days @param {() => unknown} refresh @returns {Child} */
export function dayList(days, refresh) {
  const rows = days.map((day) => dayRow(day, refresh));
  return [
    h("h2", {}, "Your days"),
    rows.length
      ? h("ul", { class: "days" }, rows)
      : h("p", { class: "soft" }, "None yet. Each day that you open is kept here, with every change."),
    days.some((day) => day.is_closed) && h("a", { class: "button", href: "#report" }, "Totals over several days"),
  ];
}
