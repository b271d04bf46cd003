// The verdict of a what-if, at the top of its run's page.

/** @import { Clock } from "../types.js" */
/** @import { Difference, Figure, WhatIf } from "../questions/what-if-types.js" */

import { card, h } from "../dom.js";
import { table } from "../table.js";
import { amount, count } from "../text/numbers.js";

/** @type {Record<Figure, [label: string, unit: string | null]>} A unit of null is a length of time. */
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
 * @param {WhatIf | undefined} whatIf
 * @param {Clock} clock
 */
export function whatIfCard(whatIf, clock) {
  if (!whatIf) return null;
  const rows = Object.entries(FIGURES).flatMap(([name, [label, unit]]) => {
    const found = whatIf[/** @type {Figure} */ (name)];
    const text = (/** @type {number} */ value) => (unit === null ? clock.duration(value) : amount(value, 4) + unit);
    return found ? [{ ...found, label, text }] : [];
  });
  const signed = (/** @type {Row} */ row, /** @type {number} */ value) => (value > 0 ? "+" : "") + row.text(value);
  /** @type {import("../types.js").Column<Row>[]} */
  const columns = [
    { title: "Figure", cell: (row) => row.label },
    { title: "Difference", numeric: true, cell: (row) => signed(row, row.difference) },
    { title: "Finding", cell: ({ finding }) => h(FINDINGS[finding][0], FINDINGS[finding][1]) },
    {
      title: `Range of ${count(whatIf.pairs, "pair")}`,
      numeric: true,
      cell: (row) => `${signed(row, row.least)} to ${signed(row, row.most)}`,
    },
    { title: "Without", numeric: true, cell: (row) => row.text(row.without_changes) },
    { title: "With", numeric: true, cell: (row) => row.text(row.with_changes) },
  ];
  const changes = whatIf.changes.length ? whatIf.changes : ["nothing changes"];
  const notes = [`The figures with the changes are those of plan ${whatIf.solution + 1}.`, ...whatIf.notes];
  return card(
    "What if",
    h(
      "div.stack",
      h(
        "ul.what-if-lines",
        changes.map((line) => h("li", line)),
      ),
      h("p.answer", h("strong", whatIf.summary)),
      table("Differences", columns, rows),
      h("p.hint", notes.join(" ")),
    ),
  );
}
