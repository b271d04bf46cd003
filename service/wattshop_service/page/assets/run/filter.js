// Finds the rows of a table by the text that it shows.

/** @import { Column } from "../ui/tables.js" */

import { input } from "../ui/controls.js";

/**
 * `names` are those that find a row without being shown in it, such as a lot's order. The table opens at row `focus`.
 * @template Row
 * @typedef {{ columns: Column<Row>[], rows: Row[], names?: (row: Row) => string[], focus?: number }} Table
 */

/** @type {(view: unknown) => string} */
function textOf(view) {
  if (Array.isArray(view)) return view.map(textOf).join("");
  if (typeof view === "string" || typeof view === "number") return String(view);
  const element = /** @type {{ props?: { children?: unknown } } | null | undefined} */ (view);
  return element?.props ? textOf(element.props.children) : "";
}

/**
 * So that "-1234" finds "−1,234", and text copied from several cells finds their row.
 * @param {string} text
 */
const asTyped = (text) => text.toLowerCase().replaceAll("−", "-").replaceAll(",", "").replace(/\s+/g, " ");

/** @type {WeakMap<object, string[]>} Written out at the first key, since a table may have 10,000 rows. */
const rowTexts = new WeakMap();

/**
 * @template Row
 * @param {Table<Row>} table
 * @param {string} filter
 */
export function filtered(table, filter) {
  const [{ columns, rows, names }, wanted] = [table, asTyped(filter).trim()];
  if (!wanted) return rows;
  /** @param {Row} row */
  const rowText = (row) =>
    [columns.map(({ cell }) => textOf(cell(row))).join(" "), ...(names?.(row) ?? [])].map(asTyped).join("\n");
  const texts = rowTexts.get(table) ?? rows.map(rowText);
  rowTexts.set(table, texts);
  return rows.filter((_, place) => texts[place].includes(wanted));
}

/** @type {(label: string, text: string, onEdit: (text: string) => void) => ReturnType<typeof input>} */
export const filterBox = (label, text, onEdit) =>
  input(text, onEdit, { type: "search", placeholder: label, "aria-label": label });
