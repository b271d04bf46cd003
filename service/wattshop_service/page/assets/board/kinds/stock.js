// A late delivery, and a stock count.

/** @import { Clock } from "../../types.js" */
/** @import { Form } from "../form.js" */
/** @import { FormContext, Kind, Sight } from "../types.js" */

import { byId } from "../../run/routes.js";
import { stepAt } from "../../run/schedule.js";
import { receiptsOf } from "../../run/stock.js";
import { quantityText } from "../../text/stock.js";
import { supplyFields } from "./supply.js";

/** @param {Sight} plan */
export const hasDeliveries = ({ problem, solution }) =>
  Boolean(problem.items?.some(({ receipts }) => receipts?.length) || solution.purchases?.length);

/**
 * By item, for those that have any: the problem's receipts, and the plan's purchases that had to be ordered by `now`.
 * @param {Sight} plan
 * @param {number} now
 * @param {Clock} clock
 */
function deliveriesOf({ problem, solution }, now, clock) {
  const bought = Map.groupBy(solution.purchases ?? [], ({ item }) => item);
  /** @type {Map<string, { at: number, quantity: number }[]>} */
  const found = new Map();
  for (const [name, item] of byId(problem.items)) {
    const ordered = (bought.get(name) ?? []).filter(({ order_by }) => order_by < now);
    const all = [
      ...receiptsOf(item, clock),
      ...ordered.map(({ needed_at: at, quantity }) => ({ at, quantity })),
    ];
    if (all.length)
      found.set(
        name,
        all.sort((a, b) => a.at - b.at),
      );
  }
  return found;
}

/**
 * Begins with what the selected operation takes, or with the only name that there is.
 * @param {Form} form
 * @param {FormContext} context
 * @param {string[]} names
 * @param {string} unknown What to say of any other name.
 */
function itemField(form, { selected }, names, unknown) {
  const taken = Object.keys(selected?.step.consumes ?? {}).find((name) => names.includes(name));
  return form.text("item", "Item", {
    names,
    unknown,
    initial: names.length === 1 ? names[0] : taken,
    isWide: true,
  });
}

/** @type {Kind} */
export function lateDelivery(form, context) {
  const { clock, plan, now } = context;
  const planned = deliveriesOf(plan, now, clock);
  const item = itemField(form, context, [...planned.keys()], "No delivery of this item is on order.");
  const choices = (planned.get(item) ?? []).map((each, place) => ({
    key: `${each.at} ${place}`,
    label: `${quantityText(each.quantity)} due ${clock.moment(each.at)}`,
    value: each,
  }));
  const due = form.choice("due", "Delivery", choices, { isWide: true });
  const quantity = form.number("quantity", "Quantity", { hint: "Empty means as ordered; 0 cancels" });
  const at = quantity === 0 ? undefined : form.moment("at", "Now expected", { required: quantity == null });
  return () => {
    const was = choices.find(({ value }) => value === due);
    const news = [quantity != null && quantityText(quantity), at != null && clock.moment(at)].filter(Boolean);
    return {
      events: { deliveries: [{ item, due: due?.at, at, quantity }] },
      text: `${item}, ${was?.label}: ${quantity === 0 ? "cancelled" : `now ${news.join(" on ")}`}`,
      subject: `delivery ${was?.key} of ${item}`,
    };
  };
}

/** @type {Kind} */
export function stockCount(form, context) {
  const { clock, plan } = context;
  const items = byId(plan.problem.items);
  const item = itemField(form, context, [...items.keys()], "The problem has no item of this name.");
  const counted = form.number("on_hand", "Counted", {
    required: true,
    hint: "Without what begun work has taken",
  });
  const at = form.momentOrNow("at", "Counted at");
  const levels = plan.schedule.items.find(({ name }) => name === item)?.levels;
  // Work that is to start at this very moment has not taken its material yet.
  const level = levels?.[stepAt(levels, at - 0.5 / clock.unitMs)]?.value ?? items.get(item)?.on_hand ?? 0;
  form.note(items.has(item) && `The plan expects ${quantityText(level)} at that time.`);
  const withSupply = supplyFields(form, context);
  return () => {
    const text = `${quantityText(Number(counted))} of ${item} in stock at ${clock.moment(at)}`;
    return withSupply({ events: { stock: [{ item, on_hand: counted, at }] }, text }, item);
  };
}
