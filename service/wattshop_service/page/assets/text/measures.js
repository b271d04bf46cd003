// What plans are judged by, and the difference between two plans in words. Less is always better.

import { amount, number, percent } from "./numbers.js";

export const MEASURES = {
  makespan: { label: "Finish", words: ["sooner", "later"], isTime: true },
  tardiness: { label: "Weighted lateness", words: ["less lateness", "more lateness"], isTime: true },
  late_jobs: { label: "Late jobs" },
  cost: { label: "Energy cost", words: ["cheaper", "more expensive"] },
  energy_kwh: { label: "Energy", words: ["less energy", "more energy"], unit: "kWh" },
  carbon_kg: { label: "Carbon", words: ["less carbon", "more carbon"], unit: "kg" },
  peak_kw: { label: "Peak power", words: ["lower peak", "higher peak"], unit: "kW" },
};

/** Enough to tell neighbours on a front apart. */
export const FINE_DIGITS = 5;

export function valueOf(plan, name) {
  return plan.values[name] ?? plan[name];
}

/** The measures that this plan has a value for. */
export function measuresOf(plan) {
  return Object.keys(MEASURES).filter((name) => valueOf(plan, name) != null);
}

export function valueText(name, value, clock, digits = 3) {
  if (name === "makespan") return clock.moment(value);
  if (name === "tardiness") return value ? clock.duration(value) : "none";
  const { unit } = MEASURES[name];
  return unit ? `${amount(value, digits)} ${unit}` : amount(value, digits);
}

/** How `plan` differs from `other`: {text, isBetter}, or null if it does not. */
export function difference(name, plan, other, clock) {
  const [value, base] = [valueOf(plan, name), valueOf(other, name)];
  const [gap, isBetter] = [Math.abs(value - base), value < base];
  if (!(gap > 1e-6)) return null;
  if (name === "late_jobs") {
    return { text: `${number(gap)} ${isBetter ? "fewer" : "more"} late job${gap > 1 ? "s" : ""}`, isBetter };
  }
  const { words, isTime } = MEASURES[name];
  // Prices can be negative, and a share of a cost at or below zero means nothing.
  const isShare = base > 0 && value >= 0;
  const size = isTime ? clock.duration(gap) : isShare ? percent(gap / base) : valueText(name, gap, clock);
  return { text: `${size} ${words[isBetter ? 0 : 1]}`, isBetter };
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
  return texts.join(", ") || "no different";
}

export function planText(plan, objectives, clock) {
  const part = (name) =>
    `${MEASURES[name].label} ${valueText(name, valueOf(plan, name), clock, FINE_DIGITS)}`;
  return objectives.map(part).join(", ");
}
