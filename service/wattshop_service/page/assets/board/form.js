// The fields of one form, made anew from its entries each time that it is drawn.
// Each method adds a field and returns its value, which is undefined while the field is empty.

/** @import { Clock } from "../types.js" */
/** @import { Attributes, View } from "../ui/view.js" */
/** @import { Entries } from "./types.js" */

import { input, select } from "../ui/controls.js";
import { h } from "../ui/view.js";

/**
 * `api` lists the API's names for what the field holds, if its own name is not the only one.
 * @typedef {{ hint?: View, required?: boolean, api?: string[], isWide?: boolean }} Options
 */

/** @type {(clock: Clock, time: number) => string} */
export const momentText = (clock, time) => (clock.hasDates ? clock.local(time) : String(time));

/** @type {(clock: Clock, text: string) => number} */
export const momentOf = (clock, text) => (clock.hasDates ? clock.timeOf(text) : Number(text));

/** @type {(clock: Clock) => Attributes} */
export const momentType = (clock) =>
  clock.hasDates ? { type: "datetime-local", max: "9999-12-31T23:59" } : { type: "number", step: "any" };

export class Form {
  /** @type {View[]} */
  fields = [];
  /**
   * The entries with their defaults and times written out.
   * @type {Entries}
   */
  filled = {};
  /**
   * By the API's name.
   * @type {Record<string, string>}
   */
  labels = {};
  #entries;
  #onEdit;
  #times;

  /**
   * @param {Entries} entries
   * @param {{ clock: Clock, now: number, planNow: number }} times
   * @param {(name: string, text: string) => void} [onEdit]
   */
  constructor(entries, times, onEdit = () => {}) {
    this.#entries = entries;
    this.#times = times;
    this.#onEdit = onEdit;
  }

  /**
   * With `unknown`, any text but one of the `names` is refused in those words.
   * @param {string} name
   * @param {string} label
   * @param {Options & { initial?: string | null, names?: Iterable<string>, unknown?: string }} [options]
   */
  text(name, label, { initial, names, unknown, ...options } = {}) {
    const text = this.#take(name, initial ?? "");
    const known = [...(names ?? [])];
    const list = names && `names-${name}`;
    const complaint = unknown && text && !known.includes(text) ? unknown : "";
    const ref = (/** @type {HTMLInputElement | null} */ control) => control?.setCustomValidity(complaint);
    const control = this.#input(name, text, { required: true, autocomplete: "off", list, ref });
    // A list of thousands would be drawn again for each key.
    const matches = known.filter((each) => each.toLowerCase().includes(text.toLowerCase())).slice(0, 200);
    const suggestions =
      list &&
      h(
        "datalist",
        { id: list },
        matches.map((value) => h("option", { value })),
      );
    this.#add(name, label, [control, suggestions], options);
    return text;
  }

  /**
   * @param {string} name
   * @param {string} label
   * @param {Options & { min?: number | null, max?: number }} [options]
   */
  number(name, label, { min = 0, max, ...options } = {}) {
    const text = this.#take(name, "");
    const limits = { type: "number", step: "any", min, max, required: options.required };
    this.#add(name, label, this.#input(name, text, limits), options);
    return text === "" ? undefined : Number(text);
  }

  /**
   * @param {string} name
   * @param {string} label
   * @param {Options & { initial?: number }} [options]
   */
  moment(name, label, { initial, ...options } = {}) {
    const { clock, now, planNow } = this.#times;
    const text = this.#take(name, initial == null ? "" : momentText(clock, initial));
    this.#add(
      name,
      label,
      this.#input(name, text, { ...momentType(clock), required: options.required }),
      options,
    );
    if (text === "") return undefined;
    // The field drops seconds, and cannot tell the two hours apart that a clock change repeats.
    const meant = [initial, now, planNow].find((time) => time != null && momentText(clock, time) === text);
    return meant ?? momentOf(clock, text);
  }

  /**
   * Left empty, it is the time now when the form is submitted, and stays that.
   * @param {string} name
   * @param {string} label
   * @param {Options} [options]
   */
  momentOrNow(name, label, options) {
    const { clock, now } = this.#times;
    const time = this.moment(name, label, { hint: "Empty means now", ...options });
    if (time == null) this.filled[name] = momentText(clock, now);
    return time ?? now;
  }

  /**
   * @template Value
   * @param {string} name
   * @param {string} label
   * @param {{ key: string, label: string, value: Value }[]} choices
   * @param {Options & { initial?: string }} [options]
   * @returns {Value | undefined}
   */
  choice(name, label, choices, { initial, ...options } = {}) {
    const find = (/** @type {string | undefined} */ wanted) => choices.find(({ key }) => key === wanted);
    const chosen = find(this.#entries[name]) ?? find(initial) ?? choices.at(0);
    this.filled[name] = chosen?.key ?? "";
    const pairs = choices.map(({ key, label }) => /** @type {const} */ ([key, label]));
    const onEdit = (/** @type {string} */ key) => this.#onEdit(name, key);
    this.#add(name, label, select(pairs, this.filled[name], onEdit, { required: true }), options);
    return chosen?.value;
  }

  /**
   * One of a few fixed names, each with its label. The first is the default.
   * @template {string} Name
   * @param {string} name
   * @param {string} label
   * @param {Record<Name, string>} labels
   * @returns {Name}
   */
  oneOf(name, label, labels) {
    const choices = Object.entries(labels).map(([key, label]) => ({ key, label, value: key }));
    return /** @type {Name} */ (this.choice(name, label, choices));
  }

  /** @param {View} text */
  note(text) {
    this.fields.push(h("p.hint.whole-row", { key: "note", role: "status" }, text));
  }

  /** @type {(name: string, initial: string) => string} */
  #take(name, initial) {
    return (this.filled[name] = this.#entries[name] ?? initial);
  }

  /** @type {(name: string, text: string, attributes: Attributes) => View} */
  #input(name, text, attributes) {
    return input(text, (edited) => this.#onEdit(name, edited), attributes);
  }

  /** @type {(name: string, label: string, control: View, options: Options) => void} */
  #add(name, label, control, { hint, isWide, api = [] }) {
    for (const each of [name, ...api]) this.labels[each] ??= label;
    const parts = [h("span", label), control, hint && h("small", hint)];
    this.fields.push(h("label.field", { key: name, class: isWide && "whole-row" }, parts));
  }
}
