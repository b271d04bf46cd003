// The orders, or the lots of an order, that only one of two plans still makes.

/** @import { Job } from "../types.js" */
/** @import { Column } from "../ui/tables.js" */
/** @import { Side } from "./sides.js" */

import { wideCard } from "../run/cards.js";
import { runLabel } from "../runs/names.js";
import { pagedTable } from "../ui/tables.js";
import { SIDES } from "./sides.js";

/** @typedef {{ name: string, jobs: Job[], side: Side, verdict: string }} Row */

/**
 * A job that outgrows its lot size becomes its own first lot.
 * @type {(side: Side, job: Job) => Job | undefined}
 */
function counterpart({ schedule: { jobs } }, { job, lotOf }) {
  return jobs.get(job) ?? jobs.get(lotOf != null && job === `${lotOf}/1` ? lotOf : `${job}/1`);
}

/**
 * The orders of `side` that have a verdict. One whose jobs differ in that is listed job by job.
 * @type {(side: Side, verdictOf: (job: Job) => string | null) => Row[]}
 */
function rowsOf(side, verdictOf) {
  return [...side.schedule.orders.values()].flatMap((order) => {
    const isWhole = new Set(order.jobs.map(verdictOf)).size === 1;
    const parts = isWhole ? [order] : order.jobs.map((job) => ({ name: job.job, jobs: [job] }));
    return parts.flatMap(({ name, jobs }) => {
      const verdict = verdictOf(jobs[0]);
      return verdict ? [{ name, jobs, side, verdict }] : [];
    });
  });
}

/** @type {(earlier: Side, later: Side) => Row[]} */
function addedAndCancelled(earlier, later) {
  const name = runLabel(later.run);
  /** @param {Job} job */
  const fate = (job) => {
    const kept = counterpart(later, job);
    if (kept) {
      const isCutShort =
        kept.bars.length < job.bars.length && kept.bars.every((bar) => bar.fixed === "actual");
      return isCutShort ? `Cancelled in ${name}; its begun work stays` : null;
    }
    const wasDone = later.clock.timeFrom(earlier.clock, job.completion) <= (later.run.now ?? 0);
    return wasDone ? `No longer listed in ${name}` : `Cancelled in ${name}`;
  };
  return [
    ...rowsOf(later, (job) => (counterpart(earlier, job) ? null : `Added in ${name}`)),
    ...rowsOf(earlier, fate),
  ];
}

/**
 * @param {Side[]} sides
 * @param {number} earlier The place of the side that the other came from, or -1.
 */
export function ordersCard(sides, earlier) {
  /** @type {(side: Side, place: number) => Row[]} */
  const onlyIn = (side, place) =>
    rowsOf(side, (job) =>
      counterpart(sides[1 - place], job) ? null : `Only on the ${SIDES[place].toLowerCase()}`,
    );
  const rows = earlier < 0 ? sides.flatMap(onlyIn) : addedAndCancelled(sides[earlier], sides[1 - earlier]);
  if (!rows.length) return null;
  /** @param {Row} row */
  const due = ({ jobs, side }) => {
    const dates = jobs.flatMap((job) => job.due ?? job.deadline ?? []);
    return dates.length ? side.clock.deadline(Math.min(...dates)) : "–";
  };
  /** @param {Row} row */
  const end = ({ jobs, side }) => side.clock.moment(Math.max(...jobs.map((job) => job.completion)));
  /** @type {Column<Row>[]} */
  const columns = [
    { title: "Order", cell: (row) => row.name },
    { title: "Difference", cell: (row) => row.verdict },
    {
      title: "Product",
      cell: (row) => [...new Set(row.jobs.flatMap((job) => job.product ?? []))].join(", ") || "–",
    },
    { title: "Due", cell: due },
    { title: "Planned end", cell: end },
  ];
  const title = earlier < 0 ? "Orders in one plan only" : "Added and cancelled orders";
  return wideCard(title, pagedTable(title, columns, rows, 6));
}
