// The fields that several kinds of news have: a machine or resource, an order, an operation.

/** @import { Bar } from "../../types.js" */
/** @import { Form } from "../form.js" */
/** @import { FormContext } from "../types.js" */

import { nameKey } from "../../run/routes.js";
import { jobsByName } from "../order-names.js";

/** @type {(bar: Bar) => string} */
export const operationText = (bar) => `${bar.job.job}, operation ${bar.operation}`;

/** @type {(bar: Bar) => { job: string, operation: string }} */
export const nameOf = (bar) => ({ job: bar.job.job, operation: bar.operation });

/** @type {(bar: Bar) => string} */
export const keyOf = (bar) => nameKey(bar.job.job, bar.operation);

/** @type {(bar: Bar) => string} */
export const orderOf = ({ job }) => job.lotOf ?? job.job;

/** @type {(context: FormContext, start: number, end?: number) => string} */
export const spanText = ({ clock }, start, end) =>
  `from ${clock.moment(start)}${end == null ? "" : ` until ${clock.moment(end)}`}`;

/**
 * @param {Form} form
 * @param {FormContext} context
 * @param {string} label
 * @returns {{ name: string, owner: { machine?: string, resource?: string } }}
 */
export function ownerField(form, { plan: { problem }, selected }, label) {
  /** @type {(kind: string, name: string, label: string) => { key: string, label: string, value: ReturnType<typeof ownerField> }} */
  const choice = (kind, name, label) => ({
    key: `${kind} ${name}`,
    label,
    value: { name, owner: { [kind]: name } },
  });
  const choices = [
    ...problem.machines.map(({ id }) => choice("machine", String(id), String(id))),
    ...(problem.resources ?? []).map(({ id }) => choice("resource", String(id), `${id} (resource)`)),
  ];
  const options = { initial: `machine ${selected?.machine}`, api: ["machine", "resource"] };
  return form.choice("owner", label, choices, options) ?? choices[0].value;
}

/**
 * The orders and lots that news can name. The plan's own come first: changes may have cut or dropped their steps.
 * @param {FormContext} context
 */
const namedJobs = ({ plan, seen }) => new Map([...jobsByName(seen.schedule), ...jobsByName(plan.schedule)]);

/**
 * Begins with the whole order of the selected lot.
 * @param {Form} form
 * @param {FormContext} context
 */
export function orderField(form, context) {
  const { selected, seen } = context;
  const lot = [selected?.job, ...seen.schedule.jobs.values()].find((job) => job?.lotOf != null);
  const hint = lot && `A whole order, or one lot such as ${lot.job}`;
  const [names, initial] = [namedJobs(context).keys(), selected && orderOf(selected)];
  return form.text("job", "Order", { names, initial, hint });
}

/**
 * An order, and one of its operations. The form is not valid until there is one.
 * @param {Form} form
 * @param {FormContext} context
 */
export function operationField(form, context) {
  const [named, { selected }] = [namedJobs(context), context];
  const unknown = "The plan has no order of this name.";
  const name = form.text("job", "Order", { names: named.keys(), initial: selected?.job.job, unknown });
  const choices = (named.get(name) ?? [])
    .flatMap(({ bars }) => bars)
    .map((bar) => {
      const lot = bar.job.job === name ? "" : `${bar.job.job}: `;
      return { key: keyOf(bar), label: `${lot}${bar.operation} on ${bar.machine}`, value: bar };
    });
  const initial = selected ? keyOf(selected) : undefined;
  return /** @type {Bar} */ (form.choice("operation", "Operation", choices, { initial }));
}
