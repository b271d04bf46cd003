// The Gantt chart, the power curve and the stock on one time axis, with their controls.
// Pointing redraws only a second canvas on top, so it costs the same at any size of plan.

import { button, fill, h, select } from "../dom.js";
import { announce } from "../notices.js";
import { describeMoment, describeOperation } from "./describe.js";
import { EDITING_KEYS, Editor } from "./editor.js";
import { describeHeat } from "./furnaces.js";
import { listenForGestures } from "./gestures.js";
import { barAt, drawClosedHours, drawLanes, isUnderFinger } from "./lanes.js";
import { legendItems } from "./legend.js";
import { Painter } from "./canvas.js";
import { drawPower } from "./power.js";
import { drawHighlight, highlightsOf } from "./highlight.js";
import { Search } from "./search.js";
import { StockBand } from "./stock.js";
import { drawNow, drawTimeAxis } from "./time-axis.js";
import { Tooltip } from "./tooltip.js";
import { Viewport } from "./viewport.js";
import { barAfterKey } from "./keyboard.js";

const ZOOM_STEP = 1.6;
const RIGHT_GUTTER = 38;
const KEYS =
  "Arrow keys go from operation to operation, N and P to the job's next and previous step. " +
  "+ and − zoom, 0 fits, Escape lets go.";

let chartCount = 0;

