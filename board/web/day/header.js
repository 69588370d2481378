// The two bars at the top: what can be done to the day, and its figures.

import { bullets, button, fill, h } from "../base/dom.js";
import { icon } from "../base/icons.js";
import { menu } from "../base/menu.js";
import { capital, counted, longDate, money, number } from "../base/words.js";
import { ask, openDialog } from "../dialogs/dialog.js";
import { openHelp } from "../dialogs/help.js";
import { openOptimise } from "../dialogs/optimise.js";
import { openSettings } from "../dialogs/settings.js";
import { optimise, step } from "../model/edits.js";
import { exporting, printing, sending, toReprint, toResend } from "./hand-outs.js";
import { figure, tags } from "./parts.js";

/** @typedef {import("../model/day.js").Day} Day */

export const brand = () =>
  h(
    "a",
    { class: "brand", href: "#", title: "All days" },
    h("img", { src: "web/style/icon.svg", alt: "" }),
    "freshroute",
  );

/** @param {Day} day */
function closeTheDay(day) {
  const rest = day.view.playing
    ? "The simulated trucks drive on to the end of the day."
    : "Stops of which you have heard nothing are taken to have gone as planned.";
  ask(
    "Close the day?",
    `${rest} You then see what was planned beside what happened. You can reopen the day.`,
    "Close the day",
    () => day.change({ do: "close" }),
  );
}

/** @param {Day} day */
function controls(day) {
  const { undo, redo, playing } = day.view;
  const disabled = !day.hasRoutes || day.view.draft !== null;
  const due = (/** @type {number} */ count) =>
    count > 0 && h("span", { class: "count due", title: "Changed since" }, String(count));
  return [
    button(icon("undo"), () => step(day, "undo"), {
      "aria-label": "Undo",
      title: `Undo: ${undo ?? "nothing"}`,
      disabled: !undo,
    }),
    button(icon("redo"), () => step(day, "redo"), {
      "aria-label": "Redo",
      title: `Redo: ${redo ?? "nothing"}`,
      disabled: !redo,
    }),
    h(
      "span",
      { class: "split" },
      button(day.hasRoutes ? "Optimise" : "Plan", () => optimise(day), {
        class: "primary",
        title: "Find better routes, and keep what is locked",
      }),
      button(icon("more"), () => openOptimise(day), {
        class: "primary",
        "aria-label": "More ways to optimise",
        title: "Some trucks only, for longer, or afresh",
      }),
    ),
    menu(["Print", due(toReprint(day).length)], () => printing(day), { disabled }),
    menu("Export", () => exporting(day)),
    !playing && menu(["Send", due(toResend(day).length)], () => sending(day), { disabled }),
    button("Settings", () => openSettings(day)),
    button("Close day", () => closeTheDay(day), { disabled }),
    button("?", openHelp, { "aria-label": "Keys and help", title: "Keys and help" }),
  ];
}

/** @param {Day} day */
export function header(day) {
  const element = h("header");
  day.watch(() => {
    const { playing, result } = day.view;
    const { stage, simulated } = tags({ is_closed: !!result, is_under_way: day.isUnderWay, is_simulated: !!playing });
    document.title = `${day.keys.name || "Day"} · freshroute`;
    fill(
      element,
      brand(),
      h("h1", {}, day.keys.name || "Day"),
      h("span", { class: "soft date" }, longDate(day.keys.date ?? "")),
      stage,
      simulated,
      h(
        "nav",
        {},
        result
          ? [menu("Export", () => exporting(day)), button("Reopen the day", () => step(day, "undo"))]
          : controls(day),
      ),
    );
  });
  return element;
}

/** @param {Day} day */
export function figures(day) {
  const element = h("div", { class: "summary" });
  day.watch(() => {
    const { figures: all, trucks } = day.plan;
    const { warnings } = day.view;
    /** @param {string} name @param {string} value @param {string} title */
    const shown = (name, value, title, isBad = false) =>
      day.hasRoutes ? figure(name, value, { title, isBad }) : figure(name, "–", { title });
    const penalties = all.cost - all.money - all.freshness;
    const used = trucks.filter((truck) => truck.trips.length || truck.stops.length).length;
    const showWarnings = () =>
      openDialog({ title: "Warnings", content: h("div", { class: "caution" }, bullets(warnings.map(capital))) });
    fill(
      element,
      h(
        "dl",
        { class: "figures" },
        shown(
          `Cost${day.keys.currency ? `, ${day.keys.currency}` : ""}`,
          money(all.cost),
          "What the planner makes as small as it can: the sum of the figures beside it",
        ),
        shown("Money spent", money(all.money), "On trucks, kilometres and hours"),
        shown("Freshness lost", money(all.freshness), "The value of the shelf life that the goods lose on the way"),
        penalties > 0.005 &&
          shown(
            "Penalties, not paid",
            money(penalties),
            "They steer the plan: for another truck than a customer's usual one, for example",
          ),
        all.kilometres !== null && shown("Distance", `${number(all.kilometres)} km`, "Of all trucks"),
        shown("Trucks", `${used} of ${trucks.length}`, "In use"),
        shown("Late", `${number(Math.ceil(all.late_minutes))} min`, "In all, from now on", all.late_minutes > 0),
        all.spoiled > 0 && shown("Spoiled", counted(all.spoiled, "stop"), "Their goods lose more than they may", true),
        shown("Unassigned", number(all.left_out), "Stops without a truck", all.left_out > 0),
      ),
      warnings.length > 0 &&
        button([icon("warning"), counted(warnings.length, "warning")], showWarnings, { class: "warnings" }),
    );
  });
  return element;
}
