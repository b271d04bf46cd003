// The tables of a result. Each gives its columns and rows; the filter also finds a row by its `names`.

import { operationNotes } from "../charts/describe.js";
import { isInPeakWindow } from "../charts/peak-windows.js";
import { namesOf } from "../charts/search.js";
import { FINE_DIGITS, MEASURES, measuresOf, valueOf, valueText } from "../text/measures.js";
import { amount, number, percent } from "../text/numbers.js";
import { button } from "../ui/view.js";
import { baselineOf } from "./baseline.js";
import { quantityText } from "../text/stock.js";
import { dateColumns, jobLink } from "./columns.js";
import { orders, purchases, stock, toolChanges } from "./logistics-tables.js";
import { stepAt } from "./schedule.js";

const text = (title, cell) => ({ title, cell });
const figure = (title, cell) => ({ title, cell, numeric: true });
const jobLinks = (bars, onFind) => bars.map((bar, n) => [n > 0 && ", ", jobLink(bar, onFind)]);
const hasOrders = (schedule) => [...schedule.orders.values()].some(({ hasParts }) => hasParts);

function operations({ schedule, clock, onFind }) {
  const columns = [
    text("Job", (bar) => jobLink(bar, onFind)),
    text("Operation", (bar) => bar.operation),
    text("Machine", (bar) => bar.machine),
    text("Start", (bar) => clock.moment(bar.start)),
    text("End", (bar) => clock.moment(bar.end)),
    text("Setup from", (bar) => (bar.setup.length ? clock.moment(bar.setup_start) : "–")),
    figure("kW", (bar) => amount(bar.kw)),
    text("Notes", (bar) => operationNotes(bar, clock).join(", ")),
  ];
  return { columns, rows: schedule.bars, names: namesOf };
}

function jobs({ schedule, clock, onFind }) {
  const ofLots = [
    text("Order", (job) => job.shipment.name),
    figure("Quantity", (job) => quantityText(job.quantity)),
  ];
  const columns = [
    text("Job", (job) => jobLink(job.bars[0], onFind)),
    ...(hasOrders(schedule) ? ofLots : []),
    text("Starts", (job) => clock.moment(job.bars[0].start)),
    text("Ends", (job) => clock.moment(job.completion)),
    ...dateColumns(schedule, clock, (job) => job),
  ];
  const rows = [...schedule.orders.values()].flatMap((order) => order.jobs);
  const own = Object.entries({ energy_kwh: "kWh", cost: "Cost", carbon_kg: "Carbon kg" })
    .filter(([name]) => rows[0][name] != null)
    .map(([name, title]) => figure(title, (job) => amount(job[name])));
  return {
    columns: [...columns, ...own],
    rows,
    names: (job) => [job.product ?? ""],
  };
}

function loads({ schedule, clock, onFind }) {
  const columns = [
    text("Machine", (load) => load.lane.machine),
    figure("Load", (load) => number(load.number)),
    text("Start", (load) => clock.moment(load.start)),
    text("End", (load) => clock.moment(load.end)),
    text("Family", (load) => String(load.bars[0].family ?? "–")),
    figure("Full", (load) => percent(load.size / load.capacity)),
    text("Jobs", (load) => jobLinks(load.bars, onFind)),
  ];
  const rows = schedule.lanes.flatMap((lane) => lane.loadList).sort((a, b) => a.start - b.start);
  return { columns, rows, names: (load) => load.bars.flatMap(namesOf) };
}

function people({ schedule, clock, onFind }) {
  const columns = [
    text("Resource", (task) => task.resource),
    text("From", (task) => clock.moment(task.start)),
    text("To", (task) => clock.moment(task.end)),
    text("Task", (task) => (task.is_setup ? "Setup" : "Work")),
    figure("Amount", (task) => amount(task.amount)),
    text("Machine", (task) => task.bars[0].machine),
    text("Job", (task) => jobLinks(task.bars, onFind)),
    text("Operation", (task) => [...new Set(task.bars.map((bar) => bar.operation))].join(", ")),
  ];
  const rows = schedule.resources.flatMap(({ tasks }) => tasks).sort((a, b) => a.start - b.start);
  return { columns, rows, names: (task) => task.bars.flatMap(namesOf) };
}

