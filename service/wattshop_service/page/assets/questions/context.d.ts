// What each panel under "Questions" is given. The browser never loads this file.

import type { Events, Front, Run } from "api";
import type { RunStore } from "../run/entries.js";
import type { Clock, OnFind, Problem, Schedule } from "../types.js";
import type { View } from "../ui/view.js";

export interface RunContext {
  run: Run;
  front: Front;
  problem: Problem;
  clock: Clock;
  /** Aborts when the reader leaves the run. */
  signal: AbortSignal;
  store: RunStore;
  /** The planner's time now, before which no remedy lies. Null while its field is empty. */
  now: () => number | null;
  /** Shows an operation in the chart. */
  onFind: OnFind;
  /** Adds a remedy to the planner's changes. `text` says it in words. */
  onNews: (events: Events, text: string) => void;
}

/** The stored plan in sight, and the number of the chosen one. */
export type ShownPlan = { index: number; chosen: number; schedule: Schedule };

export interface PanelContext extends RunContext {
  /** Asks for `view` to be called again. */
  redraw: () => void;
}

export interface Panel {
  view(plan: ShownPlan): View;
}
