// The totals of the closed days in a range of dates.

import { address, download, get } from "../base/api.js";
import { button, fill, h, table } from "../base/dom.js";
import { longDate, money, number } from "../base/words.js";
import { brand } from "../day/header.js";
import { field, input, tick } from "../dialogs/form.js";

const HEADINGS = [
  "Date",
  "Day",
  "Drops",
  "Late",
  "Not delivered",
  "km",
  "Money spent",
  "Planned",
  "For each drop",
  "Freshness lost",
  "Planned",
  "For each drop",
];

/** @param {ReportRow} row @returns {Child[]} */
function cells({ id, date, name, currency, planned, actual, not_delivered }) {
  const each = (/** @type {number} */ amount) => (actual.drops ? money(amount / actual.drops) : "");
  const soft = (/** @type {number} */ amount) => h("span", { class: "soft" }, money(amount));
  const all = [
    date && longDate(date),
    id === null ? [name, currency].filter(Boolean).join(", ") : h("a", { href: `#day=${id}` }, name || "Day"),
    number(actual.drops),
    number(actual.late_drops),
    number(not_delivered),
    actual.kilometres !== null && number(actual.kilometres),
    [money(actual.money), soft(planned.money), each(actual.money)],
    [money(actual.freshness), soft(planned.freshness), each(actual.freshness)],
  ].flat();
  return id === null ? all.map((cell) => h("b", {}, cell)) : all;
}

/** @param {boolean} isSimulated */
export async function reportScreen(isSimulated) {
  const [from, to] = [input("", { type: "date" }), input("", { type: "date" })];
  const simulated = h("input", { type: "checkbox", checked: isSimulated });
  const range = () =>
    Object.fromEntries(
      Object.entries({ from: from.value, to: to.value, simulated: String(simulated.checked) }).filter(
        ([, value]) => value,
      ),
    );
  const results = h("div", { class: "scroll" });
  const draw = async () => {
    /** @type {RangeReport} */
    const { days, totals } = await get("report", range());
    const none = `No ${simulated.checked ? "simulated" : "real"} day in this range has been closed. Open one, and press Close day.`;
    fill(results, days.length ? table(HEADINGS, [...days, ...totals].map(cells), 2) : h("p", { class: "soft" }, none));
  };
  const save = button("Save as a workbook", () => download(address("report/xlsx", range()), "totals.xlsx"), {
    class: "primary",
    title: "With a row for each drop too",
  });
  const controls = h(
    "footer",
    { change: draw },
    field("From", from),
    field("To", to),
    tick("Simulated days instead", simulated),
    h("span"),
    save,
  );
  await draw();
  return [
    h("header", {}, brand(), h("h1", {}, "Totals")),
    h("main", { class: "page" }, h("section", { class: "card" }, controls, results)),
  ];
}
