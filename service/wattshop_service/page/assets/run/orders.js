// Jobs by the order that they ship with. An order is as late as its latest job, and counts once.

/** @import { Clock, Job, JobOutcome, Order, Problem } from "../types.js" */

import { count, number } from "../text/numbers.js";
import { isSplit } from "./lots.js";

/** @param {JobOutcome} job */
const orderName = (job) => job.order ?? job.job;

/**
 * How far it is past its due date or its deadline, whichever is further.
 * @param {Pick<JobOutcome, "lateness" | "overrun">} job
 */
export const lateBy = ({ lateness, overrun }) => Math.max(lateness, overrun ?? 0);

/** @param {Pick<JobOutcome, "lateness" | "overrun">} job */
export const isLate = (job) => lateBy(job) > 0;

/**
 * The earlier of its due date and its deadline, or Infinity.
 * @param {JobOutcome & { deadline?: number | null }} job
 */
export const dateOf = ({ due, deadline }) => Math.min(due ?? Infinity, deadline ?? Infinity);

/** @param {JobOutcome} job */
const timeToSpare = (job) => Math.min(dateOf(job) - job.completion, Number.MAX_VALUE);

/**
 * "due Mon 1 Mar 12:00", "deadline Tue 2 Mar 24:00", both or neither.
 * @param {JobOutcome & { deadline?: number | null }} job
 * @param {Clock} clock
 */
export function dateWords({ due, deadline }, clock) {
  return Object.entries({ due, deadline }).flatMap(([name, time]) =>
    time == null ? [] : [`${name} ${clock.deadline(time)}`],
  );
}

/**
 * "2 h late", "30 min past its deadline", both or neither.
 * @param {Pick<JobOutcome, "lateness" | "overrun">} job
 * @param {Clock} clock
 */
export function lateWords({ lateness, overrun }, clock) {
  return [
    ...(overrun ? [`${clock.duration(overrun)} past its deadline`] : []),
    ...(lateness ? [`${clock.duration(lateness)} late`] : []),
  ];
}

/**
 * How many orders pass a deadline and no due date. A plan's `late_jobs` leaves them out.
 * @param {JobOutcome[]} jobs
 */
export function countPastDeadlineOnly(jobs) {
  const counted = new Set(jobs.filter(({ lateness }) => lateness > 0).map(orderName));
  return new Set(jobs.filter(isLate).map(orderName)).size - counted.size;
}

/**
 * Sorts missed deadlines first, then by lateness, then by the time to spare.
 * @param {JobOutcome} a
 * @param {JobOutcome} b
 */
export function byUrgency(a, b) {
  return (
    (b.overrun ?? 0) - (a.overrun ?? 0) || timeToSpare(a) - timeToSpare(b) || b.completion - a.completion
  );
}

/**
 * Also gives each job its `shipment`.
 * @param {Iterable<Job>} jobs
 */
export function ordersOf(jobs) {
  /** @type {Map<string, Order>} */
  const orders = new Map();
  for (const [name, own] of Map.groupBy(jobs, orderName)) {
    const order = {
      name,
      jobs: own,
      critical: own.reduce((a, b) => (byUrgency(b, a) < 0 ? b : a)),
      lateness: own.reduce((most, job) => Math.max(most, job.lateness), 0),
      hasParts: own.length > 1 || own[0].job !== name,
    };
    for (const job of own) job.shipment = order;
    orders.set(name, order);
  }
  return orders;
}

/**
 * The dates of its critical job, and the most that any of its jobs passes its own by.
 * @param {Order} order
 */
export const outcomeOf = ({ critical, lateness }) => ({ ...critical, lateness });

/**
 * A missed deadline counts too.
 * @param {JobOutcome[]} jobs
 */
export function latenessByOrder(jobs) {
  /** @type {Map<string, number>} */
  const found = new Map();
  for (const job of jobs) found.set(orderName(job), Math.max(found.get(orderName(job)) ?? 0, lateBy(job)));
  return found;
}

/**
 * What the number of late jobs is out of: "36", or "9 orders" where jobs ship together.
 * @param {Problem} problem
 */
export function orderCountText({ jobs }) {
  const { size } = new Set(jobs.map((job) => String(job.order ?? job.id)));
  return jobs.some((job) => job.order != null || isSplit(job)) ? count(size, "order") : number(size);
}

/**
 * "3 lots", or "3 jobs" if they are not all lots.
 * @param {Order} order
 */
export function partsText({ jobs }) {
  return count(jobs.length, jobs.every((job) => job.lotOf != null) ? "lot" : "job");
}
