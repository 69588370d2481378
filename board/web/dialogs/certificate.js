// A customer's proof of the cold chain, for which a real day needs the file of the truck's logger.

import { address, Failure, request, upload } from "../base/api.js";
import { h } from "../base/dom.js";
import { openDialog } from "./dialog.js";
import { field } from "./form.js";

/** @param {import("../model/day.js").Day} day @param {string} vehicle @param {string} customer */
export async function openCertificate(day, vehicle, customer) {
  const url = address(`${day.path}/certificate`, { vehicle, customer });
  // Asking first puts any error on the board, and not in a new tab.
  const show = () => request(url).then(() => open(url, "_blank", "noopener"));
  if (day.view.playing) return show();
  const isLacking = await request(url).then(
    () => false,
    (error) => error instanceof Failure && error.kind === "missing",
  );
  const logger = h("input", { type: "file", required: isLacking });
  const make = async () => {
    const [file] = logger.files ?? [];
    if (file) await upload(`${day.path}/logger`, file, { vehicle });
    await show();
  };
  const words = isLacking
    ? `It is made from the readings of the temperature logger of ${vehicle}.`
    : `The board has a logger's file for ${vehicle}. Choose another only to replace it.`;
  return openDialog({
    title: `Certificate for ${day.name(customer)}`,
    content: [h("p", {}, words), field("The logger's file, as CSV or a workbook", logger)],
    submit: { label: "Open the certificate", action: make },
  });
}
