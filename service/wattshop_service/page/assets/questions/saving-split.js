// A saving against one baseline: in a sentence, in parts, and beside the whole site's bill.

/** @import { Saving, SolutionSummary as Summary } from "api" */
/** @import { Clock } from "../types.js" */
/** @import { Column } from "../ui/tables.js" */

import { count, number, percent } from "../text/numbers.js";
import { table } from "../ui/tables.js";
import { h } from "../ui/view.js";

/** @type {Record<string, string>} */
const PARTS = {
  loads_and_setups: "Fewer loads and setups",
  idling: "Less idling, heat and building time",
  machines: "Cheaper machines",
  hours: "Cheaper hours",
  generation: "Own generation",
  peak: "A lower peak",
  wages: "Wages and hourly costs",
};

/**
 * @param {Summary} plan
 * @param {Summary} baseline
 * @param {Saving} saving
 * @param {string} name Of the baseline, within a sentence.
 * @param {Clock} clock
 */
export function savingSplit(plan, baseline, saving, name, clock) {
  const { measure, total, site_bill: bill } = saving;
  /** @param {number} value */
  const figure = (value) => number(value, Math.abs(saving.baseline) < 100 ? 2 : 0);
  /** @param {number} value */
  const withUnit = (value) => figure(value) + (measure === "cost" ? "" : " kWh");
  // Prices can be negative, and a share of a cost at or below zero means nothing.
  const share = saving.baseline > 0 ? ` (${percent(Math.abs(total) / saving.baseline)})` : "";
  const change = total
    ? `${withUnit(Math.abs(total))}${share} ${total > 0 ? "less" : "more"} than`
    : "the same as";
  const [overrun, itsOverrun] = [plan, baseline].map(({ values }) => values.overrun ?? 0);
  const sentence = [
    `This plan ${measure === "cost" ? "costs" : "uses"} ${withUnit(saving.baseline - total)}, `,
    h("strong", { class: total !== 0 && (total > 0 ? "good" : "bad") }, change),
    ` ${name}. `,
    plan.late_jobs + baseline.late_jobs > 0
      ? `It has ${count(plan.late_jobs, "late job")}, against ${number(baseline.late_jobs)}.`
      : `Neither has a ${overrun || itsOverrun ? "job past its due date" : "late job"}.`,
    overrun + itsOverrun > 0 &&
      ` It passes deadlines by ${clock.duration(overrun)}, against ${clock.duration(itsOverrun)}.`,
  ];

  const parts = Object.entries(saving.parts).filter(([, value]) => value);
  const most = Math.max(...parts.map(([, value]) => Math.abs(value)));
  /** @param {number} value */
  const bar = (value) =>
    h("i", { class: value < 0 && "lost", style: { width: `${(100 * Math.abs(value)) / most}%` } });
  /** @type {Column<[string, number]>[]} */
  const columns = [
    { title: "From", cell: ([part]) => PARTS[part] ?? h("strong", part) },
    {
      title: h("span.unseen", "Chart"),
      cell: ([part, value]) => part in PARTS && h("div.meter", bar(value)),
    },
    { title: measure === "cost" ? "Saved" : "kWh saved", numeric: true, cell: ([, value]) => figure(value) },
  ];
  return [
    h("p", sentence),
    parts.length > 0 &&
      h("div.metered", table(`Saving against ${name}`, columns, [...parts, ["In all", total]])),
    bill &&
      bill.without_plan !== 0 &&
      h(
        "p",
        `The whole site's bill until ${clock.moment(bill.until)} is ${figure(bill.with_plan)} with this plan, `,
        `${figure(bill.with_baseline)} with ${name}, and ${figure(bill.without_plan)} with no production.`,
      ),
  ];
}
