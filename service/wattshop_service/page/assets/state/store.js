// The one state of a screen: plain JSON, which controls write as they are edited and every request reads.
// The browser stores each edit at once, so it outlasts a reload, Back, a closed tab and an outage.

import { showNotice } from "../notices.js";
import { isSame } from "./values.js";

const PREFIX = "wattshop.state.";
const MOST_STEPS = 100;
const NOT_STORED =
  "The browser has no room to keep your entries. They are lost if you reload or leave this page.";

/**
 * The values that undoing or redoing puts in place.
 * @template State
 * @typedef {{ values: Partial<State>, name?: string }} Step
 */

/** @type {(storage: Storage, key: string) => Record<string, any>} */
function read(storage, key) {
  try {
    return JSON.parse(storage.getItem(key) ?? "{}") ?? {};
  } catch {
    return {};
  }
}

/**
 * Drops a screen's state for good, such as that of a deleted run.
 * @param {string} name
 */
export function forgetState(name) {
  for (const storage of [localStorage, sessionStorage]) storage.removeItem(PREFIX + name);
}

/** Makes room by dropping every screen's stored steps. Their entries stay. */
function forgetSteps() {
  for (const key of Object.keys(localStorage).filter((key) => key.startsWith(PREFIX))) {
    const { state = {} } = read(localStorage, key);
    if (Object.keys(state).length) localStorage.setItem(key, JSON.stringify({ state }));
    else localStorage.removeItem(key);
  }
}

/** @template {Record<string, unknown>} State */
export class Store {
  /** @type {Readonly<State>} */
  state;
  /** @type {Step<State>[]} */
  #done = [];
  /** @type {Step<State>[]} */
  #undone = [];
  /** @type {Set<() => void>} */
  #listeners = new Set();
  #key;
  #initial;
  #ofTab;

  /**
   * All tabs share the state, so that none overwrites another's entries. Only the fields `ofTab`, such as
   * which dialog is open, are each tab's own.
   * @param {string} name
   * @param {State} initial
   * @param {{ signal: AbortSignal, ofTab?: (keyof State)[] }} options
   */
  constructor(name, initial, { signal, ofTab = [] }) {
    this.#key = PREFIX + name;
    this.#initial = initial;
    this.#ofTab = new Set(ofTab);
    this.state = this.#load();
    /** @param {StorageEvent} event */
    const onOtherTab = ({ key, storageArea }) => {
      if (key !== this.#key || storageArea !== localStorage) return;
      this.state = this.#load();
      this.#tell();
    };
    addEventListener("storage", onOtherTab, { signal });
    signal.addEventListener("abort", () => this.#listeners.clear());
  }

  get canUndo() {
    return this.#done.length > 0;
  }

  get canRedo() {
    return this.#undone.length > 0;
  }

  /** @param {() => void} listener Called after every change. */
  subscribe(listener) {
    this.#listeners.add(listener);
  }

  /**
   * A step that can be undone. Edits in a row with the same `name`, such as the keys typed into one field,
   * are one step.
   * @param {Partial<State>} values
   * @param {string} [name]
   */
  edit(values, name) {
    const before = this.#valuesLike(values);
    if (isSame(before, values)) return;
    const last = this.#done.at(-1);
    if (last && name && last.name === name && !this.canRedo) last.values = { ...before, ...last.values };
    else this.#done = [...this.#done, { values: before, name }].slice(-MOST_STEPS);
    this.#undone = [];
    this.set(values);
  }

  /**
   * A change that is no step, and that undoing leaves alone.
   * @param {Partial<State>} values
   */
  set(values) {
    this.state = { ...this.state, ...values };
    this.#save();
    this.#tell();
  }

  undo() {
    this.#move(this.#done, this.#undone);
  }

  redo() {
    this.#move(this.#undone, this.#done);
  }

  /**
   * Sets the values and forgets every step, once the entries have been acted on.
   * @param {Partial<State>} values
   */
  settle(values) {
    [this.#done, this.#undone] = [[], []];
    this.set(values);
  }

  /** The present values, and all that undoing or redoing could bring back. */
  get reachable() {
    return [this.state, ...[...this.#done, ...this.#undone].map(({ values }) => values)];
  }

  /** @type {(from: Step<State>[], to: Step<State>[]) => void} */
  #move(from, to) {
    const step = from.pop();
    if (!step) return;
    to.push({ values: this.#valuesLike(step.values) });
    this.set(step.values);
  }

  /** @param {Partial<State>} values */
  #valuesLike(values) {
    const entries = Object.keys(values).map((name) => [name, this.state[name]]);
    return /** @type {Partial<State>} */ (Object.fromEntries(entries));
  }

  #tell() {
    for (const listener of this.#listeners) listener();
  }

  /** @returns {State} */
  #load() {
    const { state, done = [], undone = [] } = read(localStorage, this.#key);
    [this.#done, this.#undone] = [done, undone];
    return { ...this.#initial, ...state, ...read(sessionStorage, this.#key).state };
  }

  #save() {
    const entered = Object.entries(this.state).filter(([name, value]) => !isSame(value, this.#initial[name]));
    /** @type {(storage: Storage, steps?: object) => boolean} */
    const write = (storage, steps) => {
      const own = entered.filter(([name]) => this.#ofTab.has(name) === (storage === sessionStorage));
      try {
        if (own.length || steps)
          storage.setItem(this.#key, JSON.stringify({ state: Object.fromEntries(own), ...steps }));
        else storage.removeItem(this.#key);
        return true;
      } catch {
        return false;
      }
    };
    const steps = this.canUndo || this.canRedo ? { done: this.#done, undone: this.#undone } : undefined;
    // If room is short, the entries matter more than the way back.
    let isStored = write(localStorage, steps);
    if (!isStored) {
      forgetSteps();
      isStored = write(localStorage, steps) || write(localStorage);
    }
    if (!(isStored && write(sessionStorage))) showNotice(NOT_STORED);
  }
}
