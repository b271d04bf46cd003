// The tables of orders, stock, purchases and tool changes. They are shaped like those in tables.js.

/** @import { Item, Level, Mounting, Order, Purchase, TableContext } from "../types.js" */
/** @import { Table } from "./filter.js" */

import { amount } from "../text/numbers.js";
import { quantityText } from "../text/stock.js";
import { dateColumns, jobLink, orderLink } from "./columns.js";
import { outcomeOf, partsText } from "./orders.js";
import { purchaseColumns, takerColumn } from "./purchases.js";

const SUMS = /** @type {const} */ ([
  ["energy_kwh", "kWh"],
  ["cost", "Cost"],
  ["carbon_kg", "Carbon kg"],
]);

/**
 * @param {TableContext} context
 * @returns {Table<Order>}
 */
export function orders({ schedule, clock, onFind }) {
  const rows = [...schedule.orders.values()];
  /** @param {Order} order */
  const start = ({ jobs }) => jobs.reduce((first, { bars }) => Math.min(first, bars[0].start), Infinity);
  /** @param {Order} order */
  const end = ({ jobs }) => jobs.reduce((last, job) => Math.max(last, job.completion), -Infinity);
  const sums = SUMS.filter(([name]) => rows[0].critical[name] != null).map(([name, title]) => ({
    title,
    numeric: true,
    cell: (/** @type {Order} */ { jobs }) => amount(jobs.reduce((sum, job) => sum + (job[name] ?? 0), 0)),
  }));
  return {
    columns: [
      { title: "Order", cell: (order) => orderLink(order, onFind) },
      { title: "Made as", cell: partsText },
      { title: "Starts", cell: (order) => clock.moment(start(order)) },
      { title: "Ends", cell: (order) => clock.moment(end(order)) },
      ...dateColumns(schedule, clock, outcomeOf),
      ...sums,
    ],
    rows,
    names: ({ jobs }) => jobs.flatMap(({ job, product }) => [job, product ?? ""]),
  };
}

/**
 * @param {TableContext} context
 * @returns {Table<Level & { item: Item }>}
 */
export function stock({ schedule, clock }) {
  /** @param {{ quantity: number }[]} rows */
  const total = (rows) =>
    rows.length ? quantityText(rows.reduce((sum, row) => sum + row.quantity, 0)) : "–";
  /** @type {(a: number, b: number) => boolean} */
  const coincide = (a, b) => Math.abs(a - b) * clock.unitMs < 1;
  return {
    columns: [
      { title: "Item", cell: ({ item }) => item.name },
      { title: "From", cell: ({ start }) => clock.moment(start) },
      {
        title: "Delivered",
        numeric: true,
        cell: ({ item, start }) => total(item.receipts.filter(({ at }) => coincide(at, start))),
      },
      {
        title: "Bought",
        numeric: true,
        cell: ({ item, start }) =>
          total(item.purchases.filter(({ needed_at }) => coincide(needed_at, start))),
      },
      { title: "In stock", numeric: true, cell: ({ value }) => quantityText(value) },
    ],
    rows: schedule.items.flatMap((item) => item.levels.map((level) => ({ ...level, item }))),
  };
}

/**
 * @param {TableContext} context
 * @returns {Table<Purchase>}
 */
export function purchases({ schedule, clock, onFind }) {
  return {
    columns: [...purchaseColumns(clock, "Needed"), takerColumn(schedule, onFind)],
    rows: schedule.purchases ?? [],
    names: ({ job }) => [schedule.jobs.get(job)?.shipment.name ?? ""],
  };
}

/**
 * @param {TableContext} context
 * @returns {Table<Mounting>}
 */
export function toolChanges({ schedule, clock, onFind }) {
  return {
    columns: [
      { title: "Tool", cell: (row) => row.tool },
      { title: "Goes onto", cell: (row) => row.machine },
      { title: "At", cell: (row) => clock.moment(row.start) },
      { title: "Needed until", cell: (row) => clock.moment(row.end) },
      { title: "Last used on", cell: (row) => row.from_machine ?? "–" },
      { title: "Job", cell: (row) => jobLink(row.bar, onFind) },
      { title: "Operation", cell: (row) => row.operation },
    ],
    rows: schedule.tools.flatMap(({ mountings }) => mountings).sort((a, b) => a.start - b.start),
    names: (row) => [row.bar.job.shipment.name],
  };
}
