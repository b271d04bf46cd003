// The key to the Gantt chart and the power curve. It lists only what this plan has.

import { h } from "../dom.js";
import { amount } from "../text/numbers.js";
import { backdropOf, limitInSight } from "./power.js";

export function legendItems(schedule) {
  const { bars, lanes, bands, power, peakKw } = schedule;
  const [low, high] = bands?.map(amount) ?? [];
  const work = bands ? [`Under ${low} kW`, `${low}–${high} kW`, `${high} kW or more`] : [null, "Work"];
  const hasColour = (colour) => bars.some((bar) => bar.colour === colour);
  const items = [
    ...work.map((label, band) => [`work-${band}`, label, hasColour(`work-${band}`)]),
    ["late", "Late job", bars.some((bar) => bar.job.lateness > 0)],
    ["done", "Done or under way", bars.some((bar) => bar.fixed === "actual" && bar.end > 0)],
    ["pinned", "Pinned", bars.some((bar) => bar.fixed === "pinned")],
    ["moved", "Moved", bars.some((bar) => bar.move)],
    ["room", "Load, by how full", bars.some((bar) => bar.load)],
    ["setup", "Setup", bars.some((bar) => bar.setup.length)],
    ["closed", "Closed", lanes.some((lane) => lane.closed.length)],
    ["down", "Unavailable", lanes.some((lane) => lane.down.length)],
    ["off", "Switched off", lanes.some((lane) => lane.switched_off.length)],
    ["power", "Processing", peakKw],
    ["power-base", "Other draw", power.power.some(({ kw, processing_kw }) => kw > processing_kw)],
    ["generation", "Own generation", power.generation_kw],
    ["grid", "Site's draw from the grid", power.demand_kw],
    ["peak", "Peak demand", power.demand_kw],
    ["limit", "Processing limit", limitInSight(schedule)],
    ["price", power.price ? "Price" : "Carbon", peakKw && backdropOf(power)],
  ];
  return items.filter(([, , isThere]) => isThere).map(([kind, label]) => h("li", h(`i.key.${kind}`), label));
}
