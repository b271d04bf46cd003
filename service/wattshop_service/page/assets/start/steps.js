// A problem's steps as they were read, with the time that each comes to, to hold against the file.

/** @import { Job, Operation, Problem } from "api" */
/** @import { Column } from "../ui/tables.js" */

import { isSplit, lotCount } from "../run/lots.js";
import { amount, sizeText } from "../text/numbers.js";
import { pagedTable } from "../ui/tables.js";

/** @typedef {{ job: Job, step: Operation }} Row */

const SYMBOLS = { second: "s", minute: "min", hour: "h" };
const MACHINES_SHOWN = 3;

/** @type {WeakMap<Problem, Row[]>} */
const known = new WeakMap();

/**
 * Each job with each step of its own route, or of its product's. Kept, since every key typed draws them.
 * @param {Problem} problem
 */
function rowsOf(problem) {
  let rows = known.get(problem);
  if (!rows) {
    const products = new Map(problem.products?.map((product) => [product.id, product.operations]));
    rows = problem.jobs.flatMap((job) =>
      (products.get(job.product ?? "") ?? job.operations ?? []).map((step) => ({ job, step })),
    );
    known.set(problem, rows);
  }
  return rows;
}

/** @param {Problem} problem */
export function problemSize(problem) {
  return sizeText({
    jobs: problem.jobs.reduce((sum, job) => sum + lotCount(job), 0),
    operations: rowsOf(problem).reduce((sum, { job }) => sum + lotCount(job), 0),
    machines: problem.machines.length,
  });
}

/** @param {number[]} values */
function range(values) {
  const [least, most] = [values.reduce((a, b) => Math.min(a, b)), values.reduce((a, b) => Math.max(a, b))];
  return least === most ? amount(least) : `${amount(least)}–${amount(most)}`;
}

/** @param {Row} row */
function machines({ step }) {
  const names = step.options.map((option) => option.machine ?? `any of ${option.work_centre}`);
  const rest = names.length > MACHINES_SHOWN ? ` and ${names.length - MACHINES_SHOWN} more` : "";
  return names.slice(0, MACHINES_SHOWN).join(", ") + rest;
}

/** @param {Row} row */
function work({ job, step }) {
  const units = (isSplit(job) ? job.lot_size : job.quantity) ?? 1;
  const times = step.options.map((each) => (each.duration ?? 0) + units * (each.duration_per_unit ?? 0));
  return range(times) + (isSplit(job) ? " a lot" : "");
}

/** @param {Row} row */
const quantity = ({ job }) =>
  amount(job.quantity ?? 1) + (isSplit(job) ? ` in lots of ${amount(job.lot_size)}` : "");

/** @param {Problem} problem */
export function stepTable(problem) {
  const unit = SYMBOLS[problem.time_unit ?? "minute"];
  /** @type {Column<Row>[]} */
  const columns = [
    { title: "Job", cell: ({ job }) => job.id },
    { title: "Quantity", cell: quantity, numeric: true },
    { title: "Step", cell: ({ step }) => step.id },
    { title: "Machines", cell: machines },
    {
      title: `Setup (${unit})`,
      cell: ({ step }) => range(step.options.map((each) => each.setup ?? 0)),
      numeric: true,
    },
    { title: `Work (${unit})`, cell: work, numeric: true },
  ];
  /** @param {Row} row */
  const due = ({ job }) =>
    typeof job.due === "number" ? `${amount(job.due)} ${unit}` : job.due?.replace("T", " ");
  if (problem.jobs.some((job) => job.due != null)) columns.push({ title: "Due", cell: due });
  return pagedTable("What was read", columns, rowsOf(problem), 12);
}
