// The panel about the selected stops or truck, with all that can be done to them. With none, it says whom to phone.

import { bullets, button, fill, h } from "../base/dom.js";
import { icon } from "../base/icons.js";
import { menu } from "../base/menu.js";
import { capital, clock, counted, number, percent, reading, windows } from "../base/words.js";
import { openCertificate } from "../dialogs/certificate.js";
import { incidentsOf, openIncident } from "../dialogs/incident.js";
import { openMove } from "../dialogs/move.js";
import { editOrder, placeOnTheMap } from "../dialogs/order.js";
import { editTruck } from "../dialogs/truck.js";
import { isLocked, lock, movable, move, optimise } from "../model/edits.js";
import { callsOfTheDay } from "./calls.js";
import { printTruck } from "./hand-outs.js";
import { chip, condition, fills, tripHeading, trouble } from "./parts.js";

/** @typedef {import("../model/day.js").Day} Day @typedef {import("../map/view.js").MapView} MapView */

/** @type {Record<string, string>} */
const LOCKS = { vehicle: "Keep on this truck", up_to_here: "Keep the route up to here", trip: "Keep the whole trip" };

/** @param {[string, Child][]} lines Those without a value are left out. */
const facts = (lines) =>
  h(
    "dl",
    { class: "facts" },
    lines.map(([name, value]) => value && [h("dt", {}, name), h("dd", {}, value)]),
  );

/** @param {Child[]} buttons */
const actions = (...buttons) => h("div", { class: "actions" }, buttons);

/** @param {Day} day */
function reporting(day) {
  const kinds = incidentsOf(day).map(([kind, label]) => button(label, () => openIncident(day, kind)));
  return kinds.length > 0 && [h("h3", {}, "Report"), actions(kinds)];
}

/** @param {Day} day */
function moving(day) {
  const stops = movable(day);
  const planned = stops.filter((id) => day.placement(id).stop);
  const locks = () => Object.entries(LOCKS).map(([kind, label]) => ({ label, action: () => lock(day, planned, kind) }));
  return [
    stops.length > 0 && button(planned.length ? "Move…" : "Assign…", () => openMove(day, stops)),
    planned.length > 0 && [
      planned.some((id) => isLocked(day, id)) ? button("Unlock", () => lock(day, planned, null)) : menu("Lock", locks),
      button("Unassign", () => move(day, { stops: planned })),
    ],
  ];
}

/** @param {MapView} map @param {Visit} visit @returns {Child} */
function ofAStop(map, visit) {
  const { day } = map;
  const { truck, trip, stop, logged, reason } = day.placement(visit.id);
  const edit = (/** @type {string} */ id) =>
    button(visit.orders.length > 1 ? `Edit ${id}` : "Edit order", () => editOrder(map, id));
  const isDelivered = truck && logged?.failed === null;
  return [
    h("h2", {}, visit.name),
    truck &&
      h(
        "p",
        {},
        chip(truck),
        stop && ` stop ${stop.number} at ${clock(stop.starts)}`,
        logged && ` ${isDelivered ? "delivered" : "could not deliver"} at ${clock(logged.at)}`,
      ),
    stop && trouble(stop) && h("p", { class: "bad" }, capital(trouble(stop))),
    reason && (day.hasRoutes || !visit.point) && h("p", { class: "bad" }, `This stop ${reason}.`),
    actions(
      !visit.point && button("Place on the map", () => placeOnTheMap(map, visit), { class: "primary" }),
      visit.point && moving(day),
      !logged && visit.orders.map(edit),
      isDelivered && button("Certificate", () => openCertificate(day, truck.vehicle, visit.id)),
    ),
    reporting(day),
    facts([
      ["Window", windows(visit)],
      ["Goods", bullets(visit.goods)],
      [
        "Freshness",
        stop &&
          stop.loss > 0 &&
          `${stop.loss < 0.001 ? "under 0.1%" : percent(stop.loss)} of its shelf life used on the way`,
      ],
      ["Locked", LOCKS[trip?.is_locked ? "trip" : (stop?.lock ?? "")]],
      ["Address", visit.address],
      ["Found as", visit.address_match],
      ["Phone", visit.phone],
      ["Notes", visit.notes],
      ["Id", visit.id !== visit.name && visit.id],
      ...Object.entries(visit.details ?? {}),
    ]),
  ];
}

/** @param {Day} day @param {Visit[]} visits @returns {Child} */
function ofSeveral(day, visits) {
  const total = (/** @type {"load" | "weight"} */ key) => visits.reduce((sum, visit) => sum + visit[key], 0);
  return [
    h("h2", {}, counted(visits.length, "stop")),
    actions(moving(day)),
    facts([
      ["Volume", number(total("load"), 1)],
      ["Weight", total("weight") > 0 && number(total("weight"))],
      ["Stops", bullets(visits.map((visit) => visit.name))],
    ]),
  ];
}

/** @param {Day} day @param {Truck} truck @returns {Child} */
function ofATruck(day, truck) {
  const { vehicle, sighting, trips } = truck;
  const firsts = trips.flatMap((trip) => trip.stops.slice(0, 1).map((stop) => stop.id));
  const isHeld = trips.some((trip) => trip.is_locked);
  const probes = (sighting?.probes ?? []).map(
    (probe) =>
      /** @type {[string, Child]} */ ([
        capital(probe.compartment ?? "box"),
        h("span", { class: probe.is_too_warm && "bad" }, reading(probe)),
      ]),
  );
  return [
    h("h2", {}, chip(truck), " ", day.truckKeys(vehicle)?.driver),
    condition(truck) && h("p", { class: "bad" }, capital(condition(truck))),
    actions(
      firsts.length > 0 && [
        button("Optimise", () => optimise(day, { only: [vehicle] })),
        button(isHeld ? "Unlock" : "Lock", () => lock(day, firsts, isHeld ? null : "trip")),
        button("Print", () => printTruck(day, vehicle)),
      ],
      button("Edit truck", () => editTruck(day, vehicle)),
    ),
    reporting(day),
    day.isUnderWay &&
      facts([
        ["Now", capital(truck.whereabouts)],
        ["Last heard", sighting?.at ? clock(sighting.at) : "No status has come"],
        ...probes,
      ]),
    trips.map((trip) => [h("h3", {}, `${tripHeading(trip)} · ${counted(trip.stops.length, "stop")}`), fills(trip)]),
  ];
}

const TIPS = [
  "Click a stop or a truck to see it, change it, or report trouble.",
  "Drag a stop onto a truck, or between two stops. You see the price before you let go.",
  "Hold Ctrl or Shift to select several, or drag a box on the map with Shift.",
];

/** @param {Day} day @returns {Child} */
const ofTheDay = (day) =>
  day.view.calls.length
    ? callsOfTheDay(day)
    : [h("h2", {}, "Nothing selected"), TIPS.map((tip) => h("p", { class: "soft" }, tip))];

/** @param {MapView} map */
export function details(map) {
  const { day } = map;
  const element = h("aside", { class: "details", "aria-label": "Details" });
  const draw = () => {
    const truck = day.truck(day.selection.truck);
    const visits = [...day.selection.stops].flatMap((id) => day.visits.get(id) ?? []);
    const about = truck
      ? ofATruck(day, truck)
      : visits.length > 1
        ? ofSeveral(day, visits)
        : visits[0] && ofAStop(map, visits[0]);
    const close = button(icon("close"), () => day.selection.set([]), {
      class: "bare corner",
      "aria-label": "Clear the selection",
    });
    fill(element, about ? [close, about] : ofTheDay(day));
  };
  day.watch(draw);
  day.selection.watch(draw);
  return element;
}
