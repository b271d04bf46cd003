// News of when machines and people can work.

/** @import { Kind } from "../types.js" */

import { amount } from "../../text/numbers.js";
import { ownerField, spanText } from "./fields.js";

const ALL = { hint: "Empty means all" };
const REQUIRED = { required: true };

/** @type {Kind} */
export function breakdown(form, context) {
  const { name, owner } = ownerField(form, context, "What is down");
  const part = owner.resource ? form.number("amount", "How many", ALL) : undefined;
  const start = form.momentOrNow("start", "Down from");
  const end = Number(form.moment("end", "Expected back", REQUIRED));
  return () => {
    const who = part ? `${amount(part)} of ${name}` : name;
    const text = `${who} is ${owner.machine ? "down" : "away"} ${spanText(context, start, end)}`;
    return { events: { breakdowns: [{ ...owner, start, end, amount: part }] }, text };
  };
}

/** @type {Kind} */
export function repair(form, context) {
  const { name, owner } = ownerField(form, context, "What is back");
  const at = form.momentOrNow("at", "Back at");
  return () => ({
    events: { repairs: [{ ...owner, at }] },
    text: `${name} is back at ${context.clock.moment(at)}`,
  });
}

/** @type {Kind} */
export function overtime(form, context) {
  const { name, owner } = ownerField(form, context, "What works overtime");
  const capacity = owner.resource ? form.number("capacity", "How many", ALL) : undefined;
  const start = Number(form.moment("start", "From", REQUIRED));
  const end = Number(form.moment("end", "Until", REQUIRED));
  return () => {
    const who = capacity == null ? name : `${amount(capacity)} of ${name}`;
    const text = `Overtime for ${who} ${spanText(context, start, end)}`;
    return { events: { overtime: [{ ...owner, start, end, capacity }] }, text };
  };
}
