// The one request that the planner's changes make. A preview, a promise and a replan all send it.

/** @import { Events, Fault, Job, JobChange } from "api" */
/** @import { Change } from "./types.js" */

/**
 * `places` has the change behind each part of the `events`, by that part's JSON Pointer.
 * @typedef {{ events: Events, places: Map<string, Change> }} Request
 */

/**
 * @param {readonly Change[]} changes
 * @param {number} now
 * @returns {Request}
 */
export function requestOf(changes, now) {
  /** @type {Record<string, any>} */
  const events = { now };
  /** @type {Map<string, Change>} */
  const places = new Map();
  const withdrawn = withdrawnOrders(changes);
  for (const change of changes) {
    for (const [name, value] of Object.entries(change.events)) {
      if (!Array.isArray(value)) {
        events[name] = value;
        places.set(`/${name}`, change);
        continue;
      }
      for (const entry of /** @type {Record<string, any>[]} */ (value)) {
        if (withdrawn.has(name === "rush_jobs" ? entry.id : entry.job)) continue;
        const newJobs = name === "job_changes" ? (events.rush_jobs ?? []) : [];
        if (changesNewJob(newJobs, /** @type {JobChange} */ (entry), change, places)) continue;
        events[name] = [...(events[name] ?? []), entry];
        places.set(`/${name}/${events[name].length - 1}`, change);
      }
    }
  }
  return { events: /** @type {Events} */ (events), places };
}

/**
 * Orders that one change adds and another cancels. The server is told nothing of them.
 * @param {readonly Change[]} changes
 */
function withdrawnOrders(changes) {
  const added = new Set(changes.flatMap(({ events }) => events.rush_jobs ?? []).map(({ id }) => id));
  const altered = changes.flatMap(({ events }) => events.job_changes ?? []);
  return new Set(altered.filter(({ job, cancelled }) => cancelled && added.has(job)).map(({ job }) => job));
}

/**
 * The API changes only jobs that the plan has. So a change to an order that is itself news goes into that order.
 * @param {Job[]} newJobs
 * @param {JobChange} entry
 * @param {Change} change
 * @param {Request["places"]} places
 */
function changesNewJob(newJobs, entry, change, places) {
  const place = newJobs.findIndex(({ id }) => id === entry.job);
  if (place < 0) return false;
  const fields = Object.fromEntries(
    Object.entries(entry).filter(([name]) => name !== "job" && name !== "at"),
  );
  newJobs[place] = { ...newJobs[place], ...(fields.operations && { product: undefined }), ...fields };
  for (const name of Object.keys(fields)) places.set(`/rush_jobs/${place}/${name}`, change);
  return true;
}

/**
 * The change that a fault points into, if any.
 * @param {Request} request
 * @param {Fault} fault
 * @param {string} [within] The pointer to the events, if they were only a part of what was sent.
 */
export function changeAt({ places }, { pointer }, within = "") {
  if (!pointer?.startsWith(within)) return undefined;
  const steps = pointer.slice(within.length).split("/");
  return steps.map((_, less) => places.get(steps.slice(0, steps.length - less).join("/"))).find(Boolean);
}

/**
 * The label of the form's field that a fault points at.
 * @param {Fault} fault
 * @param {Record<string, string>} labels
 */
export function labelAt({ pointer }, labels) {
  const name = pointer?.split("/").find((step) => Object.hasOwn(labels, step));
  return name && labels[name];
}
