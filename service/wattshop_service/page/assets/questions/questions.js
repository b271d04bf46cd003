// What a planner is asked about a plan, one tab for each question.
// A panel is made once for a run, so what was typed into it stays.

/** @import { Panel, RunContext, ShownPlan } from "./context.js" */

import { button, fill, h } from "../dom.js";
import { ActualsPanel } from "./actuals.js";
import { WhyLate } from "./lateness.js";
import { SavingPanel } from "./saving.js";
import { ShiftList } from "./shift-list.js";
import { WhatIfPanel } from "./what-if.js";

/** @type {Record<string, new (context: RunContext) => Panel>} */
const PANELS = {
  Saving: SavingPanel,
  "Why late": WhyLate,
  "What if": WhatIfPanel,
  "Shift list": ShiftList,
  "Plan and actual": ActualsPanel,
};

export class Questions {
  #context;
  /** @type {ShownPlan | null} */
  #plan = null;
  /** @type {Map<string, Panel>} */
  #panels = new Map();
  #current = Object.keys(PANELS)[0];
  /** @type {HTMLButtonElement[]} */
  #tabs;
  #body = h("div", { role: "tabpanel" });

  /** @param {RunContext} context */
  constructor(context) {
    this.#context = context;
    // A what-if is not a plan to work by.
    const names = Object.keys(PANELS).filter((name) => !context.run.what_if_of || name !== "Shift list");
    this.#tabs = names.map((name) => button(name, () => this.#open(name), { role: "tab" }));
    const tabs = h("div.tabs", { role: "tablist", onkeydown: this.#step.bind(this) }, this.#tabs);
    const head = h("div.card-head", h("h2.unseen", "Questions"), tabs);
    this.element = h("section.card.questions", { "aria-label": "Questions" }, head, this.#body);
  }

  /** @param {ShownPlan | null} plan Null while changes are previewed, since the answers are for stored plans. */
  show(plan) {
    this.#plan = plan;
    this.element.hidden = !plan;
    this.#open(this.#current);
  }

  /** @param {KeyboardEvent} event */
  #step({ key }) {
    const by = { ArrowLeft: -1, ArrowRight: 1 }[key];
    if (!by) return;
    const place = this.#tabs.findIndex((tab) => tab.textContent === this.#current);
    const next = this.#tabs.at((place + by) % this.#tabs.length);
    next?.focus();
    next?.click();
  }

  /** @param {string} name */
  #open(name) {
    if (!this.#plan) return;
    this.#current = this.#body.ariaLabel = name;
    for (const tab of this.#tabs) {
      tab.ariaSelected = String(tab.textContent === name);
      tab.tabIndex = tab.textContent === name ? 0 : -1;
    }
    const panel = this.#panels.get(name) ?? new PANELS[name](this.#context);
    this.#panels.set(name, panel);
    if (panel.element.parentNode !== this.#body) fill(this.#body, panel.element);
    panel.show(this.#plan);
  }
}
