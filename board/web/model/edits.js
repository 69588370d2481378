// The changes that several controls make. Each says what it has done.

import { say } from "../base/notices.js";
import { counted, signed } from "../base/words.js";

/** @typedef {import("./day.js").Day} Day */

/** The selected stops that are still to be delivered. @param {Day} day */
export const movable = (day) =>
  [...day.selection.stops].filter((id) => day.placement(id).stop || day.placement(id).reason);

/** @param {Day} day @param {string[]} stops */
export const named = (day, stops) =>
  stops.length === 1 && stops[0] ? day.name(stops[0]) : counted(stops.length, "stop");

/** @param {Day} day @param {Move} moved @param {number} revision */
export async function move(day, moved, revision = day.view.revision) {
  const before = day.plan.figures.cost;
  await day.change({ do: "move", ...moved }, revision);
  const what = named(day, moved.stops);
  const done = moved.vehicle ? `Moved ${what} to ${moved.vehicle}.` : `Unassigned ${what}.`;
  say(`${done} Cost ${signed(day.plan.figures.cost - before, 2)}.`);
}

/** Moves the selected stop earlier or later on its trip. @param {Day} day @param {number} step */
export async function nudge(day, step) {
  const { truck, trip, stop } = day.placement(day.selection.last ?? "");
  if (!truck || !trip || !stop) return;
  const position = trip.stops.indexOf(stop) + 1 + step;
  if (position < 1 || position > trip.stops.length) return;
  await move(day, { stops: [stop.id], vehicle: truck.vehicle, trip: trip.number, position });
}

/** Of an order, a truck or the settings, which may take stops off their trucks. @param {Day} day @param {object} change @param {number} revision */
export async function edit(day, change, revision) {
  const before = day.hasRoutes ? day.plan.figures.left_out : Number.POSITIVE_INFINITY;
  await day.change(change, revision);
  const more = day.plan.figures.left_out - before;
  if (more > 0) say(`That leaves ${counted(more, "more stop")} without a truck. Press Optimise, or assign by hand.`);
}

/** @param {Day} day @param {string} id */
export const isLocked = (day, id) => Boolean(day.placement(id).stop?.lock || day.placement(id).trip?.is_locked);

/** @param {Day} day @param {string[]} stops @param {string | null} kind None lifts their locks. */
export async function lock(day, stops, kind) {
  await day.change({ do: "lock", stops: stops.filter((id) => day.placement(id).stop), lock: kind });
  say(kind ? "Locked. Optimising will leave that as it is." : "Unlocked.");
}

/** @param {Day} day @param {"undo" | "redo"} direction */
export async function step(day, direction) {
  const label = day.view[direction];
  if (!label) return;
  await day.change({ do: direction });
  say(`${direction === "undo" ? "Undone" : "Redone"}: ${label}`);
}

/** @param {Day} day @param {{only?: string[], afresh?: boolean, seconds?: number}} options */
export async function optimise(day, options = {}) {
  const before = day.hasRoutes && day.plan.figures;
  await day.change({ do: "optimise", afresh: false, ...options });
  const { cost, left_out } = day.plan.figures;
  const rest = left_out
    ? `${counted(left_out, "stop")} could not be assigned; the list says why.`
    : "Every stop has a truck.";
  // Plans are ranked by their stops, their breaches and their margins before their cost.
  const reason = before && cost > before.cost + 0.005 ? ", for more stops served or more time to spare" : "";
  say(before ? `Cost ${signed(cost - before.cost, 2)}${reason}. ${rest}` : `Planned. ${rest}`);
}
