// The form that adds one piece of news to the planner's changes, or changes one.

/** @import { Board } from "./board.js" */
/** @import { OpenForm } from "./types.js" */

import { select } from "../ui/controls.js";
import { field, h } from "../ui/view.js";
import { FormDialog } from "./form-dialog.js";
import { KINDS } from "./kinds/index.js";
import { faultLine, refusal } from "./refusal.js";

/**
 * @param {Board} board
 * @param {OpenForm} open
 */
export function newsDialog(board, open) {
  const dialog = new FormDialog(board, open, KINDS[open.kind].fields);
  const { form, read, now } = dialog;
  const offered = Object.entries(KINDS)
    .filter(([name, { isOffered }]) =>
      open.editing ? name === open.kind : (isOffered?.(board.plan) ?? true),
    )
    .map(([name, { title }]) => /** @type {const} */ ([name, title]));
  const kind = field(
    "Kind of news",
    select(offered, open.kind, (kind) => dialog.edit({ kind })),
  );
  const submit = async () => {
    const change = { ...read(), id: open.editing, kind: open.kind, entries: form.filled };
    if (!board.isBusy && (await board.add(change, now))) dialog.finish();
  };
  return dialog.view(open.editing ? "Change news" : "Report news", submit, {
    fields: [h("div.pairs", kind, dialog.timeField), h("div.pairs", { key: open.kind }, form.fields)],
    answer: refusal(board.faults.map((fault) => faultLine(fault, form.labels))),
    actions: h("button.primary", { "aria-disabled": board.isBusy }, "See what it does"),
  });
}
