// The smallest fix beside the best plan, with whom to phone for each.

import { bullets, button, h } from "../base/dom.js";
import { say } from "../base/notices.js";
import { counted, money, number } from "../base/words.js";
import { callInWords, callsToMake } from "../day/calls.js";
import { toReprint, toResend } from "../day/hand-outs.js";
import { alertInWords, figure } from "../day/parts.js";
import { openDialog } from "./dialog.js";

/** @typedef {import("../model/day.js").Day} Day */

/** @param {Figures} figures */
const troubles = ({ late_minutes, spoiled, left_out, other_breaches }) =>
  [
    late_minutes > 0 && `${number(Math.ceil(late_minutes))} min late in all`,
    spoiled > 0 && `${counted(spoiled, "stop")} spoiled`,
    left_out > 0 && `${counted(left_out, "stop")} without a truck`,
    other_breaches > 0 && `${counted(other_breaches, "rule")} broken`,
  ]
    .filter(Boolean)
    .join(", ");

/** A search that is short, or is stopped, may find nothing better than the smallest fix. @param {Figures} best @param {Figures} smallest */
const gainsAnything = (best, smallest) =>
  /** @type {const} */ (["cost", "late_minutes", "spoiled", "left_out", "other_breaches"]).some(
    (key) => best[key] < smallest[key] - 0.005,
  );

/** @param {Day} day @param {{label: string, situation: Keys, order?: Keys}} incident @param {number} revision */
export async function propose(day, incident, revision) {
  /** @type {Choices} */
  const { ticket, unchanged, fixes, visits } = await day.ask("incident", incident, revision);
  const name = (/** @type {string} */ id) => visits.find((visit) => visit.id === id)?.name ?? id;
  const accept = async (/** @type {number} */ choice) => {
    await day.change({ do: "accept", ticket, choice }, revision);
    day.selection.set([]);
    const next = [
      callsToMake(day) > 0 && `make the ${counted(callsToMake(day), "call")} on the right`,
      toReprint(day).length > 0 && "print the changed sheets",
      toResend(day).length > 0 && "send the manifests",
    ].filter(Boolean);
    say(next.length ? `The plan is changed. Now ${next.join(", and ")}.` : "It is noted, and nobody has to be told.");
  };
  const areTheSame = !gainsAnything(fixes[1].plan.figures, fixes[0].plan.figures);
  const titles = areTheSame ? ["The smallest fix is also the best that was found"] : ["Smallest fix", "Best plan"];
  const columns = titles.map((title, choice) => {
    const { plan, calls } = fixes[choice ? 1 : 0];
    const { cost, freshness, late_minutes } = plan.figures;
    return h(
      "section",
      { class: "choice", "aria-label": title },
      h("h3", {}, title),
      h(
        "dl",
        { class: "figures" },
        figure("Cost of the day", money(cost)),
        figure("Freshness lost", money(freshness)),
        figure("Late", `${number(Math.ceil(late_minutes))} min`),
        figure("Calls", number(calls.length)),
      ),
      h(
        "p",
        { class: troubles(plan.figures) ? "bad" : "better" },
        troubles(plan.figures) || "Every stop is served on time.",
      ),
      h(
        "div",
        { class: "scroll" },
        bullets(
          plan.alerts.filter((alert) => alert.is_breach).map((alert) => alertInWords(day, alert, name)),
          { class: "calls bad" },
        ),
        bullets(
          plan.left_out.map(({ id, reason }) => [h("b", {}, name(id)), ` ${reason}`]),
          { class: "calls bad" },
        ),
        bullets(
          calls.map((call) => callInWords(day, call, name)),
          { class: "calls" },
        ) || h("p", { class: "soft" }, "Nobody has to be phoned."),
      ),
      button(areTheSame ? "Accept" : `Accept the ${title.toLowerCase()}`, () => dialog.attempt(() => accept(choice)), {
        class: choice === 0 && "primary",
      }),
    );
  });
  const dialog = openDialog({
    title: incident.label,
    content: [
      h(
        "p",
        {},
        "If no route changes: ",
        h("b", {}, troubles(unchanged) || "nothing is late"),
        ". Nothing is saved until you accept.",
      ),
      h("div", { class: "columns" }, columns),
    ],
    isWide: true,
  });
}
