// The runs that a plan has gone through. Each is listed with the plan that was replanned from it, or else
// with its chosen one, so a later choice rewrites nothing.

/** @import { Lineage, Run, Values } from "api" */
/** @import { Column } from "../ui/tables.js" */

import { compareAddress } from "../compare/pair.js";
import { createdText, newsView, statusMark, valueColumns } from "../runs/columns.js";
import { isUnfinished, originText, planLabel, runLabel } from "../runs/names.js";
import { Clock } from "../text/clock.js";
import { number } from "../text/numbers.js";
import { paged, table } from "../ui/tables.js";
import { card, h } from "../ui/view.js";

/** @typedef {{ run: Run, solution: number | null, values: Values | null, changes?: number | null }} Row */

/** @type {(lineage: Lineage) => Row[]} */
function rowsOf({ items, earlier_choices = [] }) {
  const replans = items.filter((run) => run.status === "succeeded" || isUnfinished(run));
  return items.flatMap((run) => {
    const followed = replans
      .filter((each) => each.ancestor_id === run.id)
      .map((each) => each.ancestor_solution);
    const earlier = earlier_choices
      .filter(({ run_id, solution }) => run_id === run.id && followed.includes(solution))
      .map((choice) => ({ ...choice, run }));
    const chosen = { run, solution: run.chosen, values: run.values, changes: run.changes };
    return earlier.length && !followed.includes(run.chosen) ? earlier : [...earlier, chosen];
  });
}

/** @param {Row} row */
function planCell({ run, solution }) {
  if (solution === null) return statusMark(run);
  const since = run.chosen !== null && solution !== run.chosen && `${planLabel(run.chosen)} chosen since`;
  return [number(solution + 1), since && h("div.hint.bad", ` (${since})`)];
}

/**
 * @param {Run} current
 * @param {Lineage} lineage
 */
export function historyCard(current, lineage) {
  if (lineage.items.length < 2 && !current.parent_id) return null;
  const rows = rowsOf(lineage);
  /** @param {Row} row */
  const name = ({ run }) =>
    run.id === current.id
      ? h("strong", { "aria-current": "true" }, `${runLabel(run)} (shown)`)
      : h("a", { href: `#/runs/${run.id}` }, runLabel(run));
  /** @param {Row} row */
  const comparison = ({ run, solution }) => {
    const before = lineage.items.find(({ id }) => id === run.ancestor_id);
    if (!before || solution === null) return null;
    const href = compareAddress([{ id: before.id }, { id: run.id, index: solution }]);
    return h("a", { href, "aria-label": `Compare ${runLabel(run)} with ${runLabel(before)}` }, "Compare");
  };
  /** @type {Column<Row>[]} */
  const columns = [
    { title: "Run", cell: (row) => [name(row), h("small", ` made ${createdText(row.run)}`), newsView(row.run)] },
    { title: "From", cell: ({ run }) => (run.parent_id ? originText(run) : "–") },
    { title: "Plan", cell: planCell },
    { title: "Time now", cell: ({ run }) => new Clock(run).moment(run.now ?? 0) },
    { title: "Changes", numeric: true, cell: ({ changes }) => (changes == null ? "–" : number(changes)) },
    ...valueColumns(["late_jobs", ...current.objectives], rows),
    { title: h("span.unseen", "Comparison"), numeric: true, cell: comparison },
  ];
  /** @param {Row[]} page */
  const view = (page) => table("Replans", columns, page, ({ run, solution }) => `${run.id} ${solution}`);
  const at = rows.findIndex(({ run }) => run.id === current.id);
  const isRechosen = rows.some(({ run, solution }) => solution !== run.chosen);
  return card(
    "History of this plan",
    h("div.runs", paged(rows, 8, view, { at })),
    isRechosen &&
      h(
        "p.hint",
        "Where another plan was chosen since, the figures are those of the plan that was replanned.",
      ),
  );
}