export class Timeline {
  selected = null;
  #clock;
  #schedule;
  #now = null;
  #pointer = null;
  #isStale = false;
  #frameRequest = 0;
  #view = new Viewport();
  #chart = new Painter();
  #overlay = new Painter();
  #keysId = `chart-keys-${(chartCount += 1)}`;
  #frame = h("div.canvases", {
    tabindex: 0,
    role: "application",
    "aria-label": "Gantt chart and power curve",
    "aria-describedby": this.#keysId,
    onkeydown: (event) => this.#onKey(event),
  });
  #tooltip;
  #highlights;
  #highlight = select([], null, { "aria-label": "Highlight", onchange: () => this.#lightUp() });
  #legend = h("ul.legend", { "aria-hidden": "true" });
  #search = new Search({ onChange: () => this.#lightUpFound(), onFind: (bar) => this.#bringIntoSight(bar) });
  #stock = new StockBand(() => this.#offerHighlights());
  #editor;
  #onMove;

  /**
   * With `editing`, from `Board`, the plan can be changed. `onMove` is told each span that comes into sight.
   * @param {object} clock
   * @param {AbortSignal} signal
   * @param {{ title?: string, editing?: object, onMove?: Function }} [options]
   */
  constructor(clock, signal, { title = "Schedule", editing, onMove } = {}) {
    [this.#clock, this.#onMove] = [clock, onMove];
    const seen = { view: this.#view, clock, schedule: () => this.#schedule, selected: () => this.selected };
    const now = () => Math.max(this.#now ?? 0, this.#schedule.power.now);
    this.#editor =
      editing && new Editor(editing, { ...seen, now, redraw: (isAll = false) => this.#redraw(isAll) });
    fill(this.#frame, this.#chart.canvas, this.#overlay.canvas);
    this.#tooltip = new Tooltip(this.#frame);
    const zooms = h(
      "div.joined",
      button("−", () => this.#zoom(1 / ZOOM_STEP), { "aria-label": "Zoom out" }),
      button("+", () => this.#zoom(ZOOM_STEP), { "aria-label": "Zoom in" }),
      button("Fit", () => this.#move((view) => view.fit())),
    );
    this.element = h(
      "section.card.timeline",
      { "aria-label": title },
      h("div.card-head", h("h2", title), this.#search.element, this.#highlight, this.#editor?.element, zooms),
      this.#frame,
      h("p.hint.keys", { id: this.#keysId }, KEYS, editing && ` ${EDITING_KEYS}`),
      this.#stock.element,
      this.#legend,
      h(
        "p.hint.wide-only.gestures",
        editing && "Drag an operation to move it. ",
        "Drag the background to pan, Ctrl + wheel to zoom.",
      ),
    );
    listenForGestures(this.#frame, {
      pan: (dx, dy) => this.#move((view) => view.pan(dx, dy)),
      zoom: (factor, x, y) => this.#move((view) => view.zoom(factor, x, y)),
      point: (place) => this.#point(place),
      pick: (place) => this.#schedule && this.#select(barAt(this.#view, this.#schedule, place)),
      canGrab: (place) => Boolean(this.#editor?.canMove(this.#barToMove(place))),
      grab: (place) => this.#grab(place),
      canScroll: (dy) => this.#schedule && this.#view.canScroll(dy),
    });
    const sizes = new ResizeObserver(() => this.#layOut());
    sizes.observe(this.#frame);
    signal.addEventListener("abort", () => sizes.disconnect());
    addEventListener("themechange", () => this.#takeTheme(), { signal });
    this.#takeTheme();
  }

  /** The time axis reaches to `leastEnd` at least. */
  show(schedule, leastEnd) {
    const { selected } = this;
    const isSame = (bar) => bar.operation === selected.operation;
    this.#schedule = schedule;
    this.selected = (selected && schedule.jobs.get(selected.job.job)?.bars.find(isSame)) ?? null;
    this.#view.setSchedule(schedule, this.#clock, leastEnd);
    this.#search.look(schedule.bars);
    this.#editor?.refresh();
    this.#frame.style.height = `${this.#view.height}px`;
    this.#stock.show(schedule);
    this.#offerHighlights();
    this.#layOut();
  }

  /** Draws the planner's time now as a line, before which nothing can be dragged. */
  showNow(time) {
    if (time === this.#now) return;
    this.#now = time;
    this.#editor?.refresh();
    this.#redraw();
  }

  /** A selection, a search and a highlight each veil all other work, so the latest ends the others. */
  #lightUp() {
    this.#search.clear();
    this.#select(null);
    this.#redraw();
  }

  #lightUpFound() {
    this.#highlight.value = "all";
    this.#select(null);
    this.#redraw();
  }

  #offerHighlights(value = this.#highlight.value) {
    const [schedule, { item }] = [this.#schedule, this.#stock];
    this.#highlights = highlightsOf(schedule, item);
    const choices = [...this.#highlights].map(([value, [label]]) => [value, label]);
    fill(this.#highlight, [...select(choices).options]);
    this.#highlight.value = choices.some(([name]) => name === value) ? value : "all";
    this.#highlight.hidden = choices.length < 2;
    fill(this.#legend, legendItems(schedule, item));
    this.#redraw();
  }

  focus() {
    this.#frame.focus({ preventScroll: true });
  }

  /** Selects the bar, and brings it and the keyboard focus there. */
  reveal(bar) {
    this.focus();
    this.#frame.scrollIntoView({ block: "nearest" });
    this.#bringIntoSight(bar);
  }

  /** A span on another chart's clock. */
  showSpan({ from, to }, clock) {
    this.#view.showSpan(this.#clock.timeFrom(clock, from), this.#clock.timeFrom(clock, to));
    this.#redraw();
  }

  #bringIntoSight(bar) {
    this.#pointer = null;
    this.#select(bar);
    this.#move((view) => view.reveal(bar));
  }

  highlightResource(resource) {
    this.#highlight.value = `resource ${resource}`;
    this.#frame.scrollIntoView({ block: "nearest" });
    this.#lightUp();
  }

  /** Draws its stock, and lights up the work that takes or makes it. */
  showItem(name) {
    this.#stock.pick(name);
    this.#offerHighlights("item");
    this.#lightUp();
    this.#frame.scrollIntoView({ block: "nearest" });
    announce(`The chart shows the stock of ${name}.`);
  }

  #describeMoment(time) {
    const [title, lines] = describeMoment(time, this.#schedule, this.#clock);
    return [title, [...lines, this.#stock.describe(time)].filter(Boolean)];
  }

  #takeTheme() {
    this.#chart.takeTheme();
    this.#overlay.takeTheme();
    this.#redraw();
  }

  #layOut() {
    const width = this.#frame.clientWidth;
    if (!this.#schedule || !width) return;
    const longest = Math.max(...this.#schedule.lanes.map(({ machine }) => this.#chart.widthOf(machine)));
    this.#view.setWidth(width, Math.ceil(Math.min(Math.max(longest, 36), width / 5, 170)) + 11, RIGHT_GUTTER);
    this.#redraw();
  }

  #move(change) {
    if (!this.#schedule) return;
    change(this.#view);
    this.#onMove?.(this.#view);
    this.#redraw();
  }

  #zoom(factor) {
    const bar = this.selected;
    this.#move((view) => view.zoom(factor, ...(bar ? [view.x(bar.start), view.y(bar.lane.row + 0.5)] : [])));
  }

  /** A finger moves only the selected operation, since it pans a crowded chart by the same gesture. */
  #barToMove(place) {
    if (!place.isTouch) return this.#schedule && barAt(this.#view, this.#schedule, place);
    return this.selected && isUnderFinger(this.#view, this.selected, place) ? this.selected : null;
  }

  #grab(from) {
    const [editor, bar] = [this.#editor, this.#barToMove(from)];
    this.#select(bar);
    editor.grab(bar, from.x);
    // A selection veils the other jobs, which would hide what the drop does to them.
    const drop = () => editor.drop().then(() => this.#select(null));
    return { drag: (place) => editor.drag(place), drop, cancel: () => editor.cancel() };
  }

  #point(place) {
    this.#pointer = place;
    this.#redraw(false);
  }

  #select(bar) {
    this.selected = bar;
    this.#editor?.refresh();
    this.#redraw(false);
    if (!bar) return;
    const [title, lines] = describeOperation(bar, this.#clock);
    const [, plant] = this.#describeMoment(bar.start);
    announce([title, ...lines, `At its start: ${plant.join(". ")}`].join(". "));
  }

  #onKey(event) {
    if (!this.#schedule || event.altKey || event.ctrlKey || event.metaKey) return;
    if (this.#editor?.onKey(event)) return event.preventDefault();
    const next = barAfterKey(event.key, this.selected, this.#schedule);
    if (next) this.reveal(next);
    else if (event.key === "+" || event.key === "=") this.#zoom(ZOOM_STEP);
    else if (event.key === "-") this.#zoom(1 / ZOOM_STEP);
    else if (event.key === "0") this.#move((view) => view.fit());
    else if (event.key === "Escape") this.#select(null);
    else return;
    event.preventDefault();
  }

  #redraw(isChartToo = true) {
    this.#isStale ||= isChartToo;
    this.#frameRequest ||= requestAnimationFrame(() => {
      this.#frameRequest = 0;
      if (!this.#schedule || !this.#view.width) return;
      if (this.#isStale) this.#drawChart();
      this.#drawOverlay();
    });
  }

  #drawChart() {
    const [painter, view, schedule] = [this.#chart, this.#view, this.#schedule];
    this.#isStale = false;
    painter.begin(view);
    drawClosedHours(painter, view, schedule);
    drawTimeAxis(painter, view, this.#clock);
    const [{ found }, [, isLit]] = [this.#search, this.#highlights.get(this.#highlight.value)];
    drawLanes(painter, view, schedule, found ? (bar) => found.has(bar) : isLit);
    drawPower(painter, view, schedule);
    this.#stock.draw(painter, view);
    const now = this.#now ?? (schedule.power.now || null);
    if (now !== null) drawNow(painter, view, now, this.#clock);
  }

  #drawOverlay() {
    const [painter, view, schedule] = [this.#overlay, this.#view, this.#schedule];
    const { x, y } = this.#pointer ?? {};
    const pointed = this.#pointer && barAt(view, schedule, this.#pointer);
    const bar = pointed ?? this.selected;
    const time = view.timeAt(x);
    painter.begin(view);
    this.#frame.classList.toggle("pointing", Boolean(pointed));
    this.#frame.classList.toggle("movable", Boolean(this.#editor?.reaches(pointed)));
    const moving = this.#editor?.moving;
    if (moving) {
      moving.draw(painter, view, schedule);
      const [title] = describeOperation(moving.bar, this.#clock);
      return this.#tooltip.show(view.x(moving.start), view.y(moving.lane.row + 0.75), title, [
        `To ${moving.text}`,
      ]);
    }
    const heat = this.#pointer && describeHeat(view, schedule, this.#pointer, this.#clock);
    if (bar) drawHighlight(painter, view, schedule, bar);
    if (y > view.powerTop && time >= Math.max(view.from, 0) && time < Math.min(view.to, schedule.power.end)) {
      painter.box("ink", Math.round(x), view.top, 1, view.stockBottom - view.top);
      this.#tooltip.show(x, y, ...this.#describeMoment(view.rounded(time)));
    } else if (pointed) {
      this.#tooltip.show(x, view.y(bar.lane.row + 0.75), ...describeOperation(bar, this.#clock));
    } else if (heat) {
      this.#tooltip.show(x, y, ...heat);
    } else if (bar && view.shows(bar)) {
      const at = Math.max(view.x(bar.start), view.left);
      this.#tooltip.show(at, view.y(bar.lane.row + 0.75), ...describeOperation(bar, this.#clock));
    } else {
      this.#tooltip.hide();
    }
  }
}
