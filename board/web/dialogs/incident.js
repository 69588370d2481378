// Reporting what has happened to the selected truck or stop.

import { fill, h, select } from "../base/dom.js";
import { clock, isoDate } from "../base/words.js";
import { propose } from "./choices.js";
import { openDialog } from "./dialog.js";
import { field, grid, input, numberInput, tick } from "./form.js";

/** @typedef {import("../model/day.js").Day} Day @typedef {{fields?: Child, event: () => Keys}} Particulars */

const LABELS = {
  delay: "Delay",
  breakdown: "Breakdown",
  available: "Can go out now",
  cooling_lost: "Lost cooling",
  cooling_restored: "Cooling works again",
  shut: "Shop shut",
  refused: "Refused",
  replace: "Goods damaged",
  cancel: "Cancelled",
  uncancel: "Wanted after all",
};
/** @typedef {keyof typeof LABELS} Kind */

const STARTS_THE_DAY =
  "This is the first report, so check the time: each truck is taken to be where the plan puts it by then. If none has left yet, edit the order or the truck instead.";

/** What can be reported of the selection. @param {Day} day @returns {[Kind, string][]} */
export function incidentsOf(day) {
  const truck = day.truck(day.selection.truck);
  const { stop, logged, reason } = day.placement(day.selection.last ?? "");
  /** @type {Kind[]} */
  let kinds = [];
  if (truck && truck.broke_down === null && (truck.trips.length > 0 || day.isUnderWay)) {
    kinds = truck.trips.length
      ? ["delay", "breakdown"]
      : truck.stops.length
        ? ["breakdown"]
        : ["available", "breakdown"];
    if (typeOf(day, truck)?.refrigerated) kinds.push(truck.cooling_lost ? "cooling_restored" : "cooling_lost");
  }
  if (day.selection.stops.size === 1 && day.hasRoutes) {
    if (stop) kinds = ["shut", "refused", "replace", "cancel"];
    else if (logged) kinds = logged.failed === null ? ["shut", "refused"] : ["replace"];
    else if (day.isUnderWay) kinds = [reason ? "cancel" : "uncancel"];
  }
  return kinds.map((kind) => [kind, LABELS[kind]]);
}

/** @param {Day} day @param {Truck} truck */
const typeOf = (day, truck) => day.keys.vehicle_types.find(({ id }) => id === day.truckKeys(truck.vehicle)?.type);

/**
 * On a simulated day it is the simulation's time, and on today's it is this machine's.
 * @param {Day} day @param {number | null} [guess] For any other day. With `null`, the field may stay empty.
 */
export function timeField(day, guess) {
  const [today, known] = [new Date(), Math.ceil(day.view.playing?.now ?? day.plan.now ?? 0)];
  const likely = day.keys.date === isoDate(today) ? today.getHours() * 60 + today.getMinutes() : (guess ?? 0);
  const value = guess === null ? "" : clock(day.view.playing ? known : Math.max(known, likely));
  const control = input(value, {
    placeholder: "HH:MM",
    pattern: String.raw`\d+:\d\d`,
    title: "Such as 09:40",
    required: guess !== null,
    readonly: Boolean(day.view.playing),
  });
  return { element: field("Time now", control), read: () => control.value };
}

/** @param {Day} day @param {Kind} kind @param {Truck | undefined} truck @param {string} customer @returns {Particulars} */
function particulars(day, kind, truck, customer) {
  if (kind === "delay") {
    const minutes = numberInput(30, { min: 0, required: true });
    return {
      fields: field("Minutes until it moves on", minutes),
      event: () => ({ delay: { minutes: minutes.valueAsNumber } }),
    };
  }
  if (kind === "cooling_lost") {
    const cooled = (truck && typeOf(day, truck)?.compartments?.filter((own) => own.refrigerated)) ?? [];
    const which = select([["", "All"], ...cooled.map(({ id }) => /** @type {[string, string]} */ ([id, id]))]);
    const since = input("", { placeholder: "now", pattern: String.raw`\d+:\d\d`, title: "Such as 09:10" });
    const event = () => ({ cooling_lost: { compartment: which.value || undefined, since: since.value || undefined } });
    return { fields: [field("Since", since), cooled.length > 1 && field("Compartment", which)], event };
  }
  if (kind === "shut" || kind === "refused") {
    const [reason, again] = [input(kind), h("input", { type: "checkbox", checked: kind === "shut" })];
    const event = () => ({ failed: { customer, reason: reason.value || undefined, try_again: again.checked } });
    return { fields: [field("Reason", reason), tick("Try again later", again)], event };
  }
  return { event: () => ({ [kind]: kind === "breakdown" || kind === "cooling_restored" ? {} : { customer } }) };
}

/** @param {Day} day @param {Truck} truck */
function progressField(day, truck) {
  const done = truck.stops.filter((stop) => stop.failed === null).map((stop) => stop.customer);
  const toCome = truck.trips.flatMap((trip) => trip.stops);
  const labels = [
    done.length ? day.name(done.at(-1) ?? "") : "None yet",
    ...toCome.map((stop) => `${stop.number}. ${day.name(stop.id)} (${clock(stop.starts)})`),
  ];
  const usual = truck.sighting ? "As the truck reports" : "As planned";
  const control = select([
    ["", usual],
    ...labels.map((label, count) => /** @type {[string, string]} */ ([String(count), label])),
  ]);
  const read = () =>
    control.value ? [...done, ...toCome.slice(0, Number(control.value)).map((stop) => stop.id)] : undefined;
  return { element: !day.view.playing && field("Last stop delivered", control), read };
}

/** @param {Day} day @param {Kind} [first] */
export function openIncident(day, first) {
  const { revision } = day.view;
  const kinds = incidentsOf(day);
  if (!kinds[0]) return;
  const [truck, customer] = [day.truck(day.selection.truck), day.selection.last ?? ""];
  const subject = truck?.vehicle ?? day.name(customer);
  const kind = select(kinds, first);
  const chosen = () => /** @type {Kind} */ (kind.value);
  const trip = truck?.trips[0];
  const time = timeField(
    day,
    trip ? (trip.has_left ? 0 : (trip.stops[0]?.leaves ?? 0) + 1) : day.placement(customer).stop?.starts,
  );
  const progress = truck?.trips.length ? progressField(day, truck) : undefined;
  const more = h("div", { class: "contents" });
  let own = particulars(day, chosen(), truck, customer);
  kind.addEventListener("change", () => {
    own = particulars(day, chosen(), truck, customer);
    fill(more, own.fields);
  });
  fill(more, own.fields);
  const report = () => {
    const isSpare = chosen() === "available";
    const [events, served] = isSpare ? [[], 0] : [[own.event()], progress?.read()];
    const news = truck ? { trucks: [{ vehicle: truck.vehicle, served, events }] } : { trucks: [], events };
    return propose(
      day,
      { label: `${LABELS[chosen()]}: ${subject}`, situation: { now: time.read(), ...news } },
      revision,
    );
  };
  openDialog({
    title: `Report: ${subject}`,
    content: [
      grid(field("What has happened", kind), time.element, progress?.element, more),
      !day.isUnderWay && h("p", { class: "caution" }, STARTS_THE_DAY),
      h("p", { class: "soft" }, "Nothing changes until you accept a fix."),
    ],
    submit: { label: "Find a fix", action: report },
  });
}
