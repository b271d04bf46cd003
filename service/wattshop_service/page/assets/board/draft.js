// The planner's changes to a run's chosen plan, and what the server says that they do.
// The changes themselves are in the screen's state. The preview follows from them.

/** @import { Events, Fault, Preview, Run } from "api" */
/** @import { RunState } from "../run/state.js" */
/** @import { Store } from "../state/store.js" */
/** @import { TimeNow } from "./time-now.js" */
/** @import { Change, Now } from "./types.js" */

import { ApiError, call } from "../api.js";
import { Answer, isOutage } from "../state/answer.js";
import { isSame, randomId } from "../state/values.js";
import { partSubject } from "./kinds/orders.js";
import { changeAt, requestOf } from "./request.js";

const TYPING_MS = 150;

/** @typedef {Omit<Change, "id"> & { id?: number }} Edit With an `id`, it changes that change. */
/** @typedef {{ chosen: number, events: Events }} Question */

/**
 * @param {readonly Change[]} changes
 * @param {Change} edit
 * @returns {Change[]}
 */
function withEdit(changes, edit) {
  const before = changes.find(({ id }) => id === edit.id);
  const replaced = [edit.subject, ...alteredParts(before, edit)];
  const stays = (/** @type {Change} */ old) =>
    old === before || !old.subject || !replaced.includes(old.subject);
  const kept = changes.filter(stays).map((old) => (old === before ? edit : old));
  const all = before ? kept : [...kept, edit];
  // An order that is only news is cancelled by taking that news back, unless the edit says more than that.
  const [first, ...more] = edit.events.job_changes ?? [];
  const cancelled = first?.cancelled && !more.length ? first.job : undefined;
  const added = changes.find(
    ({ events, job }) => cancelled && job === cancelled && events.rush_jobs?.[0].id === job,
  );
  return added ? without(all, added) : all;
}

/**
 * The subjects that an edit of a new order gives new values. Earlier news on them would overrule it.
 * @param {Change | undefined} before
 * @param {Change} edit
 */
function alteredParts(before, edit) {
  /** @type {(Record<string, unknown> | undefined)[]} */
  const [old, job] = [before?.events.rush_jobs?.[0], edit.events.rush_jobs?.[0]];
  if (!old || !job) return [];
  return Object.keys({ ...old, ...job })
    .filter((part) => !isSame(old[part], job[part]))
    .map((part) => partSubject(part === "product" ? "operations" : part, String(job.id)));
}

/**
 * A new order takes the changes that are about it along.
 * @param {readonly Change[]} changes
 * @param {Change} gone
 */
function without(changes, gone) {
  const orders = new Set(gone.events.rush_jobs?.map(({ id }) => String(id)));
  return changes.filter(({ id, job }) => id !== gone.id && !(job != null && orders.has(job)));
}

export class Draft {
  /** @type {Answer<Question, Preview>} */
  preview;
  /** @type {{ question: string, answer: Promise<Preview> } | null} */
  #latest = null;
  #queue = Promise.resolve();
  #isWarm = false;
  /** @type {{ body: string, key: string } | null} */
  #sent = null;
  #context;

