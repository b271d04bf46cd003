// Tells the reader what went wrong, and screen readers what changed.

import { button, fill, h } from "./dom.js";

export function announce(text) {
  document.getElementById("announcer").textContent = text;
}

export function clearAlert() {
  fill(document.getElementById("alert"));
}

export function showNotice(text) {
  fill(document.getElementById("alert"), h("p", text), button("Dismiss", clearAlert));
}

export function showAlert(error) {
  if (error.name === "AbortError") return;
  showNotice(error.message);
  if (error.name !== "ApiError") reportError(error);
}

/** An event handler that ignores repeats while it works, and shows its failure. */
export function action(work) {
  let isBusy = false;
  return async (event) => {
    event.preventDefault();
    if (isBusy) return;
    const control = event.submitter ?? event.currentTarget;
    isBusy = true;
    // Not `disabled`, which would throw the keyboard focus away.
    control.ariaDisabled = "true";
    clearAlert();
    try {
      await work(event);
    } catch (error) {
      showAlert(error);
    } finally {
      isBusy = false;
      control.ariaDisabled = null;
    }
  };
}
