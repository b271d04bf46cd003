// Joins a solution, its power profile and its problem into what the charts and tables read.

import { drawOf, heatSteps } from "./draw.js";
import { label } from "./labels.js";
import { isLate, ordersOf } from "./orders.js";
import { byId, nameKey, optionId, optionsOn, routesOf } from "./routes.js";
import { itemsOf } from "./stock.js";
import { toolsOf } from "./tools.js";

/** The index of the last of the sorted `steps` that starts at or before `time`, or -1. */
export function stepAt(steps, time) {
  let [low, high] = [0, steps.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (steps[middle].start <= time) low = middle + 1;
    else high = middle;
  }
  return low - 1;
}

/** What is left of start..end outside the sorted `closed` spans. */
function openPieces(start, end, closed) {
  const pieces = [];
  let from = start;
  for (let n = Math.max(stepAt(closed, start), 0); n < closed.length && closed[n].start < end; n++) {
    if (closed[n].start > from) pieces.push({ start: from, end: closed[n].start });
    from = Math.max(from, closed[n].end);
  }
  if (from < end || !pieces.length) pieces.push({ start: Math.min(from, end), end });
  return pieces;
}

/** Three bands of power, so that the heavy work stands out against the price. */
function powerBands(problem) {
  const machines = byId(problem.machines);
  const centres = Map.groupBy(problem.machines, ({ work_centre }) => String(work_centre));
  let most = 0;
  for (const { operations } of [...problem.jobs, ...(problem.products ?? [])]) {
    for (const { kw, machine, work_centre } of operations?.flatMap(({ options }) => options) ?? []) {
      const able = machine == null ? centres.get(String(work_centre)) : [machines.get(String(machine))];
      for (const each of able) most = Math.max(most, kw ?? each.processing_kw ?? 0);
    }
  }
  return most ? [most / 5, most / 2].map((kw) => Number(kw.toPrecision(1))) : null;
}

/** Gives each member of a load its `slice` of the lane's height, by its share of the capacity. */
function formLoads(lane, capacity) {
  const inLoads = lane.bars.filter((bar) => bar.load);
  return [...Map.groupBy(inLoads, (bar) => bar.load)].map(([number, bars]) => {
    const size = bars.reduce((sum, bar) => sum + bar.size, 0);
    const load = { number, lane, bars, size, capacity, start: bars[0].start, end: bars[0].end };
    let below = 0;
    for (const bar of bars) {
      const share = bar.size / Math.max(capacity, size);
      Object.assign(bar, { load, slice: { below, share } });
      below += share;
    }
    return load;
  });
}

/** Tells each bar who works on it, and sums up each resource. `bars` are in the order of the solution's rows. */
function staff(resources, bars, end) {
  return resources.map(({ resource, work, capacity }) => {
    // A load is one task, for all the operations in it.
    const tasks = work.map((task) => ({
      ...task,
      resource,
      bars: bars[task.row].load?.bars ?? [bars[task.row]],
    }));
    for (const task of tasks) {
      for (const bar of task.bars) bar.tasks.push(task);
    }
    const there = capacity.reduce(
      (sum, { start, value }, n) => sum + value * ((capacity[n + 1]?.start ?? end) - start),
      0,
    );
    const worked = tasks.reduce((sum, task) => sum + task.amount * (task.end - task.start), 0);
    return { resource, tasks, worked, utilisation: worked && worked / Math.max(there, worked) };
  });
}

