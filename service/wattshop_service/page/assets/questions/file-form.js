// Takes a file to compare a plan with, and the settings for what that file leaves open.

import { button, field, h, select } from "../dom.js";
import { remarks } from "../notices.js";

/** @typedef {{ label: string, choices?: Record<string, string>, hint?: string, isList?: boolean }} Setting */
/** @typedef {{ name: string, label: string, hint: string, multiple?: boolean, settings: Record<string, Setting> }} Kind */

/** @type {Record<string, Setting>} */
const SPELLING = {
  date_order: { label: "Dates", choices: { dmy: "Day first", mdy: "Month first", ymd: "Year first" } },
  decimal: { label: "Decimal mark", choices: { point: "Point", comma: "Comma" } },
  encoding: { label: "Encoding", hint: "Such as cp1252" },
};

export class FileForm {
  #settings;
  #file;
  #folded;

  /**
   * @param {Kind} kind
   * @param {() => void} onChange
   */
  constructor({ name, label, hint, multiple, settings }, onChange) {
    this.#settings = { ...settings, ...SPELLING };
    // Picking the same file again, once it is mended, counts as cancelling.
    this.#file = h("input", { type: "file", name, multiple, oncancel: onChange });
    const fields = Object.entries(this.#settings).map(([name, { label, choices, hint }]) => {
      const options = choices && [["", "As the file shows"], ...Object.entries(choices)];
      return field(label, options ? select(options, "", { name }) : h("input", { name }), hint);
    });
    const clear = () => {
      this.element.reset();
      onChange();
    };
    const more = [h("div.file-settings", fields), button("Remove the file and its settings", clear)];
    this.#folded = h("details", h("summary", "File settings"), more);
    /** @param {Event} event */
    const onsubmit = (event) => event.preventDefault();
    this.element = h("form.stack.file-form", { onchange: onChange, onsubmit }, field(label, this.#file, hint), this.#folded);
  }

  /** Undefined without a file. */
  body() {
    if (!this.#file.files.length) return undefined;
    const form = new FormData(this.element);
    for (const name of Object.keys(this.#settings).filter((name) => this.#settings[name].isList)) {
      const entries = String(form.get(name)).split(";");
      form.delete(name);
      for (const entry of entries) form.append(name, entry.trim());
    }
    return form;
  }

  /**
   * The server names a setting as its API does.
   * @param {string} message
   */
  withLabels(message) {
    return message.replace(/`(\w+)`/g, (all, name) => (this.#settings[name] ? `“${this.#settings[name].label}”` : all));
  }

  /**
   * Lists why the file was refused, and opens the settings if one of them would help.
   * @param {{ message: string, settled_by?: string }[]} faults
   */
  refusal(faults) {
    this.#folded.open ||= faults.some((fault) => fault.settled_by);
    const messages = faults.map(({ message }) => this.withLabels(message));
    return remarks("The file was not read", messages, "warning");
  }
}