  /**
   * @param {{ run: Run, store: Store<RunState>, time: TimeNow, chosen: () => number, signal: AbortSignal }} context
   * @param {() => void} onAnswer
   */
  constructor(context, onAnswer) {
    this.#context = context;
    this.preview = new Answer((question) => this.#ask(question), context.signal, onAnswer);
  }

  get changes() {
    return this.#context.store.state.changes;
  }

  /** Null while the field for it is empty. */
  get now() {
    return this.#context.time.timeOf(this.#context.store.state.now);
  }

  get request() {
    return this.now === null ? null : requestOf(this.changes, this.now);
  }

  /** Keeps the preview in step with the state. */
  follow() {
    const events = this.changes.length ? this.request?.events : null;
    const question = events ? { chosen: this.#context.chosen(), events } : null;
    this.preview.ask(question, this.#latest?.question === JSON.stringify(question) ? 0 : TYPING_MS);
  }

  /**
   * Takes a change as one step, together with the time at which it was made. If the server refuses it, this
   * gives the faults, and nothing has changed. In an outage it is taken unchecked.
   * @param {Edit} edit
   * @param {Now} [now]
   * @returns {Promise<Fault[]>}
   */
  add(edit, now) {
    const { store, time, chosen } = this.#context;
    const tried = this.#queue.then(async () => {
      const settled = time.settled(now === undefined ? store.state.now : now);
      const change = { ...edit, id: edit.id ?? this.#newId() };
      const [changes, moment] = [withEdit(this.changes, change), time.timeOf(settled)];
      if (changes.length && moment !== null) {
        const request = requestOf(changes, moment);
        const faults = await this.#faultsOf({ chosen: chosen(), events: request.events });
        // What was refused before is not this change's fault, and must not keep it out.
        const old = new Set(
          this.preview.status === "refused" ? this.preview.error?.faults.map(({ message }) => message) : [],
        );
        const isOwn = (/** @type {Fault} */ fault) => changeAt(request, fault)?.events === edit.events;
        const found = faults.filter((fault) => isOwn(fault) || !old.has(fault.message));
        if (found.length)
          return found.map((fault) => (isOwn(fault) ? fault : ofOther(fault, changeAt(request, fault))));
      }
      store.edit({ changes: withEdit(this.changes, change), now: settled });
      return [];
    });
    this.#queue = tried.then(noop, noop);
    return tried;
  }

  /** @param {Change} change */
  remove(change) {
    this.#context.store.edit({ changes: without(this.changes, change) });
  }

  discard() {
    this.#context.store.edit({ changes: [], now: null });
  }

  /** The server loads the solver for its first preview. That should not hold up the first drag. */
  warmUp() {
    const events = this.request?.events;
    if (this.#isWarm || this.changes.length || !events) return;
    this.#isWarm = true;
    this.#ask({ chosen: this.#context.chosen(), events }).catch(noop);
  }

  /**
   * Starts the replan and goes to it. Should it fail, Back and Undo bring the changes back.
   * @param {object} events
   * @param {number | undefined} seconds
   */
  async replan(events, seconds) {
    const { run, store, chosen } = this.#context;
    // A planner is waiting, so it goes ahead of runs with the default priority.
    const json = {
      ...events,
      settings: seconds ? { time_limit_s: seconds } : undefined,
      priority: Math.max(run.priority ?? 0, 1),
    };
    const path = `runs/${run.id}/reschedule?chosen=${chosen()}`;
    // If the answer is lost in an outage, trying again must not make a second run.
    const body = path + JSON.stringify(json);
    if (this.#sent?.body !== body) this.#sent = { body, key: randomId() };
    const { id } = await call(path, { method: "POST", json, headers: { "Idempotency-Key": this.#sent.key } });
    store.settle({ form: null });
    this.discard();
    location.hash = `#/runs/${id}`;
  }

  /** Never that of a removed change, since what was typed into its form is kept under that. */
  #newId() {
    const all = this.#context.store.reachable.flatMap(({ changes }) => changes ?? []);
    return all.reduce((most, { id }) => Math.max(most, id), 0) + 1;
  }

  /**
   * @param {Question} question
   * @returns {Promise<Fault[]>}
   */
  async #faultsOf(question) {
    try {
      await this.#ask(question);
      return [];
    } catch (error) {
      if (!(error instanceof ApiError)) throw error;
      return isOutage(error) ? [] : error.faults;
    }
  }

  /**
   * A change is checked and then shown, with one request for both.
   * @param {Question} question
   */
  #ask(question) {
    const { run, signal } = this.#context;
    if (this.#latest?.question === JSON.stringify(question)) return this.#latest.answer;
    const answer = call(`runs/${run.id}/preview`, { method: "POST", json: question.events, signal });
    const asked = (this.#latest = { question: JSON.stringify(question), answer });
    answer.catch(() => this.#latest === asked && (this.#latest = null));
    return answer;
  }
}

function noop() {}

/**
 * A fault that a new change brings about in another. It must not be shown beside a field of the new one's form.
 * @param {Fault} fault
 * @param {Change | undefined} change
 * @returns {Fault}
 */
function ofOther(fault, change) {
  if (!change) return fault;
  return {
    ...fault,
    pointer: null,
    message: `“${change.text}” would no longer hold: ${fault.cause ?? fault.message}`,
  };
}
