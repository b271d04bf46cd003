// News often holds only together with a change to what the plant makes for itself, such as melt for a casting.
// These fields add an order for that, or resize one, in the same step.

/** @import { Job } from "api" */
/** @import { Problem } from "../../types.js" */
/** @import { Form } from "../form.js" */
/** @import { FormContext, News } from "../types.js" */

import { quantityText } from "../../text/stock.js";
import { jobsByName } from "../order-names.js";
import { routesToCopy } from "../routes-to-copy.js";

/**
 * The products, orders and lots that make an item which some route takes, each with those items.
 * @param {Problem} problem
 */
function makersIn(problem) {
  const routes = problem.items?.length ? [...routesToCopy(problem)] : [];
  const taken = new Set(
    routes.flatMap(([, { steps }]) => steps.flatMap((step) => Object.keys(step.consumes ?? {}))),
  );
  return routes.flatMap(([name, { like, steps }]) => {
    const items = steps.flatMap((step) => Object.keys(step.produces ?? {})).filter((item) => taken.has(item));
    return items.length ? [{ name, like, items: [...new Set(items)].join(", ") }] : [];
  });
}

/** @typedef {ReturnType<typeof makersIn>[number]} Maker */

/**
 * One of the `makers` and a quantity, or nothing. With no makers there are no fields.
 * @param {Form} form
 * @param {[which: string, howMuch: string]} labels
 * @param {Maker[]} makers
 * @param {(maker: Maker) => string} describe
 */
function makerFields(form, [which, howMuch], makers, describe) {
  if (!makers.length) return null;
  /** @type {{ key: string, label: string, value: Maker | null }[]} */
  const choices = makers.map((each) => ({ key: `of ${each.name}`, label: describe(each), value: each }));
  choices.unshift({ key: "none", label: "Nothing", value: null });
  const maker = form.choice("maker", which, choices, { hint: "Material that the plant makes itself" });
  return maker && { ...maker, quantity: Number(form.number("made", howMuch, { required: true })) };
}

/**
 * Gives a function that adds the new quantity of a supplying order to some news, if one is chosen.
 * @param {Form} form
 * @param {FormContext} context
 * @param {number} at
 * @returns {(news: News) => News}
 */
export function resizeFields(form, { plan: { problem, schedule } }, at) {
  const named = jobsByName(schedule);
  const orders = makersIn(problem).filter(
    ({ name }) => named.has(name) && schedule.jobs.get(name)?.lotOf == null,
  );
  /** @param {Maker} maker */
  const describe = ({ name, like, items }) => `${name}: ${quantityText(like.quantity ?? 1)}, for ${items}`;
  const maker = makerFields(form, ["Also change", "Its new quantity"], orders, describe);
  return (news) => {
    if (!maker) return news;
    const job_changes = [
      ...(news.events.job_changes ?? []),
      { job: maker.name, at, quantity: maker.quantity },
    ];
    const text = `${news.text}, and ${maker.name} makes ${quantityText(maker.quantity)}`;
    return { ...news, events: { ...news.events, job_changes }, text };
  };
}

/**
 * Gives a function that adds a supplying order to some news, if one is chosen, and names it after `order`.
 * @param {Form} form
 * @param {FormContext} context
 * @returns {(news: News, order: string) => News}
 */
export function supplyFields(form, { plan: { problem }, changes }) {
  // A product stands for all its orders.
  const makers = makersIn(problem).filter(({ name, like }) => (like.product ?? name) === name);
  const labels = /** @type {[string, string]} */ (["Also make", "How much of that"]);
  const maker = makerFields(form, labels, makers, ({ name, items }) => `${name}, for ${items}`);
  return (news, order) => {
    if (!maker) return news;
    const jobs = [...problem.jobs, ...changes.flatMap(({ events }) => events.rush_jobs ?? [])];
    const ids = new Set(jobs.flatMap(({ id, lot_of }) => [String(id), String(lot_of)]));
    let id = `${maker.name} for ${order}`;
    for (let turn = 2; ids.has(id); turn++) id = `${maker.name} for ${order} (${turn})`;
    const job = /** @type {Job} */ ({ ...maker.like, id, quantity: maker.quantity });
    const rush_jobs = [...(news.events.rush_jobs ?? []), job];
    const text = `${news.text}, with ${quantityText(maker.quantity)} of ${maker.name}`;
    return { ...news, events: { ...news.events, rush_jobs }, text };
  };
}
