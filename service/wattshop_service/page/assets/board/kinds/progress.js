// Reports on an operation. Each is a change of its own, and the server adds up those on one operation.

/** @import { ProgressReport } from "api" */
/** @import { Form } from "../form.js" */
/** @import { FormContext, Kind } from "../types.js" */

import { amount } from "../../text/numbers.js";
import { quantityText } from "../../text/stock.js";
import { nameOf, operationField, operationText, orderOf } from "./fields.js";
import { supplyFields } from "./supply.js";

const REQUIRED = { required: true };
const METERED = "So far; for a load, all of it";
const STATES = {
  end: "It ends earlier or later",
  done: "Part of the quantity is done",
  paused: "It is paused for other work",
  waiting: "It has not started",
  ready: "The wait after it ends",
  metered: "Its energy was metered",
};

/** @param {Form} form */
const beganField = (form) => form.moment("start", "Began", { hint: "Empty means as planned" });

/**
 * For each state: its own fields, and what they report in the API's terms and in words.
 * @type {Record<keyof STATES, (form: Form, context: FormContext) => () => [Partial<ProgressReport>, string]>}
 */
const DETAILS = {
  end(form, { clock }) {
    const end = form.moment("end", "Ends", REQUIRED);
    return () => [{ end }, `ends ${clock.moment(end)}`];
  },
  done(form) {
    const done = form.number("done_quantity", "Units done", REQUIRED);
    return () => [{ done_quantity: done }, `has ${amount(done)} of its units done`];
  },
  paused: () => () => [{ paused: true }, "is paused"],
  waiting: () => () => [{ started: false }, "has not started"],
  ready(form, { clock }) {
    const ready = form.moment("ready", "Parts are ready", REQUIRED);
    return () => [{ ready }, `has its parts ready ${clock.moment(ready)}`];
  },
  metered(form) {
    const kwh = form.number("kwh", "Metered kWh", { hint: METERED, required: true });
    return () => [{ kwh }, `has used ${amount(kwh)} kWh`];
  },
};

/** @type {Kind} */
export function progress(form, context) {
  const { clock } = context;
  const bar = operationField(form, context);
  const state = form.oneOf("state", "How it stands", STATES);
  const isAtWork = ["end", "done", "paused"].includes(state);
  const start = state === "waiting" ? undefined : beganField(form);
  const read = DETAILS[state](form, context);
  const kwh = isAtWork ? form.number("kwh", "Metered kWh", { hint: METERED }) : undefined;
  const at = form.momentOrNow("at", "As of");
  return () => {
    const [details, words] = read();
    const parts = [
      start != null && `began ${clock.moment(start)}`,
      words,
      kwh != null && `has used ${amount(kwh)} kWh`,
    ];
    const asOf = kwh == null && ["end", "ready"].includes(state) ? "" : ` as of ${clock.moment(at)}`;
    return {
      events: { progress: [{ ...nameOf(bar), at, start, kwh, ...details }] },
      text: `${operationText(bar)} ${parts.filter(Boolean).join(" and ")}${asOf}`,
      job: orderOf(bar),
    };
  };
}

/** @type {Kind} */
export function scrap(form, context) {
  const bar = operationField(form, context);
  const lost = form.number("scrap", "Units lost", { required: true, hint: "The step's total so far" });
  const start = beganField(form);
  const remake = form.oneOf("remake", "What then", { yes: "Make them again", no: "Deliver fewer" }) === "yes";
  const withSupply = remake ? supplyFields(form, context) : null;
  const at = form.momentOrNow("at", "As of");
  return () => {
    const news = {
      events: { progress: [{ ...nameOf(bar), at, start, scrap: lost, remake }] },
      text: `${operationText(bar)} lost ${quantityText(Number(lost))}, ${remake ? "" : "not "}to be made again`,
      job: orderOf(bar),
    };
    return withSupply?.(news, bar.job.job) ?? news;
  };
}
