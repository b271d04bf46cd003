// A form for each common change. Each gives the `changes` of POST /v1/runs/{id}/what-if.

/** @import { ChangeForm, FormContext, Owner, Series } from "./what-if-types.js" */

import { choiceInput, numberInput, textInput } from "../board/inputs.js";
import { newOrderInput } from "../board/new-order.js";
import { field, h } from "../dom.js";
import { amount } from "../text/numbers.js";

const WEEKDAYS = ["mon", "tue", "wed", "thu", "fri"];
const [SUNRISE, SUNSET] = [6, 20];

/**
 * @typedef {{ hint?: string, required?: boolean, min?: number | null, value?: number | string }} Options
 * @typedef {{ element: Element, value(): number | undefined }} NumberInput
 */
const askNumber = /** @type {(label: string, options?: Options) => NumberInput} */ (numberInput);
const askText = /** @type {(label: string, options?: Options) => { element: Element, value(): string }} */ (
  textInput
);

/**
 * @param {string} label
 * @param {string} value
 */
function askClockTime(label, value) {
  const input = h("input", { type: "time", required: true, value });
  return { element: field(label, input), value: () => String(input.value) };
}

/** @param {FormContext} context @returns {ChangeForm} */
function anotherMachine({ problem }) {
  const ids = problem.machines.map(({ id }) => String(id));
  const like = choiceInput(
    "Like",
    ids.map((id) => [id, id]),
  );
  let unused = "new machine";
  for (let turn = 2; ids.includes(unused); turn++) unused = `new machine ${turn}`;
  const name = askText("Its name", { value: unused });
  const working = askNumber("Working power in kW", { hint: "Empty means the same" });
  return {
    elements: [like.element, name.element, working.element],
    hint: "It can do the same work, and has the same shifts, closures, setups and transport.",
    read: () => ({
      label: `another ${like.value()}`,
      changes: { machines: [{ id: name.value(), like: like.value(), processing_kw: working.value() }] },
    }),
  };
}

/** Those without shifts are open around the clock already. @param {Owner[]} [owners] */
const withShifts = (owners = []) => owners.filter(({ shifts }) => shifts?.length);

/** @param {FormContext} context @returns {ChangeForm} */
function nightShift({ problem }) {
  const [from, to] = [askClockTime("From", "22:00"), askClockTime("To", "06:00")];
  const days = choiceInput("Begins on", [
    [WEEKDAYS, "Monday to Friday"],
    [undefined, "Every day"],
    [["sat"], "Saturday"],
    [["sun"], "Sunday"],
  ]);
  const groups = [withShifts(problem.machines), withShifts(problem.resources)].map((owners) =>
    owners.map((owner) => ({ owner, box: h("input", { type: "checkbox", checked: true }) })),
  );
  const boxes = groups.flat().map(({ owner, box }) => h("label.check", box, String(owner.id)));
  const read = () => {
    const shift = { days: days.value(), start: from.value(), end: to.value() };
    const [machines, resources] = groups.map((group) =>
      group
        .filter(({ box }) => box.checked)
        .map(({ owner: { id, shifts = [] } }) => ({ id, shifts: [...shifts, shift] })),
    );
    return { label: `a shift from ${shift.start} to ${shift.end}`, changes: { machines, resources } };
  };
  const who = h("fieldset.what-if-owners", h("legend", "Who works it"), h("div", boxes));
  return {
    elements: [from.element, to.element, days.element, who],
    hint: "An open machine idles between its operations, so tick only those that the shift is for.",
    read,
  };
}

/** @param {FormContext} context @returns {ChangeForm} */
function anotherTariff({ clock }) {
  const usual = askNumber("Price per kWh", { required: true, min: null });
  const offPeak = askNumber("Off-peak price", { min: null, hint: "Empty means one price all day" });
  const [from, to] = [askClockTime("Off-peak from", "22:00"), askClockTime("Off-peak to", "06:00")];
  const read = () => {
    const [value, lower] = [usual.value() ?? 0, offPeak.value()];
    const daily = [
      { start: to.value(), value },
      { start: from.value(), value: lower },
    ];
    return lower === undefined
      ? { label: `a price of ${value}`, changes: { energy: { price: { steps: [{ start: 0, value }] } } } }
      : { label: `prices of ${value} and ${lower}`, changes: { energy: { price: { daily } } } };
  };
  const inputs = clock.hasDates ? [usual, offPeak, from, to] : [usual];
  return { elements: inputs.map(({ element }) => element), read };
}

