// Each item's stock over the whole plan, a few at a time. A name shows that item under the Gantt chart.

/** @import { Item, Schedule } from "../types.js" */
/** @import { Column } from "../ui/tables.js" */
/** @import { RunStore } from "./entries.js" */

import { stockRange } from "../charts/stock.js";
import { quantityText } from "../text/stock.js";
import { pagedTable } from "../ui/tables.js";
import { draw, h } from "../ui/view.js";
import { cardElement } from "./cards.js";
import { chartLink } from "./columns.js";
import { Entries } from "./entries.js";
import { filterBox, filtered } from "./filter.js";

const PAGE = 6;
const COLUMNS = 400; // Of a small chart. Within one, only the highest and the lowest level are drawn.

/**
 * @param {Item} item
 * @param {number} end
 */
function smallChart(item, end) {
  const { least, most } = stockRange(item);
  /** @param {number} value */
  const y = (value) => ((most - value) / (most - least)).toFixed(3);
  const inPlan = item.levels.filter(({ start }, n) => n === 0 || start <= end);
  const columns = Map.groupBy(inPlan, ({ start }) => Math.round((COLUMNS * start) / (end || 1)));
  const steps = [...columns].map(([x, levels]) => {
    const values = levels.map(({ value }) => value);
    const turns = [values.reduce((a, b) => Math.max(a, b)), values.reduce((a, b) => Math.min(a, b))];
    return `H${x}${[...turns, values[values.length - 1]].map((value) => `V${y(value)}`).join("")}`;
  });
  const [first] = columns.keys();
  const outline = `M${first} ${y(0)}${steps.join("")}H${COLUMNS}`;
  return h(
    "svg.small-stock",
    { viewBox: `0 0 ${COLUMNS} 1`, preserveAspectRatio: "none", "aria-hidden": "true" },
    h("path.level", { d: `${outline}V${y(0)}Z` }),
    item.capacity != null && h("path.capacity", { d: `M0 ${y(item.capacity)}H${COLUMNS}` }),
  );
}

export class StockCard {
  element = cardElement("Stock", "whole-row");
  /** @type {Schedule | null} */
  #schedule = null;
  #onPick;
  #seen;

  /**
   * @param {(item: string) => void} onPick
   * @param {RunStore} store
   */
  constructor(onPick, store) {
    this.#onPick = onPick;
    this.#seen = new Entries(store, "seen", "stock", { filter: "" }, () => this.#draw());
  }

  /**
   * Gives the card, or null if the plan changes no stock.
   * @param {Schedule} schedule
   */
  show(schedule) {
    if (schedule !== this.#schedule) {
      this.#schedule = schedule;
      this.#draw();
    }
    return schedule.items.length ? this.element : null;
  }

  #draw() {
    if (!this.#schedule) return;
    const [{ items, power }, { filter }] = [this.#schedule, this.#seen.values];
    /** @type {Column<Item>[]} */
    const columns = [
      { title: "Item", cell: ({ name }) => chartLink(name, () => this.#onPick(name)) },
      { title: "Over the plan", cell: (item) => smallChart(item, power.end) },
      { title: "Lowest", numeric: true, cell: ({ least }) => quantityText(least) },
      { title: "Highest", numeric: true, cell: ({ most }) => quantityText(most) },
      {
        title: "Capacity",
        numeric: true,
        cell: ({ capacity }) => (capacity == null ? "–" : quantityText(capacity)),
      },
    ];
    const rows = filtered({ columns: columns.toSpliced(1, 1), rows: items }, filter);
    const search = filterBox("Find an item", filter, (filter) => this.#seen.set({ filter }));
    draw(
      this.element,
      h("div.card-head", h("h2", "Stock"), (items.length > PAGE || filter !== "") && search),
      rows.length ? pagedTable("Items", columns, rows, PAGE, { key: filter }) : h("p.hint", "No such item."),
    );
  }
}
