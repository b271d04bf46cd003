// What the planner's changes do to the chosen plan, in words.

/** @import { Preview, Run, Solution } from "api" */
/** @import { Clock } from "../types.js" */

import { latenessByOrder } from "../run/orders.js";
import { addedPurchases } from "../run/purchases.js";
import { trade } from "../text/measures.js";
import { capitalised, count, number } from "../text/numbers.js";
import { h } from "../ui/view.js";

const MOST_JOBS = 6;

/**
 * "2 more late jobs, 1% cheaper. 3 operations change."
 * @type {(preview: Preview, plan: Solution, run: Run, clock: Clock) => string}
 */
export function effectText({ solution }, plan, { objectives }, clock) {
  const many = solution.changes ?? 0;
  const changes =
    many > 1 ? `${count(many, "operation")} change` : `${many ? "One" : "No"} operation changes`;
  return `${capitalised(trade(solution, plan, objectives, clock))}. ${changes}.`;
}

/**
 * @param {Preview} preview
 * @param {Solution} plan
 * @param {Clock} clock
 */
function laterJobs({ solution }, plan, clock) {
  const before = latenessByOrder(plan.jobs);
  const later = [...latenessByOrder(solution.jobs)]
    .map(([job, lateness]) => ({ job, lateness, was: before.get(job) ?? 0 }))
    .filter(({ lateness, was }) => lateness - was > 1e-9)
    .sort((a, b) => b.lateness - b.was - (a.lateness - a.was));
  if (!later.length) return h("p.good", "No job gets late, or later.");
  const lines = later
    .slice(0, MOST_JOBS)
    .map(({ job, lateness, was }) =>
      h(
        "li",
        `${job}: `,
        h("strong.bad", `${clock.duration(lateness)} late`),
        was > 0 && `, was ${clock.duration(was)}`,
      ),
    );
  const more = later.length > MOST_JOBS && h("li", `and ${number(later.length - MOST_JOBS)} more`);
  return h("ul.later", { "aria-label": "Jobs that get late" }, lines, more);
}

/**
 * @param {Preview} preview
 * @param {Solution} plan
 * @param {Run} run
 * @param {Clock} clock
 */
export function effectView(preview, plan, run, clock) {
  return [
    h("p.hint", "With a quick repair, against the chosen plan"),
    h("p.sentence", effectText(preview, plan, run, clock)),
    laterJobs(preview, plan, clock),
    addedPurchases(preview, plan, clock),
  ];
}
