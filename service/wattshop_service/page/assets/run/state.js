// What the planner has entered on a run's screen.

/** @import { BoardState, Change } from "../board/types.js" */

import { deleteBytes } from "../start/file-bytes.js";
import { forgetState, Store } from "../state/store.js";

/**
 * `shown` is the plan in sight, if that is not the chosen one. `questions` holds the entries in the tabs of
 * questions, and `seen` which tabs and filters are open.
 * @typedef {BoardState & { shown: number | null, questions: Record<string, any>, seen: Record<string, any> }} RunState
 */

/**
 * @param {string} runId
 * @param {AbortSignal} signal
 * @returns {Store<RunState>}
 */
export function runStore(runId, signal) {
  /** @type {RunState} */
  const initial = {
    changes: [],
    now: null,
    seconds: null,
    form: null,
    typed: {},
    shown: null,
    questions: {},
    seen: {},
  };
  return new Store(`run.${runId}`, initial, { signal, ofTab: ["form", "typed", "shown", "seen"] });
}

/** @param {string} runId */
export function forgetRun(runId) {
  forgetState(`run.${runId}`);
  deleteBytes(runId);
}

/**
 * Takes up the changes that release 6388123 kept in this tab, so that an upgrade of the server loses none.
 * @param {Store<RunState>} store
 * @param {string} runId
 * @param {(time: number) => string} textOf A time as its field holds it.
 */
export function adoptOlderDraft(store, runId, textOf) {
  const key = `wattshop.draft.runs/${runId}`;
  /** @type {{ now: number, changes: { field: string, value: unknown, text: string }[] } | null} */
  const draft = JSON.parse(sessionStorage.getItem(key) ?? "null");
  if (!draft) return;
  const isList = (/** @type {string} */ field) => field === "overtime" || field.endsWith("s");
  /** @type {Change[]} */
  const changes = draft.changes.map(({ field, value, text }, id) => ({
    id: id + 1,
    text,
    events: { [field]: isList(field) ? [value] : value },
  }));
  store.edit({ changes, now: { text: textOf(draft.now), time: draft.now } });
  sessionStorage.removeItem(key);
}
