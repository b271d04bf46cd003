// The shapes of a what-if. The browser never loads this file.

import type { Clock, Id, Problem } from "../types.js";

export interface Difference {
  without_changes: number;
  with_changes: number;
  difference: number;
  least: number;
  most: number;
  finding: "lower" | "higher" | "same" | "unclear";
}

export type Figure =
  | "bill"
  | "carbon_kg"
  | "tardiness"
  | "late_jobs"
  | "overrun"
  | "energy_kwh"
  | "makespan"
  | "demand_kw";

export interface WhatIf extends Partial<Record<Figure, Difference>> {
  verdict: "better" | "worse" | "mixed" | "no_gain" | "same" | "unclear";
  summary: string;
  notes: string[];
  changes: string[];
  solution: number;
  pairs: number;
}

export type Owner = { id: Id; shifts?: object[] };
export type Step = { value: number };
export type Series = { steps?: Step[] | null; daily?: Step[] | null };

export interface Plant extends Problem {
  machines: Owner[];
  resources?: Owner[];
  energy?: {
    price?: Series | null;
    generation_kw?: number | Series | null;
    processing_limit_kw?: number | Series | null;
  };
}

export type FormContext = { problem: Plant; clock: Clock };

export interface ChangeForm {
  elements: unknown[];
  hint?: string;
  /** `label` names the run in the list of runs. */
  read(): { label: string; changes: object };
}

export type ListedRun = { id: string; name: string | null; status: string; what_if_of?: string };
