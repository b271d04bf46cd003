// Each kind of news that a planner can report. A kind makes its `inputs`, and reads them as a change.

import { amount } from "../text/numbers.js";
import {
  choiceInput,
  jobInput,
  momentInput,
  numberInput,
  operationInput,
  ownerInput,
  shownIf,
} from "./inputs.js";
import { newOrderInput, orderChange, routeInput } from "./new-order.js";
import { pinChange } from "./pins.js";
import { reportChange, scrap } from "./scrap.js";
import { endOfNextShift } from "./shifts.js";
import { lateDelivery, stockCount } from "./stock-news.js";
import { resizeInput } from "./supply.js";

const NOW = { hint: "Empty means now" };
const ownerText = (owner) => owner.machine ?? owner.resource;
const spanText = (start, end, clock) =>
  [start != null && `from ${clock.moment(start)}`, end != null && `until ${clock.moment(end)}`]
    .filter(Boolean)
    .join(" ");

function breakdown(context) {
  const { clock } = context;
  const owner = ownerInput(context, "What is down");
  const part = shownIf(() => owner.value().resource, numberInput("How many", { hint: "Empty means all" }));
  const [start, end] = [
    momentInput(clock, "Down from", NOW),
    momentInput(clock, "Expected back", { required: true }),
  ];
  const read = () => {
    const value = { ...owner.value(), start: start.value(), end: end.value(), amount: part.value() };
    const who = `${value.amount ? `${amount(value.amount)} of ` : ""}${ownerText(value)}`;
    const text = `${who} is ${value.machine ? "down" : "away"} ${spanText(value.start, value.end, clock)}`;
    return { field: "breakdowns", value, text };
  };
  return { inputs: [owner, part, start, end], read };
}

function repair(context) {
  const [owner, at] = [ownerInput(context, "What is back"), momentInput(context.clock, "Back at", NOW)];
  const read = () => {
    const value = { ...owner.value(), at: at.value() };
    const when = value.at == null ? "now" : `at ${context.clock.moment(value.at)}`;
    return { field: "repairs", value, text: `${ownerText(value)} is back ${when}` };
  };
  return { inputs: [owner, at], read };
}

function overtime(context) {
  const { clock } = context;
  const owner = ownerInput(context, "What works overtime");
  const size = shownIf(() => owner.value().resource, numberInput("How many", { hint: "Empty means all" }));
  const [start, end] = ["From", "Until"].map((label) => momentInput(clock, label, { required: true }));
  const read = () => {
    const value = { ...owner.value(), start: start.value(), end: end.value(), capacity: size.value() };
    const text = `Overtime for ${ownerText(value)} ${spanText(value.start, value.end, clock)}`;
    return { field: "overtime", value, text };
  };
  return { inputs: [owner, size, start, end], read };
}

function progress(context) {
  const { clock } = context;
  const step = operationInput(context);
  const state = choiceInput("How it stands", [
    ["end", "It ends earlier or later"],
    ["done", "Part of the quantity is done"],
    ["paused", "It is paused for other work"],
    ["waiting", "It has not started"],
    ["ready", "The wait after it ends"],
    ["metered", "Its energy was metered"],
  ]);
  const is =
    (...states) =>
    () =>
      states.includes(state.value());
  const start = shownIf(
    is("end", "done", "paused"),
    momentInput(clock, "Began", { hint: "Empty means as planned" }),
  );
  const end = shownIf(is("end"), momentInput(clock, "Ends", { required: true }));
  const done = shownIf(is("done"), numberInput("Units done by now", { required: true }));
  const ready = shownIf(is("ready"), momentInput(clock, "Parts are ready", { required: true }));
  const isMetered = is("metered");
  const hint = "So far; for a load, all of it";
  const kwh = shownIf(is("end", "done", "paused"), numberInput("Metered kWh", { hint }));
  const onlyKwh = shownIf(isMetered, numberInput("Metered kWh", { hint, required: true }));
  const read = () => {
    const bar = step.value();
    const energy = (isMetered() ? onlyKwh : kwh).value();
    const metered = { value: { kwh: energy }, words: `has used ${amount(energy)} kWh` };
    if (isMetered()) return reportChange(context, bar, "kwh", metered);
    const [details, words] = {
      end: () => [{ end: end.value() }, `ends ${clock.moment(end.value())}`],
      done: () => [{ done_quantity: done.value() }, `has ${amount(done.value())} of its units done`],
      paused: () => [{ paused: true }, "is paused"],
      waiting: () => [{ started: false }, "has not started"],
      ready: () => [{ ready: ready.value() }, `has its parts ready ${clock.moment(ready.value())}`],
    }[state.value()]();
    const value = { start: start.value(), ...details };
    const change = reportChange(context, bar, "progress", { value, words });
    return energy == null ? change : reportChange({ changes: [change] }, bar, "kwh", metered);
  };
  return { inputs: [step, state, start, end, done, ready, kwh, onlyKwh], read };
}

