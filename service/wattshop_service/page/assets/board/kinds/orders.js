// New, changed and cancelled orders.

/** @import { Job, JobChange, Operation } from "api" */
/** @import { Form } from "../form.js" */
/** @import { FormContext, Kind } from "../types.js" */

import { productsOf } from "../../run/routes.js";
import { amount } from "../../text/numbers.js";
import { routesToCopy } from "../routes-to-copy.js";
import { orderField, orderOf } from "./fields.js";
import { resizeFields, supplyFields } from "./supply.js";

const REQUIRED = { required: true };
const NONE = { hint: "Empty means none" };
const PARTS = {
  quantity: "Quantity",
  release: "Material",
  due: "Due date",
  latest_end: "Deadline",
  weight: "Weight",
  operations: "Route",
};

/** @type {(part: string, job: string) => string} */
export const partSubject = (part, job) => `${part} of ${job}`;

/**
 * A product, or an order whose steps are to be copied.
 * @param {Form} form
 * @param {FormContext} context
 * @param {string} label
 */
function routeField(form, { plan, seen, selected }, label) {
  const routes = new Map([...routesToCopy(seen.problem), ...routesToCopy(plan.problem)]);
  const hint = productsOf(/** @type {any} */ (plan.problem)).length
    ? "A product, or an order in the plan"
    : "An order in the plan";
  const initial = selected && (selected.job.product ?? orderOf(selected));
  const unknown = "No product or order has this name.";
  const name = form.text("product", label, {
    names: routes.keys(),
    hint,
    initial,
    unknown,
    api: ["operations"],
  });
  return { name, ...routes.get(name) };
}

/** @type {Kind} */
export function newOrder(form, context) {
  const id = form.text("id", "Name of the order").trim();
  const { name, like } = routeField(form, context, "Made like");
  const quantity = form.number("quantity", "Quantity", { hint: "Empty means as in that order, or 1" });
  const lotSize = form.number("lot_size", "Lot size", { hint: "Empty means as in the plan" });
  const release = form.momentOrNow("release", "Material arrives");
  const due = form.moment("due", "Wanted by", { hint: "May be empty" });
  const withSupply = supplyFields(form, context);
  return () => {
    const sizes = { quantity: quantity ?? like?.quantity, lot_size: lotSize ?? like?.lot_size };
    const job = /** @type {Job} */ ({ id, ...like, ...sizes, release, due });
    const what = `${sizes.quantity == null ? "" : `${amount(sizes.quantity)} `}like ${name}`;
    const text = `New order ${id}: ${what}${due == null ? "" : `, due ${context.clock.deadline(due)}`}`;
    return withSupply({ events: { rush_jobs: [job] }, text, job: id }, id);
  };
}

/**
 * The field for one part of an order. Gives its new value, and that in words.
 * @param {Form} form
 * @param {FormContext} context
 * @param {keyof PARTS} part
 * @returns {() => [JobChange[keyof PARTS], string]}
 */
function partField(form, context, part) {
  const { clock } = context;
  if (part === "operations") {
    const { name, steps } = routeField(form, context, "Steps not begun as in");
    return () => [/** @type {Operation[]} */ (steps), `as in ${name}`];
  }
  if (part === "release") {
    const time = form.moment(part, "Material arrives", REQUIRED);
    return () => [time, clock.moment(time)];
  }
  if (part === "due" || part === "latest_end") {
    const time = form.moment(part, `New ${PARTS[part].toLowerCase()}`, NONE);
    return () => (time == null ? [null, "none"] : [time, clock.deadline(time)]);
  }
  const hint = part === "weight" && "What lateness counts";
  const value = form.number(part, `New ${part}`, { required: true, hint });
  return () => [value, amount(value)];
}

/** @type {Kind} */
export function changedOrder(form, context) {
  const job = orderField(form, context);
  const part = form.oneOf("part", "What changes", PARTS);
  const read = partField(form, context, part);
  const at = form.momentOrNow("at", "As of");
  const withResize = part === "quantity" ? resizeFields(form, context, at) : null;
  return () => {
    const [value, words] = read();
    const events = { job_changes: [{ job, at, [part]: value }] };
    const news = { events, text: `${PARTS[part]} of ${job}: ${words}`, job, subject: partSubject(part, job) };
    return withResize?.(news) ?? news;
  };
}

/** @type {Kind} */
export function cancellation(form, context) {
  const job = orderField(form, context);
  const at = form.momentOrNow("at", "As of");
  const withResize = resizeFields(form, context, at);
  return () => {
    const text = `${job} is cancelled as of ${context.clock.moment(at)}`;
    return withResize({ events: { job_changes: [{ job, at, cancelled: true }] }, text, job });
  };
}
