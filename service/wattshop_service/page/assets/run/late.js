// Each late order and what held it up; with none late, the orders that have the least to spare.

import { capitalised, number } from "../text/numbers.js";
import { paged, table } from "../ui/tables.js";
import { button, card, h } from "../ui/view.js";
import { byUrgency, partsText } from "./orders.js";

/** A job's name as a button that finds one of its operations in the chart. */
export function jobLink(bar, onFind) {
  return button(bar.job.job, () => onFind(bar), { class: "link", title: "Show in the chart" });
}

/** It finds the last step of the job that decides when the order ships. */
export function orderLink({ name, critical }, onFind) {
  return button(name, () => onFind(critical.bars.at(-1)), { class: "link", title: "Show in the chart" });
}

const isLate = (job) => job.lateness > 0 || job.overrun > 0;

function lateParts({ shipment: order, bars }, onFind) {
  const many = order.jobs.filter(isLate).length;
  const share = `${number(many)} of its ${partsText(order)} ${many > 1 ? "are late, most of all" : "is late:"} `;
  return h("div.hint", order.jobs.length > 1 ? share : "Its job is ", jobLink(bars.at(-1), onFind));
}

function closestCalls(jobs, clock, onFind) {
  const spare = (job) => job.due - job.completion;
  const closest = jobs.filter((job) => job.due != null);
  if (!closest.length) return h("p.hint", "No job has a due date.");
  const columns = [
    { title: "Closest calls", cell: (job) => orderLink(job.shipment, onFind) },
    { title: "Ends", cell: (job) => clock.moment(job.completion) },
    { title: "Due", cell: (job) => clock.deadline(job.due) },
    { title: "To spare", numeric: true, cell: (job) => clock.duration(spare(job)) },
  ];
  return table("Closest calls", columns, closest.slice(0, 6));
}

export function lateCard(schedule, clock, onFind) {
  const jobs = [...schedule.orders.values()].map(({ critical }) => critical).sort(byUrgency);
  const late = jobs.filter(isLate);
  if (!late.length) return card("No job is late", closestCalls(jobs, clock, onFind));
  const entry = (job) =>
    h(
      "li",
      { key: job.job },
      h(
        "p",
        orderLink(job.shipment, onFind),
        job.overrun > 0 && h("strong.bad", `${clock.duration(job.overrun)} past its deadline`),
        job.shipment.lateness > 0 && h("strong.bad", `${clock.duration(job.shipment.lateness)} late`),
        h(
          "span.hint",
          job.due != null && `due ${clock.deadline(job.due)}, `,
          `ends ${clock.moment(job.completion)}`,
        ),
      ),
      job.shipment.hasParts && lateParts(job, onFind),
      h(
        "details",
        h("summary.hint", "Its own waits"),
        h(
          "ul",
          job.held_up_by?.map(({ message, duration }) =>
            h("li", capitalised(clock.reworded(message, duration))),
          ),
        ),
      ),
    );
  return card(
    "Why jobs are late",
    paged(late, 3, (page) => h("ul.late-jobs", page.map(entry))),
  );
}
