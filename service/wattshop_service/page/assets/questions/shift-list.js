// What each machine, work centre or person does in one shift, to read or to print.

/** @import { ShiftEntry, ShiftList as OneList, ShiftLists } from "api" */
/** @import { PanelContext, ShownPlan } from "./context.js" */

import { call, download } from "../api.js";
import { action } from "../notices.js";
import { Entries } from "../run/entries.js";
import { Answer } from "../state/answer.js";
import { plainText } from "../text/messages.js";
import { number } from "../text/numbers.js";
import { input, select } from "../ui/controls.js";
import { paged, table } from "../ui/tables.js";
import { button, draw, field, h } from "../ui/view.js";
import { answerTo, failure } from "./asking.js";

const LISTS_ON_A_PAGE = 4;
/** @type {[string, string][]} */
const GROUPINGS = [
  ["machine", "Machine"],
  ["work_centre", "Work centre"],
  ["person", "Person"],
];
const FORMATS = { xlsx: "Excel", csv: "CSV" };
const LABELS = { date: "Date", shift_starts: "Shifts change at" };
const NO_ENTRIES = {
  date: /** @type {string | null} */ (null),
  shift: "",
  by: "machine",
  name: "",
  starts: "",
};

/** @type {Record<string, (entry: ShiftEntry) => string | null | undefined>} */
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
  People: ({ people }) =>
    Object.entries(people ?? {})
      .map(([name, amount]) => (amount === 1 ? name : `${name} (${number(amount, 2)})`))
      .join(", "),
  Due: (entry) => entry.due_text,
  Note: (entry) => entry.note,
};

/**
 * A load is run and attended once. So its first line has its times and the most of each person that any of its
 * jobs needs, and its other lines have neither.
 * @param {ShiftEntry[]} entries
 * @returns {ShiftEntry[]}
 */
function withLoadsOnce(entries) {
  /** @param {ShiftEntry} entry */
  const loadOf = (entry) => (entry.kind === "work" && entry.load ? `${entry.load} ${entry.machine}` : entry);
  return [...Map.groupBy(entries, loadOf).values()].flatMap((own) => {
    const needs = own.flatMap(({ people }) => Object.entries(people ?? {})).sort(([, a], [, b]) => a - b);
    const others = own
      .slice(1)
      .map((entry) => ({ ...entry, start_text: "", end_text: "", task: "Same load", people: null }));
    return [{ ...own[0], people: Object.fromEntries(needs) }, ...others];
  });
}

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
  return h("section.shift", head, table(`Shift list of ${name}`, columns, withLoadsOnce(entries)));
}

/** @param {ShiftLists} day */
function shiftChoices({ shift_starts: starts }) {
  const ends = [...starts.slice(1), starts[0] === "00:00" ? "24:00" : starts[0]];
  return starts.map(
    (start, place) => /** @type {const} */ ([String(place + 1), `${start} to ${ends[place]}`]),
  );
}

/**
 * The entered shift and name if this day has them, and otherwise its first shift with work, and everyone.
 * @param {ShiftLists | null} day
 * @param {{ shift: string, name: string }} entered
 */
function picked(day, entered) {
  const { lists = [], names = [], shift_starts: starts = [] } = day ?? {};
  const busy = lists.find(({ entries }) => entries.some(({ job }) => job)) ?? lists.at(0);
  const shift = starts[Number(entered.shift) - 1] ? entered.shift : String(busy?.shift ?? 1);
  const name = names.includes(entered.name) ? entered.name : "";
  return {
    shift,
    name,
    lists: lists.filter((list) => list.shift === Number(shift) && (!name || list.name === name)),
  };
}

export class ShiftList {
  #context;
  #entries;
  /** @type {Answer<string, ShiftLists>} A whole day comes at once, so that another shift or name needs no request. */
  #day;

