// The plan's main figures, each against a baseline or another plan.

import { difference, MEASURES, measuresOf, symbolOf, valueOf, valueText } from "../text/measures.js";
import { amount, number } from "../text/numbers.js";
import { h } from "../ui/view.js";

function value(name, plan, outOf, clock) {
  const figure = valueOf(plan, name);
  if (MEASURES[name].unit === "moment" && clock.hasDates)
    return [clock.day(figure), h("small", ` ${clock.timeOfDay(figure)}`)];
  if (name === "late_jobs") return [number(figure), h("small", ` of ${outOf}`)];
  const symbol = symbolOf(name);
  return symbol ? [amount(figure), h("small", ` ${symbol}`)] : valueText(name, figure, clock);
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
      h("dd.value", value(name, plan, outOf, clock)),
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
