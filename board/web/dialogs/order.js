// Editing, adding and placing an order.

import { h } from "../base/dom.js";
import { say } from "../base/notices.js";
import { pickAPoint } from "../map/gestures.js";
import { edit } from "../model/edits.js";
import { propose } from "./choices.js";
import { openDialog } from "./dialog.js";
import { grid } from "./form.js";
import { timeField } from "./incident.js";
import { orderForm, placed } from "./order-form.js";

/** @typedef {import("../map/view.js").MapView} MapView */

/** @param {MapView} map @param {Visit} visit */
export async function placeOnTheMap(map, visit) {
  const { day } = map;
  const point = await pickAPoint(map, [visit.name, visit.address].filter(Boolean).join(", "));
  if (!point) return;
  for (const order of day.keys.customers.filter(({ id }) => visit.orders.includes(id)))
    await day.change({ do: "order", order: placed(day, order, point) });
  say(`${visit.name} is on the map.${day.hasRoutes ? " Drag it onto a truck, or press Optimise." : ""}`);
}

/** @param {MapView} map @param {string | undefined} id */
export function editOrder(map, id) {
  const { day } = map;
  const { revision } = day.view;
  const order = day.keys.customers.find((own) => own.id === id);
  if (!order) return;
  const stops = day.document.visits
    .filter((visit) => visit.orders.includes(order.id))
    .map((visit) => day.placement(visit.id));
  const form = orderForm(
    map,
    order,
    (pick) => dialog.stepAside(pick),
    stops.some(({ trip, logged }) => trip?.has_left || logged),
  );
  const dialog = openDialog({
    title: `Order ${order.id}`,
    content: form.content,
    submit: { label: "Save", action: () => edit(day, { do: "order", order: form.read() }, revision) },
    others: [
      !day.isUnderWay && {
        label: "Remove this order",
        action: () => day.change({ do: "remove_order", id: order.id }, revision),
      },
    ],
  });
}

/** On the road, a new order is an incident, and comes with a choice of fixes. @param {MapView} map */
export function addOrder(map) {
  const { day } = map;
  const { revision } = day.view;
  const taken = new Set(day.keys.customers.map((order) => order.id));
  let count = 1;
  while (taken.has(`NEW${count}`)) count += 1;
  // Joining it to an order that has left would put goods on a truck that is not at the depot.
  const blank = { id: `NEW${count}`, own_visit: (day.isUnderWay && day.keys.join_orders) || undefined };
  const form = orderForm(map, blank, (pick) => dialog.stepAside(pick));
  const time = day.hasRoutes && timeField(day, day.isUnderWay ? undefined : null);
  const add = async () => {
    const [order, now] = [form.read(), time ? time.read() : ""];
    if (now)
      return propose(
        day,
        { label: `New order ${order.name ?? order.id}`, situation: { now, trucks: [] }, order },
        revision,
      );
    await edit(day, { do: "order", order }, revision);
    day.selection.set(day.document.visits.filter((visit) => visit.orders.includes(order.id)).map((visit) => visit.id));
  };
  const when =
    time &&
    grid(
      time.element,
      !day.isUnderWay && h("p", { class: "soft two" }, "Leave the time empty if no truck has left yet."),
    );
  const dialog = openDialog({
    title: "Add an order",
    content: [form.content, when],
    submit: { label: "Add", action: add },
  });
}
