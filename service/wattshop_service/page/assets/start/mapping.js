// Lets the planner say what each table and column holds, beside what was read.

/** @import { ColumnPreview, FieldHelp, ImportPreview, Problem, TablePreview } from "api" */
/** @import { Answer } from "../state/answer.js" */
/** @import { View } from "../ui/view.js" */
/** @import { Standing } from "./answers.js" */
/** @import { StartStore } from "./entries.js" */
/** @import { Upload } from "./requests.js" */

import { plainText } from "../text/messages.js";
import { count } from "../text/numbers.js";
import { select } from "../ui/controls.js";
import { table } from "../ui/tables.js";
import { button, field, h } from "../ui/view.js";
import { inForce, subjectOf, withAnswer, withoutAnswer } from "./answers.js";
import { LABELS, partsOf, roleText, spaced } from "./options.js";
import { stepTable } from "./steps.js";

/** @typedef {[value: string, label: string][]} Choices */

/** @type {Choices} */
const UNITS = [
  ["", "unit…"],
  ["s", "seconds"],
  ["min", "minutes"],
  ["h", "hours"],
  ["days", "days"],
];

/** @type {(answer: Standing | undefined) => (string | undefined)[]} */
const fieldAndUnit = (answer) => (answer ? partsOf(answer.value).meaning.split(/ \(|\)/) : []);

/**
 * A list shows the planner's answer if there is one, and else what the reader made of the column. An answer
 * changes no other, so passing through a list with the arrow keys does no harm.
 */
class Meanings {
  #store;
  #answers;

  /** @param {StartStore} store */
  constructor(store) {
    this.#store = store;
    this.#answers = new Map(inForce(store.state).map((answer) => [subjectOf(answer), answer]));
  }

  /** @type {(option: string, key: string) => Standing | undefined} */
  #standing(option, key) {
    return this.#answers.get(subjectOf({ option, value: `${key}=` }));
  }

  /** @type {(option: string, key: string) => Standing | undefined} */
  #answer(option, key) {
    const answer = this.#standing(option, key);
    return answer?.given && answer;
  }

  /** @type {(option: string, key: string, meaning: string, file: string, unit?: string) => void} */
  #set(option, key, meaning, file, unit) {
    const edit = withAnswer(this.#store.state, option, `${key}=${meaning}`, file, unit);
    this.#store.edit(edit, `${option} ${key}`);
  }

  /** @type {(answer: Standing | undefined, label: string) => View} */
  #takeBack(answer, label) {
    if (!answer) return null;
    const remove = () => this.#store.edit(withoutAnswer(this.#store.state, answer));
    return button("Take back", remove, { class: "link", "aria-label": `Take back the answer for ${label}` });
  }

  /** @type {(preview: TablePreview, roles: ImportPreview["roles"]) => View} */
  table(preview, roles) {
    const { file, name, role, rows, columns } = preview;
    const answer = this.#answer("tables", name);
    /** @type {Choices} */
    const choices = Object.keys(roles).map((each) => [each, roleText(each)]);
    const holds = select(
      [["ignore", "nothing to read"], ...choices],
      answer ? partsOf(answer.value).meaning : (role ?? "ignore"),
      (meaning) => this.#set("tables", name, meaning, file),
      { "aria-label": `What ${name} holds` },
    );
    const first = {
      title: "Column, and its first cells",
      cell: (/** @type {ColumnPreview} */ { header, cells }) => [
        header,
        h("span.cells", cells.filter(Boolean).join(" · ")),
      ],
    };
    const second = {
      title: "Read as",
      cell: (/** @type {ColumnPreview} */ column) => this.#column(column, preview, roles[role ?? ""]),
    };
    return h(
      "div.stack",
      { key: `${file} ${name}` },
      h("h3", `${name} (${count(rows, "row")})`),
      h("div.meaning", field("Holds", holds), this.#takeBack(answer, name)),
      columns.length > 0 && table(`Columns of ${name}`, role ? [first, second] : [first], columns),
    );
  }

  /** @type {(column: ColumnPreview, preview: TablePreview, fields: FieldHelp[]) => View} */
  #column(column, { file, name: tableName }, fields) {
    const label = `${column.header} in ${tableName}`;
    const answer = this.#answer("columns", column.key);
    const [given, givenUnit] = fieldAndUnit(answer);
    const isMachine = Boolean(column.machine) && !answer;
    const chosen = given ?? (isMachine ? "" : (column.field ?? "ignore"));
    /** @type {Choices} */
    const choices = [
      ["ignore", "not read"],
      ...fields.map(({ name }) => /** @type {Choices[0]} */ ([name, spaced(name)])),
    ];
    if (isMachine) choices.unshift(["", "times of this machine"]);
    const help = fields.find(({ name }) => name === chosen);
    /** @type {(field: string, unit?: string) => void} */
    const set = (field, unit) => {
      const hasUnit = unit && fields.some(({ name, is_time }) => name === field && is_time);
      this.#set("columns", column.key, hasUnit ? `${field} (${unit})` : field, file, unit);
    };
    const keptUnit = answer?.given?.unit ?? fieldAndUnit(this.#standing("columns", column.key))[1];
    const unit = givenUnit ?? (column.field === chosen ? column.time_unit : null) ?? "";
    return h(
      "div.meaning",
      { title: help?.help },
      select(choices, chosen, (field) => set(field, keptUnit), { "aria-label": label }),
      help?.is_time &&
        select(UNITS, unit, (to) => set(chosen, to), {
          "aria-label": `Unit of ${label}`,
        }),
      this.#takeBack(answer, label),
    );
  }
}

/**
 * @param {StartStore} store
 * @param {Answer<Upload, ImportPreview>} preview
 * @param {Problem | undefined} problem Absent while the files are refused.
 */
export function mapping(store, { value, status, error }, problem) {
  const isOpen = Boolean(store.state.showsColumns);
  const toggle = () => store.set({ showsColumns: !isOpen });
  const meanings = new Meanings(store);
  const tables = h(
    "div.stack",
    { "aria-busy": status === "waiting" },
    status === "refused" && h("p.hint", plainText(error?.message ?? "", LABELS)),
    value?.tables.length === 0 && h("p.hint", "This file is no table, so it has no columns to choose."),
    value?.tables.map((each) => meanings.table(each, value.roles)),
  );
  const read = () =>
    problem ? stepTable(problem) : h("p.hint", "Nothing yet: settle the faults above first.");
  return [
    h("div", button(LABELS.columns, toggle, { class: "disclosure", "aria-expanded": isOpen })),
    isOpen && h("div.mapping", tables, h("div.stack", h("h3", "What was read"), read())),
  ];
}
