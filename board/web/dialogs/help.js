import { h, table } from "../base/dom.js";
import { openDialog } from "./dialog.js";

const KEYS = {
  "↑ ↓": "Select a stop. With Shift, add it to the selection.",
  "/": "Search. Enter selects the first match.",
  "Ctrl A": "Select all stops in the list.",
  M: "Move the selection, with the price on every truck.",
  "Alt ↑ ↓": "Move the stop earlier or later on its trip.",
  L: "Lock the selection to its truck, or unlock it.",
  Delete: "Unassign the selection.",
  E: "Edit the order.",
  R: "Report trouble with the selected stop or truck.",
  "Ctrl Z": "Undo. Ctrl Y redoes.",
  Esc: "Clear the selection, or cancel a drag.",
};

export function openHelp() {
  const rows = Object.entries(KEYS).map(([keys, meaning]) => [
    keys.split(" ").map((key) => h("kbd", {}, key)),
    meaning,
  ]);
  openDialog({
    title: "Keys",
    content: [
      table(["Key", "What it does"], rows, 2),
      h("p", { class: "soft" }, "Every change is saved at once, on this machine."),
    ],
  });
}
