// Lets the planner work on a run's chosen plan: move and pin operations, report news, and replan.
// What the planner enters is in the screen's state. The views in this folder read it through a Board.

/** @import { Events, Fault, Promise as Dates, PromiseRequest, Run } from "api" */
/** @import { RunState } from "../run/state.js" */
/** @import { Store } from "../state/store.js" */
/** @import { Bar, Clock, Lane } from "../types.js" */
/** @import { Edit } from "./draft.js" */
/** @import { Change, FormContext, Now, OpenForm, Sight } from "./types.js" */

import { ApiError, call } from "../api.js";
import { Answer } from "../state/answer.js";
import { undoButtons } from "../ui/status.js";
import { button, h } from "../ui/view.js";
import { Draft } from "./draft.js";
import { Form, momentText } from "./form.js";
import { pinNews, placeSubject, unpinNews } from "./kinds/decisions.js";
import { keyOf, nameOf } from "./kinds/fields.js";
import { KINDS } from "./kinds/index.js";
import { newsDialog } from "./news-dialog.js";
import { PROMISE, promiseDialog } from "./promise-dialog.js";
import { TimeNow } from "./time-now.js";

/**
 * The result around the board. `plan` is the chosen one, and `seen` the same with the planner's changes.
 * @typedef {object} Screen
 * @property {() => Sight} plan
 * @property {() => Sight} seen
 * @property {() => number} chosen
 * @property {() => boolean} isChosenShown
 * @property {() => Bar | null} selected
 * @property {() => void} redraw
 * @property {() => void} onStale Called when the server says that the run has changed.
 */

/** @type {(sight: Sight, name: { job: string, operation: string }) => Bar | undefined} */
const barIn = ({ schedule }, { job, operation }) =>
  schedule.jobs.get(job)?.bars.find((bar) => bar.operation === operation);

export class Board {
  /**
   * Why the latest drag, form or replan was refused.
   * @type {Fault[]}
   */
  faults = [];
  #busy = 0;
  #screen;

  /**
   * @param {{ run: Run, clock: Clock, store: Store<RunState>, signal: AbortSignal }} context
   * @param {Screen} screen
   */
  constructor({ run, clock, store, signal }, screen) {
    this.run = run;
    this.clock = clock;
    this.store = store;
    this.#screen = screen;
    this.time = new TimeNow(clock, () => screen.plan().schedule, signal, screen.redraw);
    this.draft = new Draft({ run, store, time: this.time, chosen: screen.chosen, signal }, screen.redraw);
    /** @type {Answer<{ chosen: number, json: PromiseRequest }, Dates>} */
    this.promise = new Answer(
      ({ json }, signal) => call(`runs/${run.id}/promise`, { method: "POST", json, signal }),
      signal,
      screen.redraw,
    );
    // A refusal is about the state that it was given for.
    let seen = store.state.changes;
    store.subscribe(() => {
      if (seen !== store.state.changes) this.faults = [];
      seen = store.state.changes;
    });
  }

  get plan() {
    return this.#screen.plan();
  }

  get seen() {
    return this.#screen.seen();
  }

  get chosen() {
    return this.#screen.chosen();
  }

  get isChosenShown() {
    return this.#screen.isChosenShown();
  }

  get isBusy() {
    return this.#busy > 0;
  }

  /** Whether its card has anything to say. */
  get isOpen() {
    return this.draft.changes.length > 0 || (this.faults.length > 0 && !this.store.state.form);
  }

  /** While the next one is on its way, the one before stays in sight. */
  get preview() {
    const { status, value } = this.draft.preview;
    return status === "ready" || status === "waiting" ? value : null;
  }

  get seconds() {
    const { generations, time_limit_s: limit } = this.run.settings;
    return this.store.state.seconds ?? String(generations == null ? (limit ?? "") : "");
  }

  /** What the Gantt chart may ask for. */
  get editing() {
    return {
      /** @param {Bar} bar */
      canMove: (bar) =>
        this.isChosenShown && bar.fixed !== "actual" && bar.start >= (this.draft.now ?? Infinity),
      onReach: () => this.draft.warmUp(),
      /** @type {(bar: Bar, lane: Lane, start: number) => Promise<boolean>} */
      onMove: (bar, lane, start) => this.#pin(bar, lane, start),
      onPin: (/** @type {Bar} */ bar) => this.#togglePin(bar),
    };
  }

