// What plans are judged by, and the difference between two plans in words. Less is always better.

import { OBJECTIVES } from "../objectives.js"; // Made by the server, from the solver's table.
import { amount, number, percent } from "./numbers.js";

const entries = Object.entries(OBJECTIVES);

/** The objectives and three more figures, in the order in which a planner reads them. */
export const MEASURES = Object.fromEntries([
  ...entries.filter(([, { isTime }]) => isTime),
  [
    "overrun",
    { label: "Past deadlines", less: "less overrun", more: "more overrun", unit: "duration", isTime: true },
  ],
  ...entries.filter(([, { unit }]) => unit === "money"),
  ...entries,
  ["changes", { label: "Changes", best: "Fewest changes", less: "fewer changes", more: "more changes" }],
  ["peak_kw", { label: "Peak power", less: "lower peak power", more: "higher peak power", unit: "kW" }],
]);

/** What follows the number. Times are written by the clock, and the currency is not known. */
export function symbolOf(name) {
  const { unit, isTime } = MEASURES[name];
  return isTime || unit === "money" ? undefined : unit;
}

/** The objectives that this problem has. */
export function objectivesOf({ energy, machines, resources = [] }) {
  const hasOtherCosts =
    energy?.demand_charge || [...machines, ...resources].some((each) => each.cost_per_hour != null);
  const exists = ({ needs, unit }) => !needs || energy?.[needs] || (unit === "money" && hasOtherCosts);
  return Object.keys(MEASURES).filter((name) => name in OBJECTIVES && exists(OBJECTIVES[name]));
}

/** Those of `names` that a run minimises unless it is told otherwise. */
export function defaultObjectives(names, { energy }) {
  const isOffered = ({ isDefault, needs }) => isDefault && (!needs || energy?.[needs]);
  const offered = names.filter((name) => isOffered(OBJECTIVES[name]));
  return offered.filter((name) => !offered.some((other) => OBJECTIVES[other].replaces === name));
}

/** Enough to tell neighbours on a front apart. */
export const FINE_DIGITS = 5;

export function valueOf(plan, name) {
  return plan.values[name] ?? plan[name];
}

/** The measures that this plan has a value for. */
export function measuresOf(plan) {
  return Object.keys(MEASURES).filter((name) => name !== "changes" && valueOf(plan, name) != null);
}

export function valueText(name, value, clock, digits = 3) {
  const { unit } = MEASURES[name];
  if (unit === "moment") return clock.moment(value);
  if (unit === "duration") return value ? clock.duration(value) : "none";
  return [amount(value, digits), symbolOf(name)].filter(Boolean).join(" ");
}

/** How `plan` differs from `other`: {text, isBetter}, or null if it does not. */
export function difference(name, plan, other, clock) {
  const [value, base] = [valueOf(plan, name), valueOf(other, name)];
  const [gap, isBetter] = [Math.abs(value - base), value < base];
  if (!(gap > 1e-6)) return null;
  const counted = { late_jobs: "late job", changes: "change" }[name];
  if (counted) {
    return {
      text: `${number(gap)} ${isBetter ? "fewer" : "more"} ${counted}${gap > 1 ? "s" : ""}`,
      isBetter,
    };
  }
  const { less, more, isTime } = MEASURES[name];
  // Prices can be negative, and a share of a cost at or below zero means nothing.
  const isShare = base > 0 && value >= 0;
  const size = isTime ? clock.duration(gap) : isShare ? percent(gap / base) : valueText(name, gap, clock);
  return { text: `${size} ${isBetter ? less : more}`, isBetter };
}

/** "2 h later, 11% cheaper" */
export function trade(plan, other, objectives, clock) {
  const differ = (name) => difference(name, plan, other, clock);
  const parts = objectives.map((name) => (name === "tardiness" && differ("late_jobs")) || differ(name));
  // More late jobs can be less lateness, and then the count alone would mislead.
  const [jobs, lateness] = [differ("late_jobs"), differ("tardiness")];
  if (objectives.includes("tardiness") && jobs && lateness && jobs.isBetter !== lateness.isBetter) {
    parts.splice(objectives.indexOf("tardiness") + 1, 0, lateness);
  }
  const texts = parts.filter(Boolean).map((part) => part.text);
  return [...new Set(texts)].join(", ") || "no different";
}

export function planText(plan, objectives, clock) {
  const part = (name) =>
    `${MEASURES[name].label} ${valueText(name, valueOf(plan, name), clock, FINE_DIGITS)}`;
  return objectives.map(part).join(", ");
}
