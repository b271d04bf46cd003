// Each late job and what held it up; with none late, the jobs that have the least to spare.

import { button, card, h } from "../dom.js";
import { paged, table } from "../table.js";
import { capitalised } from "../text/numbers.js";

/** A job's name as a button that finds one of its operations in the chart. */
export function jobLink(bar, onFind) {
  return button(bar.job.job, () => onFind(bar), { class: "link", title: "Show in the chart" });
}

function closestCalls(jobs, clock, onFind) {
  const spare = (job) => job.due - job.completion;
  const closest = jobs.filter((job) => job.due != null).sort((a, b) => spare(a) - spare(b));
  if (!closest.length) return h("p.hint", "No job has a due date.");
  const columns = [
    { title: "Closest calls", cell: (job) => jobLink(job.bars.at(-1), onFind) },
    { title: "Ends", cell: (job) => clock.moment(job.completion) },
    { title: "Due", cell: (job) => clock.deadline(job.due) },
    { title: "To spare", numeric: true, cell: (job) => clock.duration(spare(job)) },
  ];
  return table("Closest calls", columns, closest.slice(0, 6));
}

export function lateCard(schedule, clock, onFind) {
  const jobs = [...schedule.jobs.values()];
  const late = jobs
    .filter((job) => job.lateness > 0 || job.overrun > 0)
    .sort((a, b) => (b.overrun ?? 0) - (a.overrun ?? 0) || b.lateness - a.lateness);
  if (!late.length) return card("No job is late", closestCalls(jobs, clock, onFind));
  const entry = (job) =>
    h(
      "li",
      h(
        "p",
        jobLink(job.bars.at(-1), onFind),
        job.overrun > 0 && h("strong.bad", `${clock.duration(job.overrun)} past its deadline`),
        job.lateness > 0 && h("strong.bad", `${clock.duration(job.lateness)} late`),
        h(
          "span.hint",
          job.due != null && `due ${clock.deadline(job.due)}, `,
          `ends ${clock.moment(job.completion)}`,
        ),
      ),
      h(
        "ul",
        job.held_up_by?.map(({ message, duration }) =>
          h("li", capitalised(clock.reworded(message, duration))),
        ),
      ),
    );
  return card(
    "Why jobs are late",
    paged(late, 3, (page) => h("ul.late-jobs", page.map(entry))),
  );
}
