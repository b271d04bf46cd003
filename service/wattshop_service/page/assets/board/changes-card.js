// The card that lists the planner's changes, says what they break, make late or cost, and starts the replan.

/** @import { Fault } from "api" */
/** @import { Board } from "./board.js" */
/** @import { Change } from "./types.js" */

import { plainText } from "../text/messages.js";
import { count } from "../text/numbers.js";
import { input } from "../ui/controls.js";
import { outage } from "../ui/status.js";
import { button, field, h, remarks } from "../ui/view.js";
import { effectText, effectView } from "./effect.js";
import { faultLine, refusal } from "./refusal.js";
import { changeAt } from "./request.js";

/**
 * @param {Board} board
 * @param {Change} change
 * @param {Fault[]} faults
 */
function entry(board, change, faults) {
  /** @type {(verb: string, onclick: () => void) => ReturnType<typeof button>} */
  const link = (verb, onclick) =>
    button(verb, onclick, { class: "link", "aria-label": `${verb}: ${change.text}` });
  const labels = faults.length ? board.labelsOf(change) : {};
  return h(
    "li",
    { key: change.id },
    h("span", change.text),
    change.kind && link("Change", () => board.openForm(String(change.kind), change)),
    link("Remove", () => board.draft.remove(change)),
    faults.map((fault) => h("p.bad", { role: "alert" }, faultLine(fault, labels))),
  );
}

/** @param {Board} board */
function changesView(board) {
  const { run, clock, store, time, draft, plan, preview } = board;
  const [{ changes, now, request }, { status, error }] = [draft, draft.preview];
  const faults = status === "refused" ? (error?.faults ?? []) : [];
  const byChange = Map.groupBy(faults, (fault) => request && changeAt(request, fault));
  const limit = { type: "number", min: 0.1, step: "any" };
  const seconds = input(board.seconds, (seconds) => store.edit({ seconds }, "seconds"), limit);
  const isCurrent = status === "ready";
  return [
    h(
      "ul.changes",
      { "aria-label": "Changes" },
      changes.map((change) => entry(board, change, byChange.get(change) ?? [])),
    ),
    refusal(byChange.get(undefined)?.map((fault) => faultLine(fault)) ?? []),
    outage(draft.preview),
    preview && h("div.trade", { inert: !isCurrent }, effectView(preview, plan.solution, run, clock)),
    remarks(
      "Notes",
      preview?.warnings.map((warning) => plainText(warning)),
    ),
    h(
      "div.pairs",
      time.field(store.state.now, (now) => store.edit({ now }, "now")),
      field("Search time in seconds", seconds),
    ),
    now !== null && h("p.done", time.doneText(now, isCurrent ? board.seen.schedule : undefined)),
    h(
      "div.actions",
      h("button.primary", { "aria-disabled": board.isBusy }, "Replan"),
      button("Discard all", () => draft.discard()),
    ),
    h("p.hint", "The plan stays as it is until you replan. That keeps your pins, and mends what it can."),
  ];
}

/** @param {Board} board */
export function changesCard(board) {
  const { draft, store } = board;
  const hasChanges = draft.changes.length > 0;
  /** @param {Event} event */
  const onsubmit = (event) => {
    event.preventDefault();
    if (draft.request) board.replan(draft.request.events);
  };
  return h(
    "section.card.draft",
    { "aria-label": "Your changes", tabindex: -1, hidden: !board.isOpen },
    h("h2", "Your changes"),
    h(
      "form.stack",
      { onsubmit },
      !store.state.form && refusal(board.faults.map((fault) => faultLine(fault))),
      hasChanges
        ? changesView(board)
        : h(
            "div.actions",
            button("Close", () => board.dismiss()),
          ),
    ),
  );
}

/**
 * On a phone the card may be far from the chart, so a bar at the screen's foot says what it holds.
 * @param {Board} board
 * @param {() => void} onShow
 */
export function changesBar({ run, clock, draft, plan, preview, isOpen, faults }, onShow) {
  const isRefused = faults.length > 0 || draft.preview.status === "refused";
  const effect =
    preview && draft.preview.status === "ready" ? effectText(preview, plan.solution, run, clock) : "";
  const text = isRefused ? "That cannot be done." : `${count(draft.changes.length, "change")}. ${effect}`;
  return (
    isOpen &&
    h("div.changes-bar", h("p", text), button("Show", onShow, { "aria-label": "Show your changes" }))
  );
}
