// How busy each resource is. A name leads to its work in the chart.

import { number, percent } from "../text/numbers.js";
import { pagedTable } from "../ui/tables.js";
import { card, h } from "../ui/view.js";
import { chartLink } from "./columns.js";

export function peopleCard({ resources: all, tools }, clock, onHighlight) {
  const toolNames = new Set(tools.map(({ name }) => name)); // They have a card of their own.
  const resources = all.filter(({ resource }) => !toolNames.has(resource));
  if (!resources.some(({ tasks }) => tasks.length)) return null;
  const name = ({ resource, tasks }) =>
    tasks.length ? chartLink(resource, () => onHighlight(resource)) : resource;
  const meter = ({ utilisation }) => h("div.meter", h("i", { style: { width: `${100 * utilisation}%` } }));
  const columns = [
    { title: "Resource", cell: name },
    { title: h("span.unseen", "Chart"), cell: meter },
    { title: "Busy", numeric: true, cell: ({ utilisation }) => h("strong", percent(utilisation)) },
    {
      title: "Operations",
      numeric: true,
      cell: ({ tasks }) => number(new Set(tasks.flatMap(({ bars }) => bars)).size),
    },
    { title: "Time", numeric: true, cell: ({ worked }) => clock.duration(worked) },
  ];
  const busiestFirst = resources.toSorted((a, b) => b.utilisation - a.utilisation);
  return card("Who does what", h("div.metered", pagedTable("Resources", columns, busiestFirst, 6)));
}
