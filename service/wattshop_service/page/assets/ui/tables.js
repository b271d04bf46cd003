// Tables, whole or a page at a time. The first column names its row.

/** @import { View } from "./view.js" */

import { number } from "../text/numbers.js";
import { button, Component, component, h } from "./view.js";

/**
 * @template Row
 * @typedef {{ title: View, cell: (row: Row) => View, numeric?: boolean }} Column
 */

/**
 * With `keyOf`, a control in a row keeps its focus while other rows come and go.
 * @template Row
 * @param {string} label
 * @param {readonly Column<Row>[]} columns
 * @param {readonly Row[]} rows
 * @param {(row: Row) => string} [keyOf]
 */
export function table(label, columns, rows, keyOf) {
  /** @param {Column<Row>} column */
  const align = (column) => ({ class: column.numeric && "numeric" });
  const heads = columns.map((column) => h("th", { scope: "col", ...align(column) }, column.title));
  /** @param {Row} row */
  const cells = (row) =>
    columns.map((column, place) =>
      h(place ? "td" : "th", place ? align(column) : { scope: "row" }, column.cell(row)),
    );
  const lines = rows.map((row) => h("tr", { key: keyOf?.(row) }, cells(row)));
  return h(
    "div.scroller",
    h("table", { "aria-label": label }, h("thead", h("tr", heads)), h("tbody", lines)),
  );
}

/** @typedef {{ total: number, size: number, at: number, page: (first: number, end: number) => View }} PagerProps */

/** @extends {Component<PagerProps, { first?: number }>} */
class Pager extends Component {
  render() {
    const { total, size, at, page } = this.props;
    const row = Math.max(Math.min(this.state.first ?? at, total - 1), 0);
    const first = row - (row % size);
    const end = Math.min(first + size, total);
    /** @type {(label: string, to: number) => View} */
    const turn = (label, to) => {
      const isThere = to >= 0 && to < total;
      return button(label, () => isThere && this.setState({ first: to }), { "aria-disabled": !isThere });
    };
    const range = h(
      "span",
      { "aria-live": "polite" },
      `${number(first + 1)}–${number(end)} of ${number(total)}`,
    );
    const pager = total > size && h("div.pager", range, turn("Previous", first - size), turn("Next", end));
    return h("div", h("div", page(first, end)), pager);
  }
}

/**
 * Shows `rows` a page at a time, so that 10,000 of them cost no more than 10. It opens at row `at`, and keeps
 * its page until `key` changes.
 * @template Row
 * @param {readonly Row[]} rows
 * @param {number} size
 * @param {(rows: Row[]) => View} view
 * @param {{ at?: number, key?: string }} [options]
 */
export function paged(rows, size, view, { at = 0, key } = {}) {
  /** @type {PagerProps["page"]} */
  const page = (first, end) => view(rows.slice(first, end));
  return component(Pager, { key, total: rows.length, size, at, page });
}

/**
 * @template Row
 * @param {string} label
 * @param {readonly Column<Row>[]} columns
 * @param {readonly Row[]} rows
 * @param {number} size
 * @param {{ at?: number, key?: string }} [options]
 */
export function pagedTable(label, columns, rows, size, options) {
  return paged(rows, size, (page) => table(label, columns, page), options);
}
