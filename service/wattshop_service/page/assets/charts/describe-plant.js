// What the tooltip and screen readers say of power profiles, lots, stock, tools, furnaces and peak windows.

/** @import { Bar, Clock, Job, Schedule, Stretch } from "../types.js" */

import { lateBy, lateWords, outcomeOf, partsText } from "../run/orders.js";
import { stepAt } from "../run/schedule.js";
import { amountsOf } from "../run/stock.js";
import { amount, number } from "../text/numbers.js";
import { quantityText } from "../text/stock.js";
import { isInPeakWindow } from "./peak-windows.js";

const MOST_NAMED = 4;

/**
 * "130 kW for 50 min, then 35 kW"
 * @param {Stretch[]} stretches
 * @param {Clock} clock
 */
export function profileText(stretches, clock) {
  const parts = stretches.map(
    ({ duration, kw }, n) =>
      `${amount(kw)} kW${n < stretches.length - 1 ? ` for ${clock.duration(duration)}` : ""}`,
  );
  const shown =
    parts.length > MOST_NAMED ? [parts[0], `${parts.length - 2} more stretches`, parts.at(-1)] : parts;
  return shown.join(", then ");
}

/**
 * @param {Job} job
 * @param {Clock} clock
 */
export function orderText(job, clock) {
  const order = job.shipment;
  if (!order.hasParts) return null;
  const whole = outcomeOf(order);
  const late = lateBy(whole) > lateBy(job) ? `, which is ${lateWords(whole, clock).join(" and ")}` : "";
  return `${order.jobs.length > 1 ? `One of the ${partsText(order)} of` : "For"} order ${order.name}${late}`;
}

/**
 * The job's quantity, less the scrap of its earlier steps.
 * @param {Bar} bar
 */
export function unitsAt({ job, place }) {
  return job.bars.slice(0, place).reduce((left, { step }) => left - (step.scrap_so_far ?? 0), job.quantity);
}

/** @param {Bar} bar */
export function stockAndToolNotes(bar) {
  /** @type {(verb: string, amounts: [string, number][]) => string[]} */
  const moved = (verb, amounts) => {
    const named = amounts.slice(0, MOST_NAMED).map(([item, each]) => `${quantityText(each)} of ${item}`);
    const more = amounts.length > MOST_NAMED ? ` and ${number(amounts.length - MOST_NAMED)} more` : "";
    return amounts.length ? [`${verb} ${named.join(", ")}${more}`] : [];
  };
  const mounts = bar.mounts.map(({ tool, machine, from_machine: from }) =>
    from == null || from === machine ? `mounts ${tool}` : `mounts ${tool} from ${from}`,
  );
  return [
    ...mounts,
    ...(bar.step.scrap_so_far ? [`${quantityText(bar.step.scrap_so_far)} lost as scrap`] : []),
    ...moved("takes", amountsOf(bar, "consumes")),
    ...moved("makes", amountsOf(bar, "produces")),
  ];
}

/**
 * @param {number} time
 * @param {Schedule} schedule
 */
export function heatAndPeakLines(time, { heat, power }) {
  const { warming = 0, holding = 0 } = heat[stepAt(heat, time)] ?? {};
  return [
    warming > 0 && `Warming up ${amount(warming)} kW`,
    holding > 0 && `Holding heat ${amount(holding)} kW`,
    power.peak_windows && (isInPeakWindow(power, time) ? "In a peak window" : "Outside the peak windows"),
  ].filter(Boolean);
}
