// A form for each common change. Each gives the `changes` of POST /v1/runs/{id}/what-if.

/** @import { Changes, DailyStep, Machine, Problem, Resource, Series } from "api" */
/** @import { Form } from "../board/form.js" */
/** @import { FormContext } from "../board/types.js" */
/** @import { Clock } from "../types.js" */

import { newOrder } from "../board/kinds/orders.js";
import { amount } from "../text/numbers.js";
import { check, input } from "../ui/controls.js";
import { field, h } from "../ui/view.js";

/**
 * @typedef {object} Context
 * @property {Problem} problem
 * @property {Clock} clock
 * @property {Record<string, string>} typed
 * @property {(name: string, text: string) => void} onEdit
 */

/**
 * Adds its fields to the form. What it returns reads them once they are valid. `label` names the run.
 * @typedef {(form: Form, context: Context) => () => { label: string, changes: Changes }} Fields
 */

const REQUIRED = { required: true };
const NIGHT = { from: "22:00", to: "06:00" };
const [SUNRISE, SUNSET] = [6, 20];
/** @type {{ key: string, label: string, value: DailyStep["days"] }[]} */
const DAYS = [
  { key: "weekdays", label: "Monday to Friday", value: ["mon", "tue", "wed", "thu", "fri"] },
  { key: "all", label: "Every day", value: undefined },
  { key: "sat", label: "Saturday", value: ["sat"] },
  { key: "sun", label: "Sunday", value: ["sun"] },
];

/** @type {(form: Form, context: Context, name: string, label: string) => string} */
function clockTime(form, { typed, onEdit }, name, label) {
  form.fields.push(
    field(
      label,
      input(typed[name], (text) => onEdit(name, text), { type: "time", required: true }),
    ),
  );
  return typed[name];
}

/** @type {Fields} */
function anotherMachine(form, { problem }) {
  const ids = problem.machines.map(({ id }) => String(id));
  const like = form.choice(
    "like",
    "Like",
    ids.map((id) => ({ key: id, label: id, value: id })),
  );
  let unused = "new machine";
  for (let turn = 2; ids.includes(unused); turn++) unused = `new machine ${turn}`;
  const id = form.text("id", "Its name", { initial: unused });
  const processing_kw = form.number("processing_kw", "Working power in kW", { hint: "Empty means the same" });
  form.note("It can do the same work, and has the same shifts, closures, setups and transport.");
  return () => ({ label: `another ${like}`, changes: { machines: [{ id, like, processing_kw }] } });
}

/**
 * Those without shifts are open around the clock already.
 * @param {(Machine | Resource)[] | null} [owners]
 */
const withShifts = (owners) => (owners ?? []).filter(({ shifts }) => shifts?.length);

/** @type {Fields} */
function nightShift(form, context) {
  const { problem, typed, onEdit } = context;
  const [start, end] = [clockTime(form, context, "from", "From"), clockTime(form, context, "to", "To")];
  const shift = { days: form.choice("days", "Begins on", DAYS), start, end };
  const groups = /** @type {const} */ (["machines", "resources"]).map((group) =>
    withShifts(problem[group]).map((owner) => ({ owner, entry: `not ${group} ${owner.id}` })),
  );
  const boxes = groups
    .flat()
    .map(({ owner, entry }) =>
      check(String(owner.id), !typed[entry], (isOn) => onEdit(entry, isOn ? "" : "yes")),
    );
  form.fields.push(h("fieldset.what-if-owners", h("legend", "Who works it"), h("div", boxes)));
  form.note("An open machine idles between its operations, so tick only those that the shift is for.");
  return () => {
    const [machines, resources] = groups.map((group) =>
      group
        .filter(({ entry }) => !typed[entry])
        .map(({ owner: { id, shifts } }) => ({ id, shifts: [...(shifts ?? []), shift] })),
    );
    return { label: `a shift from ${start} to ${end}`, changes: { machines, resources } };
  };
}

/** @type {Fields} */
function anotherTariff(form, context) {
  const value = form.number("price", "Price per kWh", { required: true, min: null }) ?? 0;
  const flat = {
    label: `a price of ${value}`,
    changes: { energy: { price: { steps: [{ start: 0, value }] } } },
  };
  if (!context.clock.hasDates) return () => flat;
  const lower = form.number("lower", "Off-peak price", { min: null, hint: "Empty means one price all day" });
  const from = clockTime(form, context, "from", "Off-peak from");
  const to = clockTime(form, context, "to", "Off-peak to");
  if (lower === undefined) return () => flat;
  const daily = [
    { start: to, value },
    { start: from, value: lower },
  ];
  return () => ({ label: `prices of ${value} and ${lower}`, changes: { energy: { price: { daily } } } });
}

