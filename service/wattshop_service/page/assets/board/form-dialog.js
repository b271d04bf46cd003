// What the forms for news and for a new order's date share: their entries, their time and their frame.

/** @import { View } from "../ui/view.js" */
/** @import { Board } from "./board.js" */
/** @import { Kind, OpenForm } from "./types.js" */

import { dialog } from "../ui/controls.js";
import { button, h } from "../ui/view.js";
import { Form } from "./form.js";

export class FormDialog {
  /**
   * Adds the fields of `kind`, from what was typed into them.
   * @param {Board} board
   * @param {OpenForm} open
   * @param {Kind} kind
   */
  constructor(board, open, kind) {
    const { store, time, draft } = board;
    this.board = board;
    this.open = open;
    this.name = open.editing ? `change ${open.editing}` : open.kind;
    this.now = open.now === undefined ? store.state.now : open.now;
    this.time = time.timeOf(this.now) ?? board.plan.schedule.power.now;
    const entries =
      store.state.typed[this.name] ?? draft.changes.find(({ id }) => id === open.editing)?.entries ?? {};
    const context = board.formContext(this.time, open);
    this.form = new Form(entries, board.timesAt(this.time), (name, text) =>
      this.edit({}, { ...store.state.typed, [this.name]: { ...entries, [name]: text } }),
    );
    this.read = kind(this.form, context);
  }

  /**
   * Any edit outdates a refusal, and a date that was asked for.
   * @param {Partial<OpenForm>} values
   */
  edit(values, typed = this.board.store.state.typed) {
    this.board.faults = [];
    this.board.store.set({ form: { ...this.open, date: undefined, ...values }, typed });
  }

  /** Closes it and forgets what was typed. Escape only closes it, since that is easily pressed by mistake. */
  finish() {
    const { store } = this.board;
    this.board.faults = [];
    const typed = Object.fromEntries(
      Object.entries(store.state.typed).filter(([name]) => name !== this.name),
    );
    store.set({ form: null, typed });
  }

  get timeField() {
    return this.board.time.field(this.now, (now) => this.edit({ now }));
  }

  /**
   * @param {string} title
   * @param {() => void} onSubmit
   * @param {{ fields: View, answer: View, actions: View }} parts
   */
  view(title, onSubmit, { fields, answer, actions }) {
    const { board } = this;
    const { clock } = board;
    const zone = clock.hasDates ? `Times are in ${clock.zoneName}.` : `Times are ${clock.unit}s from time 0.`;
    /** @param {Event} event */
    const onsubmit = (event) => {
      event.preventDefault();
      onSubmit();
    };
    const isPreviewed = board.draft.preview.status === "ready" && this.time === board.draft.now;
    const caution =
      !board.isChosenShown &&
      h(
        "p.remarks.warning",
        `This starts from the chosen plan, plan ${board.chosen + 1}, not from the one shown.`,
      );
    return dialog(
      title,
      () => board.dismiss(),
      h(
        "form.stack",
        { onsubmit },
        caution,
        fields,
        h("p.hint", `${zone} ${board.time.doneText(this.time, isPreviewed ? board.seen.schedule : undefined)}`),
        answer,
        h(
          "div.actions",
          actions,
          button("Cancel", () => this.finish()),
        ),
      ),
    );
  }
}
