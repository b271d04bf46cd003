// Asks when a new order could be done, after the planner's changes, and lets the planner accept the answer.

/** @import { Fault } from "api" */
/** @import { Board } from "./board.js" */
/** @import { OpenForm } from "./types.js" */

import { count } from "../text/numbers.js";
import { outage } from "../ui/status.js";
import { button, h } from "../ui/view.js";
import { FormDialog } from "./form-dialog.js";
import { newOrder } from "./kinds/orders.js";
import { dateOf, promiseAnswer } from "./promise-answer.js";
import { faultLine, refusal } from "./refusal.js";
import { changeAt, requestOf } from "./request.js";

/** The `kind` of this form. */
export const PROMISE = "promise";

/** @param {HTMLElement | null} element */
const bringIntoSight = (element) => element?.scrollIntoView({ block: "nearest" });

/**
 * @param {Board} board
 * @param {OpenForm} open
 */
export function promiseDialog(board, open) {
  const dialog = new FormDialog(board, open, newOrder);
  const [{ form, read, time }, { clock, draft, promise }] = [dialog, board];
  const request = requestOf(draft.changes, time);
  const jobs = open.date && read().events.rush_jobs;
  promise.ask(jobs ? { chosen: board.chosen, json: { jobs, events: request.events } } : null);

  /** @param {Fault} fault */
  const line = (fault) => {
    const change = changeAt(request, fault, "/events");
    return change
      ? `“${change.text}”: ${faultLine(fault, board.labelsOf(change))}`
      : faultLine(fault, form.labels);
  };
  const faults = promise.status === "refused" ? (promise.error?.faults ?? []) : board.faults;
  const [dates, which] = [promise.value, open.date ?? "earliest"];
  const isReady = dates && promise.status === "ready";
  const shown = {
    id: String(jobs?.[0].id),
    which,
    clock,
    onShow: (/** @type {typeof which} */ date) => dialog.edit({ date }),
  };
  const accept = async () =>
    isReady && (await board.replan(dateOf(dates, which).accept ?? {})) && dialog.finish();
  const pending =
    draft.changes.length > 0 &&
    `The answer allows for your ${count(draft.changes.length, "change")}. Accepting replans with all.`;
  return dialog.view("When could a new order be done?", () => dialog.edit({ date: which }), {
    fields: [pending && h("p.remarks", pending), h("div.pairs", form.fields, dialog.timeField)],
    answer: [
      refusal(faults.map(line)),
      outage(promise),
      isReady &&
        h("section.answer", { "aria-label": "Answer", ref: bringIntoSight }, promiseAnswer(dates, shown)),
    ],
    actions: [
      isReady && button("Accept and replan", accept, { class: "primary", "aria-disabled": board.isBusy }),
      h("button", { class: !isReady && "primary", "aria-disabled": promise.status === "waiting" }, "Ask"),
    ],
  });
}
