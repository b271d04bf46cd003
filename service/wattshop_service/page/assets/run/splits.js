// Where the energy and the money go, beside a baseline.

import { number, percent } from "../text/numbers.js";
import { table } from "../ui/tables.js";
import { card, h } from "../ui/view.js";

const USES = {
  processing: "Processing",
  facility: "Building",
  idle: "Idling",
  setup: "Setups",
  restart: "Restarts",
  transfer: "Transport",
};
const COSTS = { energy: "Electricity", demand: "Demand charge", operating: "Hourly costs" };

/** `labels` names the parts that `own` and `base` have figures for. Null if they are all 0. */
function split({ title, unit, labels, baseName }, own, base) {
  const parts = Object.keys(labels).filter((part) => own[part] || base[part]);
  if (!parts.length) return null;
  const most = Math.max(...parts.flatMap((part) => [own[part], base[part]].map(Math.abs)));
  const total = parts.reduce((sum, part) => sum + own[part], 0);
  const text = (value) => number(value, most < 10 ? 3 : most < 1000 ? 1 : 0);
  const length = (value) => ({ style: { width: `${(100 * Math.max(value, 0)) / most}%` } });
  const meter = (part) => h("div.meter", h("i", length(own[part])), h("b", length(base[part])));
  // Prices can be negative, and a share of a sum with negative parts means nothing.
  const hasShares = parts.every((part) => own[part] >= 0);
  const columns = [
    { title: "Use", cell: (part) => labels[part] },
    { title: h("span.unseen", "Chart"), cell: meter },
    { title: unit, numeric: true, cell: (part) => h("strong", text(own[part])) },
    { title: "Share", numeric: true, cell: (part) => (hasShares ? percent(own[part] / (total || 1)) : "–") },
    { title: "Baseline", numeric: true, cell: (part) => text(base[part]) },
  ];
  const legend = h(
    "ul.legend",
    { "aria-hidden": "true" },
    h("li", h("i.key.work-1"), "This plan"),
    h("li", h("i.key.baseline"), baseName),
  );
  return [h("div.metered", table(title, columns, parts)), legend];
}

export function energyCard(plan, baseline, baseName) {
  const hasFurnaces = plan.machines.some(({ warm_ups }) => warm_ups);
  const labels = hasFurnaces
    ? { ...USES, idle: "Idling, holding heat", restart: "Warm-ups, restarts" }
    : USES;
  const words = { title: "Energy by use", unit: "kWh", labels, baseName };
  const parts = split(words, plan.energy_breakdown_kwh, baseline.energy_breakdown_kwh);
  return card("Where the energy goes", parts ?? h("p.hint", "This problem gives no power figures."));
}

/**
 * Only where the bill has more than electricity.
 * @type {(plan: object, baseline: object, baseName: string, power: object) => import("../ui/view.js").View}
 */
export function billCard(
  { cost_breakdown: own },
  { cost_breakdown: base },
  baseName,
  { paid_kw: paid, peak_windows: windows },
) {
  if (!own || !base || ![own, base].some(({ demand, operating }) => demand || operating)) return null;
  return card(
    "Where the money goes",
    split({ title: "Cost by part", unit: "Cost", labels: COSTS, baseName }, own, base),
    paid > 0 &&
      h("p.hint", `The demand charge is for the peak above ${number(paid)} kW, which is paid for anyway.`),
    windows && h("p.hint", "Only the peak windows count for it. They are marked in the power curve."),
  );
}
