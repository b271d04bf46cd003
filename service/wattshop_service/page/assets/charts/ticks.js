// Round places on an axis of numbers or of time.

import { number } from "../text/numbers.js";
import { DAY, HOUR, MINUTE, SECOND } from "../text/timestamps.js";
import { clamp } from "./geometry.js";

const TIME_STEPS = [
  ...[1, 2, 5, 10, 15, 30].map((n) => n * SECOND),
  ...[1, 2, 5, 10, 15, 30].map((n) => n * MINUTE),
  ...[1, 2, 3, 6, 12].map((n) => n * HOUR),
];
// 5 January 1970 was a Monday, so steps of whole weeks fall on Mondays.
const A_MONDAY = 4 * DAY;

function roundStep(least) {
  const power = 10 ** Math.floor(Math.log10(least));
  return power * [1, 2, 5, 10].find((factor) => factor * power >= least * (1 - 1e-9));
}

function multiples(step, from, to, origin = 0) {
  const first = Math.ceil((from - origin) / step - 1e-9);
  const length = Math.max(Math.floor((to - origin) / step + 1e-9) - first + 1, 0);
  return Array.from({ length }, (_, n) => origin + (first + n) * step);
}

/** At most about `most` ticks, each {value, label}. */
export function numberTicks(from, to, most) {
  const step = roundStep((to - from) / most);
  const decimals = clamp(-Math.floor(Math.log10(step)), 0, 12);
  return multiples(step, from, to).map((value) => ({ value, label: number(value, decimals) }));
}

export function durationTicks(from, to, most, clock) {
  const least = ((to - from) * clock.unitMs) / most;
  const step =
    least < SECOND
      ? roundStep(least)
      : (TIME_STEPS.find((ms) => ms >= least) ?? roundStep(least / HOUR) * HOUR);
  return multiples(step / clock.unitMs, from, to).map((value) => ({ value, label: clock.duration(value) }));
}

/** Ticks every `step` ms by the shop's clocks, so that they stay round across a clock change. */
function wallTimes(from, to, step, clock) {
  const margin = step < MINUTE ? 0 : HOUR;
  return multiples(step, clock.wall(from) - margin, clock.wall(to) + margin, A_MONDAY)
    .map((wall) => clock.timeAt(wall) ?? (step >= DAY ? clock.timeAt(wall + HOUR) : null))
    .filter((time) => time !== null && time >= from && time <= to);
}

/** Midnights, thinned to at most about `most`, and `leastDays` apart or more. */
export function dayTicks(from, to, most, clock, leastDays = 1) {
  const least = Math.max(((to - from) * clock.unitMs) / DAY / most, leastDays);
  const days = [1, 2, 7, 14, 28].find((n) => n >= least) ?? 7 * roundStep(least / 7);
  return wallTimes(from, to, days * DAY, clock).map((value) => ({
    value,
    label: clock.day(value, days > 14),
  }));
}

/** Times of day; none if even two a day would be too many. */
export function hourTicks(from, to, most, clock) {
  const step = TIME_STEPS.find((ms) => ms >= ((to - from) * clock.unitMs) / most);
  const times = step ? wallTimes(from, to, step, clock) : [];
  return times.map((value) => ({ value, label: clock.timeOfDay(value, step < MINUTE) }));
}
