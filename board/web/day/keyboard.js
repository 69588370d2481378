import { closest } from "../base/dom.js";
import { openHelp } from "../dialogs/help.js";
import { openIncident } from "../dialogs/incident.js";
import { openMove } from "../dialogs/move.js";
import { editOrder } from "../dialogs/order.js";
import { isLocked, lock, movable, move, nudge, step } from "../model/edits.js";
import { listed, selectTheNext } from "./selecting.js";

/** @param {import("../map/view.js").MapView} map @param {{rows: HTMLElement, search: HTMLInputElement}} list @param {AbortSignal} signal */
export function listenToTheKeyboard(map, { rows, search }, signal) {
  const { day } = map;
  const { selection } = day;
  const planned = () => movable(day).filter((id) => day.placement(id).stop);
  const inTurn = (/** @type {() => unknown} */ action) => () => day.inTurn(action);
  /** @type {Record<string, () => unknown>} */
  const actions = {
    arrowdown: () => selectTheNext(day, rows, 1, false),
    arrowup: () => selectTheNext(day, rows, -1, false),
    "shift+arrowdown": () => selectTheNext(day, rows, 1, true),
    "shift+arrowup": () => selectTheNext(day, rows, -1, true),
    "alt+arrowdown": inTurn(() => nudge(day, 1)),
    "alt+arrowup": inTurn(() => nudge(day, -1)),
    "ctrl+a": () => selection.set(listed(rows)),
    "ctrl+z": inTurn(() => step(day, "undo")),
    "ctrl+y": inTurn(() => step(day, "redo")),
    "ctrl+shift+z": inTurn(() => step(day, "redo")),
    delete: inTurn(() => planned().length && move(day, { stops: planned() })),
    l: inTurn(
      () => planned().length && lock(day, planned(), planned().every((id) => isLocked(day, id)) ? null : "vehicle"),
    ),
    m: inTurn(() => movable(day).length && openMove(day, movable(day))),
    e: () => editOrder(map, day.visits.get(selection.last ?? "")?.orders[0]),
    r: () => day.hasRoutes && openIncident(day),
    escape: () => selection.set([]),
    "/": () => search.select(),
    "?": openHelp,
  };
  const press = (/** @type {KeyboardEvent} */ event) => {
    const isASign = /^[^a-z]$/i.test(event.key);
    const held = [
      (event.ctrlKey || event.metaKey) && "ctrl",
      event.altKey && "alt",
      event.shiftKey && !isASign && "shift",
    ];
    let name = [...held.filter(Boolean), event.key.toLowerCase()].join("+");
    if (event.target === search && name === "enter") name = "arrowdown";
    const isTyping = closest(event.target, "input, select") && !(event.target === search && name === "arrowdown");
    if (isTyping || day.view.result || document.querySelector("dialog[open]") || !Object.hasOwn(actions, name)) return;
    event.preventDefault();
    actions[name]?.();
  };
  addEventListener("keydown", press, { signal });
}
