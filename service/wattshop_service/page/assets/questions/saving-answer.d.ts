// What the API says about savings and bounds. The browser never loads this file.

export interface Saving {
  measure: "cost" | "energy_kwh";
  baseline: number;
  total: number;
  parts: Record<string, number>;
  site_bill?: { until: number; without_plan: number; with_plan: number; with_baseline: number };
}

export interface Summary {
  values: { makespan: number; tardiness: number; energy_kwh: number; cost?: number };
  late_jobs: number;
  saving?: Saving;
}

export interface Front {
  solutions: Summary[];
  fair_baseline?: Summary;
  lower_bounds?: Record<string, number | null>;
  bound_in_words?: string;
}

export interface Fault {
  message: string;
  settled_by?: string;
}

export interface OwnPlanVerdict {
  valid: boolean;
  violations: Fault[];
  warnings: string[];
  own_plan?: Summary;
  saving?: Saving;
}
