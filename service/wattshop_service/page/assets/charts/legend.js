// The key to the Gantt chart and the power curve. It lists only what this plan has.

import { h } from "../dom.js";
import { isLate } from "../run/orders.js";
import { amount } from "../text/numbers.js";
import { backdropOf, limitInSight } from "./power.js";

export function legendItems(schedule, item) {
  const { bars, lanes, bands, power, peakKw } = schedule;
  const [low, high] = bands?.map(amount) ?? [];
  const work = bands ? [`Under ${low} kW`, `${low}–${high} kW`, `${high} kW or more`] : [null, "Work"];
  const hasColour = (colour) => bars.some((bar) => bar.colour === colour);
  const items = [
    ...work.map((label, band) => [`work-${band}`, label, hasColour(`work-${band}`)]),
    ["late", "Late job", bars.some((bar) => isLate(bar.job))],
    ["late-order", "On time, in a late order", hasColour("late-order")],
    ["done", "Done or under way", bars.some((bar) => bar.colour === "done" && bar.end > 0)],
    ["assumed", "Assumed, not reported", hasColour("assumed")],
    ["pinned", "Pinned", bars.some((bar) => bar.fixed === "pinned")],
    ["moved", "Moved", bars.some((bar) => bar.move)],
    ["room", "Load, by how full", bars.some((bar) => bar.load)],
    ["setup", "Setup", bars.some((bar) => bar.setup.length)],
    ["tool", "Tool change", lanes.some((lane) => lane.mountings.length)],
    ["warm-up", "Warming up", lanes.some((lane) => lane.warm_ups?.length)],
    ["held-hot", "Held hot", lanes.some((lane) => lane.held_hot?.length)],
    ["closed", "Closed", lanes.some((lane) => lane.closed.length)],
    ["down", "Unavailable", lanes.some((lane) => lane.down.length)],
    [
      "off",
      schedule.heat.length ? "Cold or switched off" : "Switched off",
      lanes.some((lane) => lane.switched_off.length),
    ],
    ["power", "Processing", peakKw],
    ["power-base", "Other draw", power.power.some(({ kw, processing_kw }) => kw > processing_kw)],
    ["generation", "Own generation", power.generation_kw],
    ["grid", "Site's draw from the grid", power.demand_kw],
    ["peak", "Peak demand", power.demand_kw],
    ["peak-window", "Peak window", power.peak_windows?.length],
    ["limit", "Processing limit", limitInSight(schedule)],
    ["price", power.price ? "Price" : "Carbon", peakKw && backdropOf(power)],
    ["stock", "Stock", item],
    ["delivery", "Delivery", item?.receipts.length],
    ["purchase", "To be bought", item?.purchases.length],
  ];
  return items.filter(([, , isThere]) => isThere).map(([kind, label]) => h("li", h(`i.key.${kind}`), label));
}