  get buttons() {
    return [
      h("div.joined", undoButtons(this.store)),
      button("Report news", () => this.openForm(Object.keys(KINDS)[0])),
      button("Freeze a shift", () => this.openForm("freeze")),
      button("New order", () => this.openForm(PROMISE)),
    ];
  }

  get dialog() {
    const { form } = this.store.state;
    if (form?.kind !== PROMISE) this.promise.ask(null);
    return form && (form.kind === PROMISE ? promiseDialog : newsDialog)(this, form);
  }

  /**
   * @param {string} kind
   * @param {Change} [change] One to change, in place of adding another.
   */
  openForm(kind, change) {
    const selected = this.#screen.selected();
    this.faults = [];
    this.store.set({ form: { kind, editing: change?.id, about: selected ? nameOf(selected) : undefined } });
  }

  /** Closes the form or the refusal in sight. */
  dismiss() {
    this.faults = [];
    this.store.set({ form: null });
  }

  /**
   * @param {number} now
   * @param {Pick<OpenForm, "about" | "editing">} open
   * @returns {FormContext}
   */
  formContext(now, { about, editing }) {
    const { clock, plan, seen } = this;
    const selected = (about && (barIn(plan, about) ?? barIn(seen, about))) ?? null;
    return {
      clock,
      plan,
      seen,
      selected,
      now,
      changes: this.draft.changes.filter(({ id }) => id !== editing),
    };
  }

  /** @param {number} now */
  timesAt(now) {
    return { clock: this.clock, now, planNow: this.plan.schedule.power.now };
  }

  /**
   * The labels of the form that a change came from, by the API's names.
   * @param {Change} change
   */
  labelsOf({ id, kind, entries = {} }) {
    const now = this.plan.schedule.power.now;
    const form = new Form(entries, this.timesAt(now));
    if (kind) KINDS[kind].fields(form, this.formContext(now, { editing: id }));
    return form.labels;
  }

  /**
   * Resolves to whether the change was taken.
   * @param {Edit} edit
   * @param {Now} [now]
   */
  add(edit, now) {
    return this.#attempt(() => this.draft.add(edit, now));
  }

  /**
   * Resolves to whether the replan has begun.
   * @param {Events | object} events
   */
  async replan(events) {
    if (this.isBusy) return false;
    return this.#attempt(async () => {
      try {
        await this.draft.replan(events, Number(this.seconds) || undefined);
        return [];
      } catch (error) {
        if (!(error instanceof ApiError)) throw error;
        if (error.status === 409) this.#screen.onStale();
        return error.faults;
      }
    });
  }

  /** @param {() => Promise<Fault[]>} work */
  async #attempt(work) {
    [this.faults, this.#busy] = [[], this.#busy + 1];
    this.#screen.redraw();
    try {
      this.faults = await work();
      return this.faults.length === 0;
    } finally {
      this.#busy -= 1;
      this.#screen.redraw();
    }
  }

  /** @type {(bar: Bar, lane: Lane, start: number) => Promise<boolean>} */
  #pin(bar, lane, start) {
    const entries = {
      job: bar.job.job,
      operation: keyOf(bar),
      machine: lane.machine,
      start: momentText(this.clock, start),
    };
    return this.add({ ...pinNews(bar, lane, start, this.clock), kind: "pin", entries });
  }

  /** @param {Bar} bar */
  #togglePin(bar) {
    if (bar.fixed !== "pinned") return this.#pin(bar, bar.lane, bar.start);
    const own = this.draft.changes.find(({ subject }) => subject === placeSubject(bar));
    if (barIn(this.plan, nameOf(bar))?.fixed === "pinned" && !own?.events.unpins)
      return this.add(unpinNews(bar));
    if (own?.events.pins) return this.draft.remove(own);
    const message = "It is pinned because a later step is, or work that needs its material. Unpin that.";
    return this.#attempt(async () => [{ message }]);
  }
}
