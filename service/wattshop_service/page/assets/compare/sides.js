// The two plans of a comparison, loaded. The right one has the moves from the left one.

/** @import { Move, Run, Solution } from "api" */
/** @import { Problem, Schedule } from "../types.js" */

import { call } from "../api.js";
import { nameKey } from "../run/routes.js";
import { buildSchedule } from "../run/schedule.js";
import { Clock } from "../text/clock.js";

export const SIDES = ["Left", "Right"];

/** @typedef {{ id: string, index: number }} Plan */
/** @typedef {{ run: Run, index: number, clock: Clock, problem: Problem, solution: Solution, power: object }} Loaded */
/** @typedef {Loaded & { schedule: Schedule }} Side */

/** @type {(plan: Plan, signal: AbortSignal) => Promise<Loaded>} */
async function load({ id, index }, signal) {
  const paths = ["", "/problem", `/solutions/${index}`, `/solutions/${index}/power`];
  const [run, problem, solution, power] = await Promise.all(
    paths.map((path) => call(`runs/${id}${path}`, { signal })),
  );
  return { run, index, clock: new Clock(run), problem, solution, power };
}

/**
 * What the server found to have moved, if `later` was replanned from `earlier`.
 * @type {(earlier: Loaded, later: Loaded) => Move[] | null | undefined}
 */
function recordedMoves(earlier, { run, solution }) {
  return run.parent_id === earlier.run.id && run.parent_solution === earlier.index ? solution.moved : null;
}

/**
 * On the right side's clock. The server's are used where it has them, so that every page counts alike.
 * @type {(left: Loaded, right: Loaded) => Move[]}
 */
function movesBetween(left, right) {
  /** @param {number} time */
  const onRight = (time) => right.clock.timeFrom(left.clock, time);
  const undone = recordedMoves(right, left)?.map((move) => ({
    ...move,
    from_machine: move.to_machine,
    to_machine: move.from_machine,
    from_start: onRight(move.to_start),
    to_start: onRight(move.from_start),
  }));
  const recorded = recordedMoves(left, right) ?? undone;
  if (recorded) return recorded;
  const before = new Map(left.solution.operations.map((row) => [nameKey(row.job, row.operation), row]));
  return right.solution.operations.flatMap(({ job, operation, machine, option, start, fixed }) => {
    const old = fixed !== "actual" && before.get(nameKey(job, operation));
    if (!old) return [];
    const from_start = onRight(old.start);
    const stays = old.machine === machine && old.option === option && from_start === start;
    const places = { from_machine: old.machine, to_machine: machine, from_start, to_start: start };
    return stays ? [] : [{ job, operation, ...places }];
  });
}

/** @type {(plans: Plan[], signal: AbortSignal) => Promise<Side[]>} */
export async function loadSides(plans, signal) {
  const [left, right] = await Promise.all(plans.map((plan) => load(plan, signal)));
  const moves = [null, movesBetween(left, right)];
  return [left, right].map((side, place) => {
    const solution = { ...side.solution, moved: moves[place] };
    return { ...side, schedule: buildSchedule(side.problem, solution, side.power, side.clock) };
  });
}