/** @type {Fields} */
function solarRoof(form, { problem }) {
  const own = problem.energy?.generation_kw;
  if (own) return moreGeneration(form, own);
  const kw = form.number("generation_kw", "Power at midday in kW", REQUIRED) ?? 0;
  const price = form.number("feed_in", "Feed-in price per kWh", {
    min: null,
    hint: "Empty means as it is, or 0",
  });
  form.note("Each day is sunny from 06:00 to 20:00, and gives 7 kWh for each kW. Most real days give less.");
  return () => {
    const hours = SUNSET - SUNRISE;
    const share = (/** @type {number} */ hour) => Math.sin((Math.PI * (hour + 0.5)) / hours) ** 2;
    const daily = Array.from({ length: hours + 1 }, (_, hour) => ({
      start: `${String(SUNRISE + hour).padStart(2, "0")}:00`,
      value: hour < hours ? Math.round(1000 * kw * share(hour)) / 1000 : 0,
    }));
    const feed_in = price === undefined ? undefined : { steps: [{ start: 0, value: price }] };
    const energy = { generation_kw: { daily }, feed_in };
    return { label: `a solar roof of ${amount(kw)} kW`, changes: { energy } };
  };
}

/** @type {(form: Form, own: number | Series) => ReturnType<Fields>} */
function moreGeneration(form, own) {
  const more = form.number("more", "More generation in %", { required: true, min: -100 }) ?? 0;
  form.note("The present generation grows by this share.");
  return () => {
    const factor = 1 + more / 100;
    /** @type {<Step extends { value: number }>(steps?: Step[] | null) => Step[] | undefined} */
    const scaled = (steps) => steps?.map((step) => ({ ...step, value: step.value * factor }));
    const generation_kw =
      typeof own === "number" ? own * factor : { ...own, steps: scaled(own.steps), daily: scaled(own.daily) };
    return { label: `${more}% more generation`, changes: { energy: { generation_kw } } };
  };
}

/** @type {Fields} */
function powerLimit(form, { problem }) {
  const limit = problem.energy?.processing_limit_kw;
  const today = typeof limit === "number" ? `It is ${amount(limit)} kW` : "It replaces the present windows";
  const hint = limit == null ? "There is none yet" : today;
  const kw = form.number("processing_limit_kw", "Limit in kW", { required: true, hint }) ?? 0;
  form.note("The limit is on what running operations draw together. Idling and the building do not count.");
  return () => ({ label: `a limit of ${amount(kw)} kW`, changes: { energy: { processing_limit_kw: kw } } });
}

/** @type {Fields} */
function moreOrders(form, { problem, clock }) {
  const seen = /** @type {unknown} */ ({ clock, plan: { problem }, seen: { problem }, changes: [] });
  const read = newOrder(form, /** @type {FormContext} */ (seen));
  const many = Math.round(form.number("copies", "How many such orders", { required: true, min: 1 }) ?? 1);
  return () => {
    const one = read().events.rush_jobs ?? [];
    const copy = (/** @type {number} */ place) =>
      one.map((job) => ({ ...job, id: `${job.id}-${place + 1}` }));
    const jobs = many > 1 ? Array.from({ length: many }, (_, place) => copy(place)).flat() : one;
    return {
      label: many > 1 ? `${many} orders ${one[0].id}` : `order ${one[0].id}`,
      changes: /** @type {Changes} */ ({ jobs }),
    };
  };
}

/**
 * The kinds of change that make sense for this problem, each with what its fields hold at first.
 * @param {Problem} problem
 * @param {Clock} clock
 */
export function kindsFor({ machines, resources, energy }, clock) {
  /** @type {[name: string, fields: Fields, isOffered: unknown, initial?: Record<string, string>][]} */
  const kinds = [
    ["Another machine", anotherMachine, true],
    ["A night shift", nightShift, withShifts(machines).length + withShifts(resources).length, NIGHT],
    ["Another tariff", anotherTariff, energy?.price, NIGHT],
    ["A solar roof", solarRoof, clock.hasDates || energy?.generation_kw, { more: "100" }],
    ["A lower power limit", powerLimit, true],
    ["More orders", moreOrders, true, { copies: "1" }],
  ];
  return kinds
    .filter(([, , isOffered]) => isOffered)
    .map(([name, fields, , initial]) => ({ name, fields, initial }));
}
