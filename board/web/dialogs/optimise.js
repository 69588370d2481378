import { h, select } from "../base/dom.js";
import { optimise } from "../model/edits.js";
import { openDialog } from "./dialog.js";
import { field, grid, tick } from "./form.js";

/** @param {import("../model/day.js").Day} day */
export function openOptimise(day) {
  const trucks = day.plan.trucks.map(({ vehicle }) => ({ vehicle, box: h("input", { type: "checkbox" }) }));
  const time = select([
    ["", "The usual time"],
    ["30", "30 seconds"],
    ["120", "2 minutes"],
    ["600", "10 minutes"],
  ]);
  const afresh = h("input", { type: "checkbox" });
  const start = () => {
    const only = trucks.filter(({ box }) => box.checked).map(({ vehicle }) => vehicle);
    // The dialog closes at once, so that the plan can be watched.
    optimise(day, {
      only: only.length && !afresh.checked ? only : undefined,
      afresh: afresh.checked,
      seconds: Number(time.value) || undefined,
    });
  };
  afresh.addEventListener("change", () => {
    for (const { box } of trucks) box.disabled = afresh.checked;
  });
  openDialog({
    title: "Optimise",
    content: [
      grid(
        field("Search for", time),
        h("p", { class: "soft two" }, "You can stop at any time, and keep the best so far."),
      ),
      h("h3", {}, "Only these trucks"),
      h("p", { class: "soft" }, "The others keep their routes. With none ticked, all may change."),
      h(
        "div",
        { class: "actions" },
        trucks.map(({ vehicle, box }) => tick(vehicle, box)),
      ),
      !day.isUnderWay &&
        day.hasRoutes && [h("h3", {}, "Or start again"), tick("Forget the routes and the locks", afresh)],
    ],
    submit: { label: "Start", action: start },
  });
}