  /** @param {PanelContext} context */
  constructor(context) {
    const { store, signal, redraw } = context;
    this.#context = context;
    this.#entries = new Entries(store, "questions", "shifts", NO_ENTRIES, redraw);
    this.#day = new Answer((path, signal) => call(path, { signal }), signal, redraw);
  }

  /** @param {ShownPlan} plan */
  view({ index }) {
    const day = answerTo(this.#day, this.#path(index));
    const { shift, name, lists } = picked(day, this.#entries.values);
    const saving = Object.entries(FORMATS).map(([format, label]) => {
      const save = () =>
        day && download(this.#path(index, { shift, name, format }), `shift-${day.date}-${shift}.${format}`);
      return button(`Save as ${label}`, action(save), { "aria-disabled": !day });
    });
    const print = button("Print", () => this.#print(lists), {
      class: "primary",
      "aria-disabled": !lists.length,
    });
    const clear = button("Clear my choices", () => this.#entries.clear(), {
      "aria-disabled": this.#entries.isEmpty,
    });
    const problem = failure(this.#day, LABELS);
    const content = h("div.stack", { "aria-busy": !day }, this.#lists());
    return h("div", this.#pickers(), h("div.actions", print, saving, clear), problem ?? content);
  }

  /** They go by the latest day that came, so that they stay as they are while another is on its way. */
  #pickers() {
    const [day, entered, { hasDates }] = [this.#day.value, this.#entries.values, this.#context.clock];
    const { shift, name } = picked(day, entered);
    /** @param {keyof NO_ENTRIES} entry */
    const edit = (entry) => (/** @type {string} */ text) => this.#entries.set({ [entry]: text });
    const names = (day?.names ?? []).map((each) => /** @type {const} */ ([each, each]));
    const starts = day?.shift_starts ?? [];
    const dates = { type: hasDates ? "date" : "number", min: day?.first_date, max: day?.last_date };
    const placeholder = starts.length > 1 ? starts.join(", ") : "such as 06:00, 18:00";
    return h(
      "div.shift-pickers",
      field(hasDates ? LABELS.date : "Day", input(entered.date ?? day?.date ?? "", edit("date"), dates)),
      field("Shift", select(day ? shiftChoices(day) : [], shift, edit("shift"))),
      field("List by", select(GROUPINGS, entered.by, edit("by"))),
      field("Only", select([["", "All"], ...names], name, edit("name"))),
      field(LABELS.shift_starts, input(entered.starts, edit("starts"), { autocomplete: "off", placeholder })),
    );
  }

  #lists() {
    const day = this.#day.value;
    if (!day) return null;
    const { shift, name, lists } = picked(day, this.#entries.values);
    const notes = [
      ...(day.notes ?? []),
      ...(day.lists.length && !lists.length ? ["Nothing is planned for this shift."] : []),
    ];
    const key = JSON.stringify([day.date, day.by, shift, name]);
    return [
      notes.map((note) => h("p.hint", plainText(note, LABELS))),
      paged(lists, LISTS_ON_A_PAGE, (page) => page.map((list) => listView(list, day.by)), { key }),
    ];
  }

  /**
   * @param {number} index
   * @param {Record<string, string>} more
   */
  #path(index, more = {}) {
    const { date, by, starts } = this.#entries.values;
    const given = { date: date ?? "", by, shift_starts: starts.trim(), ...more };
    const query = new URLSearchParams(Object.entries(given).filter(([, value]) => value));
    return `runs/${this.#context.run.id}/shift-list?solution=${index}&${query}`;
  }

  /**
   * While the pages are in the document, the style sheet keeps everything else off the paper.
   * @param {OneList[]} lists
   */
  #print(lists) {
    if (!lists.length) return;
    const pages = Object.assign(document.createElement("div"), { className: "shift-pages" });
    draw(
      pages,
      lists.map((list) => listView(list, this.#entries.values.by, this.#context.run.name)),
    );
    document.querySelector(".shift-pages")?.remove();
    document.body.append(pages);
    addEventListener("afterprint", () => pages.remove(), { once: true });
    print();
  }
}