/** Lanes are machines, and bars are operations. A bar knows its lane and its job, and a job its bars. */
export function buildSchedule(problem, solution, power, clock) {
  const machines = byId(problem.machines);
  const span = ({ start, end }) => ({ start: clock.timeOf(start), end: clock.timeOf(end) });
  const closed = new Map(power.closed.map(({ machine, spans }) => [machine, spans]));
  const lanes = solution.machines.map((outcome, row) => ({
    ...outcome,
    row,
    given: machines.get(outcome.machine),
    closed: closed.get(outcome.machine) ?? [],
    down: (machines.get(outcome.machine).unavailable ?? [])
      .map(span)
      .filter(({ start, end }) => end > 0 && start < power.end),
    bars: [],
    mountings: [],
  }));
  const laneOf = new Map(lanes.map((lane) => [lane.machine, lane]));
  const routes = routesOf(problem);
  const jobOf = (outcome) => {
    const { job, product } = routes.get(outcome.job);
    const lotOf = job.lot_of == null ? null : String(job.lot_of);
    const deadline = job.latest_end == null ? null : clock.dueOf(job.latest_end);
    return { ...outcome, product, lotOf, deadline, quantity: job.quantity ?? 1, bars: [] };
  };
  const jobs = new Map(solution.jobs.map((outcome) => [outcome.job, jobOf(outcome)]));
  label([...jobs.values()]);
  const orders = ordersOf(jobs.values());
  const steps = new Map();
  for (const [id, route] of routes) {
    route.steps.forEach((step, place) => steps.set(nameKey(id, step.id), { step, place }));
  }
  const moves = new Map(solution.moved?.map((move) => [nameKey(move.job, move.operation), move]));
  const bands = powerBands(problem);

  const bars = solution.operations.map((row) => {
    const [lane, job] = [laneOf.get(row.machine), jobs.get(row.job)];
    const [{ step, place }, { quantity }] = [steps.get(nameKey(row.job, row.operation)), job];
    const option = optionsOn(step, lane.given).find((each) => optionId(each) === (row.option ?? undefined));
    const work =
      row.fixed === "actual" ? null : (option.duration ?? 0) + quantity * (option.duration_per_unit ?? 0);
    const pieces = openPieces(row.start, row.end, step.resumable ? lane.closed : []);
    const running = pieces.reduce((sum, { start, end }) => sum + end - start, 0);
    const { kw, stretches } = drawOf(option, lane.given, row.load ? running : (work ?? running));
    const band = bands ? bands.filter((least) => kw >= least).length : 1;
    const lateColour = isLate(job) ? "late" : isLate(job.shipment.critical) && "late-order";
    const hasSetup = row.setup_start != null && row.setup_start < row.start;
    const bar = {
      // Named one by one: rows differ in which fields they have, and bars of one shape draw faster.
      operation: row.operation,
      machine: row.machine,
      option: row.option,
      fixed: row.fixed,
      assumed: row.assumed,
      start: row.start,
      end: row.end,
      setup_start: row.setup_start,
      lane,
      job,
      step,
      place,
      kw,
      stretches,
      work,
      size: step.batch_size ?? quantity * (step.batch_size_per_unit ?? 1),
      load: row.load,
      slice: null,
      tasks: [],
      mounts: [],
      family: step.family,
      colour:
        row.assumed === "all" ? "assumed" : row.fixed === "actual" ? "done" : lateColour || `work-${band}`,
      pieces,
      setup: hasSetup ? openPieces(row.setup_start, row.start, lane.closed) : [],
      move: moves.get(nameKey(row.job, row.operation)),
    };
    job.bars[place] = bar;
    return bar;
  });
  const inRowOrder = [...bars];
  bars.sort((a, b) => a.start - b.start || a.end - b.end);
  for (const bar of bars) bar.lane.bars.push(bar);
  for (const lane of lanes) lane.loadList = formLoads(lane, lane.given.batch_capacity);
  const resources = staff(power.resources ?? [], inRowOrder, power.end);
  for (const bar of bars) {
    // A setup runs only while its setters are there, so it may end well before its operation.
    const setups = bar.tasks.filter((task) => task.is_setup);
    if (setups.length) bar.setup = setups;
  }
  return {
    lanes,
    laneOf,
    jobs,
    orders,
    items: itemsOf(problem, solution, bars, clock),
    purchases: solution.purchases ?? null,
    tools: toolsOf(problem, solution, jobs, resources),
    heat: heatSteps(lanes, power),
    bars,
    bands,
    hasOutages: [...problem.machines, ...(problem.resources ?? [])].some((each) => each.unavailable?.length),
    resources,
    power,
    demandKw: solution.values.demand_kw,
    bottleneck: solution.bottleneck,
    peakKw: solution.peak_kw,
    moves: solution.moved ? bars.filter((bar) => bar.move) : null,
  };
}
