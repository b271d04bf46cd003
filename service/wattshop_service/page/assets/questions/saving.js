// What does the plan save, against a careful planner or against the user's own plan, and what is left to gain?

/** @import { Front, OwnPlanVerdict, SolutionSummary } from "api" */
/** @import { PanelContext, ShownPlan } from "./context.js" */

import { action } from "../notices.js";
import { plainText } from "../text/messages.js";
import { count, percent } from "../text/numbers.js";
import { faultTable } from "../ui/faults.js";
import { button, h, remarks } from "../ui/view.js";
import { FileForm } from "./file-form.js";
import { savingSplit } from "./saving-split.js";

const FAIR = "The fair baseline goes by due date, groups families and fills loads, but ignores prices.";
const OWN_PLAN = {
  name: "plan",
  label: "Your own plan",
  hint: "CSV or a workbook with each operation's planned machine and start. The server does not store it",
  settings: {
    sheet: { label: "Sheet" },
    columns: { label: "Columns", hint: "Such as: Beginn=start; Platz=machine", isList: true },
    time_unit: { label: "Numbers are", choices: { second: "Seconds", minute: "Minutes", hour: "Hours" } },
  },
};

/**
 * @param {Front} front
 * @param {SolutionSummary} plan
 */
function boundText({ bound_in_words: words, lower_bounds: bounds }, { values: { cost, tardiness } }) {
  if (!words || !bounds) return null;
  const least = bounds.cost_on_time ?? bounds.cost;
  const applies = cost != null && cost > 0 && least != null && !(tardiness && bounds.cost_on_time != null);
  const room =
    applies &&
    least >= 0 &&
    ` So at most ${percent(Math.max((cost - least) / cost, 0.001))} of this plan's cost is left to gain.`;
  const caution = "The bound leaves out idling and queues, so the best plan may lie well above it.";
  return [h("p", h("strong", plainText(words)), room), h("p.hint", caution)];
}

export class SavingPanel {
  #context;
  /** @type {FileForm<OwnPlanVerdict>} */
  #form;

  /** @param {PanelContext} context */
  constructor(context) {
    this.#context = context;
    this.#form = new FileForm(OWN_PLAN, context);
  }

  /** @param {ShownPlan} shown */
  view({ index }) {
    const { run, front, clock } = this.#context;
    const [plan, fair] = [front.solutions[index], front.fair_baseline];
    const saving =
      fair && plan.saving
        ? [savingSplit(plan, fair, plan.saving, "the fair baseline", clock), h("p.hint", FAIR)]
        : h("p.hint", "This run has no fair baseline. Plan the problem again to get one.");
    const verdict = this.#form.answerFrom(`runs/${run.id}/saving?solution=${index}`);
    const own = h("div.stack", { "aria-live": "polite" }, verdict && this.#verdict(plan, verdict));
    return h(
      "div.saving",
      h("div.stack", saving),
      h("div.stack", boundText(front, plan), this.#form.view(), own),
    );
  }

  /**
   * @param {SolutionSummary} plan
   * @param {OwnPlanVerdict} verdict
   */
  #verdict(plan, { valid, violations, warnings, own_plan: own, saving }) {
    const { labels } = this.#form;
    const broken = `Your plan breaks rules in ${count(violations.length, "place")}, so it could not be run as it stands.`;
    return [
      own && saving
        ? savingSplit(plan, own, saving, "your plan", this.#context.clock)
        : h("p", "There is no saving to give until every operation has a machine and a start."),
      valid ? h("p", "Your plan keeps every rule.") : [h("p.bad", broken), faultTable(violations, labels)],
      remarks(
        "How it was read",
        warnings.map((each) => plainText(each, labels)),
      ),
      h(
        "div.actions",
        button(
          "Download this comparison",
          action(() => this.#form.download("saving.xlsx")),
        ),
      ),
    ];
  }
}
