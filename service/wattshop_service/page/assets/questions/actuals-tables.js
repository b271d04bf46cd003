// The lists of plan against actual.

/** @import { Actuals, Delivery, MeteredDay, PastOperation } from "api" */
/** @import { TableContext } from "../types.js" */
/** @import { Column } from "../ui/tables.js" */

import { chartLink } from "../run/columns.js";
import { amount, number } from "../text/numbers.js";
import { pagedTable } from "../ui/tables.js";
import { h } from "../ui/view.js";

const PAGE = 10;
const NONE = "–";
const REPORTED = {
  all: "Assumed",
  times: "No times",
  start: "End",
  end: "Start",
  unknown: "Unknown",
};
const STATUS = { reported: "Reported", assumed: "Assumed", overdue: "Overdue" };

/**
 * @param {number | null | undefined} actual
 * @param {number | null | undefined} planned
 */
function difference(actual, planned) {
  if (actual == null || !planned || planned < 0) return NONE;
  const share = Math.round(100 * (actual / planned - 1));
  return `${share > 0 ? "+" : ""}${number(share)}%`;
}

/**
 * @template Row
 * @param {string} title
 * @param {Column<Row>[]} columns
 * @param {Row[]} rows
 */
function list(title, columns, rows) {
  const filled = columns.filter(({ cell }, place) => !place || rows.some((row) => cell(row) !== NONE));
  return rows.length > 0 && h("div", h("h3", title), pagedTable(title, filled, rows, PAGE));
}

/**
 * The latest first.
 * @param {Actuals} actuals
 * @param {TableContext} context
 */
export function operationList({ operations }, { schedule, clock, onFind }) {
  /** @param {PastOperation} row */
  const link = ({ job, operation }) => {
    const bar = schedule.jobs.get(job)?.bars.find((each) => each.operation === operation);
    const label = `${job}, ${operation}`;
    return bar ? chartLink(label, () => onFind(bar)) : label;
  };
  /** @param {number | null | undefined} length */
  const time = (length) => (length == null ? NONE : clock.duration(length));
  /** @param {PastOperation} row */
  const delay = ({ start_delay: by }) => (by == null ? NONE : by ? clock.shift(by) : "as planned");
  /** @param {PastOperation} row */
  const energy = ({ kwh, metered_share: share }) =>
    kwh == null ? NONE : amount(kwh) + (share == null ? "" : ` in ${number(100 * share)}% of its time`);
  /** @param {PastOperation} row */
  const place = ({ machine, planned_machine: planned = machine }) =>
    planned === machine ? machine : `${machine}, not ${planned}`;
  /** @type {Column<PastOperation>[]} */
  const columns = [
    { title: "Operation", cell: link },
    { title: "Reported", cell: ({ assumed }) => (assumed ? REPORTED[assumed] : "Start and end") },
    { title: "Machine", cell: place },
    { title: "Began", cell: ({ start }) => clock.moment(start) },
    { title: "Against plan", cell: delay },
    { title: "Standard", numeric: true, cell: (row) => time(row.standard_duration) },
    { title: "Took", numeric: true, cell: (row) => time(row.duration) },
    { title: "Time off by", numeric: true, cell: (row) => difference(row.duration, row.standard_duration) },
    { title: "Metered kWh", numeric: true, cell: energy },
    { title: "Energy off by", numeric: true, cell: (row) => difference(row.kwh, row.planned_kwh) },
  ];
  return list("Work so far", columns, operations.toReversed());
}

/**
 * The most overdue first.
 * @param {Actuals} actuals
 * @param {TableContext} context
 */
export function deliveryList({ deliveries }, { clock }) {
  /** @type {Column<Delivery>[]} */
  const columns = [
    { title: "Order", cell: ({ order }) => order },
    { title: "Status", cell: ({ status }) => STATUS[status] },
    { title: "Due", cell: ({ due }) => (due == null ? NONE : clock.deadline(due)) },
    { title: "First planned", cell: ({ first_completion: at }) => (at == null ? NONE : clock.moment(at)) },
    { title: "Done or expected", cell: ({ completion }) => clock.moment(completion) },
    { title: "Late by", numeric: true, cell: ({ lateness }) => (lateness ? clock.duration(lateness) : NONE) },
  ];
  const rows = deliveries.toSorted((a, b) => b.lateness - a.lateness);
  return list("Deliveries", columns, rows);
}

/**
 * @param {Actuals} actuals
 * @param {TableContext} context
 */
export function meterList({ meters }, { clock }) {
  const rows = meters.flatMap(({ machine, days }) =>
    days.map((day) => ({ machine: machine ?? "Whole site", ...day })),
  );
  /** @param {MeteredDay} day */
  const period = ({ start, end }) => {
    const isDay = clock.hasDates && clock.deadline(end) === `${clock.day(start)} 24:00`;
    return isDay && clock.timeOfDay(start, false) === "00:00" ? clock.day(start) : clock.span(start, end);
  };
  /** @type {Column<MeteredDay & { machine: string }>[]} */
  const columns = [
    { title: "Meter", cell: ({ machine }) => machine },
    { title: "Time", cell: period },
    { title: "Planned kWh", numeric: true, cell: (day) => amount(day.planned_kwh) },
    { title: "Metered kWh", numeric: true, cell: (day) => amount(day.kwh) },
    { title: "Off by", numeric: true, cell: (day) => difference(day.kwh, day.planned_kwh) },
  ];
  return list("Meters by day", columns, rows);
}