/** @param {FormContext} context @returns {ChangeForm} */
function solarRoof({ problem }) {
  const own = problem.energy?.generation_kw;
  if (own) return moreGeneration(own);
  const peak = askNumber("Power at midday in kW", { required: true });
  const feedIn = askNumber("Feed-in price per kWh", { min: null, hint: "Empty means as it is, or 0" });
  const read = () => {
    const [kw, hours, price] = [peak.value() ?? 0, SUNSET - SUNRISE, feedIn.value()];
    const share = (/** @type {number} */ hour) => Math.sin((Math.PI * (hour + 0.5)) / hours) ** 2;
    const daily = Array.from({ length: hours + 1 }, (_, hour) => ({
      start: `${String(SUNRISE + hour).padStart(2, "0")}:00`,
      value: hour < hours ? Math.round(1000 * kw * share(hour)) / 1000 : 0,
    }));
    const feed_in = price === undefined ? undefined : { steps: [{ start: 0, value: price }] };
    const energy = { generation_kw: { daily }, feed_in };
    return { label: `a solar roof of ${amount(kw)} kW`, changes: { energy } };
  };
  return {
    elements: [peak.element, feedIn.element],
    hint: "Each day is sunny from 06:00 to 20:00, and gives 7 kWh for each kW. Most real days give less.",
    read,
  };
}

/** @param {number | Series} own @returns {ChangeForm} */
function moreGeneration(own) {
  const more = askNumber("More generation in %", { required: true, value: 100, min: -100 });
  const read = () => {
    const factor = 1 + (more.value() ?? 0) / 100;
    const scaled = (/** @type {Series["steps"]} */ steps) =>
      steps?.map((step) => ({ ...step, value: step.value * factor }));
    const generation_kw =
      typeof own === "number" ? own * factor : { ...own, steps: scaled(own.steps), daily: scaled(own.daily) };
    return { label: `${more.value()}% more generation`, changes: { energy: { generation_kw } } };
  };
  return { elements: [more.element], hint: "The present generation grows by this share.", read };
}

/** @param {FormContext} context @returns {ChangeForm} */
function powerLimit({ problem }) {
  const limit = problem.energy?.processing_limit_kw;
  const today = typeof limit === "number" ? `It is ${amount(limit)} kW` : "It replaces the present windows";
  const kw = askNumber("Limit in kW", { required: true, hint: limit == null ? "There is none yet" : today });
  return {
    elements: [kw.element],
    hint: "The limit is on what running operations draw together. Idling and the building do not count.",
    read: () => ({
      label: `a limit of ${amount(kw.value() ?? 0)} kW`,
      changes: { energy: { processing_limit_kw: kw.value() } },
    }),
  };
}

/** @param {FormContext} context @returns {ChangeForm} */
function moreOrders(context) {
  const order = newOrderInput(context);
  const copies = askNumber("How many such orders", { required: true, value: 1, min: 1 });
  const read = () => {
    const [job, many] = [order.value(), Math.round(copies.value() ?? 1)];
    const ids = Array.from({ length: many }, (_, place) => (many > 1 ? `${job.id}-${place + 1}` : job.id));
    const jobs = ids.flatMap((id) => [{ ...job, id }, order.supply()?.jobFor(id) ?? []].flat());
    return { label: many > 1 ? `${many} orders ${job.id}` : `order ${job.id}`, changes: { jobs } };
  };
  return { elements: [order.element, copies.element], read };
}

/**
 * The forms that make sense for this problem, by name.
 * @param {FormContext} context
 * @returns {[(context: FormContext) => ChangeForm, string][]}
 */
export function formsFor({ problem, clock }) {
  const hasShifts = withShifts(problem.machines).length + withShifts(problem.resources).length > 0;
  /** @type {[(context: FormContext) => ChangeForm, string, unknown][]} */
  const forms = [
    [anotherMachine, "Another machine", true],
    [nightShift, "A night shift", hasShifts],
    [anotherTariff, "Another tariff", problem.energy?.price],
    [solarRoof, "A solar roof", clock.hasDates || problem.energy?.generation_kw],
    [powerLimit, "A lower power limit", true],
    [moreOrders, "More orders", true],
  ];
  return forms.filter(([, , isOffered]) => isOffered).map(([form, name]) => [form, name]);
}
