// Operations as bars. Nothing is told by colour alone: late work is underlined and setups are half height.

import { isLate } from "../run/orders.js";
import { clamp } from "./geometry.js";

export const LEAST_TEXT_HEIGHT = 13;

// In the order of drawing.
const LAYERS = ["setup", "done", "assumed", "work-0", "work-1", "work-2", "late-order", "late", "late-edge"];

/** Where a lane's bars lie: {y, height}. */
export function barBand(view, lane) {
  const inset = Math.max(Math.round(view.laneHeight * 0.16), 0.5);
  return { y: Math.round(view.y(lane.row) + inset), height: Math.floor(view.laneHeight - 2 * inset) };
}

/** A load's members lie on top of each other, from the bottom of the lane's band. */
export function sliceOf({ y, height }, { below, share }) {
  const [bottom, top] = [below, below + share].map((part) => Math.round(y + height * (1 - part)));
  return { y: top, height: Math.max(bottom - top - (bottom - top > 2), 1) };
}

function drawLabel(painter, { bar, left, width, y }) {
  const text = bar.job.labels.find((label) => painter.widthOf(label) + 4 <= width);
  if (text) painter.text(`on-${bar.colour}`, text, left + width / 2, y, "center");
}

function drawMarks(painter, { bar, left, width, y, height }) {
  const size = Math.min(height / 2, 7, Math.max(width, 3));
  if (bar.move) painter.shape("ink", [left, y, left + size, y, left, y + size]);
  if (bar.fixed === "pinned") painter.box("ink", left, y - 2, 2, height + 4);
}

/** The four edges of each box. Assumed work is hollow. */
function outlines(boxes) {
  const edges = [];
  for (let at = 0; at < boxes.length; at += 4) {
    const [x, y, width, height] = boxes.slice(at, at + 4);
    edges.push(x, y, width, 1, x, y + height - 1, width, 1);
    if (width > 3) edges.push(x, y, 1, height, x + width - 1, y, 1, height);
  }
  return edges;
}

/** The boxes are gathered by colour first: a change of colour costs the canvas more than a box does. */
export function drawBars(painter, view, bars) {
  const { from, to, scale, left, right } = view;
  const x = (time) => Math.round(clamp(left + (time - from) * scale, left - 2, right + 2));
  const boxes = Object.fromEntries(LAYERS.map((layer) => [layer, []]));
  const [bands, labels, marked] = [[], [], []];
  for (const bar of bars) {
    if (bar.end < from || (bar.setup_start ?? bar.start) > to) continue;
    const band = (bands[bar.lane.row] ??= barBand(view, bar.lane));
    const { y, height } = bar.slice ? sliceOf(band, bar.slice) : band;
    for (const { start, end } of bar.setup) {
      boxes.setup.push(
        x(start),
        band.y + (band.height >> 2),
        Math.max(x(end) - x(start), 1),
        band.height - 2 * (band.height >> 2),
      );
    }
    const extent = x(bar.end) - x(bar.start);
    if (bar.pieces.length > 1) boxes[bar.colour].push(x(bar.start), y + (height >> 1) - 1, extent, 2);
    const edge = isLate(bar.job) ? Math.min(Math.ceil(height / 6), 3) : 0;
    for (const { start, end } of bar.pieces) {
      const length = x(end) - x(start);
      const width = length > 2 ? length - 1 : length || 1;
      boxes[bar.colour].push(x(start), y, width, height);
      if (edge) boxes["late-edge"].push(x(start), y + height - edge, width, edge);
      if (height >= LEAST_TEXT_HEIGHT && width > 10) {
        labels.push({ bar, left: x(start), width, y: y + (height - edge) / 2 + 0.5 });
      }
    }
    if (bar.move || bar.fixed === "pinned")
      marked.push({ bar, left: x(bar.start), width: extent, y, height });
  }
  for (const layer of LAYERS) painter.boxes(layer, boxes[layer]);
  painter.boxes("setup", outlines(boxes.assumed));
  for (const label of labels) drawLabel(painter, label);
  for (const mark of marked) drawMarks(painter, mark);
}
