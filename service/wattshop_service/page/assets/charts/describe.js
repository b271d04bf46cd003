// Operations and moments in words, for the tooltip and for screen readers alike.

import { dateWords, lateWords } from "../run/orders.js";
import { stepAt } from "../run/schedule.js";
import { amount, count, percent } from "../text/numbers.js";
import { heatAndPeakLines, orderText, profileText, stockAndToolNotes, unitsAt } from "./describe-plant.js";

const ASSUMED = {
  all: "assumed to be done or under way, but not reported",
  times: "done or under way, at times that are not reported",
  start: "done, from a start that is not reported",
  end: "done or under way, with no end reported yet",
};

export function operationNotes(bar, clock) {
  const isMounted = (resource) => bar.mounts.some(({ tool }) => tool === resource); // Said below.
  const names = (isSetup) =>
    [...new Set(bar.tasks.filter((task) => task.is_setup === isSetup).map((task) => task.resource))]
      .filter((resource) => !isMounted(resource))
      .join(", ");
  const { load } = bar;
  return [
    load &&
      `in load ${load.number}, which holds ${count(load.bars.length, "job")} and is ${percent(load.size / load.capacity)} full`,
    names(false) && `with ${names(false)}`,
    names(true) && `set up by ${names(true)}`,
    ...stockAndToolNotes(bar),
    bar.option && `option ${bar.option}`,
    bar.fixed === "actual" && (ASSUMED[bar.assumed] ?? "done or under way"),
    bar.fixed === "pinned" && "pinned",
    bar.pieces.length > 1 && "pauses while closed",
    bar.move && `moved from ${bar.move.from_machine}, ${clock.moment(bar.move.from_start)}`,
    ...lateWords(bar.job, clock).map((words) => `job is ${words}`),
  ].filter(Boolean);
}

export function describeOperation(bar, clock) {
  const { job } = bar;
  const length = bar.work === null ? "" : `${clock.duration(bar.work)} `;
  const draw = bar.stretches ? profileText(bar.stretches, clock) : bar.kw && `${amount(bar.kw)} kW`;
  const lines = [
    clock.span(bar.start, bar.end),
    `${length}on ${bar.machine}${draw ? ` at ${draw}` : ""}`,
    bar.setup.length > 0 &&
      `Setup${bar.family ? ` for ${bar.family}` : ""} from ${clock.moment(bar.setup_start)}`,
    job.product != null && `${amount(unitsAt(bar))} of ${job.product}`,
    orderText(job, clock),
    [`Step ${bar.place + 1} of ${job.bars.length}`, ...dateWords(job, clock)].join(", "),
    ...operationNotes(bar, clock),
  ];
  return [`${job.job}, operation ${bar.operation}`, lines.filter(Boolean)];
}

export function describeMoment(time, schedule, clock) {
  const { power, price, carbon, base_load_kw, generation_kw, demand_kw } = schedule.power;
  const at = (steps) => steps?.[stepAt(steps, time)];
  const { kw = 0, processing_kw = 0 } = at(power) ?? {};
  const lines = [
    `Plant ${amount(kw)} kW, of which processing ${amount(processing_kw)} kW`,
    ...heatAndPeakLines(time, schedule),
    at(base_load_kw) && `Rest of the site ${amount(at(base_load_kw).value)} kW`,
    at(generation_kw) && `Own generation ${amount(at(generation_kw).value)} kW`,
    at(demand_kw) && `From the grid ${amount(at(demand_kw).value)} kW in this interval`,
    at(price) && `Price ${amount(at(price).value)} per kWh`,
    at(carbon) && `Carbon ${amount(at(carbon).value)} kg per kWh`,
  ];
  return [clock.moment(time), lines.filter(Boolean)];
}
