// Each late order and what held it up; with none late, the orders that have the least to spare.

/** @import { Holdup, Lateness } from "api" */
/** @import { Clock, Job, OnFind, Schedule } from "../types.js" */
/** @import { Column } from "../ui/tables.js" */

import { call } from "../api.js";
import { Answer } from "../state/answer.js";
import { plainText } from "../text/messages.js";
import { number } from "../text/numbers.js";
import { paged, table } from "../ui/tables.js";
import { card, Component, component, h } from "../ui/view.js";
import { jobLink, orderLink } from "./columns.js";
import { byUrgency, dateOf, dateWords, isLate, lateWords, outcomeOf, partsText } from "./orders.js";

/** @typedef {{ runId: string, index: number }} StoredPlan */
/** @typedef {{ machine?: string | null, resource?: string | null, start: number, end: number }} Outage */
/** @typedef {{ jobs: (Job & { held_up_by?: Holdup[] | null })[], clock: Clock, onFind: OnFind, traced: StoredPlan | null }} Props */

/**
 * The roots of a stored plan's late jobs, without remedies.
 * @param {StoredPlan} plan
 * @param {AbortSignal} signal
 * @returns {Promise<Lateness>}
 */
export const fetchRoots = ({ runId, index }, signal) =>
  call(`runs/${runId}/why-late?solution=${index}&remedies=false`, { signal });

/**
 * @param {Job} job
 * @param {OnFind} onFind
 */
function lateParts({ shipment: order, bars }, onFind) {
  const many = order.jobs.filter(isLate).length;
  const share = `${number(many)} of its ${partsText(order)} ${many > 1 ? "are late, most of all" : "is late:"} `;
  return h("div.hint", order.jobs.length > 1 ? share : "Its job is ", jobLink(bars[bars.length - 1], onFind));
}

/**
 * @param {Outage[]} outages
 * @param {Clock} clock
 */
function outageLines(outages, clock) {
  const lines = outages.map(
    ({ machine, resource, start, end }) =>
      `Held up because ${resource ?? machine} is unavailable from ${clock.span(start, end)}.`,
  );
  return [...new Set(lines)].map((line) => h("div.outage", line));
}

/**
 * A job's own waits name only the breakdowns that it met. For those that left a queue, the server is asked.
 * @extends {Component<Props>}
 */
class LateJobs extends Component {
  #leaving = new AbortController();
  #roots = new Answer(fetchRoots, this.#leaving.signal, () => this.forceUpdate());

  componentWillUnmount() {
    this.#leaving.abort();
  }

  render() {
    this.#roots.ask(this.props.traced);
    return paged(this.props.jobs, 3, (page) =>
      h(
        "ul.late-jobs",
        page.map((job) => this.#entry(job)),
      ),
    );
  }

  /** @param {Props["jobs"][number]} job */
  #entry(job) {
    const [{ clock, onFind }, { status, value }, waits] = [this.props, this.#roots, job.held_up_by ?? []];
    const traced = status === "ready" ? value?.jobs.find((each) => each.job === job.job) : null;
    const met = waits.flatMap(({ unavailable, ...wait }) =>
      unavailable ? [{ ...wait, ...unavailable }] : [],
    );
    const dates = [...dateWords(job, clock), `ends ${clock.moment(job.completion)}`];
    return h(
      "li",
      { key: job.shipment.name },
      h(
        "p",
        orderLink(job.shipment, onFind),
        lateWords(outcomeOf(job.shipment), clock).map((words) => h("strong.bad", words)),
        h("span.hint", dates.join(", ")),
      ),
      job.shipment.hasParts && lateParts(job, onFind),
      outageLines([...met, ...(traced?.breakdowns ?? [])], clock),
      h(
        "details",
        h("summary.hint", "Its own waits"),
        h(
          "ul",
          waits.map(({ message }) => h("li", plainText(message))),
        ),
      ),
    );
  }
}

/**
 * @param {Job[]} jobs
 * @param {Clock} clock
 * @param {OnFind} onFind
 */
function closestCalls(jobs, clock, onFind) {
  const closest = jobs.filter((job) => dateOf(job) < Infinity);
  if (!closest.length) return h("p.hint", "No job has a due date.");
  /** @type {Column<Job>[]} */
  const columns = [
    { title: "Closest calls", cell: (job) => orderLink(job.shipment, onFind) },
    { title: "Ends", cell: (job) => clock.moment(job.completion) },
    { title: "Due", cell: (job) => clock.deadline(dateOf(job)) },
    { title: "To spare", numeric: true, cell: (job) => clock.duration(dateOf(job) - job.completion) },
  ];
  return table("Closest calls", columns, closest.slice(0, 6));
}

/**
 * @param {Schedule & { hasOutages?: boolean }} schedule
 * @param {Clock} clock
 * @param {OnFind} onFind
 * @param {StoredPlan | null} [stored] Null for a preview.
 */
export function lateCard({ orders, hasOutages }, clock, onFind, stored = null) {
  const jobs = [...orders.values()].map(({ critical }) => critical).sort(byUrgency);
  const late = jobs.filter(isLate);
  if (!late.length) return card("No job is late", closestCalls(jobs, clock, onFind));
  const traced = hasOutages ? stored : null;
  return card("Why jobs are late", component(LateJobs, { jobs: late, clock, onFind, traced }));
}
