// The Gantt chart's rows: machines, their closed hours and switch-offs, and their operations.

import { stepAt } from "../run/schedule.js";
import { number } from "../text/numbers.js";
import { barBand, drawBars, LEAST_TEXT_HEIGHT, sliceOf } from "./bars.js";
import { drawHeat } from "./furnaces.js";
import { nearestOf } from "./geometry.js";
import { drawTools } from "./tools.js";

const FINGER_PX = 12;

function lanesInSight(view, lanes) {
  return lanes.slice(Math.floor(view.firstRow), Math.ceil(view.firstRow + view.rowsInSight));
}

function spansInSight(view, spans) {
  return spans.slice(Math.max(stepAt(spans, view.from), 0), stepAt(spans, view.to) + 1);
}

function downtimeBox(view, { start, end }, lane) {
  const left = Math.max(view.x(start), view.left - 2);
  return { left, width: Math.min(view.x(end), view.right + 2) - left, ...barBand(view, lane) };
}

function drawDowntime(painter, { left, width, y, height }) {
  if (width <= 0) return;
  painter.box("bad-wash", left, y, width, height);
  painter.frame("bad", left + 0.5, y + 0.5, left + width - 1, y + height - 0.5, { dash: [3, 2] });
}

function nameDowntime(painter, { left, width, y, height }) {
  const room = painter.widthOf("unavailable") + 6;
  if (height < LEAST_TEXT_HEIGHT || width < room + 4) return;
  painter.box("bad-wash", left + (width - room) / 2, y + height / 2 - 5, room, 10);
  painter.text("bad", "unavailable", left + width / 2, y + height / 2, "center");
}

export function drawClosedHours(painter, view, { lanes }) {
  painter.within(view.left, view.top, view.right, view.bottom, () => {
    for (const lane of lanesInSight(view, lanes)) {
      const [y, below] = [lane.row, lane.row + 1].map((row) => Math.round(view.y(row)));
      for (const { start, end } of spansInSight(view, lane.closed)) {
        const width = (end - start) * view.scale;
        painter.box(width > 6 ? "hatching" : "closed", view.x(start), y, width, below - y);
      }
    }
  });
}

/** `isLit`, if given, tells which bars keep their full colour. */
export function drawLanes(painter, view, { lanes, bottleneck }, isLit) {
  const shown = lanesInSight(view, lanes);
  const { laneHeight } = view;
  painter.within(view.left, view.top, view.right, view.bottom, () => {
    for (const lane of laneHeight >= LEAST_TEXT_HEIGHT ? shown : []) {
      painter.box("line", view.left, Math.round(view.y(lane.row + 1)) - 1, view.right - view.left, 1);
    }
    for (const lane of shown) {
      const y = Math.round(view.y(lane.row + 0.5));
      for (const { start, end } of spansInSight(view, lane.switched_off)) {
        const [left, right] = [Math.max(view.x(start), view.left), Math.min(view.x(end), view.right)];
        if (right > left) painter.line("muted", [left, y, right, y], { width: 1.5, dash: [1.5, 3] });
      }
      drawHeat(painter, view, lane);
      drawTools(painter, view, lane);
    }
    const eachDowntime = (draw) =>
      shown.forEach((lane) => lane.down.forEach((span) => draw(painter, downtimeBox(view, span, lane))));
    eachDowntime(drawDowntime);
    for (const lane of shown) {
      const { y, height } = barBand(view, lane);
      for (const { start, end } of spansInSight(view, lane.loadList)) {
        painter.box(
          "room",
          Math.round(view.x(start)),
          y,
          Math.max(Math.round((end - start) * view.scale) - 1, 1),
          height,
        );
      }
    }
    const bars = shown.flatMap((lane) => lane.bars);
    drawBars(painter, view, isLit ? bars.filter(isLit) : bars);
    eachDowntime(nameDowntime); // Over the line of work that pauses for it.
    painter.context.globalAlpha = 0.2;
    if (isLit)
      drawBars(
        painter,
        view,
        bars.filter((bar) => !isLit(bar)),
      );
  });
  painter.box("line-strong", view.left, view.bottom - 1, view.right - view.left, 1);
  painter.text("muted", "Busy", view.width, view.top - 10, "right");
  painter.within(0, view.top - 5, view.width, view.bottom + 5, () => {
    const every = Math.ceil(LEAST_TEXT_HEIGHT / laneHeight);
    for (const { row, machine, utilisation } of shown.filter((lane) => lane.row % every === 0)) {
      const y = view.y(row + 0.5);
      if (y < view.top + 2 || y > view.bottom - 2) continue;
      painter.text("ink", painter.shortened(machine, view.left - 10), view.left - 10, y, "right");
      painter.text(
        machine === bottleneck ? "ink" : "muted",
        `${number(100 * utilisation)}%`,
        view.width,
        y,
        "right",
      );
    }
  });
  if (view.rowsInSight < lanes.length - 0.01) {
    const perRow = (view.bottom - view.top) / lanes.length;
    painter.box(
      "muted",
      view.right + 3,
      view.top + view.firstRow * perRow,
      3,
      Math.max(view.rowsInSight * perRow, 6),
    );
  }
}

/** Whether a finger at that place covers some of the bar. */
export function isUnderFinger(view, bar, { x, y }) {
  const gaps = [
    view.x(bar.start) - x,
    x - view.x(bar.end),
    view.y(bar.lane.row) - y,
    y - view.y(bar.lane.row + 1),
  ];
  return view.shows(bar) && Math.max(...gaps) <= FINGER_PX;
}

/** The bar at a place. A thin one is hit from a few pixels away. */
export function barAt(view, { lanes }, { x, y, isTouch }) {
  if (x < view.left || x > view.right || y < view.top || y >= view.bottom) return null;
  const time = view.timeAt(x);
  let [nearest, least] = [null, (isTouch ? FINGER_PX : 3) / view.scale];
  for (const bar of lanes[Math.floor(view.rowAt(y))]?.bars ?? []) {
    const distance = Math.max((bar.setup_start ?? bar.start) - time, time - bar.end, 0);
    if (distance <= least) [nearest, least] = [bar, distance];
  }
  const gap = (bar) => {
    const slice = sliceOf(barBand(view, bar.lane), bar.slice);
    return Math.max(slice.y - y, y - slice.y - slice.height);
  };
  return nearest?.load ? nearestOf(nearest.load.bars, gap) : nearest;
}
