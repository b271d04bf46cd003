// What each machine, work centre or person does in one shift, to read or to print.

/** @import { RunContext, ShownPlan } from "./context.js" */
/** @import { OneList, ShiftEntry, ShiftLists } from "./shifts.js" */

import { call, download } from "../api.js";
import { button, field, fill, h, select } from "../dom.js";
import { action } from "../notices.js";
import { paged, table } from "../table.js";
import { number } from "../text/numbers.js";

const LISTS_ON_A_PAGE = 4;
const GROUPINGS = [
  ["machine", "Machine"],
  ["work_centre", "Work centre"],
  ["person", "Person"],
];
const FORMATS = { xlsx: "Excel", csv: "CSV" };

/** @type {Record<string, (entry: ShiftEntry) => string | undefined>} */
const COLUMNS = {
  From: (entry) => entry.start_text,
  To: (entry) => entry.end_text,
  Machine: (entry) => entry.machine,
  Task: (entry) => entry.task,
  // A lot's name says which order it is of.
  Order: ({ order, job }) => (job?.startsWith(`${order}/`) ? undefined : order),
  Job: (entry) => entry.job,
  Step: ({ operation, option }) => (option ? `${operation} (${option})` : operation),
  Part: (entry) => entry.part,
  Quantity: ({ quantity }) => (quantity == null ? undefined : number(quantity, 2)),
  Tool: (entry) => entry.tools?.join(", "),
  Load: (entry) => entry.load?.toString(),
  People: ({ people = {} }) =>
    Object.entries(people)
      .map(([name, amount]) => (amount === 1 ? name : `${name} (${number(amount, 2)})`))
      .join(", "),
  Due: (entry) => entry.due_text,
  Note: (entry) => entry.note,
};

/**
 * @param {OneList} list
 * @param {string} by
 * @param {string | null} [planName]
 */
function listView({ name, heading, entries }, by, planName) {
  const columns = Object.entries(COLUMNS)
    .filter(([title, text]) => entries.some(text) && (title !== "Machine" || by !== "machine"))
    .map(([title, text]) => ({
      title,
      cell: (/** @type {ShiftEntry} */ entry) =>
        h(title === "Note" ? "span.note" : "span", { class: entry.kind }, text(entry)),
    }));
  const head = h("h3", name, " ", h("small", heading, planName && ` · ${planName}`));
  return h("section.shift", head, table(`Shift list of ${name}`, columns, entries));
}

/**
 * @param {HTMLSelectElement} control
 * @param {string[][]} choices
 * @param {string} value
 */
function offer(control, choices, value) {
  fill(
    control,
    choices.map(([each, label]) => h("option", { value: each, selected: each === value }, label)),
  );
}

export class ShiftList {
  #context;
  #index = -1;
  /** @type {ShiftLists | null} */
  #day = null;
  #loading = new AbortController();
  /** @type {HTMLInputElement} */
  #date;
  /** @type {HTMLSelectElement} */
  #shift = select([], "", { onchange: () => this.#draw() });
  /** @type {HTMLSelectElement} */
  #name = select([], "", { onchange: () => this.#draw() });
  /** @type {HTMLSelectElement} */
  #by = select(GROUPINGS, "machine", { onchange: () => this.#load() });
  /** @type {HTMLInputElement} */
  #starts = h("input", { autocomplete: "off", onchange: () => this.#load() });
  #body = h("div.stack");

  /** @param {RunContext} context */
  constructor(context) {
    this.#context = context;
    const { hasDates } = context.clock;
    this.#date = h("input", { type: hasDates ? "date" : "number", onchange: () => this.#load() });
    const pickers = h(
      "div.shift-pickers",
      field(hasDates ? "Date" : "Day", this.#date),
      field("Shift", this.#shift),
      field("List by", this.#by),
      field("Only", this.#name),
      field("Shifts change at", this.#starts),
    );
    const saving = Object.entries(FORMATS).map(([format, label]) =>
      button(
        `Save as ${label}`,
        action(() => this.#save(format)),
      ),
    );
    const print = button("Print", () => this.#print(), { class: "primary" });
    this.element = h("div", pickers, h("div.actions", print, saving), this.#body);
  }

  /** @param {ShownPlan} plan */
  show({ index }) {
    if (index === this.#index && this.#day) return;
    this.#index = index;
    this.#load();
  }

  /** @param {Record<string, string>} more */
  #path(more = {}) {
    const given = { date: this.#date.value, by: this.#by.value, shift_starts: this.#starts.value.trim(), ...more };
    const query = new URLSearchParams(Object.entries(given).filter(([, value]) => value));
    return `runs/${this.#context.run.id}/shift-list?solution=${this.#index}&${query}`;
  }

  /** A whole day comes at once, so that another shift or name needs no request. */
  async #load() {
    this.#loading.abort();
    this.#loading = new AbortController();
    const signal = AbortSignal.any([this.#context.signal, this.#loading.signal]);
    this.#day = null;
    this.#body.ariaBusy = "true";
    try {
      this.#take(await call(this.#path(), { signal }));
    } catch (error) {
      if (signal.aborted) return;
      fill(this.#body, h("p.bad", { role: "alert" }, /** @type {Error} */ (error).message));
    }
    this.#body.ariaBusy = null;
  }

  /** @param {ShiftLists} day */
  #take(day) {
    this.#day = day;
    // Setting the same date again would interrupt whoever is typing it.
    if (this.#date.value !== day.date) this.#date.value = day.date;
    [this.#date.min, this.#date.max] = [day.first_date, day.last_date];
    const starts = day.shift_starts;
    this.#starts.placeholder = starts.length > 1 ? starts.join(", ") : "such as 06:00, 18:00";
    const ends = [...starts.slice(1), starts[0] === "00:00" ? "24:00" : starts[0]];
    const shifts = starts.map((start, place) => [String(place + 1), `${start} to ${ends[place]}`]);
    const busy = day.lists.find(({ entries }) => entries.some(({ job }) => job)) ?? day.lists[0];
    offer(this.#shift, shifts, this.#shift.value || String(busy?.shift ?? 1));
    offer(this.#name, [["", "All"], ...day.names.map((name) => [name, name])], this.#name.value);
    this.#draw();
  }

  get #lists() {
    const [shift, only] = [Number(this.#shift.value), this.#name.value];
    return this.#day?.lists.filter((list) => list.shift === shift && (!only || list.name === only)) ?? [];
  }

  #draw() {
    if (!this.#day) return;
    const { by, notes = [], lists: all } = this.#day;
    const render = (/** @type {OneList[]} */ page) => page.map((list) => listView(list, by));
    const isEmpty = !this.#lists.length;
    fill(
      this.#body,
      [...notes, ...(isEmpty && all.length ? ["Nothing is planned for this shift."] : [])].map((note) =>
        h("p.hint", note),
      ),
      !isEmpty && paged(this.#lists, LISTS_ON_A_PAGE, render),
    );
  }

  /** @param {string} format */
  #save(format) {
    const [shift, name] = [this.#shift.value, this.#name.value];
    return download(this.#path({ shift, name, format }), `shift-${this.#date.value}-${shift}.${format}`);
  }

  /** While this is in the document, the style sheet keeps everything else off the paper. */
  #print() {
    if (!this.#lists.length) return;
    const { name } = this.#context.run;
    const pages = h(
      "div.shift-pages",
      this.#lists.map((list) => listView(list, this.#by.value, name)),
    );
    document.querySelector(".shift-pages")?.remove();
    document.body.append(pages);
    addEventListener("afterprint", () => pages.remove(), { once: true });
    print();
  }
}