function machines({ schedule, clock }) {
  const columns = [
    text("Machine", ({ machine }) => (machine === schedule.bottleneck ? `${machine} (bottleneck)` : machine)),
    figure("Operations", (lane) => number(lane.bars.length)),
    figure("Working", (lane) => clock.duration(lane.processing_time)),
    figure("Setups", (lane) => clock.duration(lane.setup_time)),
    figure("Busy", (lane) => percent(lane.utilisation)),
    figure("Switch-offs", (lane) => (lane.warm_ups ? "–" : number(lane.switched_off.length))),
    ...(schedule.heat.length
      ? [figure("Warm-ups", ({ warm_ups }) => (warm_ups ? number(warm_ups.length) : "–"))]
      : []),
    figure("kWh", (lane) => amount(lane.energy_kwh)),
  ];
  return { columns, rows: schedule.lanes };
}

function standstills({ schedule, clock }) {
  const rows = schedule.lanes.flatMap(({ machine, closed, down, switched_off, warm_ups, held_hot }) => [
    ...closed.map((span) => ({ ...span, machine, state: "Closed" })),
    ...down.map((span) => ({ ...span, machine, state: "Unavailable" })),
    ...switched_off.map((span) => ({ ...span, machine, state: warm_ups ? "Cold" : "Switched off" })),
    ...(warm_ups ?? []).map((span) => ({ ...span, machine, state: "Warming up" })),
    ...(held_hot ?? []).map((span) => ({ ...span, machine, state: "Held hot" })),
  ]);
  const columns = [
    text("Machine", (row) => row.machine),
    text("State", (row) => row.state),
    text("From", (row) => clock.moment(row.start)),
    text("To", (row) => clock.moment(row.end)),
  ];
  return { columns, rows: rows.sort((a, b) => a.start - b.start) };
}

function power({ schedule: { power: profile, heat }, clock }) {
  const series = [
    ["Plant kW", profile.power, "kw"],
    ["Processing kW", profile.power, "processing_kw"],
    ["Warming up kW", heat.length && heat, "warming"],
    ["Holding heat kW", heat.length && heat, "holding"],
    ["Rest of the site kW", profile.base_load_kw, "value"],
    ["Own generation kW", profile.generation_kw, "value"],
    ["From the grid kW", profile.demand_kw, "value"],
    ["Price per kWh", profile.price, "value"],
    ["Carbon kg per kWh", profile.carbon, "value"],
  ].filter(([, steps]) => steps);
  const changes = new Set(series.flatMap(([, steps]) => steps.map(({ start }) => Math.max(start, 0))));
  const windows = profile.peak_windows;
  for (const { start, end } of windows ?? []) changes.add(start).add(end);
  const columns = series.map(([title, steps, name]) =>
    figure(title, (time) => amount(steps[stepAt(steps, time)]?.[name] ?? 0)),
  );
  if (windows) columns.push(text("Peak window", (time) => (isInPeakWindow(profile, time) ? "yes" : "–")));
  const rows = [...changes].sort((a, b) => a - b);
  return { columns: [text("From", (time) => clock.moment(time)), ...columns], rows };
}

function plans({ front, clock, shown, onShow }) {
  const name = (index) => {
    if (index === null) return baselineOf(front).name;
    const label = `Plan ${index + 1}${index === front.chosen ? " (chosen)" : ""}`;
    return button(label, () => onShow(index), { class: "link", "aria-current": index === shown || null });
  };
  const plan = (index) => (index === null ? baselineOf(front).plan : front.solutions[index]);
  const columns = measuresOf(front.baseline).map((measure) =>
    figure(MEASURES[measure].label, (index) =>
      valueText(measure, valueOf(plan(index), measure), clock, FINE_DIGITS),
    ),
  );
  if (front.solutions[0].changes != null)
    columns.push(figure("Changes", (index) => number(plan(index).changes ?? 0)));
  return {
    columns: [text("Plan", name), ...columns],
    rows: [null, ...front.solutions.keys()],
    focus: shown + 1,
  };
}

/** Those that only some plans have rows for. */
export function isOffered(name, schedule) {
  const hasRows = {
    Orders: () => hasOrders(schedule),
    Loads: () => schedule.bars.some((bar) => bar.load),
    People: () => schedule.resources.length > schedule.tools.length,
    "Tool changes": () => schedule.tools.length > 0,
    Stock: () => schedule.items.length > 0,
    Purchases: () => schedule.purchases?.length > 0,
  };
  return hasRows[name]?.() ?? true;
}

export const TABLES = {
  Operations: operations,
  Orders: orders,
  Jobs: jobs,
  Machines: machines,
  Loads: loads,
  People: people,
  "Tool changes": toolChanges,
  Stock: stock,
  Purchases: purchases,
  Standstills: standstills,
  Power: power,
  "All plans": plans,
};
