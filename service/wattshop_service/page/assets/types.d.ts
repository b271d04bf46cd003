// The shapes that the page's checked scripts pass around. The browser never loads this file.
// Each has only the fields that those scripts read; openapi.json has all that the API gives.

import type { Clock } from "./text/clock.js";

export type { Clock };

/** A problem is returned as it was submitted, so its ids may be numbers. */
export type Id = string | number;
export type Span = { start: number; end: number };
export type Level = { start: number; value: number };
export type Stretch = { duration: number; kw: number };
export type Receipt = { at: number; quantity: number };

// What a problem says.

export interface GivenStep {
  id: Id;
  options: object[];
  family?: Id | null;
  batch_size?: number | null;
  batch_size_per_unit?: number | null;
  scrap_so_far?: number | null;
  consumes?: Record<string, number>;
  produces?: Record<string, number>;
}

export interface GivenJob {
  id: Id;
  quantity?: number;
  order?: Id | null;
  lot_size?: number | null;
  lot_of?: Id | null;
  product?: Id | null;
}

export interface GivenMachine {
  id: Id;
  processing_kw?: number;
  idle_kw?: number;
  kw_profile?: Stretch[] | null;
  warm_up?: { kw: number } | null;
}

export interface GivenItem {
  id: Id;
  on_hand?: number;
  lead_time?: number | null;
  receipts?: { at: number | string; quantity: number }[];
}

export interface Problem {
  machines: GivenMachine[];
  jobs: GivenJob[];
  energy?: { price?: object | null; carbon?: object | null };
  items?: GivenItem[];
  products?: { id: Id; operations: GivenStep[] }[];
  resources?: { id: Id; tool?: boolean }[];
}

export type Route = { job: GivenJob; steps: GivenStep[]; whole: GivenStep[]; product: string | null };

// What a solution says.

export interface JobOutcome {
  job: string;
  order?: string | null;
  completion: number;
  due: number | null;
  lateness: number;
  overrun?: number | null;
  energy_kwh?: number | null;
  cost?: number | null;
  carbon_kg?: number | null;
}

export type Purchase = { item: string; quantity: number; needed_at: number; order_by: number; job: string };

export interface ToolChange extends Span {
  tool: string;
  machine: string;
  job: string;
  operation: string;
  from_machine?: string | null;
}

export interface Solution {
  purchases?: Purchase[] | null;
  stock?: { item: string; times: number[]; levels: number[]; capacity?: number | null }[] | null;
  tool_changes?: ToolChange[] | null;
}

// What `buildSchedule` makes of the two.

export interface Job extends JobOutcome {
  quantity: number;
  product: string | null;
  lotOf: string | null;
  deadline: number | null;
  labels: string[];
  bars: Bar[];
  shipment: Order;
}

/** The jobs that ship together. A job in no order is an order by itself. */
export interface Order {
  name: string;
  jobs: Job[];
  /** The job that is furthest past its dates, or else nearest to them. */
  critical: Job;
  lateness: number;
  hasParts: boolean;
}

export interface Bar extends Span {
  operation: string;
  machine: string;
  option?: string | null;
  fixed?: "pinned" | "actual" | null;
  lane: Lane;
  job: Job;
  step: GivenStep;
  /** Of the step in its route. */
  place: number;
  mounts: Mounting[];
}

export interface Lane {
  machine: string;
  row: number;
  given: GivenMachine;
  switched_off: Span[];
  warm_ups?: Span[] | null;
  held_hot?: Span[] | null;
  mountings: Mounting[];
}

export interface Mounting extends ToolChange {
  bar: Bar;
}

export type Tool = { name: string; mountings: Mounting[]; utilisation: number };

export interface Item {
  name: string;
  levels: Level[];
  least: number;
  most: number;
  capacity: number | null;
  receipts: Receipt[];
  purchases: Purchase[];
  /** The operations that take it or add to it. */
  bars: Set<Bar>;
}

/** What furnaces draw between their work. The tops are for stacking that on the processing power. */
export type HeatStep = { start: number; warming: number; holding: number; warmTop: number; hotTop: number };

export interface Power {
  now: number;
  end: number;
  power: { start: number; kw: number; processing_kw: number }[];
  peak_windows?: Span[] | null;
}

export interface Schedule {
  lanes: Lane[];
  bars: Bar[];
  jobs: Map<string, Job>;
  orders: Map<string, Order>;
  items: Item[];
  purchases: Purchase[] | null;
  resources: { resource: string; tasks: Bar[] }[];
  tools: Tool[];
  heat: HeatStep[];
  moves: Bar[] | null;
  power: Power;
}

// Charts, tables and forms.

export interface Painter {
  box(colour: string, x: number, y: number, width: number, height: number): void;
  line(colour: string, points: number[], style?: { width?: number; dash?: number[] }): void;
  shape(colour: string, points: number[]): void;
  text(colour: string, text: string, x: number, y: number, align?: CanvasTextAlign): void;
  widthOf(text: string): number;
  shortened(text: string, room: number): string;
}

export interface View {
  from: number;
  to: number;
  left: number;
  right: number;
  top: number;
  bottom: number;
  width: number;
  laneHeight: number;
  powerTop: number;
  powerBottom: number;
  stockTop: number;
  stockBottom: number;
  x(time: number): number;
  nearX(time: number): number;
  y(row: number): number;
  timeAt(x: number): number;
  rowAt(y: number): number;
}

export type Column<Row> = { title: string | Element; cell: (row: Row) => unknown; numeric?: boolean };
export type Table<Row> = { columns: Column<Row>[]; rows: Row[]; names: (row: Row) => string[] };
export type OnFind = (bar: Bar) => void;
export type TableContext = { schedule: Schedule; clock: Clock; onFind: OnFind };
