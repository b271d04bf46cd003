// What has to be bought, and by when: for a plan, for a promise, and for the planner's changes.

/** @import { Clock, OnFind, Purchase, Schedule, Solution } from "../types.js" */
/** @import { Column } from "../ui/tables.js" */

import { count, number } from "../text/numbers.js";
import { quantityText } from "../text/stock.js";
import { pagedTable } from "../ui/tables.js";
import { card, h } from "../ui/view.js";
import { jobLink } from "./columns.js";

const MOST_LISTED = 4;

/**
 * Each item once: all that it needs, and its first need. The first to be ordered comes first.
 * @param {Purchase[]} purchases
 */
function totals(purchases) {
  const rows = [...Map.groupBy(purchases, ({ item }) => item).values()].map((own) => ({
    ...own[0],
    quantity: own.reduce((sum, { quantity }) => sum + quantity, 0),
  }));
  return rows.sort((a, b) => a.order_by - b.order_by);
}

/**
 * @param {Clock} clock
 * @param {string} needed The title of the last column.
 * @returns {Column<Purchase>[]}
 */
export function purchaseColumns(clock, needed) {
  return [
    { title: "Item", cell: (row) => row.item },
    { title: "Quantity", cell: (row) => quantityText(row.quantity), numeric: true },
    { title: "Order by", cell: (row) => h("strong", clock.moment(row.order_by)) },
    { title: needed, cell: (row) => clock.moment(row.needed_at) },
  ];
}

/**
 * @param {Schedule} schedule
 * @param {OnFind} onFind
 * @returns {Column<Purchase>}
 */
export function takerColumn({ jobs }, onFind) {
  /** @param {Purchase} purchase */
  const cell = ({ job, item, needed_at }) => {
    const takers = jobs.get(job)?.bars.filter(({ step }) => Object.hasOwn(step.consumes ?? {}, item)) ?? [];
    const bar = takers.findLast(({ start }) => start <= needed_at);
    return bar ? jobLink(bar, onFind) : job;
  };
  return { title: "For", cell };
}

/**
 * Only for a problem with items.
 * @param {Schedule} schedule
 * @param {Clock} clock
 * @param {OnFind} onFind
 */
export function purchasesCard(schedule, clock, onFind) {
  const { purchases } = schedule;
  if (!purchases) return null;
  if (!purchases.length) return card("What to buy", h("p.hint", "The plan needs no purchase."));
  const rows = totals(purchases);
  const columns = [...purchaseColumns(clock, "First needed"), takerColumn(schedule, onFind)];
  const hint = `The plan counts on these. The table Purchases has the dates of all ${count(purchases.length, "need")}.`;
  return card(
    "What to buy",
    pagedTable("To buy", columns, rows, 6),
    h("p.hint.below", rows.length < purchases.length ? hint : "The plan counts on these."),
  );
}

/**
 * @param {Purchase[] | null | undefined} purchases What a new order needs beyond the plan's own.
 * @param {Clock} clock
 */
export function promisedPurchases(purchases, clock) {
  if (!purchases) return null;
  if (!purchases.length) return h("p", "Nothing more has to be bought for it.");
  return [
    h("p", h("strong", "The date holds only if this is bought in time:")),
    pagedTable("To buy for it", purchaseColumns(clock, "First needed"), totals(purchases), 5),
  ];
}

/**
 * The items of which the planner's changes make the plan buy more, or sooner.
 * @param {{ solution: Solution, power: { now: number } }} preview
 * @param {Solution} plan
 * @param {Clock} clock
 */
export function addedPurchases({ solution: changed, power }, plan, clock) {
  // Those that had to be ordered by now have become deliveries.
  const open = (plan.purchases ?? []).filter(({ order_by }) => order_by >= power.now);
  const before = new Map(totals(open).map((row) => [row.item, row]));
  const lines = totals(changed.purchases ?? []).flatMap(({ item, quantity, order_by }) => {
    const old = before.get(item);
    if (old && quantity <= old.quantity + 1e-6 && order_by >= old.order_by) return [];
    const was = old ? `, was ${quantityText(old.quantity)} by ${clock.moment(old.order_by)}` : "";
    return [
      h("li", `${item}: `, h("strong", `order ${quantityText(quantity)} by ${clock.moment(order_by)}`), was),
    ];
  });
  if (!lines.length) return null;
  const more = lines.length > MOST_LISTED && h("li", `and ${number(lines.length - MOST_LISTED)} more`);
  return h("ul.later", { "aria-label": "More to buy" }, lines.slice(0, MOST_LISTED), more);
}
