// What GET /v1/runs/{id}/actuals gives. The browser never loads this file.

export type Assumed = "all" | "times" | "start" | "end" | "unknown";

export interface PastOperation {
  job: string;
  operation: string;
  machine: string;
  start: number;
  assumed?: Assumed;
  planned_machine?: string;
  start_delay?: number;
  standard_duration?: number;
  duration?: number;
  kwh?: number;
  planned_kwh?: number;
  metered_share?: number;
}

export interface Delivered {
  order: string;
  status: "reported" | "assumed" | "overdue";
  completion: number;
  lateness: number;
  due?: number;
  first_completion?: number;
}

export type MeteredDay = { start: number; end: number; kwh: number; planned_kwh: number };

export interface Actuals {
  summary: string[];
  findings: { message: string }[];
  operations: PastOperation[];
  deliveries: Delivered[];
  meters: { machine?: string; days: MeteredDay[] }[];
  notes: string[];
  warnings: string[];
}
