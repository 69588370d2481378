// The fields of an order.

import { button, h } from "../base/dom.js";
import { capital } from "../base/words.js";
import { isOnTheGlobe, pointOf } from "../map/camera.js";
import { pickAPoint } from "../map/gestures.js";
import { amounts, Form, field, folded, grid, input, numberIn, numberInput } from "./form.js";

/** @typedef {import("../map/view.js").MapView} MapView @typedef {import("../model/day.js").Day} Day */

/** @param {Day} day @param {OrderKeys} order @param {(number | undefined)[]} point @returns {OrderKeys} */
export function placed(day, order, [east, north]) {
  const [oldEast, oldNorth] = pointOf(order) ?? [];
  if (east === oldEast && north === oldNorth) return order;
  return {
    ...order,
    address_match: undefined,
    ...(isOnTheGlobe(day.keys) ? { lon: east, lat: north } : { x: east, y: north }),
  };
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
export function orderForm(map, order, stepAside, isAboard = false) {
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
    const typed = placed(day, keys, [numberIn(east), numberIn(north)]);
    // A position that came from the old address does not hold for a new one.
    return typed.address_match && typed.address !== order.address ? placed(day, typed, []) : typed;
  };
  return { content, read };
}
