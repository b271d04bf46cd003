// What every screen with entries has: a way back and forth, and word of an outage.

/** @import { Answer } from "../state/answer.js" */
/** @import { Store } from "../state/store.js" */

import { button, h } from "./view.js";

/** @param {Pick<Store<{}>, "undo" | "redo" | "canUndo" | "canRedo">} store */
export function undoButtons(store) {
  return [
    button("Undo", () => store.undo(), { "aria-disabled": !store.canUndo }),
    button("Redo", () => store.redo(), { "aria-disabled": !store.canRedo }),
  ];
}

/**
 * Ctrl + Z undoes, and Ctrl + Y or Ctrl + Shift + Z redoes, except where they are the browser's keys for text.
 * @param {Pick<Store<{}>, "undo" | "redo">} store
 * @param {AbortSignal} signal
 */
export function listenForUndo(store, signal) {
  /** @param {KeyboardEvent} event */
  const onKey = (event) => {
    const key = (event.ctrlKey || event.metaKey) && !event.altKey && event.key.toLowerCase();
    const isText = event.target instanceof Element && event.target.closest("input:read-write, dialog");
    if (isText || (key !== "z" && key !== "y")) return;
    event.preventDefault();
    if (key === "y" || event.shiftKey) store.redo();
    else store.undo();
  };
  addEventListener("keydown", onKey, { signal });
}

/** @param {Pick<Answer<unknown, unknown>, "status" | "error" | "again">} answer */
export function outage({ status, error, again }) {
  if (status !== "unreachable") return null;
  const text = `${error?.message} Nothing that you entered is lost, and the page keeps trying. `;
  return h("p.remarks.warning", { role: "alert" }, text, button("Try again", again, { class: "link" }));
}
