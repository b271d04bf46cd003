// What GET /v1/runs/{id}/why-late gives, as far as the panel reads it. The browser never loads this file.

export interface LateJob {
  job: string;
  root: { name: string; message: string; machine?: string; resource?: string };
  chain: { job: string; operation: string; message: string }[];
  breakdowns: { message: string; machine?: string; resource?: string }[];
}

export type Remedy = { action: string; effect: string; events: object };

export interface Help {
  verdict: string;
  tried_for: string[];
  tried: string[];
  remedies: Remedy[];
  replanning_alone?: Remedy;
}

export type Lateness = { jobs: LateJob[]; help?: Help };
