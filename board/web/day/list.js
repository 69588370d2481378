// The list of stops: the unassigned, and then truck by truck.

import { livery } from "../base/colours.js";
import { button, classes, fill, h } from "../base/dom.js";
import { icon } from "../base/icons.js";
import { capital, clock, counted, windows } from "../base/words.js";
import { chip, condition, temperatures, tripHeading, trouble } from "./parts.js";

/** @typedef {import("../model/day.js").Day} Day */

/** @param {string} id @param {{mark: Child, name: string, note: Child, time?: Child, kind?: string}} row */
const row = (id, { mark, name, note, time, kind = "" }) =>
  h(
    "div",
    { class: `row ${kind}`, role: "option", "data-stop": id },
    h("span", { class: "mark" }, mark),
    h("span", { class: "name" }, name),
    h("span", { class: "time" }, time),
    h("small", {}, note),
  );

/** @param {Visit | undefined} visit */
const whenAndWhere = (visit) => visit && [windows(visit), visit.address].filter(Boolean).join(" · ");

/** @param {Day} day @param {Stop} stop @param {Trip} trip */
function toCome(day, stop, trip) {
  const visit = day.visits.get(stop.id);
  const note = [trouble(stop) && h("b", { class: "bad" }, `${trouble(stop)} `), whenAndWhere(visit)];
  const time = [(stop.lock || trip.is_locked) && icon("lock"), clock(stop.starts)];
  return row(stop.id, { mark: String(stop.number), name: day.name(stop.id), note, time, kind: "planned" });
}

/** @param {Day} day @param {LoggedStop} logged */
function done(day, { customer, at, failed }) {
  const note = failed === null ? "Delivered" : h("b", { class: "bad" }, `Not delivered${failed && `: ${failed}`}`);
  return row(customer, {
    mark: icon(failed === null ? "done" : "close"),
    name: day.name(customer),
    note,
    time: clock(at),
    kind: "done",
  });
}

/** @param {Day} day @param {Truck} truck @param {(id: string) => boolean} isShown */
function ofATruck(day, truck, isShown) {
  const logged = truck.stops.filter((stop) => isShown(stop.customer)).map((stop) => done(day, stop));
  const trips = truck.trips.map((trip) => {
    const rows = trip.stops.filter((stop) => isShown(stop.id)).map((stop) => toCome(day, stop, trip));
    const isOneOfSeveral = truck.trips.length > 1 || trip.number > 1;
    const heading = tripHeading(trip);
    return (
      rows.length > 0 && [
        isOneOfSeveral && h("div", { class: "trip", "data-truck": truck.vehicle, "data-trip": trip.number }, heading),
        rows,
      ]
    );
  });
  const count = truck.trips.reduce((sum, trip) => sum + trip.stops.length, 0);
  if (day.selection.isSearching && !logged.length && !trips.some(Boolean)) return null;
  const load = truck.stops.length ? `${count} to go` : count ? counted(count, "stop") : "not used";
  const heading = h(
    "button",
    { type: "button", class: "heading", "data-truck": truck.vehicle },
    chip(truck),
    h("span", { class: "name" }, day.truckKeys(truck.vehicle)?.driver),
    condition(truck)
      ? h("b", { class: "bad" }, condition(truck))
      : [temperatures(truck), h("span", { class: "soft" }, load)],
  );
  return h("div", { role: "group", "aria-label": truck.vehicle, ...livery(truck) }, heading, logged, trips);
}

/** @param {Day} day @param {(id: string) => boolean} isShown */
function unassigned(day, isShown) {
  const hasAMap = day.document.visits.some((visit) => visit.point);
  const lacksAPosition = (/** @type {string} */ id) => hasAMap && !day.visits.get(id)?.point;
  const all = day.plan.left_out
    .filter(({ id }) => isShown(id))
    .sort((one, other) => +lacksAPosition(other.id) - +lacksAPosition(one.id));
  const rows = all.map(({ id, reason }) => {
    const visit = day.visits.get(id);
    const usual = day.hasRoutes ? capital(reason) : whenAndWhere(visit);
    const note = lacksAPosition(id) ? h("b", { class: "bad" }, "No position. Click to place it on the map.") : usual;
    return row(id, { mark: lacksAPosition(id) && icon("warning"), name: day.name(id), note, kind: "open" });
  });
  const count = h(
    "span",
    { class: classes({ count: true, bad: day.hasRoutes && all.length > 0 }) },
    String(all.length),
  );
  return h(
    "div",
    { role: "group", "aria-label": "Unassigned", "data-unassigned": true },
    h("div", { class: "heading" }, h("b", {}, "Unassigned"), count),
    rows,
  );
}

/** @param {Day} day @param {(id: string) => boolean} isShown */
function cancelled(day, isShown) {
  const all = day.document.visits.filter(({ id }) => !day.placements.has(id) && isShown(id));
  const rows = all.map(({ id, name }) => row(id, { mark: icon("close"), name, note: "No delivery", kind: "done" }));
  return (
    all.length > 0 &&
    h(
      "div",
      { role: "group", "aria-label": "Cancelled" },
      h("div", { class: "heading" }, h("b", {}, "Cancelled")),
      rows,
    )
  );
}

/** @param {Day} day @param {() => unknown} addAnOrder */
export function stopList(day, addAnOrder) {
  const rows = h("div", {
    class: "rows",
    role: "listbox",
    "aria-label": "Stops",
    "aria-multiselectable": "true",
    tabindex: 0,
  });
  const search = h("input", { type: "search", placeholder: "Search stops", "aria-label": "Search stops" });
  const draw = () => {
    const isShown = (/** @type {string} */ id) => day.selection.matches(day.visits.get(id));
    const isEmpty = !day.document.visits.some(({ id }) => isShown(id));
    fill(
      rows,
      isEmpty &&
        h("p", { class: "soft nothing" }, "No stop has those words in its name, address, phone, notes or ids."),
      !isEmpty && unassigned(day, isShown),
      day.plan.trucks.map((truck) => ofATruck(day, truck, isShown)),
      cancelled(day, isShown),
    );
  };
  search.addEventListener("input", () => {
    day.selection.search(search.value, draw);
  });
  day.watch(draw);
  const bar = h(
    "div",
    { class: "search" },
    search,
    button([icon("plus"), "Order"], addAnOrder, { "aria-label": "Add an order" }),
  );
  return { search, rows, element: h("div", { class: "list" }, bar, rows) };
}
