import { edit } from "../model/edits.js";
import { openDialog } from "./dialog.js";
import { Form, folded, grid } from "./form.js";

/** @param {import("../model/day.js").Day} day */
export function openSettings(day) {
  const { revision } = day.view;
  const { keys: old } = day;
  const form = new Form(day.formKeys, "day", old);
  const save = () => {
    const changed = Object.entries(form.read()).filter(([name, value]) => value !== old[name]);
    const keys = Object.fromEntries(changed.map(([name, value]) => [name, value ?? null]));
    return changed.length && edit(day, { do: "keys", label: "Change the settings", keys }, revision);
  };
  const usual = [
    "name",
    "date",
    "utc_offset",
    "start",
    "service_minutes",
    "margin_minutes",
    "outside_celsius",
    "join_orders",
    "split_orders",
  ];
  openDialog({
    title: "Settings of this day",
    content: [grid(form.fields(...usual)), folded(form.rest())],
    submit: { label: "Save", action: save },
  });
}
