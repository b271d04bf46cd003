// What each panel under "Questions" is given. The browser never loads this file.

import type { Clock, OnFind, Problem, Schedule } from "../types.js";
import type { Front } from "./saving-answer.js";

export interface RunContext {
  /** As GET /v1/runs/{id}, /solutions and /problem give them. */
  run: { id: string; name: string | null; parent_id: string | null; what_if_of?: string };
  front: Front;
  problem: Problem;
  clock: Clock;
  /** Aborts when the reader leaves the run. */
  signal: AbortSignal;
  /** Shows an operation in the chart. */
  onFind: OnFind;
}

/** The stored plan in sight, and the number of the chosen one. */
export type ShownPlan = { index: number; chosen: number; schedule: Schedule };

export interface Panel {
  element: Element;
  /** Called when its tab is opened, and when another plan comes into sight while it is open. */
  show(plan: ShownPlan): void;
}
