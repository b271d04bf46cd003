// The panel that starts a what-if, and lists those that were asked of this run.

/** @import { RunContext, ShownPlan } from "./context.js" */
/** @import { ChangeForm, ListedRun, Plant } from "./what-if-types.js" */

import { call } from "../api.js";
import { choiceInput } from "../board/inputs.js";
import { field, fill, h } from "../dom.js";
import { action, showAlert } from "../notices.js";
import { listingFaults } from "../start/faults.js";
import { runName } from "../start/runs.js";
import { formsFor } from "./what-if-forms.js";

const SECONDS = 20; // for ten searches
const LONGEST_NAME = 1000;
const RECENT_RUNS = 200;

const api = /** @type {(path: string, options: object) => Promise<any>} */ (call);

export class WhatIfPanel {
  #context;
  #start = h("p.hint");

  /** @param {RunContext} context */
  constructor(context) {
    this.#context = context;
    const earlier = h("div");
    this.element = h("div", this.#form(), earlier);
    this.#listEarlier(earlier).catch(showAlert);
  }

  /** @param {ShownPlan} plan */
  show({ chosen }) {
    const text = `It is searched with the change and without, from the chosen plan, plan ${chosen + 1}.`;
    fill(this.#start, `${text} This run stays as it is.`);
  }

  #form() {
    const { run, clock, problem } = this.#context;
    const context = { problem: /** @type {Plant} */ (problem), clock };
    const kind = choiceInput("What if there were", formsFor(context));
    const seconds = h("input", { type: "number", step: "any", min: 0.1, required: true, value: SECONDS });
    const [fields, hint, refusal] = [h("div.pairs"), h("p.hint"), h("div", { role: "alert" })];
    /** @type {ChangeForm} */
    let current;
    const offer = () => {
      current = kind.value()(context);
      fill(fields, current.elements);
      fill(hint, current.hint);
      fill(refusal);
    };
    kind.input.addEventListener("change", offer);
    offer();
    const ask = async () => {
      const { label, changes } = current.read();
      const name = [...`${run.name || "Plan"} with ${label}`].slice(0, LONGEST_NAME).join("");
      // The run's own `generations` would end the search before the time that is asked for.
      const settings = { time_limit_s: Number(seconds.value), generations: null };
      const json = { changes: { name, ...changes }, settings };
      location.hash = `#/runs/${(await api(`runs/${run.id}/what-if`, { method: "POST", json })).id}`;
    };
    const time = field("Seconds to search", seconds, "More time tells smaller differences");
    return h(
      "form.stack.what-if-form",
      { onsubmit: action(() => listingFaults(refusal, ask)) },
      h("div.pairs", kind.element, time),
      fields,
      hint,
      refusal,
      h("div.actions", h("button.primary", "Find out"), this.#start),
    );
  }

  /** @param {Element} root */
  async #listEarlier(root) {
    const { run, signal } = this.#context;
    /** @type {{ items: ListedRun[] }} */
    const { items } = await api(`runs?limit=${RECENT_RUNS}`, { signal });
    const links = items
      .filter(({ what_if_of }) => what_if_of === run.id)
      .map((each) => h("li", h("a", { href: `#/runs/${each.id}` }, runName(each))));
    if (links.length) fill(root, h("h3", "Asked lately"), h("ul.what-if-lines", links));
  }
}
