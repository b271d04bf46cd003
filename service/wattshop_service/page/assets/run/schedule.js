// Joins a solution, its power profile and its problem into what the charts and tables read.

const byId = (items) => new Map(items.map((item) => [String(item.id), item]));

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
  let most = 0;
  for (const { operations } of problem.jobs) {
    for (const option of operations.flatMap(({ options }) => options)) {
      most = Math.max(most, option.kw ?? machines.get(String(option.machine))?.processing_kw ?? 0);
    }
  }
  return most ? [most / 5, most / 2].map((kw) => Number(kw.toPrecision(1))) : null;
}

/** What a job's bars may say, best first. Order numbers begin alike, so their last digits do if unique. */
function label(jobs) {
  const digits = (job) => job.job.match(/\d+$/)?.[0];
  const sharing = Map.groupBy(jobs, digits);
  for (const job of jobs) {
    const short = sharing.get(digits(job)).length === 1 && digits(job);
    job.labels = short?.length > 2 && job.job.length > 5 ? [short] : [job.job, short].filter(Boolean);
  }
}

/** Lanes are machines, and bars are operations. A bar knows its lane and its job, and a job its bars. */
export function buildSchedule(problem, solution, power, clock) {
  const machines = byId(problem.machines);
  const span = ({ start, end }) => ({ start: clock.timeOf(start), end: clock.timeOf(end) });
  const closed = new Map(power.closed.map(({ machine, spans }) => [machine, spans]));
  const lanes = solution.machines.map((outcome, row) => ({
    ...outcome,
    row,
    closed: closed.get(outcome.machine) ?? [],
    down: (machines.get(outcome.machine).unavailable ?? [])
      .map(span)
      .filter(({ start, end }) => end > 0 && start < power.end),
    bars: [],
  }));
  const laneOf = new Map(lanes.map((lane) => [lane.machine, lane]));
  const jobs = new Map(solution.jobs.map((outcome) => [outcome.job, { ...outcome, bars: [] }]));
  label([...jobs.values()]);
  // A problem is returned as it was submitted, so its ids may be numbers.
  const key = (job, operation) => JSON.stringify([String(job), String(operation)]);
  const steps = new Map();
  for (const job of problem.jobs) {
    job.operations.forEach((step, place) => steps.set(key(job.id, step.id), { step, place }));
  }
  const moves = new Map(solution.moved?.map((move) => [key(move.job, move.operation), move]));
  const bands = powerBands(problem);

  const bars = solution.operations.map((row) => {
    const [lane, job] = [laneOf.get(row.machine), jobs.get(row.job)];
    const { step, place } = steps.get(key(row.job, row.operation));
    const fits = ({ id, machine }) =>
      String(machine) === row.machine && (!row.option || String(id) === row.option);
    const option = step.options.find(fits);
    const kw = option?.kw ?? machines.get(row.machine).processing_kw ?? 0;
    const band = bands ? bands.filter((least) => kw >= least).length : 1;
    const hasSetup = row.setup_start != null && row.setup_start < row.start;
    const bar = {
      // Named one by one: rows differ in which fields they have, and bars of one shape draw faster.
      operation: row.operation,
      machine: row.machine,
      option: row.option,
      fixed: row.fixed,
      start: row.start,
      end: row.end,
      setup_start: row.setup_start,
      lane,
      job,
      place,
      kw,
      work: row.fixed === "actual" ? null : option.duration,
      family: step.family,
      colour: row.fixed === "actual" ? "done" : job.lateness > 0 ? "late" : `work-${band}`,
      pieces: openPieces(row.start, row.end, step.resumable ? lane.closed : []),
      setup: hasSetup ? openPieces(row.setup_start, row.start, lane.closed) : [],
      move: moves.get(key(row.job, row.operation)),
    };
    job.bars[place] = bar;
    return bar;
  });
  bars.sort((a, b) => a.start - b.start || a.end - b.end);
  for (const bar of bars) bar.lane.bars.push(bar);
  return {
    lanes,
    laneOf,
    jobs,
    bars,
    bands,
    power,
    bottleneck: solution.bottleneck,
    peakKw: solution.peak_kw,
    moves: solution.moved ? bars.filter((bar) => bar.move) : null,
  };
}
