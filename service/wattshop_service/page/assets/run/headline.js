// The plan's main figures, each against a baseline or another plan.

import { difference, MEASURES, measuresOf, symbolOf, valueOf, valueText } from "../text/measures.js";
import { amount, number } from "../text/numbers.js";
import { h } from "../ui/view.js";
import { countPastDeadlineOnly } from "./orders.js";

function value(name, plan, outOf, clock) {
  const figure = valueOf(plan, name);
  if (MEASURES[name].unit === "moment" && clock.hasDates)
    return [clock.day(figure), h("small", ` ${clock.timeOfDay(figure)}`)];
  if (name === "late_jobs") return [number(figure), h("small", ` of ${outOf}`)];
  const symbol = symbolOf(name);
  return symbol ? [amount(figure), h("small", ` ${symbol}`)] : valueText(name, figure, clock);
}

/** The API counts a job as late by its due date alone. A plan's summary has no `jobs`. */
function pastDeadline({ jobs = [], late_jobs }) {
  const many = countPastDeadlineOnly(jobs);
  const words = `${number(many)}${late_jobs ? " more" : ""} past ${many > 1 ? "their deadlines" : "its deadline"}`;
  return many > 0 && h("dd.change.bad", `${late_jobs ? "and" : "but"} ${words}`);
}

function change(gap) {
  if (!gap) return h("dd.change", "no different");
  const arrow = h("span", { "aria-hidden": "true" }, gap.isBetter ? "▼ " : "▲ ");
  return h("dd.change", { class: gap.isBetter ? "good" : "bad" }, arrow, gap.text.replace(" lateness", ""));
}

export function headline(plan, baseline, outOf, clock, title) {
  const saysSomething = (name) => {
    if (name === "tardiness") return plan.values.tardiness > 0; // Otherwise "0 late jobs" says it.
    if (name === "overrun") return plan.values.overrun > 0 || baseline.values.overrun > 0;
    if (name === "peak_kw" && plan.values.demand_kw != null) return false; // The metered peak is the one that counts.
    return !symbolOf(name) || valueOf(plan, name) || valueOf(baseline, name);
  };
  const names = measuresOf(plan).filter((name) => valueOf(baseline, name) != null && saysSomething(name));
  const figure = (name) =>
    h(
      "div",
      h("dt", MEASURES[name].label),
      h(
        "dd.value",
        { class: name === "overrun" && plan.values.overrun > 0 && "bad" },
        value(name, plan, outOf, clock),
      ),
      name === "late_jobs" && pastDeadline(plan),
      change(difference(name, plan, baseline, clock)),
      h("dd.base", `against ${valueText(name, valueOf(baseline, name), clock)}`),
    );
  return h(
    "section.headline",
    { "aria-label": "Main figures" },
    h("p.hint", title),
    h("dl.figures", names.map(figure)),
  );
}
