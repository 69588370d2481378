import { button, fill, h } from "../base/dom.js";
import { icon } from "../base/icons.js";
import { dismiss, explain } from "../base/notices.js";

/** @typedef {{label: string, action: () => unknown}} Action */

/**
 * A dialog closes once an action has worked. If that fails, it stays with all that was typed, and says why.
 * @param {{title: string, content: Child, submit?: Action, others?: (Action | false)[], isWide?: boolean}} parts
 */
export function openDialog({ title, content, submit, others = [], isWide = false }) {
  const error = h("div", { class: "error", role: "alert" });
  const fields = h("fieldset", {}, h("div", { class: "content" }, content), error);
  const form = h("form", {}, fields);
  const close = () => {
    element.close();
    element.remove();
  };
  const closer = button(icon("close"), close, { class: "bare corner", "aria-label": "Close" });
  const element = h(
    "dialog",
    { class: isWide && "wide", "aria-label": title, cancel: close },
    h("h2", {}, title),
    form,
    closer,
  );

  /** @param {() => unknown} action */
  async function attempt(action) {
    if (form.ariaBusy) return;
    form.ariaBusy = "true";
    fill(error);
    try {
      await action();
      close();
    } catch (failure) {
      fill(error, explain(failure));
    } finally {
      form.ariaBusy = null;
    }
  }

  /** Makes way for the map. @template T @param {() => Promise<T>} action */
  async function stepAside(action) {
    element.close();
    return action().finally(() => element.isConnected && element.showModal());
  }

  form.addEventListener("submit", (event) => {
    event.preventDefault();
    if (submit) attempt(submit.action);
  });
  const buttons = others.map((other) => other && button(other.label, () => attempt(other.action)));
  if (submit)
    fields.append(
      h("footer", {}, buttons, h("span"), button("Cancel", close), h("button", { class: "primary" }, submit.label)),
    );
  dismiss();
  document.body.append(element);
  element.showModal();
  return { attempt, stepAside };
}

/** @param {string} title @param {string} question @param {string} label @param {() => unknown} action */
export const ask = (title, question, label, action) =>
  openDialog({ title, content: h("p", {}, question), submit: { label, action } });
