// What can be lit up in the Gantt chart: a kind of work, or one job with the rest of its order.

import { isLate } from "../run/orders.js";
import { barBand, drawBars } from "./bars.js";

const HIGHLIGHTS = {
  all: ["Show all work", null],
  late: ["Show late jobs", (bar) => isLate(bar.job.shipment.critical)],
  moved: ["Show what moved", (bar) => bar.move],
};

/** Those that light up any of this plan's bars, one for the work of each resource, and one for `item`. */
export function highlightsOf({ bars, resources }, item) {
  const offered = Object.entries(HIGHLIGHTS).filter(([, [, isLit]]) => !isLit || bars.some(isLit));
  const ofResources = resources
    .filter(({ tasks }) => tasks.length)
    .map(({ resource }) => [
      `resource ${resource}`,
      [`Show work of ${resource}`, (bar) => bar.tasks.some((task) => task.resource === resource)],
    ]);
  const ofItem = item?.bars.size
    ? [["item", [`Show work with ${item.name}`, (bar) => item.bars.has(bar)]]]
    : [];
  return new Map([...offered, ...ofItem, ...ofResources]);
}

/** One order over the finished chart, with one job's route, its dates, and where its steps were before. */
export function drawHighlight(painter, view, schedule, pointed) {
  const { job } = pointed;
  const middle = (bar) => view.y(bar.lane.row + 0.5);
  const outline = (start, end, { y, height }, style) => {
    painter.frame("ink", view.nearX(start) - 1, y - 1, view.nearX(end), y + height + 1, style);
  };
  painter.within(view.left, view.top, view.right, view.bottom, () => {
    painter.context.globalAlpha = 0.68;
    painter.box("surface", 0, 0, view.width, view.bottom - 1);
    painter.context.globalAlpha = 1;
    job.bars.slice(1).forEach((bar, before) => {
      const last = job.bars[before];
      painter.line("muted", [view.x(last.end), middle(last), view.x(bar.start), middle(bar)]);
    });
    for (const { move, start, end } of job.bars.filter((bar) => bar.move)) {
      const lane = schedule.laneOf.get(move.from_machine); // This problem may not have that machine.
      if (lane)
        outline(move.from_start, move.from_start + end - start, barBand(view, lane), { dash: [3, 3] });
    }
    drawBars(
      painter,
      view,
      job.shipment.jobs.flatMap(({ bars }) => bars),
    );
    outline(pointed.start, pointed.end, barBand(view, pointed.lane), { width: 2 });
  });
  for (const date of ["due", "deadline"]) {
    if (job[date] == null || job[date] < view.from || job[date] > view.to) continue;
    const x = view.x(job[date]);
    painter.line("ink", [x, view.top, x, view.bottom], { dash: [5, 3] });
    painter.flag(date, x, view.top - 9, view);
  }
}
