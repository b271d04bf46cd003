// What a planner asks about a plan, one tab for each question. A tab asks the server only while it is open.

/** @import { Panel, PanelContext, RunContext, ShownPlan } from "./context.js" */

import { cardElement, tabList } from "../run/cards.js";
import { Entries } from "../run/entries.js";
import { draw, h } from "../ui/view.js";
import { ActualsPanel } from "./actuals.js";
import { WhyLate } from "./lateness.js";
import { SavingPanel } from "./saving.js";
import { ShiftList } from "./shift-list.js";
import { WhatIfPanel } from "./what-if.js";

/** @type {Record<string, new (context: PanelContext) => Panel>} */
const PANELS = {
  Saving: SavingPanel,
  "Why late": WhyLate,
  "What if": WhatIfPanel,
  "Shift list": ShiftList,
  "Plan and actual": ActualsPanel,
};

export class Questions {
  element = cardElement("Questions", "questions");
  /** @type {ShownPlan | null} */
  #plan = null;
  #panels;
  #seen;

  /** @param {RunContext} context */
  constructor(context) {
    const redraw = () => this.#draw();
    // A what-if is not a plan to work by.
    const names = Object.keys(PANELS).filter((name) => !context.run.what_if_of || name !== "Shift list");
    this.#panels = new Map(names.map((name) => [name, new PANELS[name]({ ...context, redraw })]));
    this.#seen = new Entries(context.store, "seen", "questions", { tab: "" }, redraw);
  }

  /** @param {ShownPlan | null} plan Null while changes are previewed, since the answers are for stored plans. */
  show(plan) {
    const parts = /** @type {const} */ (["index", "chosen", "schedule"]);
    const isSame = parts.every((part) => plan?.[part] === this.#plan?.[part]);
    this.#plan = plan;
    this.element.hidden = !plan;
    if (!isSame) this.#draw();
  }

  #draw() {
    if (!this.#plan) return;
    const [names, { tab }] = [[...this.#panels.keys()], this.#seen.values];
    const current = names.includes(tab) ? tab : names[0];
    const tabs = tabList(names, current, (tab) => this.#seen.set({ tab }));
    draw(
      this.element,
      h("div.card-head", h("h2.unseen", "Questions"), tabs),
      h(
        "div",
        { key: current, role: "tabpanel", "aria-label": current },
        this.#panels.get(current)?.view(this.#plan),
      ),
    );
  }
}
