// The verdict of a what-if, at the top of its run's page.

/** @import { Difference, WhatIf } from "api" */
/** @import { Clock } from "../types.js" */
/** @import { Column } from "../ui/tables.js" */

import { plainText } from "../text/messages.js";
import { amount, count } from "../text/numbers.js";
import { table } from "../ui/tables.js";
import { card, h, remarks } from "../ui/view.js";

/** @satisfies {Record<string, [label: string, unit: string | null]>} A unit of null is a length of time. */
const FIGURES = {
  bill: ["Whole bill", ""],
  carbon_kg: ["Carbon", " kg"],
  tardiness: ["Weighted lateness", null],
  late_jobs: ["Late jobs", ""],
  overrun: ["Past deadlines", null],
  energy_kwh: ["Energy of the plan", " kWh"],
  makespan: ["Makespan", null],
  demand_kw: ["Peak demand", " kW"],
};
const FINDINGS = {
  lower: ["span.good", "Lower"],
  higher: ["span.bad", "Higher"],
  same: ["span", "The same"],
  unclear: ["span", "Too small to tell"],
};

/** @typedef {Difference & { label: string, text: (value: number) => string }} Row */

/**
 * @param {WhatIf | null | undefined} whatIf
 * @param {Clock} clock
 */
export function whatIfCard(whatIf, clock) {
  if (!whatIf) return null;
  const rows = Object.entries(FIGURES).flatMap(([name, [label, unit]]) => {
    const found = whatIf[/** @type {keyof typeof FIGURES} */ (name)];
    /** @param {number} value */
    const text = (value) => (unit === null ? clock.duration(value) : amount(value) + unit);
    return found ? [{ ...found, label, text }] : [];
  });
  /** @type {(row: Row, value: number) => string} */
  const signed = (row, value) => (value > 0 ? "+" : "") + row.text(value);
  /** @type {Column<Row>[]} */
  const columns = [
    { title: "Figure", cell: (row) => row.label },
    { title: "Difference", numeric: true, cell: (row) => signed(row, row.difference) },
    { title: "Finding", cell: ({ finding }) => h(FINDINGS[finding][0], FINDINGS[finding][1]) },
    {
      title: `Range of ${count(whatIf.pairs, "pair")}`,
      numeric: true,
      cell: (row) => [...new Set([signed(row, row.least), signed(row, row.most)])].join(" to "),
    },
    { title: "Without", numeric: true, cell: (row) => row.text(row.without_changes) },
    { title: "With", numeric: true, cell: (row) => row.text(row.with_changes) },
  ];
  const notes = [...whatIf.notes, `The figures with the changes are those of plan ${whatIf.solution + 1}.`];
  const parts = [
    h("p.answer", h("strong", whatIf.summary)),
    remarks("Changes", whatIf.changes),
    table("Differences", columns, rows),
    h("p.hint", plainText(notes.join(" "))),
  ];
  return card("What if", h("div.stack", parts));
}
