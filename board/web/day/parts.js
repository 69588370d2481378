// Small pieces that the list, the timeline, the details and the dialogs share.

import { livery } from "../base/colours.js";
import { bullets, classes, h } from "../base/dom.js";
import { capital, clock, number, percent, reading, signed } from "../base/words.js";

/** @typedef {import("../model/day.js").Day} Day */

/** @param {Truck} truck */
export const chip = (truck) => h("span", { class: "chip", ...livery(truck) }, truck.vehicle);

/** One of a list of figures. @param {string} name @param {Child} value @param {{title?: string, isBad?: boolean}} more */
export const figure = (name, value, { title, isBad } = {}) =>
  h("div", { title }, h("dt", {}, name), h("dd", { class: isBad && "bad" }, value));

/** How far a day has come, and whether it is real. @param {Omit<ListedDay, "id" | "name" | "date">} day */
export const tags = ({ is_closed, is_under_way, is_simulated }) => ({
  stage: h("span", { class: "tag" }, is_closed ? "Closed" : is_under_way ? "On the road" : "Planning"),
  simulated: is_simulated && h("span", { class: "tag simulated" }, "Simulated"),
});

/** @param {Trip} trip */
export const tripHeading = (trip) => `Trip ${trip.number} · ${clock(trip.departs)}–${clock(trip.returns)}`;

/** @param {Stop} stop */
export const trouble = (stop) =>
  [stop.late_minutes > 0 && `${Math.ceil(stop.late_minutes)} min late`, stop.is_spoiled && "spoils"]
    .filter(Boolean)
    .join(", ");

/** How it is, in a few words, if it is not as usual. @param {Truck} truck */
export function condition(truck) {
  if (truck.broke_down !== null) return `broke down at ${clock(truck.broke_down)}`;
  return truck.cooling_lost ? "cooling lost" : "";
}

/** @param {Truck} truck */
export const temperatures = (truck) =>
  (truck.sighting?.probes ?? [])
    .filter((probe) => probe.celsius !== null)
    .map((probe) =>
      h(
        "span",
        { class: classes({ reading: true, bad: probe.is_too_warm }), title: probe.compartment },
        reading(probe),
      ),
    );

/** A bar for the truck and for each compartment. @param {Trip} trip @param {Trip} [before] */
export const fills = (trip, before) =>
  trip.fills.map(({ compartment, load, capacity }) => {
    const old = before?.fills.find((fill) => fill.compartment === compartment)?.load ?? load;
    const share = (/** @type {number} */ amount) => `${number((100 * amount) / (capacity || 1))}%`;
    return h(
      "div",
      { class: classes({ fill: true, bad: load > capacity + 1e-6 }) },
      h("span", {}, capital(compartment ?? "truck")),
      h("span", { class: "bar", "--share": percent(Math.min(load / (capacity || 1), 1)) }),
      h("span", {}, share(old) === share(load) ? share(load) : `${share(old)} → ${share(load)}`),
    );
  });

/** @param {Day} day @param {Alert} alert @param {(id: string) => string} name That of a customer. */
export function alertInWords(day, { vehicle, customer, text }, name = day.name) {
  const who = [vehicle, customer !== null && name(customer)].filter(Boolean).join(" · ");
  return [who && h("b", {}, who), ` ${text}`];
}

/** @param {number} amount @param {number} digits @param {string} unit */
export function difference(amount, digits, unit = "") {
  const text = signed(amount, digits);
  return h("span", { class: classes({ worse: text.startsWith("+"), better: text.startsWith("−") }) }, text + unit);
}

/** Where a move would put its first stop. @param {Move} move @param {Price} price */
export function landing(move, price) {
  if ("refusal" in price || !price.trip) return "";
  const stop = price.trip.stops.find((own) => own.id === move.stops[0]);
  return `trip ${price.trip.number}, position ${price.position}${stop ? `, at ${clock(stop.starts)}` : ""}`;
}

/** What a move would come to. @param {Day} day @param {Move} move @param {Price} price @returns {Child} */
export function priceCard(day, move, price) {
  const truck = day.truck(move.vehicle);
  const heading = h("p", {}, truck ? [chip(truck), " ", landing(move, price)] : h("b", {}, "Unassign"));
  if ("refusal" in price) return [heading, h("p", { class: "bad" }, capital(price.refusal))];
  const breaches = price.breaches.map((breach) => alertInWords(day, breach));
  return [
    heading,
    h(
      "dl",
      { class: "figures" },
      figure("Cost", difference(price.cost, 2)),
      figure("Lateness", difference(price.late_minutes, 0, " min")),
      figure("Freshness lost", difference(price.freshness, 2)),
    ),
    price.trip &&
      fills(
        price.trip,
        truck?.trips.find((trip) => trip.number === price.trip?.number),
      ),
    truck && (bullets(breaches.slice(0, 3), { class: "bad" }) || h("p", { class: "better" }, "Breaks no rule")),
    truck && breaches.length > 3 && h("p", { class: "bad" }, `and ${breaches.length - 3} more`),
  ];
}
