// Which two plans an address compares. A side is a run's id, or "id-3" for plan 3 of that run.
// Without a number it is the plan that led to the other side, or else the chosen one.

/** @import { Lineage, Run, RunPage } from "api" */

import { call } from "../api.js";

/** @typedef {{ id: string, index?: number }} Wanted */

/**
 * `ledOn` is the run's solution that the other side came from: null if that was not recorded, and undefined if
 * the other side did not come from this run.
 * @typedef {{ run: Run, index: number, ledOn?: number | null }} Pick
 */

/** @typedef {{ picks: Pick[], offered: Run[] }} Pair One pick only, if there is nothing to compare it with. */

/** @param {Wanted[]} sides */
export const compareAddress = (sides) =>
  `#/compare/${sides.map(({ id, index }) => (index === undefined ? id : `${id}-${index + 1}`)).join("/")}`;

/** @type {(part: string) => Wanted} */
export function wantedIn(part) {
  const [, id, plan] = part.match(/^(.+)-([1-9]\d{0,5})$/) ?? [];
  return id ? { id, index: Number(plan) - 1 } : { id: part };
}

/** @type {(run: Run, later: Run | undefined, known: Map<string, Run>) => Pick["ledOn"]} */
function solutionLeadingTo(run, later, known) {
  while (later?.ancestor_id && later.ancestor_id !== run.id) later = known.get(later.ancestor_id);
  return later?.ancestor_id ? (later.ancestor_solution ?? null) : undefined;
}

/**
 * A run by itself is set against the one that it came from, or else against its latest replan.
 * @type {(wanted: Wanted, known: Map<string, Run>) => Wanted[]}
 */
function withRelative(wanted, known) {
  const before = known.get(wanted.id)?.ancestor_id;
  if (before) return [{ id: before }, wanted];
  const replan = [...known.values()].findLast(
    (run) => run.ancestor_id === wanted.id && run.parent_id && run.status === "succeeded",
  );
  return replan ? [wanted, { id: replan.id }] : [wanted];
}

/** @type {(id: string, signal: AbortSignal) => Promise<Run[]>} */
async function relativesOf(id, signal) {
  /** @type {Lineage} */
  const { items } = await call(`runs/${id}/lineage`, { signal });
  const [{ what_if_of, ancestor_id }] = items;
  return what_if_of && ancestor_id ? [...(await relativesOf(ancestor_id, signal)), ...items] : items;
}

/** @type {(sides: Wanted[], signal: AbortSignal) => Promise<Pair>} */
export async function findPair(sides, signal) {
  /** @type {[RunPage, ...Run[][]]} */
  const [recent, ...lines] = await Promise.all([
    call("runs?status=succeeded&limit=100", { signal }),
    ...sides.map(({ id }) => relativesOf(id, signal)),
  ]);
  const all = [...recent.items, ...lines.flat()].sort(
    (a, b) => Number(a.family) - Number(b.family) || Number(a.revision) - Number(b.revision),
  );
  const known = new Map(all.map((run) => [run.id, run]));
  const both = sides.length > 1 ? sides : withRelative(sides[0], known);
  const picks = both.flatMap(({ id, index }, place) => {
    const run = known.get(id);
    if (!run) return []; // It has just been deleted.
    const ledOn = solutionLeadingTo(run, known.get(both[1 - place]?.id), known);
    return [{ run, index: index ?? ledOn ?? run.chosen ?? 0, ledOn }];
  });
  const isOffered = (/** @type {Run} */ run) =>
    run.status === "succeeded" || both.some(({ id }) => id === run.id);
  return { picks, offered: [...known.values()].filter(isOffered).reverse() };
}
