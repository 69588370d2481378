// Selecting with the pointer and the arrow keys, and showing the selection in the list and on the timeline.

import { closest } from "../base/dom.js";
import { dragOrClick } from "./drag.js";

/** @typedef {import("../model/day.js").Day} Day */

/** The stops in the order of the list, without those that a search hides. @param {HTMLElement} rows */
export const listed = (rows) => [
  ...new Set([...rows.querySelectorAll("[data-stop]")].map((row) => row.getAttribute("data-stop") ?? "")),
];

/** @param {Day} day @param {HTMLElement} rows @param {number} step @param {boolean} extend */
export function selectTheNext(day, rows, step, extend) {
  const all = listed(rows);
  const next = all[Math.max(all.indexOf(day.selection.last ?? "") + step, 0)];
  if (next) day.selection.set(extend ? [...[...day.selection.stops].filter((id) => id !== next), next] : [next]);
  rows.focus();
}

/**
 * @param {import("../map/view.js").MapView} map @param {HTMLElement} screen @param {HTMLElement} rows
 * @returns {(id: string, press: PointerEvent) => void} What a press on a stop does, for the map.
 */
export function listenToSelecting(map, screen, rows) {
  const { day } = map;
  const { selection } = day;

  const pressOnAStop = (/** @type {string} */ id, /** @type {PointerEvent} */ press) =>
    dragOrClick(map, id, press, () => {
      const all = listed(rows);
      const ends = [all.indexOf(selection.last ?? id), all.indexOf(id)].filter((end) => end >= 0);
      const isARange = press.shiftKey && !closest(press.target, ".map");
      if (isARange) selection.set([...selection.stops, ...all.slice(Math.min(...ends), Math.max(...ends) + 1)]);
      else if (press.ctrlKey || press.metaKey || press.shiftKey) selection.toggle(id);
      else selection.set([id]);
    });

  screen.addEventListener("pointerdown", (press) => {
    const id = closest(press.target, "[data-stop]")?.dataset.stop;
    if (id !== undefined && press.button === 0) pressOnAStop(id, press);
  });
  screen.addEventListener("click", ({ target }) => {
    const truck = !closest(target, "[data-stop]") && closest(target, "[data-truck]")?.dataset.truck;
    if (truck) selection.set([], truck === selection.truck ? null : truck);
  });

  function mark() {
    for (const element of screen.querySelectorAll("[data-stop], [data-truck]")) {
      const [stop, truck] = [element.getAttribute("data-stop"), element.getAttribute("data-truck")];
      const isSelected = stop === null ? truck === selection.truck : selection.stops.has(stop);
      element.classList.toggle("selected", isSelected);
      element.classList.toggle("faded", stop !== null && !selection.matches(day.visits.get(stop)));
      if (element.role === "option") element.ariaSelected = String(isSelected);
    }
  }
  day.watch(mark);
  selection.watch(() => {
    mark();
    const wanted =
      selection.last === undefined ? "[data-truck].selected" : `[data-stop="${CSS.escape(selection.last)}"]`;
    const inTheList = rows.querySelector(wanted);
    // A truck's heading is sticky, so its group tells where it belongs.
    const group = selection.truck && inTheList?.parentElement;
    if (!group) inTheList?.scrollIntoView({ block: "nearest" });
    else if (!rows.matches(":hover"))
      rows.scrollBy(0, group.getBoundingClientRect().top - rows.getBoundingClientRect().top);
    screen.querySelector(`.timeline ${wanted}`)?.scrollIntoView({ block: "nearest" });
    rows.ariaActiveDescendantElement = inTheList;
  });
  return pressOnAStop;
}
