// Everything that the charts show, as tables under tabs.

/** @import { Front } from "api" */
/** @import { Clock, OnFind, Schedule } from "../types.js" */
/** @import { RunStore } from "./entries.js" */
/** @import { Table } from "./filter.js" */

import { pagedTable } from "../ui/tables.js";
import { draw, h } from "../ui/view.js";
import { cardElement, tabList } from "./cards.js";
import { Entries } from "./entries.js";
import { filterBox, filtered } from "./filter.js";
import { isOffered, TABLES } from "./tables.js";

const PAGE = 15;
const MAKERS = /** @type {Record<string, (context: object) => Table<never>>} */ (
  /** @type {unknown} */ (TABLES)
);

export class Details {
  element = cardElement("Tables", "details");
  /** @type {{ schedule: Schedule, shown: number, chosen: number, tables: Map<string, Table<never>> } | null} */
  #plan = null;
  #context;
  #seen;

  /**
   * @param {Front} front
   * @param {Clock} clock
   * @param {{ store: RunStore, onShow: (index: number) => void, onFind: OnFind }} options
   */
  constructor(front, clock, { store, ...handlers }) {
    this.#context = { front, clock, ...handlers };
    this.#seen = new Entries(store, "seen", "tables", { tab: "", filter: "" }, () => this.#draw());
  }

  /**
   * @param {Schedule} schedule
   * @param {number} shown
   */
  show(schedule, shown) {
    const [before, { chosen }] = [this.#plan, this.#context.front];
    if (schedule === before?.schedule && shown === before.shown && chosen === before.chosen) return;
    this.#plan = { schedule, shown, chosen, tables: new Map() };
    this.#draw();
  }

  #draw() {
    if (!this.#plan) return;
    const [{ schedule, shown, tables }, { tab, filter }] = [this.#plan, this.#seen.values];
    const names = Object.keys(MAKERS).filter((name) => name === tab || isOffered(name, schedule));
    const current = names.includes(tab) ? tab : names[0];
    const table = tables.get(current) ?? MAKERS[current]({ ...this.#context, schedule, shown });
    tables.set(current, table);
    const rows = filtered(table, filter);
    const paging = { key: `${current} ${filter}`, at: filter ? 0 : table.focus };
    draw(
      this.element,
      h(
        "div.card-head",
        h("h2.unseen", "Tables"),
        tabList(names, current, (tab) => this.#seen.set({ tab })),
        filterBox("Filter the table", filter, (filter) => this.#seen.set({ filter })),
      ),
      h(
        "div",
        { role: "tabpanel", "aria-label": current },
        pagedTable(current, table.columns, rows, PAGE, paging),
        !rows.length && h("p.hint", table.rows.length ? `No row has “${filter.trim()}”.` : "No rows."),
      ),
    );
  }
}
