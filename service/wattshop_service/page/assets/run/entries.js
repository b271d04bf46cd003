// One card's or tab's share of the run's state.

/** @import { Store } from "../state/store.js" */
/** @import { RunState } from "./state.js" */

/** @typedef {Store<RunState>} RunStore */

/** @template {Record<string, unknown>} Values */
export class Entries {
  #store;
  #field;
  #name;
  #initial;

  /**
   * @param {RunStore} store
   * @param {"questions" | "seen"} field
   * @param {string} name
   * @param {Values} initial
   * @param {() => void} onChange Called for a change to this share alone, wherever it was made.
   */
  constructor(store, field, name, initial, onChange) {
    this.#store = store;
    this.#field = field;
    this.#name = name;
    this.#initial = initial;
    let known = this.#entered;
    store.subscribe(() => {
      if (known === this.#entered) return;
      known = this.#entered;
      onChange();
    });
  }

  /** @returns {Partial<Values> | undefined} */
  get #entered() {
    return this.#store.state[this.#field][this.#name];
  }

  /** @returns {Values} */
  get values() {
    return { ...this.#initial, ...this.#entered };
  }

  get isEmpty() {
    return JSON.stringify(this.values) === JSON.stringify(this.#initial);
  }

  /** @param {Partial<Values>} values */
  set(values) {
    this.#write({ ...this.#entered, ...values });
  }

  clear() {
    this.#write(undefined);
  }

  /** @param {Partial<Values> | undefined} entered */
  #write(entered) {
    this.#store.set({ [this.#field]: { ...this.#store.state[this.#field], [this.#name]: entered } });
  }
}
