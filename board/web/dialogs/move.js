// Moving stops without a drag: the price on every truck, and any exact position.

import { fill, h, select } from "../base/dom.js";
import { capital } from "../base/words.js";
import { alertInWords, chip, difference, landing, priceCard } from "../day/parts.js";
import { move, named } from "../model/edits.js";
import { openDialog } from "./dialog.js";
import { field } from "./form.js";

/** @typedef {import("../model/day.js").Day} Day */

/** @param {Truck} truck @param {string[]} stops @param {Day} day @returns {{label: string, move: Move}[]} */
function placesOn({ vehicle, trips }, stops, day) {
  const exact = trips.flatMap((trip) => {
    const others = trip.stops.filter(({ id }) => !stops.includes(id));
    const labels = ["first", ...others.map((stop) => `after ${stop.number}. ${day.name(stop.id)}`)];
    return labels.map((label, index) => ({
      label: `Trip ${trip.number}, ${label}`,
      move: { stops, vehicle, trip: trip.number, position: index + 1 },
    }));
  });
  return [{ label: "Its best place", move: { stops, vehicle } }, ...exact];
}

/** Those that break no rule come first, then those that do, and then those that are refused. @param {Price} price */
const rank = (price) => ("refusal" in price ? 2 : Math.min(price.breaches.length, 1));

/** @param {Price} price */
const costOf = (price) => ("cost" in price ? price.cost : 0);

/** What stands against it, or else where it lands. @param {Day} day @param {string[]} stops @param {Price} price */
function inBrief(day, stops, price) {
  if ("refusal" in price) return capital(price.refusal);
  return price.breaches[0] ? alertInWords(day, { ...price.breaches[0], vehicle: null }) : landing({ stops }, price);
}

/** @param {Day} day @param {string[]} stops */
export async function openMove(day, stops) {
  const { revision } = day.view;
  const { trucks } = day.plan;
  const prices = await day.prices(trucks.map(({ vehicle }) => ({ stops, vehicle })));
  const offers = trucks
    .map((truck, index) => ({ truck, price: /** @type {Price} */ (prices[index]) }))
    .sort((one, other) => rank(one.price) - rank(other.price) || costOf(one.price) - costOf(other.price));
  const [card, place] = [h("div", { class: "price", "aria-live": "polite" }), h("div")];
  /** @type {Move} */
  let chosen = { stops };

  const choose = async (/** @type {Move} */ wanted) => {
    chosen = wanted;
    const [price] = await day.prices([wanted]);
    if (price && chosen === wanted) fill(card, priceCard(day, wanted, price));
  };
  const chooseTruck = (/** @type {Truck} */ truck) => {
    const places = placesOn(truck, stops, day);
    const control = select(places.map(({ label }, index) => [String(index), label]));
    const update = () => choose(places[control.selectedIndex]?.move ?? chosen);
    control.addEventListener("change", update);
    control.addEventListener("keydown", (event) => {
      if (event.key !== "Enter") return;
      event.preventDefault();
      control.form?.requestSubmit();
    });
    fill(place, field("Place", control));
    return update();
  };
  const rows = offers.map(({ truck, price }, index) => {
    const radio = h("input", {
      type: "radio",
      name: "truck",
      checked: index === 0,
      autofocus: index === 0,
      "aria-label": truck.vehicle,
      change: () => chooseTruck(truck),
    });
    return h(
      "label",
      { class: "offer" },
      radio,
      chip(truck),
      h("small", { class: rank(price) ? "bad" : "soft" }, inBrief(day, stops, price)),
      "cost" in price && difference(price.cost, 2),
    );
  });
  if (offers[0]) await chooseTruck(offers[0].truck);
  openDialog({
    title: `Move ${named(day, stops)}`,
    content: h(
      "div",
      { class: "columns" },
      h("div", { class: "offers", role: "radiogroup", "aria-label": "Truck" }, rows),
      h("div", {}, place, card),
    ),
    submit: { label: "Move", action: () => move(day, chosen, revision) },
    isWide: true,
  });
}
