// What does the plan save, against a careful planner or against the user's own plan, and what is left to gain?

/** @import { RunContext, ShownPlan } from "./context.js" */
/** @import { Front, OwnPlanVerdict, Summary } from "./saving-answer.js" */

import { ApiError, request, save } from "../api.js";
import { button, fill, h } from "../dom.js";
import { action, remarks, showAlert } from "../notices.js";
import { faultTable } from "../start/faults.js";
import { count, percent } from "../text/numbers.js";
import { FileForm } from "./file-form.js";
import { savingSplit } from "./saving-split.js";

const FAIR = "The fair baseline goes by due date, groups families and fills loads, but ignores prices.";
const OWN_PLAN = {
  name: "plan",
  label: "Your own plan",
  hint: "CSV or a workbook with each operation's planned machine and start. It is not stored",
  settings: {
    sheet: { label: "Sheet" },
    columns: { label: "Columns", hint: "Such as: Beginn=start; Platz=machine", isList: true },
    time_unit: { label: "Numbers are", choices: { second: "Seconds", minute: "Minutes", hour: "Hours" } },
  },
};

/**
 * @param {Front} front
 * @param {Summary} plan
 */
function boundText({ bound_in_words: words, lower_bounds: bounds }, { values: { cost, tardiness } }) {
  if (!words || !bounds) return null;
  const least = bounds.cost_on_time ?? bounds.cost;
  const applies = cost != null && cost > 0 && least != null && !(tardiness && bounds.cost_on_time != null);
  const room = applies && least >= 0 && ` So at most ${percent((cost - least) / cost)} of this plan's cost is left to gain.`;
  const caution = "The bound leaves out idling and queues, so the best plan may lie well above it.";
  return [h("p", h("strong", words), room), h("p.hint", caution)];
}

export class SavingPanel {
  #context;
  #index = -1;
  #asked = 0;
  #form = new FileForm(OWN_PLAN, () => this.#compare());
  #fair = h("div.stack");
  #bound = h("div.stack");
  #own = h("div.stack", { "aria-live": "polite" });

  /** @param {RunContext} context */
  constructor(context) {
    this.#context = context;
    this.element = h("div.saving", this.#fair, h("div.stack", this.#bound, this.#form.element, this.#own));
  }

  /** @param {ShownPlan} shown */
  show({ index }) {
    if (index === this.#index) return;
    this.#index = index;
    const { front, clock } = this.#context;
    const [plan, fair] = [front.solutions[index], front.fair_baseline];
    const saving =
      fair && plan.saving
        ? [savingSplit(plan, fair, plan.saving, "the fair baseline", clock), h("p.hint", FAIR)]
        : h("p.hint", "This run has no fair baseline. Plan the problem again to get one.");
    fill(this.#fair, saving);
    fill(this.#bound, boundText(front, plan));
    this.#compare();
  }

  /** @param {"json" | "xlsx"} format */
  #ask(format) {
    const { run, signal } = this.#context;
    const options = { method: "POST", body: this.#form.body(), signal };
    return request(`runs/${run.id}/saving?solution=${this.#index}&format=${format}`, options);
  }

  async #compare() {
    const turn = (this.#asked += 1);
    fill(this.#own, this.#form.body() && h("p.hint", "Comparing…"));
    if (!this.#form.body()) return;
    try {
      const verdict = await (await this.#ask("json")).json();
      if (turn === this.#asked) fill(this.#own, this.#verdict(verdict));
    } catch (error) {
      if (turn !== this.#asked) return;
      if (error instanceof ApiError) fill(this.#own, this.#form.refusal(error.faults));
      else showAlert(error);
    }
  }

  /** @param {OwnPlanVerdict} verdict */
  #verdict({ valid, violations, warnings, own_plan: own, saving }) {
    const { front, clock } = this.#context;
    const download = action(async () => save(await (await this.#ask("xlsx")).blob(), "saving.xlsx"));
    const broken = `Your plan breaks rules in ${count(violations.length, "place")}, so it could not be run as it stands.`;
    return [
      own && saving
        ? savingSplit(front.solutions[this.#index], own, saving, "your plan", clock)
        : h("p", "There is no saving to give until every operation has a machine and a start."),
      valid ? h("p", "Your plan keeps every rule.") : [h("p.bad", broken), faultTable(violations)],
      remarks(
        "How it was read",
        warnings.map((each) => this.#form.withLabels(each)),
      ),
      h("div.actions", button("Download this comparison", download)),
    ];
  }
}
