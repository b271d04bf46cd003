// Takes files to compare a plan with, and the settings for what they leave open. Both are kept until removed.

/** @import { PanelContext } from "./context.js" */

import { ApiError, call, request, save } from "../api.js";
import { showAlert } from "../notices.js";
import { Entries } from "../run/entries.js";
import { bytesOf, deleteBytes, keepBytes } from "../start/file-bytes.js";
import { Answer } from "../state/answer.js";
import { faultText } from "../text/messages.js";
import { input, select } from "../ui/controls.js";
import { outage } from "../ui/status.js";
import { button, field, h, remarks } from "../ui/view.js";
import { answerTo } from "./asking.js";

/** @typedef {{ label: string, choices?: Record<string, string>, hint?: string, isList?: boolean }} Setting */
/** @typedef {{ name: string, label: string, hint: string, multiple?: boolean, settings: Record<string, Setting> }} Kind */
/** @typedef {{ id: string, name: string }} KeptFile */
/** @typedef {{ files: KeptFile[], settings: Record<string, string> }} Given */

/** @type {Given} */
const NO_ENTRIES = { files: [], settings: {} };
/** @type {Record<string, Setting>} */
const SPELLING = {
  date_order: { label: "Dates", choices: { dmy: "Day first", mdy: "Month first", ymd: "Year first" } },
  decimal: { label: "Decimal mark", choices: { point: "Point", comma: "Comma" } },
  encoding: { label: "Encoding", hint: "Such as cp1252" },
};

/** @template Value What the server says of the files. */
export class FileForm {
  /** @type {Record<string, string>} By the API's name for a setting. */
  labels;
  #kind;
  #settings;
  #context;
  #entries;
  /** @type {Answer<Given & { path: string, plan?: number }, Value>} */
  #answer;
  #path = "";
  #wereSettingsNeeded = false;

  /**
   * @param {Kind} kind
   * @param {PanelContext} context
   */
  constructor(kind, context) {
    const { store, signal, redraw } = context;
    this.#kind = kind;
    this.#context = context;
    this.#settings = Object.entries({ ...kind.settings, ...SPELLING });
    this.labels = Object.fromEntries(this.#settings.map(([name, { label }]) => [name, label]));
    this.#entries = new Entries(store, "questions", kind.name, NO_ENTRIES, redraw);
    this.#answer = new Answer(
      async (given, signal) => call(given.path, { method: "POST", body: await this.#body(given), signal }),
      signal,
      redraw,
    );
  }

  /**
   * Posts the files to `path`, and again whenever they, their settings or `plan` change.
   * @param {string} path
   * @param {number} [plan]
   */
  answerFrom(path, plan) {
    const given = this.#entries.values;
    this.#path = path;
    return answerTo(this.#answer, given.files.length ? { ...given, path, plan } : null);
  }

  /**
   * The same answer as a workbook.
   * @param {string} name
   */
  async download(name) {
    const path = `${this.#path}${this.#path.includes("?") ? "&" : "?"}format=xlsx`;
    const response = await request(path, { method: "POST", body: await this.#body(this.#entries.values) });
    save(await response.blob(), name);
  }

  view() {
    const [{ label, hint, multiple }, { files, settings }] = [this.#kind, this.#entries.values];
    const faults = (this.#answer.status === "refused" && this.#answer.error?.faults) || [];
    // They stay open once the fault is settled, since the planner may still be typing there.
    this.#wereSettingsNeeded ||=
      faults.some((fault) => fault.settled_by) || Object.values(settings).some(Boolean);
    const picker = h("input", {
      type: "file",
      multiple,
      onchange: (/** @type {Event} */ event) => this.#take(event),
    });
    const listed = files.map((file) => {
      const named = { class: "link", "aria-label": `Remove ${file.name}` };
      return h(
        "li",
        { key: file.name },
        file.name,
        " ",
        button("Remove", () => this.#keep(files.filter((each) => each !== file)), named),
      );
    });
    const isUnset = !Object.values(settings).some(Boolean);
    const clear = button("Clear the settings", () => this.#entries.set({ settings: {} }), {
      "aria-disabled": isUnset,
    });
    const messages = faults.map((fault) => faultText(fault, undefined, this.labels));
    return h(
      "div.stack.file-form",
      field(label, picker, hint),
      files.length > 0 && h("ul.kept-files", { "aria-label": "Files given" }, listed),
      h(
        "details",
        { open: this.#wereSettingsNeeded },
        h("summary", "File settings"),
        h("div.file-settings", this.#fields()),
        clear,
      ),
      this.#answer.status === "waiting" && h("p.hint", "Comparing…"),
      h("div", { role: "alert" }, remarks("The file was not read", messages, "warning")),
      outage(this.#answer),
    );
  }

  #fields() {
    return this.#settings.map(([name, { label, choices, hint }]) => {
      const text = this.#entries.values.settings[name] ?? "";
      /** @param {string} edited */
      const onEdit = (edited) =>
        this.#entries.set({ settings: { ...this.#entries.values.settings, [name]: edited } });
      const control = choices
        ? select([["", "As the file shows"], ...Object.entries(choices)], text, onEdit)
        : input(text, onEdit);
      return field(label, control, hint);
    });
  }

  /**
   * Where several files are read together they add up, and one replaces only another of its name.
   * @param {Event} event
   */
  async #take({ currentTarget }) {
    const picker = /** @type {HTMLInputElement} */ (currentTarget);
    const picked = [...(picker.files ?? [])];
    picker.value = ""; // So that the same file can be picked again once it is mended.
    for (const file of picked) {
      const bytes = await file.arrayBuffer().catch(() => null);
      if (!bytes) {
        showAlert(new ApiError(400, `The browser cannot read ${file.name}.`));
        continue;
      }
      const id = await keepBytes(bytes, this.#context.run.id);
      const others = this.#entries.values.files.filter(
        ({ name }) => this.#kind.multiple && name !== file.name,
      );
      this.#keep([...others, { id, name: file.name }]);
    }
  }

  /** @param {KeptFile[]} files */
  #keep(files) {
    const removed = this.#entries.values.files.filter(({ id }) => !files.some((file) => file.id === id));
    this.#entries.set({ files });
    for (const { id } of removed) deleteBytes(id);
  }

  /** @param {Given} given */
  async #body({ files, settings }) {
    const form = new FormData();
    for (const { id, name } of files) {
      const bytes = await bytesOf(id);
      if (!bytes)
        throw new ApiError(410, `The browser no longer has its copy of ${name}. Pick the file again.`);
      form.append(this.#kind.name, bytes, name);
    }
    for (const [name, { isList }] of this.#settings) {
      const text = settings[name] ?? "";
      for (const entry of isList ? text.split(";") : [text]) form.append(name, entry.trim());
    }
    return form;
  }
}
