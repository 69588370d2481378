// All trucks along the clock. Before there is a plan, it says how to get one.

import { livery } from "../base/colours.js";
import { bullets, button, classes, fill, h } from "../base/dom.js";
import { capital, clock, counted, number } from "../base/words.js";
import { optimise } from "../model/edits.js";
import { chip, trouble } from "./parts.js";

/** @typedef {import("../model/day.js").Day} Day */

/** So wide is a stop that is done, since only its start is known. */
const LOGGED_MINUTES = 4;

/** Whole hours, around all that happens. @param {Plan} plan */
function hoursOf(plan) {
  const times = plan.trucks.flatMap((truck) => [
    ...truck.stops.map((stop) => stop.at),
    ...truck.trips.flatMap((trip) => [trip.departs, trip.returns]),
  ]);
  if (plan.now !== null) times.push(plan.now);
  const first = Math.floor(Math.min(...times) / 60);
  return { first, count: Math.max(Math.ceil(Math.max(...times) / 60) - first, 1) };
}

/** Its trouble, or else how full it or any of its compartments gets. @param {Truck} truck */
function inBrief({ broke_down, cooling_lost, trips, stops }) {
  if (broke_down !== null) return h("b", { class: "bad" }, "broken down");
  if (cooling_lost) return h("b", { class: "bad" }, "no cooling");
  const shares = trips.flatMap((trip) => trip.fills.map(({ load, capacity }) => load / (capacity || 1)));
  if (shares.length > 0) return `${number(100 * Math.max(...shares))}% full`;
  return stops.length > 0 ? "done" : "not used";
}

/** @param {Day} day */
function lanes(day) {
  const { plan } = day;
  const hours = hoursOf(plan);
  const span = (/** @type {number} */ from, to = from) => ({
    "--from": `${((from / 60 - hours.first) / hours.count) * 100}%`,
    "--length": `${((to - from) / 60 / hours.count) * 100}%`,
  });
  const block = (/** @type {Stop} */ stop, /** @type {Trip} */ trip) => {
    const title = [`${stop.number}. ${day.name(stop.id)}`, clock(stop.starts), trouble(stop)]
      .filter(Boolean)
      .join(", ");
    const kind = classes({ block: true, planned: true, trouble: trouble(stop), locked: stop.lock || trip.is_locked });
    return h(
      "span",
      { class: kind, "data-stop": stop.id, title, ...span(stop.starts, stop.leaves) },
      h("i", {}, String(stop.number)),
    );
  };
  const logged = (/** @type {LoggedStop} */ { customer, at, failed }) => {
    const title = `${day.name(customer)}, ${failed === null ? "delivered" : "not delivered"} at ${clock(at)}`;
    return h("span", {
      class: classes({ block: true, done: true, trouble: failed !== null }),
      "data-stop": customer,
      title,
      ...span(at, at + LOGGED_MINUTES),
    });
  };
  const lane = (/** @type {Truck} */ truck) => {
    const trips = truck.trips.map((trip) => [
      h("span", {
        class: "drive",
        title: `Trip ${trip.number}, ${clock(trip.departs)}–${clock(trip.returns)}`,
        ...span(trip.departs, trip.returns),
      }),
      trip.breaks.map(([from, to]) =>
        h("span", { class: "break", title: `Break, ${clock(from)}–${clock(to)}`, ...span(from, to) }),
      ),
      trip.stops.map((stop) => block(stop, trip)),
    ]);
    const now = plan.now !== null && h("span", { class: "now", ...span(plan.now) });
    const label = h("button", { type: "button", class: "label" }, chip(truck), h("small", {}, inBrief(truck)));
    return h(
      "div",
      { class: "lane", "data-truck": truck.vehicle, ...livery(truck) },
      label,
      h("div", { class: "track" }, truck.stops.map(logged), trips, now),
    );
  };
  const every = Math.ceil(hours.count / 14);
  const ticks = Array.from(
    { length: Math.ceil(hours.count / every) },
    (_, index) => (hours.first + index * every) * 60,
  );
  const axis = h(
    "div",
    { class: "axis" },
    h("small", {}, "Trucks"),
    h(
      "div",
      { class: "track" },
      ticks.map((at) => h("small", span(at), clock(at))),
    ),
  );
  return h("div", { "--hour": `${(100 * every) / hours.count}%` }, axis, plan.trucks.map(lane));
}

/** @param {Day} day */
function invitation(day) {
  const { warnings } = day.view;
  const chooser = (/** @type {Truck} */ truck) =>
    h("button", { type: "button", class: "bare", "data-truck": truck.vehicle }, chip(truck));
  return h(
    "div",
    { class: "invitation" },
    h(
      "div",
      {},
      h("h2", {}, `${counted(day.visits.size, "stop")} and ${counted(day.plan.trucks.length, "truck")}`),
      h("div", { class: "actions" }, day.plan.trucks.map(chooser)),
      h("p", { class: "soft" }, "Nothing is planned yet. Click a stop or a truck to edit it."),
      button("Plan the day", () => optimise(day), { class: "primary" }),
    ),
    warnings.length > 0 &&
      h("div", { class: "caution" }, h("b", {}, "Check these first"), bullets(warnings.map(capital))),
  );
}

/** @param {Day} day */
export function timeline(day) {
  const element = h("section", { class: "timeline", "aria-label": "Timeline" });
  day.watch(() => fill(element, day.hasRoutes ? lanes(day) : invitation(day)));
  return element;
}
