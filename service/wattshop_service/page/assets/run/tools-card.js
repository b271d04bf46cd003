// Where each tool is, now and over the plan. A name leads to its work in the chart.

/** @import { Clock, Schedule, Tool } from "../types.js" */
/** @import { Column } from "../ui/tables.js" */

import { number, percent } from "../text/numbers.js";
import { pagedTable } from "../ui/tables.js";
import { h } from "../ui/view.js";
import { wideCard } from "./cards.js";
import { chartLink } from "./columns.js";

/**
 * @param {Tool} tool
 * @param {number} now
 */
function placeText({ mountings }, now) {
  const last = mountings.findLast(({ start }) => start <= now);
  if (!last) return "not used yet";
  return last.end > now ? `on ${last.machine}` : `last on ${last.machine}`;
}

/**
 * @param {Tool} tool
 * @param {number} now
 * @param {Clock} clock
 */
function nextText({ mountings }, now, clock) {
  const next = mountings.find(({ start }) => start > now);
  return next ? `onto ${next.machine}, ${clock.moment(next.start)}` : "–";
}

/**
 * @param {Tool} tool
 * @param {number} end
 * @param {Clock} clock
 */
function strip({ mountings }, end, clock) {
  /** @param {number} time */
  const share = (time) => `${(100 * time) / end}%`;
  const stays = mountings
    .filter((stay) => stay.end > 0)
    .map((stay) => {
      const start = Math.max(stay.start, 0);
      const title = `${stay.machine}, ${clock.span(stay.start, stay.end)}`;
      return h(
        "i",
        { title, style: { left: share(start), width: share(stay.end - start) } },
        h("bdi", stay.machine),
      );
    });
  return h("div.stays", { "aria-hidden": "true" }, stays);
}

/**
 * @param {Schedule} schedule
 * @param {Clock} clock
 * @param {(tool: string) => void} onHighlight
 */
export function toolsCard({ tools, power: { now, end } }, clock, onHighlight) {
  const used = tools.filter(({ mountings }) => mountings.length);
  if (!used.length) return null;
  /** @type {Column<Tool>[]} */
  const columns = [
    { title: "Tool", cell: ({ name }) => chartLink(name, () => onHighlight(name)) },
    { title: `At ${clock.moment(now)}`, cell: (tool) => placeText(tool, now) },
    { title: "Next change", cell: (tool) => nextText(tool, now, clock) },
    { title: "Over the plan", cell: (tool) => strip(tool, end, clock) },
    { title: "Tool changes", numeric: true, cell: ({ mountings }) => number(mountings.length) },
    { title: "Busy", numeric: true, cell: ({ utilisation }) => percent(utilisation) },
  ];
  const mostChangedFirst = used.toSorted((a, b) => b.mountings.length - a.mountings.length);
  return wideCard("Where the tools are", pagedTable("Tools", columns, mostChangedFirst, 6));
}
