// A run's one name. Its numbers come from the server, which never gives the same pair twice.

/** @import { Run } from "api" */
/** @typedef {Pick<Run, "id" | "name" | "family" | "revision" | "what_if_of">} Named */

/** @type {(family: Run["family"], revision: Run["revision"], kind: string) => string} */
const label = (family, revision, kind) => (revision ? `${kind} ${family}.${revision}` : `Run ${family}`);

/**
 * "Run 3", "Replan 3.1" or "What-if 3.2".
 * @param {Named} run
 */
export const runLabel = (run) => label(run.family, run.revision, run.what_if_of ? "What-if" : "Replan");

/**
 * The label with the problem's name, for where runs of several problems meet.
 * @param {Named} run
 */
export const runName = (run) => [runLabel(run), run.name].filter(Boolean).join(" · ");

/**
 * What a download's name begins with: "foundry-replan-3.1".
 * @param {Named} run
 */
export const fileStem = (run) =>
  [run.name?.slice(0, 80), runLabel(run).toLowerCase().replace(" ", "-")].filter(Boolean).join("-");

/** @param {number} index */
export const planLabel = (index) => `plan ${index + 1}`;

/** @param {Run} run */
export const parentId = (run) => run.parent_id ?? run.what_if_of ?? null;

/**
 * What a replan or a what-if was made from: "Run 3, plan 2".
 * @param {Run} run
 */
export function originText(run) {
  if (run.parent_revision == null) return "a deleted run";
  const name = label(run.family, run.parent_revision, "Replan");
  const plan = run.parent_solution == null ? "plan not recorded" : planLabel(run.parent_solution);
  return `${name}, ${plan}${run.ancestor_id === parentId(run) ? "" : " (deleted)"}`;
}

/**
 * Why it was made. Nothing for a first run.
 * @param {Run} run
 */
export function newsOf(run) {
  if (!parentId(run)) return [];
  if (!run.news) return ["Its news was not recorded"];
  return run.news.length ? run.news : [run.what_if_of ? "No change" : "No news, only a new time"];
}

/** @param {Pick<Run, "status">} run */
export const isUnfinished = ({ status }) => status === "queued" || status === "running";
