import { post } from "../base/api.js";
import { h } from "../base/dom.js";
import { isoDate } from "../base/words.js";
import { openDialog } from "./dialog.js";
import { field, grid, input } from "./form.js";

/** Starts a day from an earlier one. @param {{id: number, date: string}} earlier */
export function openTomorrow({ id, date }) {
  const next = new Date(`${/^\d{4}-\d\d-\d\d$/.test(date) ? date : isoDate(new Date())}T12:00`);
  next.setDate(next.getDate() + 1);
  const when = input(isoDate(next), { type: "date", required: true });
  const go = (/** @type {string} */ hash) => location.assign(`#${hash}`);
  openDialog({
    title: "Start another day from this one",
    content: [
      h(
        "p",
        {},
        h("b", {}, "With new orders"),
        ", customers keep their trucks from this day wherever that costs little.",
      ),
      h(
        "p",
        {},
        h("b", {}, "With the same orders"),
        ", you get this day's morning plan for another date, to change as you need.",
      ),
      grid(field("Date, for the same orders", when)),
    ],
    others: [{ label: "With new orders…", action: () => go(`rounds=${id}`) }],
    submit: {
      label: "With the same orders",
      action: async () => go(`day=${await post("days", { from: "copy", day: id, date: when.value })}`),
    },
  });
}
