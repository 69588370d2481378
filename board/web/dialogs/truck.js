// Editing, copying and removing a truck.

import { Failure } from "../base/api.js";
import { select } from "../base/dom.js";
import { capital } from "../base/words.js";
import { edit } from "../model/edits.js";
import { openDialog } from "./dialog.js";
import { amounts, Form, field, folded, grid } from "./form.js";

/** @param {import("../model/day.js").Day} day @param {string} id @param {boolean} isACopy Whether it adds a truck like that one. */
export function editTruck(day, id, isACopy = false) {
  const { revision } = day.view;
  const { vehicles, vehicle_types: types } = day.keys;
  const old = day.truckKeys(id);
  if (!old) return;
  const truck = isACopy ? { ...old, id: "", driver: undefined, plate: undefined } : old;
  const form = new Form(day.formKeys, "vehicle", truck);
  const type = select(
    types.map((own) => [own.id, own.id]),
    truck.type,
  );
  const compartmentsOf = (/** @type {string} */ name) => types.find((own) => own.id === name)?.compartments ?? [];
  const limits = amounts(
    compartmentsOf(truck.type).map((own) => ({ id: own.id, label: `${capital(own.id)}'s capacity` })),
    truck.compartments,
  );
  const store = (/** @type {string} */ label, /** @type {Keys[]} */ all) =>
    edit(day, { do: "keys", label, keys: { vehicles: all } }, revision);
  const save = () => {
    const kept = Object.entries(limits.read()).filter(([name]) =>
      compartmentsOf(type.value).some((own) => own.id === name),
    );
    const edited = {
      ...truck,
      ...form.read(),
      type: type.value,
      compartments: kept.length ? Object.fromEntries(kept) : undefined,
    };
    if (isACopy && vehicles.some((other) => other.id === edited.id))
      throw new Failure({ kind: "refused", message: "Another truck has this id. Give the new one its own." });
    return isACopy
      ? store(`Add ${edited.id}`, [...vehicles, edited])
      : store(
          `Edit ${id}`,
          vehicles.map((other) => (other === old ? edited : other)),
        );
  };
  openDialog({
    title: isACopy ? `Add a truck like ${id}` : `Truck ${id}`,
    content: [
      grid(
        isACopy && form.fields("id"),
        form.fields("driver"),
        field("Type", type),
        form.fields("capacity", "max_weight"),
        limits.fields,
        form.fields("departs", "departs_by", "back_by", "max_trips", "fixed_cost", "cost_per_km", "cost_per_hour"),
      ),
      folded(form.rest("id")),
    ],
    submit: { label: isACopy ? "Add" : "Save", action: save },
    others: isACopy
      ? []
      : [
          !day.isUnderWay && {
            label: "Not working today",
            action: () =>
              store(
                `Remove ${id}`,
                vehicles.filter((other) => other !== old),
              ),
          },
          { label: "Add one like it…", action: () => editTruck(day, id, true) },
        ],
  });
}
