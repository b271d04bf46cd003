// An operation on its way to another time or machine, by pointer or by keyboard.

import { optionsOn } from "../run/routes.js";
import { HOUR, MINUTE, SECOND } from "../text/timestamps.js";
import { barBand, LEAST_TEXT_HEIGHT } from "./bars.js";
import { nearestOf } from "./geometry.js";

const STEPS = [1, 10, 100, SECOND, 10 * SECOND, MINUTE, 5 * MINUTE, 15 * MINUTE, HOUR, 6 * HOUR];
const LEAST_STEP_PX = 2;
const SNAP_PX = 5;

export class Moving {
  #clock;
  #able;
  #now;

  constructor(bar, { schedule, clock, now }) {
    Object.assign(this, { bar, lane: bar.lane, start: bar.start });
    this.#clock = clock;
    this.#able = schedule().lanes.filter((lane) => optionsOn(bar.step, lane.given).length);
    this.#now = now;
  }

  /** The same move in the plan that the chart now shows. Null if `bar` is another operation. */
  continued(bar, chart) {
    if (bar.job.job !== this.bar.job.job || bar.operation !== this.bar.operation) return null;
    const next = new Moving(bar, chart);
    next.lane = next.#able.find(({ machine }) => machine === this.lane.machine) ?? bar.lane;
    next.start = Math.max(this.start, this.#now());
    return next;
  }

  get hasMoved() {
    return this.lane !== this.bar.lane || this.start !== this.bar.start;
  }

  /** To the nearest machine that can do it, at a round time or at the end of the work before it. */
  dragTo(view, start, y) {
    const distance = (lane) => Math.abs(lane.row + 0.5 - view.rowAt(y));
    this.lane = nearestOf(this.#able, distance);
    const ends = this.lane.bars.filter((bar) => bar !== this.bar).map((bar) => bar.end);
    const gap = (time) => Math.abs(time - start) * view.scale;
    const [nearest] = [this.bar.start, ...ends]
      .filter((time) => gap(time) < SNAP_PX)
      .sort((a, b) => gap(a) - gap(b));
    this.start = Math.max(nearest ?? this.#rounded(start, this.#step(view), Math.round), this.#now());
  }

  /** One step for an arrow key. */
  nudge(view, key) {
    const by = key === "ArrowLeft" || key === "ArrowUp" ? -1 : 1;
    if (key === "ArrowUp" || key === "ArrowDown") {
      this.lane = this.#able[this.#able.indexOf(this.lane) + by] ?? this.lane;
      return;
    }
    const step = this.#step(view);
    const next = this.#rounded(
      this.start + (by * step) / this.#clock.unitMs,
      step,
      by < 0 ? Math.ceil : Math.floor,
    );
    this.start = Math.max(next, this.#now());
  }

  get place() {
    return { lane: this.lane, start: this.start, end: this.start + this.#length };
  }

  get text() {
    const shift = this.start - this.bar.start;
    const by = shift ? `, ${this.#clock.shift(shift)}` : "";
    return `${this.lane.machine}, ${this.#clock.moment(this.start)}${by}`;
  }

  /** Machines that cannot do it are veiled. */
  draw(painter, view, { lanes }) {
    painter.within(view.left, view.top, view.right, view.bottom, () => {
      painter.context.globalAlpha = 0.8;
      for (const { row } of lanes.filter((lane) => !this.#able.includes(lane))) {
        painter.box("surface", view.left, view.y(row), view.right - view.left, view.laneHeight);
      }
      const box = ({ lane, start, end }) => {
        const { y, height } = barBand(view, lane);
        const [left, right] = [start, end].map((time) => view.nearX(time));
        return [left, y, Math.max(right, left + 2), y + height];
      };
      painter.frame("ink", ...box(this.bar), { dash: [3, 3] });
      const [left, top, right, bottom] = box(this.place);
      painter.box("surface", left, top, right - left, bottom - top);
      painter.context.globalAlpha = 1;
      const label = this.bar.job.labels.find((text) => painter.widthOf(text) + 4 <= right - left);
      if (label && bottom - top >= LEAST_TEXT_HEIGHT)
        painter.text("ink", label, (left + right) / 2, (top + bottom) / 2, "center");
      painter.frame("ink", left, top, right, bottom, { width: 2 });
    });
  }

  get #length() {
    const [option] = optionsOn(this.bar.step, this.lane.given);
    return (option.duration ?? 0) + this.bar.job.quantity * (option.duration_per_unit ?? 0);
  }

  /** In milliseconds: finer as the chart is zoomed in, but no finer than the problem's own times. */
  #step(view) {
    const { unitMs, hasDates } = this.#clock;
    const finest = Math.min(unitMs, MINUTE, hasDates ? Infinity : (this.#length * unitMs) / 10);
    const least = Math.max((LEAST_STEP_PX / view.scale) * unitMs, finest);
    return STEPS.find((step) => step >= least) ?? STEPS.at(-1);
  }

  #rounded(time, step, round) {
    const { unitMs, hasDates } = this.#clock;
    const ms = Math.round(time * unitMs);
    const offset = hasDates ? this.#clock.wall(time) - ms : 0;
    return (round((ms + offset) / step) * step - offset) / unitMs;
  }
}
