// What the tables of a result share: names that lead to the chart, and the columns of dates.

/** @import { Bar, Clock, JobOutcome, OnFind, Order, Schedule } from "../types.js" */
/** @import { Column } from "../ui/tables.js" */
/** @import { View } from "../ui/view.js" */

import { button, h } from "../ui/view.js";

/** @type {(label: string, onclick: () => void) => View} */
export const chartLink = (label, onclick) =>
  button(label, onclick, { class: "link", title: "Show in the chart" });

/** @type {(bar: Bar, onFind: OnFind) => View} */
export const jobLink = (bar, onFind) => chartLink(bar.job.job, () => onFind(bar));

/**
 * It finds the last step of the job that decides when the order ships.
 * @type {(order: Order, onFind: OnFind) => View}
 */
export const orderLink = ({ name, critical: { bars } }, onFind) =>
  chartLink(name, () => onFind(bars[bars.length - 1]));

/**
 * The due date and, if any job has one, the deadline, each with how far it is passed.
 * @template Row
 * @param {Schedule} schedule
 * @param {Clock} clock
 * @param {(row: Row) => JobOutcome & { deadline?: number | null }} jobOf
 * @returns {Column<Row>[]}
 */
export function dateColumns({ jobs }, clock, jobOf) {
  /** @param {number | null | undefined} time */
  const date = (time) => (time == null ? "–" : clock.deadline(time));
  /** @param {number | null | undefined} length */
  const past = (length) => (length ? h("strong.bad", clock.duration(length)) : "–");
  /** @type {Column<Row>[]} */
  const columns = [
    { title: "Due", cell: (row) => date(jobOf(row).due) },
    { title: "Late by", numeric: true, cell: (row) => past(jobOf(row).lateness) },
    { title: "Deadline", cell: (row) => date(jobOf(row).deadline) },
    { title: "Past it by", numeric: true, cell: (row) => past(jobOf(row).overrun) },
  ];
  return [...jobs.values()].some(({ overrun }) => overrun != null) ? columns : columns.slice(0, 2);
}
