// The first screen: the files for a new day, the sample, and the days that the board has.

import { Failure, get, post, remove, upload } from "../base/api.js";
import { bullets, button, chooseFiles, fill, h, select } from "../base/dom.js";
import { icon } from "../base/icons.js";
import { explain } from "../base/notices.js";
import { capital, longDate } from "../base/words.js";
import { brand } from "../day/header.js";
import { field } from "../dialogs/form.js";
import { dayList } from "./days.js";

/** @type {[SupplyKind, label: string, hint: string][]} */
const SLOTS = [
  ["orders", "Orders", "Your order system's export, or a workbook with the whole day"],
  ["fleet", "Fleet", "Trucks, products and depot, unless the workbook has them"],
  ["customers", "Customers", "Optional: a standing list with positions and windows"],
  ["map", "Map", "Optional: an .osm.pbf file, for real roads and for addresses"],
];

/** A guess by its name, which the user sees and can correct. @param {File} file @returns {SupplyKind} */
function kindOf({ name }) {
  if (/\.pbf$/i.test(name)) return "map";
  if (/order|export|pedido/i.test(name)) return "orders";
  return /fleet|truck|vehicle|flota/i.test(name) ? "fleet" : /customer|client/i.test(name) ? "customers" : "orders";
}

/** What follows the faults of a file. @param {unknown} failure @returns {Child} */
const advice = (failure) =>
  failure instanceof Failure &&
  failure.kind === "refused" && [
    h("p", {}, h("b", {}, "After you have mended a file, drop it in again.")),
    failure.warnings.length > 0 && [
      h("p", { class: "soft" }, "Also noticed:"),
      bullets(failure.warnings.map(capital), { class: "soft" }),
    ],
  ];

/** @param {object} source */
const create = async (source) => location.assign(`#day=${await post("days", source)}`);

/** @param {string} earlier The id of the day whose rounds are to be kept, if any. @param {AbortSignal} signal */
export async function startScreen(earlier, signal) {
  const [form, days, error] = [
    h("div", { class: "contents" }),
    h("section", { class: "card" }),
    h("div", { class: "error", role: "alert" }),
  ];
  let rounds = earlier;

  /** @param {() => Promise<unknown>} action */
  async function attempt(action) {
    if (page.ariaBusy) return;
    page.ariaBusy = "true";
    fill(error);
    await action().catch((failure) => {
      fill(error, explain(failure), advice(failure));
      error.scrollIntoView({ block: "nearest" });
    });
    page.ariaBusy = null;
    await draw();
  }

  /** @param {File[]} files @param {SupplyKind} [kind] */
  const take = (files, kind) =>
    attempt(async () => {
      const kinds = files.map((file) => kind ?? kindOf(file));
      const twice = files.filter((_, index) => kinds.indexOf(kinds[index] ?? "orders") !== index);
      const clear = files.filter((file) => !twice.includes(file));
      for (const file of clear) await upload(`supplies/${kind ?? kindOf(file)}`, file);
      const names = twice.map((file) => file.name).join(" and ");
      if (names) throw new Error(`It is not clear what ${names} is for. Press Choose in its row.`);
    });

  /** @param {(typeof SLOTS)[0]} slot @param {Supply | undefined} supply */
  const slotRow = ([kind, label, hint], supply) =>
    h(
      "li",
      { "aria-label": label, "data-kind": kind },
      h("b", {}, label),
      supply ? h("span", { class: "file" }, icon("done"), supply.name) : h("span", { class: "soft" }, hint),
      supply?.is_fixed
        ? h("small", { class: "soft" }, "from the command line")
        : [
            supply &&
              button(icon("close"), () => attempt(() => remove(`supplies/${kind}`)), {
                class: "bare",
                "aria-label": `Remove the file of ${label}`,
              }),
            button("Choose…", () => chooseFiles((files) => take(files, kind))),
          ],
    );

  async function draw() {
    /** @type {Start} */
    const start = await get("start");
    const supplyOf = (/** @type {SupplyKind} */ kind) => start.supplies.find((supply) => supply.kind === kind);
    const options = start.days
      .filter((day) => !day.is_simulated || String(day.id) === rounds)
      .map(
        (day) =>
          /** @type {[string, string]} */ ([
            String(day.id),
            `${day.name || "Day"}, ${longDate(day.date)} (no. ${day.id})`,
          ]),
      );
    const usual = select([["", "No earlier day"], ...options], rounds);
    usual.addEventListener("change", () => {
      rounds = usual.value;
    });
    const openIt = () => attempt(() => create({ from: "files", rounds: Number(usual.value) || null }));
    fill(
      form,
      h(
        "ul",
        { class: "slots" },
        SLOTS.map((slot) => slotRow(slot, supplyOf(slot[0]))),
      ),
      h(
        "footer",
        {},
        options.length > 0 && field("Keep the rounds of", usual),
        h("span"),
        button("Open the day", openIt, { class: "primary", disabled: !supplyOf("orders") }),
      ),
    );
    fill(days, dayList(start.days, draw));
  }

  const choose = () => chooseFiles((files) => take(files), { multiple: true });
  const zone = button(
    [
      icon("upload"),
      h("b", {}, "Drop your files here, or click to choose"),
      h("small", {}, "They stay on this machine. The fleet, the customers and the map are kept for the next day."),
    ],
    choose,
    { class: "zone" },
  );
  const sample = h(
    "section",
    { class: "card" },
    h("h2", {}, "New here?"),
    h(
      "p",
      { class: "soft" },
      "Plan a made-up day, drag its stops, and play it with simulated trucks. Its exported workbook is a pattern for your own fleet.",
    ),
    button("Open the sample", () => attempt(() => create({ from: "sample" }))),
  );
  const page = h(
    "main",
    { class: "page start" },
    h("section", { class: "card" }, h("h2", {}, "Plan a new day"), zone, form, error),
    h("div", {}, sample, days),
  );
  const hover = (/** @type {DragEvent} */ event) => {
    event.preventDefault();
    zone.classList.toggle("over", event.type === "dragover");
  };
  const drop = (/** @type {DragEvent} */ event) => {
    hover(event);
    const kind = event.target instanceof Element && event.target.closest("[data-kind]")?.getAttribute("data-kind");
    take([...(event.dataTransfer?.files ?? [])], SLOTS.find((slot) => slot[0] === kind)?.[0]);
  };
  addEventListener("dragover", hover, { signal });
  addEventListener("dragleave", hover, { signal });
  addEventListener("drop", drop, { signal });
  await draw();
  return [h("header", {}, brand()), page];
}
