// What the planner has entered on the board, and what its forms are given.

import type { Events, Solution } from "api";
import type { Bar, Clock, Problem, Schedule } from "../types.js";
import type { Form } from "./form.js";

/** What a form's fields hold, as typed, by the field's name. */
export type Entries = Record<string, string>;

/** One piece of news. Its times are all written out, so it means the same whenever it is sent. */
export interface News {
  /** Its part of the request. */
  events: Omit<Events, "now">;
  text: string;
  /** It takes the place of an earlier change with the same subject, such as the place of one operation. */
  subject?: string;
  /** The order that it is about. It goes with that, if the order is a change too. */
  job?: string;
}

export interface Change extends News {
  id: number;
  /** The form that can change it, and what that held. */
  kind?: string;
  entries?: Entries;
}

/** Null is the real time if the plan covers that, and else the moment from which the plan was made. */
export type Now = null | "present" | { text: string; time: number | null };

export interface OpenForm {
  kind: string;
  /** The id of the change that is being changed. */
  editing?: number;
  /** The operation that was selected when it opened. */
  about?: { job: string; operation: string };
  /** It becomes the board's only when the form is submitted. */
  now?: Now;
  /** For a new order, whether its date has been asked for since the last edit, and which date is shown. */
  date?: "earliest" | "cheaper";
}

export type BoardState = {
  changes: Change[];
  now: Now;
  seconds: string | null;
  form: OpenForm | null;
  /** What is typed into each form and not yet submitted. */
  typed: Record<string, Entries>;
};

/** A plan with all that is needed to draw it. */
export interface Sight {
  problem: Problem;
  solution: Solution;
  schedule: Schedule;
}

export interface FormContext {
  clock: Clock;
  /** The run's chosen plan. */
  plan: Sight;
  /** The same with the planner's changes, once the server has said what they do. */
  seen: Sight;
  selected: Bar | null;
  /** Without the one that the form is changing. */
  changes: Change[];
  now: number;
}

/** Adds its fields to the form. What it returns reads them, and is called only once they are valid. */
export type Kind = (form: Form, context: FormContext) => () => News;
