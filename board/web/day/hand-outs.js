// Printing, exporting, sending the manifests, and taking statuses from files.

import { address, download, upload } from "../base/api.js";
import { chooseFiles } from "../base/dom.js";
import { say } from "../base/notices.js";
import { counted } from "../base/words.js";

/** @typedef {import("../model/day.js").Day} Day @typedef {import("../base/menu.js").Item} Item */

/** The plan's page prints the part that its address names. @param {Day} day @param {string} part */
const openThePage = (day, part) => open(`${address(`${day.path}/export/html`)}#${part}`, "_blank", "noopener");

/** The truck of each of the plan's trips. @param {Day} day */
const owners = (day) => day.plan.trucks.flatMap((truck) => truck.trips.map(() => truck.vehicle));

/** @param {Day} day @param {string} vehicle */
export function printTruck(day, vehicle) {
  openThePage(day, `drivers=${owners(day).flatMap((owner, trip) => (owner === vehicle ? [trip] : []))}`);
}

/** The trips whose printed sheets no longer hold. @param {Day} day */
export const toReprint = ({ view: { outstanding } }) => (outstanding.has_printed ? outstanding.unprinted : []);

/** The trucks whose manifests no longer hold. @param {Day} day */
export const toResend = ({ view: { outstanding } }) => (outstanding.has_sent ? outstanding.unsent : []);

/** @param {Day} day @returns {Item[]} */
export function printing(day) {
  const sheets = (/** @type {string} */ part) => async () => {
    openThePage(day, part);
    await day.ask("print");
    await day.reload();
  };
  const changed = toReprint(day);
  const hint = [...new Set(owners(day).filter((_, trip) => changed.includes(trip)))].join(", ");
  return [
    changed.length > 0 && {
      label: `Only the ${counted(changed.length, "changed sheet")}`,
      hint,
      action: sheets(`drivers=${changed}`),
    },
    { label: "All drivers' sheets", hint: "One for each trip", action: sheets("drivers") },
    { label: "Loading lists", hint: "For the warehouse", action: () => openThePage(day, "loading") },
    { label: "Overview", hint: "The map and the totals", action: () => openThePage(day, "overview") },
  ];
}

/** @param {Day} day @returns {Item[]} */
export function exporting(day) {
  const stem = [day.keys.name || "day", day.keys.date].filter(Boolean).join(" ");
  /** @param {string} label @param {string} hint @param {string} what @param {string} name */
  const file = (label, hint, what, name) => ({
    label,
    hint,
    action: () => download(address(`${day.path}/export/${what}`), `${stem} ${name}`),
  });
  return [
    file("Plan as a workbook", "For Excel", "xlsx", "plan.xlsx"),
    file("Plan as CSV", "For your order system", "csv", "plan.csv"),
    file("Plan as a web page", "To send by e-mail", "html", "plan.html"),
    file("Plan as JSON", "For the command line", "json", "plan.json"),
    file("Routes as GPX", "For a satnav", "gpx", "routes.gpx"),
    file("Routes as GeoJSON", "For a mapping tool", "geojson", "routes.geojson"),
    file("Orders and trucks as a workbook", "With your edits and the positions that were found", "day", "day.xlsx"),
  ];
}

/** @param {Day} day @returns {Item[]} */
export function sending(day) {
  const changed = toResend(day);
  const send = async () => {
    /** @type {string[]} */
    const trucks = await day.ask("send");
    await day.reload();
    say(`Sent the manifests of ${trucks.join(", ")}.`);
  };
  const take = async (/** @type {File[]} */ files) => {
    let count = 0;
    for (const file of files) count += /** @type {number} */ (await upload(`${day.path}/status`, file));
    await day.reload();
    say(
      count === files.length
        ? "The trucks' statuses are taken in."
        : `${counted(files.length - count, "file")} had another date, and changed nothing.`,
    );
  };
  const hint = changed.length ? `Changed: ${changed.join(", ")}` : "Each unit gets its own day";
  return [
    {
      label: "Send the manifests",
      hint: day.view.has_broker ? hint : "Needs a board that was started with --broker",
      action: send,
    },
    {
      label: "Save the manifests as files",
      hint: "One for each truck's unit",
      action: () => download(address(`${day.path}/export/manifests`), "manifests.zip"),
    },
    {
      label: "Read statuses from files…",
      hint: "Where there is no broker",
      action: () => chooseFiles(take, { multiple: true }),
    },
  ];
}
