// What the list of runs and a plan's history both say of a run.

/** @import { Run, Values } from "api" */
/** @import { Column } from "../ui/tables.js" */

import { Clock } from "../text/clock.js";
import { MEASURES, valueText } from "../text/measures.js";
import { plainText } from "../text/messages.js";
import { capitalised } from "../text/numbers.js";
import { h } from "../ui/view.js";
import { newsOf } from "./names.js";

const CREATED = new Intl.DateTimeFormat("en-GB", { dateStyle: "medium", timeStyle: "short" });
const SENTENCES_IN_SIGHT = 2;

/** @typedef {{ run: Run, values: Values | null }} Row */

/** @param {Run} run */
export const createdText = (run) => CREATED.format(new Date(run.created_at));

/** @param {Run} run */
export const statusMark = ({ status }) => h("span.status", { class: status }, capitalised(status));

/** @param {Run} run */
export function newsView(run) {
  // A replan's sentences begin with ids, which must stay as they are.
  const lines = newsOf(run).map((line) => h("div", run.what_if_of ? plainText(line) : line));
  if (!lines.length) return null;
  const folded = lines.length > SENTENCES_IN_SIGHT + 1 ? lines.splice(SENTENCES_IN_SIGHT) : null;
  return h("div.news", lines, folded && h("details", h("summary.hint", "More news"), folded));
}

/**
 * A column for each of `names`, and one for missed deadlines if a row has any.
 * @param {string[]} names
 * @param {Row[]} rows
 * @returns {Column<Row>[]}
 */
export function valueColumns(names, rows) {
  const missed = rows.some(({ values }) => values?.overrun) ? ["overrun"] : [];
  return [...new Set([...names, ...missed])].map((name) => ({
    title: MEASURES[name].label,
    numeric: true,
    cell: ({ run, values }) => {
      const value = values?.[/** @type {keyof Values} */ (name)];
      return value == null ? "–" : valueText(name, value, new Clock(run));
    },
  }));
}
