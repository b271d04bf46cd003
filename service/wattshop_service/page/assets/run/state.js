// What the planner has entered on a run's screen.

/** @import { BoardState } from "../board/types.js" */

import { forgetState, Store } from "../state/store.js";

/** @typedef {BoardState & { shown: number | null, questions: Record<string, any>, seen: Record<string, any> }} RunState */

/**
 * `questions` holds the entries in the tabs of questions, and `seen` which tabs and filters are in sight.
 * @param {string} runId
 * @param {AbortSignal} signal
 * @returns {Store<RunState>}
 */
export function runStore(runId, signal) {
  /** @type {RunState} */
  const initial = { shown: null, questions: {}, seen: {} };
  return new Store(`run.${runId}`, initial, { signal, ofTab: ["shown", "seen"] });
}

/** @param {string} runId */
export const forgetRun = (runId) => forgetState(`run.${runId}`);
