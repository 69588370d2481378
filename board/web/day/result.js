// A closed day: planned against actual, and each drop.

import { bullets, button, h, table } from "../base/dom.js";
import { clock, counted, money, number } from "../base/words.js";
import { openCertificate } from "../dialogs/certificate.js";
import { openTomorrow } from "../dialogs/tomorrow.js";
import { difference } from "./parts.js";

/** @type {[name: string, figure: (totals: Totals) => number | null, digits: number][]} */
const LINES = [
  ["Money spent", (totals) => totals.money, 2],
  ["Money for each drop", (totals) => (totals.drops ? totals.money / totals.drops : null), 2],
  ["Freshness lost", (totals) => totals.freshness, 2],
  ["Kilometres", (totals) => totals.kilometres, 0],
  ["Hours of driving", (totals) => totals.driving_minutes / 60, 1],
  ["Late drops", (totals) => totals.late_drops, 0],
];

/** @param {import("../model/day.js").Day} day @param {DayResult} result */
export function resultPage(day, { currency, planned, actual, drops, not_delivered }) {
  const lines = LINES.flatMap(([name, figure, digits]) => {
    const [before, after] = [figure(planned), figure(actual)];
    return before === null || after === null
      ? []
      : [[name, number(before, digits), number(after, digits), difference(after - before, digits)]];
  });
  const rows = drops.map((drop) => [
    drop.name,
    drop.vehicle +
      (drop.planned_vehicle && drop.planned_vehicle !== drop.vehicle ? ` (planned: ${drop.planned_vehicle})` : ""),
    drop.planned_at === null ? "new" : clock(drop.planned_at),
    (drop.is_recorded ? "" : "≈ ") + clock(drop.at),
    drop.late_minutes >= 1 && h("b", { class: "bad" }, `${number(drop.late_minutes)} min`),
    money(drop.money),
    money(drop.freshness),
    button("Certificate", () => openCertificate(day, drop.vehicle, drop.customer), {
      class: "link",
      "aria-label": `Certificate for ${drop.name}`,
    }),
  ]);
  const warm = drops
    .filter((drop) => drop.uncooled_minutes >= 1)
    .map((drop) => [h("b", {}, drop.name), `: ${number(drop.uncooled_minutes)} min, on ${drop.vehicle}`]);
  const estimated = drops.filter((drop) => !drop.is_recorded).length;
  return h(
    "main",
    { class: "page" },
    h(
      "div",
      { class: "columns" },
      h(
        "section",
        { class: "card" },
        h("h2", {}, "Planned against actual"),
        table(
          [currency ?? "", "Planned", "Actual", "Difference"],
          [["Drops", number(planned.drops), number(actual.drops), number(actual.drops - planned.drops)], ...lines],
        ),
      ),
      h(
        "section",
        { class: "card" },
        h("h2", {}, "Not delivered"),
        bullets(not_delivered.map(({ name, reason }) => [h("b", {}, name), reason && `: ${reason}`])) ||
          h("p", { class: "soft" }, "Every order was delivered."),
        warm.length > 0 && [h("h2", {}, "Delivered without cooling"), bullets(warm, { class: "bad" })],
        h("h2", {}, "What next"),
        h(
          "div",
          { class: "actions" },
          button(
            "Start another day from this one…",
            () => openTomorrow({ id: day.view.id, date: day.keys.date ?? "" }),
            { class: "primary" },
          ),
          h(
            "a",
            { class: "button", href: day.view.playing ? "#report=simulated" : "#report" },
            "Totals over several days",
          ),
        ),
      ),
    ),
    h(
      "section",
      { class: "card" },
      h("h2", {}, counted(drops.length, "drop")),
      h(
        "p",
        { class: "soft" },
        "A drop's money is an equal share of what its truck cost. ",
        estimated > 0 && `No truck has confirmed the ${counted(estimated, "time")} marked ≈, so those are estimates.`,
      ),
      table(["Customer", "Truck", "Planned", "Actual", "Late", "Money", "Freshness lost", ""], rows, 2),
    ),
  );
}
