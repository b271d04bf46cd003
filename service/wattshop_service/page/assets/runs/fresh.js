// Runs also change in other tabs, and through the API.

/** @import { Answer } from "../state/answer.js" */

import { outage } from "../ui/status.js";
import { faultText } from "../text/messages.js";
import { button, h } from "../ui/view.js";

/**
 * Asks again whenever the reader comes back to this tab or window.
 * @param {Pick<Answer<unknown, unknown>, "status" | "again">} answer
 * @param {AbortSignal} signal
 */
export function askOnReturn(answer, signal) {
  const ask = () => !document.hidden && answer.status === "ready" && answer.again();
  document.addEventListener("visibilitychange", ask, { signal });
  addEventListener("focus", ask, { signal });
}

/**
 * Why there is no fresh answer, with a way to ask again.
 * @param {Pick<Answer<unknown, unknown>, "status" | "error" | "again">} answer
 */
export function failure(answer) {
  if (answer.status !== "refused" || !answer.error) return outage(answer);
  const retry = button("Try again", answer.again, { class: "link" });
  return h("p.remarks.warning", { role: "alert" }, faultText(answer.error.faults[0]), " ", retry);
}
