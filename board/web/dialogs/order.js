// Editing, adding and placing an order.

import { button, h } from "../base/dom.js";
import { say } from "../base/notices.js";
import { capital } from "../base/words.js";
import { isOnTheGlobe, pointOf } from "../map/camera.js";
import { pickAPoint } from "../map/gestures.js";
import { edit } from "../model/edits.js";
import { propose } from "./choices.js";
import { openDialog } from "./dialog.js";
import { amounts, Form, field, folded, grid, input, numberIn, numberInput } from "./form.js";
import { timeField } from "./incident.js";

/** @typedef {import("../map/view.js").MapView} MapView @typedef {import("../model/day.js").Day} Day */

/** @param {Day} day @param {OrderKeys} order @param {(number | undefined)[]} point @returns {OrderKeys} */
function at(day, order, [east, north]) {
  const [oldEast, oldNorth] = pointOf(order) ?? [];
  if (east === oldEast && north === oldNorth) return order;
  return {
    ...order,
    address_match: undefined,
    ...(isOnTheGlobe(day.keys) ? { lon: east, lat: north } : { x: east, y: north }),
  };
}

/** @param {MapView} map @param {Visit} visit */
export async function placeOnTheMap(map, visit) {
  const { day } = map;
  const point = await pickAPoint(map, [visit.name, visit.address].filter(Boolean).join(", "));
  if (!point) return;
  for (const order of day.keys.customers.filter(({ id }) => visit.orders.includes(id)))
    await day.change({ do: "order", order: at(day, order, point) });
  say(`${visit.name} is on the map.${day.hasRoutes ? " Drag it onto a truck, or press Optimise." : ""}`);
}

/** As in a sheet: 07:00-11:00, 14:00-16:00. @param {OrderKeys} order */
function windowsField({ windows, earliest, latest }) {
  const written = (windows ?? [{ earliest, latest }])
    .filter((own) => own.earliest || own.latest)
    .map((own) => `${own.earliest ?? ""}-${own.latest ?? ""}`);
  const one = String.raw`\s*(\d+:\d\d(:\d\d)?)?\s*[\-–]\s*(\d+:\d\d(:\d\d)?)?\s*`;
  const control = input(written.join(", "), {
    placeholder: "07:00-11:00",
    pattern: `${one}(,${one})*`,
    title: "Such as 07:00-11:00, or -11:00, or 07:00-09:00, 14:00-16:00",
  });
  const read = () => {
    const all = control.value.split(",").filter((part) => part.trim());
    const ends = all
      .map((part) => part.split(/[-–]/).map((end) => end.trim() || undefined))
      .map(([earliest, latest]) => ({ earliest, latest }));
    return {
      earliest: undefined,
      latest: undefined,
      windows: undefined,
      ...(ends.length > 1 ? { windows: ends } : ends[0]),
    };
  };
  return { element: field("Delivery window", control), read };
}

/** @param {{id: string, label: string}[]} products @param {OrderKeys} order @param {boolean} isAboard */
function productFields(products, order, isAboard) {
  const { fields, read } = amounts(products, order.demand, isAboard);
  return { fields, read: () => ({ demand: read() }) };
}

/** The articles are part of the demand, which changes by as much as they do. @param {OrderKeys} order @param {Article[]} articles @param {boolean} isAboard */
function articleFields(order, articles, isAboard) {
  const lines = articles.map((article) => ({
    article,
    control: numberInput(article.quantity, { min: 0, disabled: isAboard }),
  }));
  const read = () => {
    const demand = { ...order.demand };
    const edited = lines.map(({ article, control }) => {
      const quantity = numberIn(control) ?? 0;
      demand[article.product] = Math.max((demand[article.product] ?? 0) + (quantity - article.quantity), 0);
      return { ...article, quantity };
    });
    return { demand: order.demand && demand, articles: edited.filter((article) => article.quantity > 0) };
  };
  return { fields: lines.map(({ article, control }) => field(article.name ?? article.product, control)), read };
}

/** @param {MapView} map @param {OrderKeys} order @param {(pick: () => Promise<Point | null>) => Promise<Point | null>} stepAside */
function orderForm(map, order, stepAside, isAboard = false) {
  const { day } = map;
  const form = new Form(day.formKeys, "customer", order);
  const products = day.keys.products.map(({ id, unit }) => ({
    id,
    label: capital(unit ? `${id}, ${unit}` : id).replaceAll("_", " "),
  }));
  const goods = order.articles
    ? articleFields(order, order.articles, isAboard)
    : productFields(products, order, isAboard);
  const pickup = amounts(
    products.map(({ id, label }) => ({ id, label: `Collect: ${label.toLowerCase()}` })),
    order.pickup,
  );
  const windows = windowsField(order);
  const [east, north] = [numberInput(pointOf(order)?.[0]), numberInput(pointOf(order)?.[1])];
  const pick = async () => {
    const point = await stepAside(() => pickAPoint(map, "the customer"));
    if (point) [east.valueAsNumber, north.valueAsNumber] = point;
  };
  const position = isOnTheGlobe(day.keys)
    ? [field("Latitude", north), field("Longitude", east)]
    : [field("x", east), field("y", north)];
  const content = [
    grid(
      form.fields("name", "address", "phone"),
      position,
      button("Pick on the map", pick),
      windows.element,
      form.fields("service_minutes", "notes"),
    ),
    h("small", { class: "soft" }, "Without a position, the address is looked up on the day's map."),
    h("h3", {}, "Goods"),
    isAboard && h("p", { class: "soft" }, "These goods have left the depot. For more, add an order."),
    grid(goods.fields, order.pickup && pickup.fields),
    folded(form.rest("id", "address_match"), !order.pickup && pickup.fields),
  ];
  const read = () => {
    const collected = pickup.read();
    const keys = {
      ...order,
      ...form.read(),
      ...windows.read(),
      ...goods.read(),
      pickup: Object.keys(collected).length ? collected : undefined,
    };
    const typed = at(day, keys, [numberIn(east), numberIn(north)]);
    // A position that came from the old address does not hold for a new one.
    return typed.address_match && typed.address !== order.address ? at(day, typed, []) : typed;
  };
  return { content, read };
}

/** @param {MapView} map @param {string | undefined} id */
export function editOrder(map, id) {
  const { day } = map;
  const { revision } = day.view;
  const order = day.keys.customers.find((own) => own.id === id);
  if (!order) return;
  const placed = day.document.visits
    .filter((visit) => visit.orders.includes(order.id))
    .map((visit) => day.placement(visit.id));
  const form = orderForm(
    map,
    order,
    (pick) => dialog.stepAside(pick),
    placed.some(({ trip, logged }) => trip?.has_left || logged),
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
