// Where the energy goes, beside first-come-first-served.

import { card, h } from "../dom.js";
import { table } from "../table.js";
import { number, percent } from "../text/numbers.js";

const USES = {
  processing: "Processing",
  facility: "Building",
  idle: "Idling",
  setup: "Setups",
  restart: "Restarts",
  transfer: "Transport",
};

export function energyCard(plan, baseline) {
  const [kwh, base] = [plan.energy_breakdown_kwh, baseline.energy_breakdown_kwh];
  const uses = Object.keys(USES).filter((use) => kwh[use] || base[use]);
  if (!uses.length) return card("Where the energy goes", h("p.hint", "This problem gives no power figures."));
  const most = Math.max(...uses.flatMap((use) => [kwh[use], base[use]]));
  const kwhText = (value) => number(value, most < 10 ? 3 : most < 1000 ? 1 : 0);
  const length = (value) => ({ style: { width: `${(100 * value) / most}%` } });
  const meter = (use) => h("div.meter", h("i", length(kwh[use])), h("b", length(base[use])));
  const columns = [
    { title: "Use", cell: (use) => USES[use] },
    { title: h("span.unseen", "Chart"), cell: meter },
    { title: "kWh", numeric: true, cell: (use) => h("strong", kwhText(kwh[use])) },
    { title: "Share", numeric: true, cell: (use) => percent(kwh[use] / (plan.values.energy_kwh || 1)) },
    { title: "First-come", numeric: true, cell: (use) => kwhText(base[use]) },
  ];
  const legend = h(
    "ul.legend",
    { "aria-hidden": "true" },
    h("li", h("i.key.work-1"), "This plan"),
    h("li", h("i.key.baseline"), "First-come-first-served"),
  );
  return card("Where the energy goes", h("div.energy", table("Energy by use", columns, uses)), legend);
}