function jobChange(context) {
  const { clock } = context;
  const [job, moment] = [jobInput(context), (time) => clock.moment(time)];
  const deadline = (time) => clock.deadline(time);
  const kinds = [
    ["quantity", "Quantity", numberInput("New quantity", { required: true }), amount],
    ["release", "Material", momentInput(clock, "Material arrives", { required: true }), moment],
    ["due", "Due date", momentInput(clock, "New due date", { hint: "Empty means none" }), deadline],
    ["latest_end", "Deadline", momentInput(clock, "New deadline", { hint: "Empty means none" }), deadline],
    ["weight", "Weight", numberInput("New weight", { required: true, hint: "What lateness counts" }), amount],
    ["operations", "Route", routeInput(context, "Steps not begun as in"), () => "changed"],
  ];
  const what = choiceInput(
    "What changes",
    kinds.map((kind) => [kind, kind[1]]),
  );
  const resize = resizeInput(context);
  const isQuantity = () => what.value() === kinds[0];
  const read = () => {
    const [name, label, input, say] = what.value();
    const given = name === "operations" ? input.steps() : (input.value() ?? null);
    const text = `${label} of ${job.value()}: ${given === null ? "none" : say(given)}`;
    // The API takes one entry for each job.
    const subject = `job ${job.value()}`;
    const earlier = context.changes.find((change) => change.subject === subject);
    const own = isQuantity() ? resize.added({ text }) : { text, also: earlier?.also };
    const texts = { ...earlier?.texts, [name]: own.text };
    const value = { ...earlier?.value, job: job.value(), [name]: given };
    return {
      field: "job_changes",
      value,
      text: Object.values(texts).join(". "),
      texts,
      subject,
      also: own.also,
    };
  };
  const fields = kinds.map((kind) => shownIf(() => what.value() === kind, kind[2]));
  return { inputs: [job, what, ...fields, shownIf(isQuantity, resize)], read };
}

function cancellation(context) {
  const job = jobInput(context);
  const resize = resizeInput(context);
  const read = () =>
    resize.added({ field: "cancelled_jobs", value: job.value(), text: `${job.value()} is cancelled` });
  return { inputs: [job, resize], read };
}

function rushOrder(context) {
  const order = newOrderInput(context);
  return { inputs: [order], read: () => orderChange(order.value(), context.clock, order.supply()) };
}

function series({ clock, now }) {
  const which = choiceInput(
    "What changes",
    [
      ["price", "Price per kWh"],
      ["carbon", "Carbon in kg per kWh"],
      ["generation_kw", "Own generation in kW"],
      ["base_load_kw", "Rest of the site in kW"],
    ].map((kind) => [kind, kind[1]]),
  );
  const level = numberInput("New value", { required: true, min: null });
  const [start, end] = [
    momentInput(clock, "From", NOW),
    momentInput(clock, "Until", { hint: "Empty means for good" }),
  ];
  const read = () => {
    const [field, label] = which.value();
    const value = { steps: [{ start: start.value() ?? now(), value: level.value() }], end: end.value() };
    const text = `${label}: ${amount(level.value())} ${spanText(value.steps[0].start, value.end, clock)}`;
    return { field, value, text, subject: field };
  };
  return { inputs: [which, level, start, end], read };
}

function pin(context) {
  const { clock, schedule, selected } = context;
  const step = operationInput(context);
  const lanes = schedule.lanes.map((lane) => [lane, lane.machine]);
  const machine = choiceInput("Machine", lanes, selected?.lane.row);
  const start = momentInput(clock, "Start", { required: true, time: selected?.start });
  return {
    inputs: [step, machine, start],
    read: () => pinChange(step.value(), machine.value(), start.value(), clock),
  };
}

function freeze({ clock, problem, now }) {
  const hint = "In this replan, work planned before then keeps its machine and order";
  const time = endOfNextShift(problem, now(), clock);
  const until = momentInput(clock, "Frozen until", { required: true, time, hint });
  const read = () => {
    const text = `Freeze until ${clock.moment(until.value())}`;
    return { field: "freeze_until", value: until.value(), text, subject: "freeze" };
  };
  return { inputs: [until], read };
}

function improve() {
  return {
    inputs: [],
    read: () => ({ field: "improve", value: true, text: "Look for a better plan", subject: "improve" }),
  };
}

export const NEWS_KINDS = {
  "A breakdown or an absence": breakdown,
  "A repair that ends early": repair,
  Overtime: overtime,
  "Progress on an operation": progress,
  Scrap: scrap,
  "A late delivery": lateDelivery,
  "A stock count": stockCount,
  "A changed order": jobChange,
  "A cancelled order": cancellation,
  "A rush order": rushOrder,
  "New prices or forecasts": series,
  "A fixed place for an operation": pin,
  "A frozen shift": freeze,
  "None, but look for a better plan": improve,
};
export const FREEZE = "A frozen shift";

/** News of stock needs a problem that has some. */
export function isOffered(kind, { runProblem: { items = [] }, plan }) {
  if (kind === lateDelivery)
    return items.some(({ receipts }) => receipts?.length) || plan.purchases?.length > 0;
  return kind !== stockCount || items.length > 0;
}
