// Tables. A column is {title, cell(row), numeric?}; the first one names its row.

import { button, fill, h } from "./dom.js";
import { number } from "./text/numbers.js";

export function table(label, columns, rows) {
  const align = (column) => ({ class: column.numeric && "numeric" });
  const heads = columns.map((column) => h("th", { scope: "col", ...align(column) }, column.title));
  const cell = (row, column, place) =>
    place ? h("td", align(column), column.cell(row)) : h("th", { scope: "row" }, column.cell(row));
  const lines = rows.map((row) =>
    h(
      "tr",
      columns.map((column, place) => cell(row, column, place)),
    ),
  );
  const whole = h("table", { "aria-label": label }, h("thead", h("tr", heads)), h("tbody", lines));
  return h("div.scroller", whole);
}

/** Shows `rows` a page at a time, so that 10,000 of them cost no more than 10. Opens at row `at`. */
export function paged(rows, size, render, at = 0) {
  const [body, range] = [h("div"), h("span", { "aria-live": "polite" })];
  let first = at - (at % size);
  const turn = (by) => {
    if (by && (first + by < 0 || first + by >= rows.length)) return;
    first += by;
    const end = Math.min(first + size, rows.length);
    fill(body, render(rows.slice(first, end)));
    range.textContent = `${number(first + 1)}–${number(end)} of ${number(rows.length)}`;
    back.ariaDisabled = String(first === 0);
    on.ariaDisabled = String(end === rows.length);
  };
  const [back, on] = [button("Previous", () => turn(-size)), button("Next", () => turn(size))];
  turn(0);
  return h("div", body, rows.length > size && h("div.pager", range, back, on));
}

export function pagedTable(label, columns, rows, size, at = 0) {
  return paged(rows, size, (page) => table(label, columns, page), at);
}
