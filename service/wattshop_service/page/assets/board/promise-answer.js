// When a new order could be done and what it would add, in words.

/** @import { CostParts, JobOutcome, Promise as Dates, PromisedDate } from "api" */
/** @import { Clock } from "../types.js" */
/** @import { Column } from "../ui/tables.js" */

import { promisedPurchases } from "../run/purchases.js";
import { plainText } from "../text/messages.js";
import { amount, count } from "../text/numbers.js";
import { check } from "../ui/controls.js";
import { pagedTable } from "../ui/tables.js";
import { h, remarks } from "../ui/view.js";

/** @typedef {"earliest" | "cheaper"} Which */

/** @type {Record<keyof CostParts, string>} */
const COST_PARTS = {
  own_work: "its own work",
  setups: "setups",
  idling: "idling and the building",
  peak: "the peak",
  wages: "wages and hourly rates",
  other_work: "other work",
};

/** @type {(dates: Dates, which: Which) => PromisedDate} */
export const dateOf = (dates, which) => (which === "cheaper" && dates.cheaper) || dates;

/**
 * The order is done when its last lot is. The jobs that supply it do not count.
 * @type {(date: PromisedDate, id: string) => JobOutcome}
 */
function lastOf({ jobs }, id) {
  const own = jobs.filter(({ job, order }) => (order ?? job) === id);
  return (own.length ? own : jobs).reduce((a, b) => (b.completion > a.completion ? b : a));
}

/** @param {CostParts | null | undefined} parts */
function costText(parts) {
  const named = Object.entries(COST_PARTS)
    .map(([name, words]) => ({ cost: parts?.[/** @type {keyof CostParts} */ (name)] ?? 0, words }))
    .filter(({ cost }) => Math.abs(cost) >= 0.005)
    .map(({ cost, words }) => `${amount(cost)} for ${words}`);
  return named.length > 0 && h("p.hint", `The cost is ${named.join(", ")}.`);
}

/**
 * @param {Dates} dates
 * @param {{ id: string, which: Which, clock: Clock, onShow: (which: Which) => void }} shown
 */
function dateChoice(dates, { id, which, clock, onShow }) {
  const { added, cheaper } = dates;
  if (!cheaper) return null;
  const saving =
    added.cost == null
      ? `${amount(added.energy_kwh - cheaper.added.energy_kwh)} kWh`
      : amount(added.cost - Number(cheaper.added.cost));
  /** @type {(own: Which, label: string) => ReturnType<typeof check>} */
  const choice = (own, label) => {
    const text = `${label}: ${clock.moment(lastOf(dateOf(dates, own), id).completion)}`;
    return check(text, own === which, () => onShow(own), { type: "radio", name: "date" });
  };
  const choices = [choice("earliest", "Earliest"), choice("cheaper", `Cheaper by ${saving}`)];
  return h("div.dates", { role: "radiogroup", "aria-label": "Date" }, choices);
}

/**
 * @param {Dates} dates
 * @param {Parameters<typeof dateChoice>[1]} shown
 */
export function promiseAnswer(dates, shown) {
  const [{ clock }, date] = [shown, dateOf(dates, shown.which)];
  const { jobs, added, changes, operations, warnings, purchases } = date;
  const { due, completion } = lastOf(date, shown.id);
  const spare = Number(due) - completion;
  const against =
    spare < 0 ? `${clock.duration(-spare)} later than wanted` : `${clock.duration(spare)} to spare`;
  // Fitting it in may move other work to cheaper hours, and so save more than the order costs.
  const isCheaper = Number(added.cost) < 0;
  const adds = [
    added.cost != null && !isCheaper && `${amount(added.cost)} in cost`,
    `${amount(added.energy_kwh)} kWh`,
    added.carbon_kg != null && `${amount(added.carbon_kg)} kg of carbon`,
  ];
  const others = changes ? `${count(changes, "other operation")} would move` : "No other work changes";
  /** @type {Column<PromisedDate["operations"][number]>[]} */
  const columns = [
    { title: "Job", cell: (row) => row.job },
    { title: "Operation", cell: (row) => row.operation },
    { title: "Machine", cell: (row) => row.machine },
    { title: "When", cell: (row) => clock.span(row.start, row.end) },
  ];
  return [
    h("p.sentence", { role: "status" }, `It can be done by ${clock.moment(completion)}`),
    dateChoice(dates, shown),
    due != null && h("p", { class: spare < 0 ? "bad" : "good" }, against),
    h(
      "p",
      `It adds ${adds.filter(Boolean).join(", ")}. ${others}, and no order gets late for it.`,
      isCheaper && ` The plan as a whole gets ${amount(-Number(added.cost))} cheaper.`,
    ),
    costText(date.cost_parts),
    promisedPurchases(purchases, clock),
    pagedTable("Its steps", columns.slice(jobs.length > 1 ? 0 : 1), operations, 8),
    remarks(
      "Warnings",
      warnings.map((warning) => plainText(warning)),
      "warning",
    ),
  ];
}
