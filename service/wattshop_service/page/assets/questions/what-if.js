// The panel that starts a what-if, and lists those that were asked of this run.

/** @import { Fault, Problem, RunPage } from "api" */
/** @import { PanelContext, ShownPlan } from "./context.js" */

import { ApiError, call } from "../api.js";
import { Form } from "../board/form.js";
import { action } from "../notices.js";
import { Entries } from "../run/entries.js";
import { runName } from "../runs/names.js";
import { Answer } from "../state/answer.js";
import { input, select } from "../ui/controls.js";
import { faultTable } from "../ui/faults.js";
import { button, field, h } from "../ui/view.js";
import { answerTo } from "./asking.js";
import { kindsFor } from "./what-if-forms.js";

const LONGEST_NAME = 1000;
const RECENT_RUNS = 200;
const SECONDS = "Seconds to search";
const NO_ENTRIES = {
  kind: "",
  seconds: "20", // for ten searches
  /** @type {Record<string, Record<string, string>>} For each kind of change, what its fields hold. */
  typed: {},
};

export class WhatIfPanel {
  #context;
  #entries;
  /** @type {Answer<string, RunPage>} */
  #recent;
  /** @type {Fault[]} Of what the form holds now. */
  #faults = [];
  /** @type {(() => { label: string, changes: object }) | null} */
  #read = null;
  #submit = action(() => this.#ask());

  /** @param {PanelContext} context */
  constructor(context) {
    const { store, signal, redraw } = context;
    this.#context = context;
    this.#recent = new Answer((path, signal) => call(path, { signal }), signal, redraw);
    this.#entries = new Entries(store, "questions", "whatIf", NO_ENTRIES, () => {
      this.#faults = [];
      redraw();
    });
  }

  /** @param {ShownPlan} plan */
  view({ chosen, schedule }) {
    const [{ clock }, entries] = [this.#context, this.#entries];
    const problem = /** @type {Problem} */ (this.#context.problem);
    const kinds = kindsFor(problem, clock);
    const kind = kinds.find(({ name }) => name === entries.values.kind) ?? kinds[0];
    /** @type {(name: string, text: string) => void} */
    const onEdit = (name, text) => {
      const { typed } = entries.values;
      entries.set({ typed: { ...typed, [kind.name]: { ...typed[kind.name], [name]: text } } });
    };
    const typed = { ...kind.initial, ...entries.values.typed[kind.name] };
    const form = new Form(typed, { clock, now: schedule.power.now, planNow: schedule.power.now }, onEdit);
    this.#read = kind.fields(form, { problem, clock, typed, onEdit });
    const choices = kinds.map(({ name }) => /** @type {const} */ ([name, name]));
    const limits = { type: "number", step: "any", min: 0.1, required: true };
    const seconds = input(entries.values.seconds, (seconds) => entries.set({ seconds }), limits);
    const start = `It is searched with the change and without, from the chosen plan, plan ${chosen + 1}.`;
    return h(
      "div",
      h(
        "form.stack.what-if-form",
        { onsubmit: this.#submit },
        h(
          "div.pairs",
          field(
            "What if there were",
            select(choices, kind.name, (kind) => entries.set({ kind })),
          ),
          field(SECONDS, seconds, "More time tells smaller differences"),
        ),
        h("div.pairs", { key: kind.name }, form.fields),
        h(
          "div",
          { role: "alert" },
          this.#faults.length > 0 && faultTable(this.#faults, { ...form.labels, time_limit_s: SECONDS }),
        ),
        h(
          "div.actions",
          h("button.primary", "Find out"),
          button("Clear the form", () => entries.clear(), { "aria-disabled": entries.isEmpty }),
          h("p.hint", `${start} This run stays as it is.`),
        ),
      ),
      this.#earlier(),
    );
  }

  async #ask() {
    if (!this.#read) return;
    const [{ run, signal, redraw }, { label, changes }] = [this.#context, this.#read()];
    const name = [...`${run.name || "Plan"} with ${label}`].slice(0, LONGEST_NAME).join("");
    // The run's own `generations` would end the search before the time that is asked for.
    const settings = { time_limit_s: Number(this.#entries.values.seconds), generations: null };
    const json = { changes: { name, ...changes }, settings };
    try {
      location.hash = `#/runs/${(await call(`runs/${run.id}/what-if`, { method: "POST", json, signal })).id}`;
    } catch (error) {
      if (!(error instanceof ApiError)) throw error;
      this.#faults = error.faults;
      redraw();
    }
  }

  #earlier() {
    const runs = answerTo(this.#recent, `runs?limit=${RECENT_RUNS}`)?.items ?? [];
    const links = runs
      .filter(({ what_if_of }) => what_if_of === this.#context.run.id)
      .map((each) => h("li", h("a", { href: `#/runs/${each.id}` }, runName(each))));
    return links.length > 0 && h("div", h("h3", "Asked lately"), h("ul.what-if-lines", links));
  }
}
