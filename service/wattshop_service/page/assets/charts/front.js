// The Pareto front as a plot. With `onPick` it is also a list box of plans, for pointer and keyboard.

import { field, fill, h, select, svg } from "../dom.js";
import { MEASURES, planText, trade, valueOf } from "../text/measures.js";
import { capitalised } from "../text/numbers.js";
import { frontAxis } from "./front-axis.js";
import { nearestOf } from "./geometry.js";
import { Tooltip } from "./tooltip.js";

const MARGIN = { left: 54, right: 14, top: 16, bottom: 26 };
const REACH_PX = 28;

export class FrontPlot {
  #objectives;
  #clock;
  #onPick;
  #axes;
  #state = { plans: [] };
  #points = [];
  #svg = svg("svg");
  #frame = h("div.plot", this.#svg);
  #legend = h("ul.legend", { "aria-hidden": "true" });
  #tooltip = new Tooltip(this.#frame);

  constructor(objectives, clock, signal, onPick) {
    [this.#objectives, this.#clock, this.#onPick] = [objectives, clock, onPick];
    const spare = onPick ? ["makespan", "tardiness", "energy_kwh", "peak_kw"] : ["makespan", "energy_kwh"];
    const names = [...new Set([...objectives, ...spare])];
    const ofEnergy = names.find((name) => !MEASURES[name].isTime);
    const across = names.find((name) => name !== ofEnergy);
    this.#axes = { x: across, y: ofEnergy };
    const choices = names.map((name) => [name, MEASURES[name].label]);
    const picker = (axis, label) => {
      const onchange = ({ target }) => {
        this.#axes[axis] = target.value;
        this.#draw();
      };
      return field(label, select(choices, this.#axes[axis], { onchange }));
    };
    const pickers = h("div.axes", picker("y", "Up"), picker("x", "Across"));
    this.element = h("div.front", pickers, this.#frame, this.#legend);
    this.#svg.role = onPick ? "listbox" : "img";
    this.#svg.ariaLabel = onPick ? "Plans" : "The plans found so far";
    if (onPick) this.#listen();
    const sizes = new ResizeObserver(() => this.#draw());
    sizes.observe(this.#frame);
    signal.addEventListener("abort", () => sizes.disconnect());
  }

  /** `state` is {plans, shown?, chosen?, baseline?}. */
  show(state) {
    this.#state = state;
    this.#draw();
  }

  #listen() {
    this.#svg.tabIndex = 0;
    this.#svg.addEventListener("pointermove", (event) => this.#explain(this.#nearest(event)));
    this.#svg.addEventListener("pointerleave", () => this.#explain(null));
    this.#svg.addEventListener("click", (event) => {
      const point = this.#nearest(event);
      if (point?.index != null) this.#onPick(point.index);
    });
    this.#svg.addEventListener("keydown", (event) => {
      const order = this.#points.filter(({ index }) => index != null).sort((a, b) => a.x - b.x || a.y - b.y);
      const at = order.findIndex(({ index }) => index === this.#state.shown);
      const steps = { ArrowLeft: at - 1, ArrowUp: at - 1, ArrowRight: at + 1, ArrowDown: at + 1 };
      const next = { ...steps, Home: 0, End: order.length - 1 }[event.key];
      if (next === undefined || event.altKey) return;
      event.preventDefault();
      if (order[next]) this.#onPick(order[next].index);
    });
  }

  #nearest({ clientX, clientY }) {
    const { left, top } = this.#svg.getBoundingClientRect();
    const distance = ({ x, y }) => Math.hypot(x + left - clientX, y + top - clientY);
    const nearest = nearestOf(this.#points, distance);
    return nearest && distance(nearest) < REACH_PX ? nearest : null;
  }

  #explain(point) {
    this.#svg.classList.toggle("pointing", point?.index != null);
    this.#svg.querySelector(".pointed")?.classList.remove("pointed");
    this.#svg.getElementById(`plan-${point?.index}`)?.classList.add("pointed");
    if (!point) return this.#tooltip.hide();
    const { plans, chosen } = this.#state;
    const words = trade(point.plan, plans[chosen], this.#objectives, this.#clock);
    const lines = this.#objectives.map((name) => planText(point.plan, [name], this.#clock));
    const against = point.index === chosen ? [] : [`Against the chosen plan: ${words}`];
    this.#tooltip.showBelow(this.#name(point.index), [...lines, ...against]);
  }

  #name(index) {
    if (index == null) return "Baseline";
    return `Plan ${index + 1}${index === this.#state.chosen ? ", chosen" : ""}`;
  }

  #draw() {
    const { plans, baseline, shown } = this.#state;
    const { clientWidth: width, clientHeight: height } = this.#frame;
    if (!width || !plans.length) return;
    const box = {
      left: MARGIN.left,
      right: width - MARGIN.right,
      top: MARGIN.top,
      bottom: height - MARGIN.bottom,
    };
    const x = frontAxis(this.#axes.x, this.#state, box.left, box.right, this.#clock);
    const y = frontAxis(this.#axes.y, this.#state, box.bottom, box.top, this.#clock);
    const place = (plan, index) => ({ plan, index, x: x.place(plan), y: y.place(plan) });
    const points = plans.map(place);
    const base = baseline && place(baseline, null);
    this.#points = base ? [...points, base] : points;

    const grid = [
      y.ticks.map(({ at, label }) => [
        svg("line", { x1: box.left, x2: box.right, y1: at, y2: at }),
        svg("text", { x: box.left - 7, y: at + 4, "text-anchor": "end" }, label),
      ]),
      x.ticks.map(({ at, label }) => [
        svg("line", { x1: at, x2: at, y1: box.top, y2: box.bottom }),
        at < width - 3.2 * label.length &&
          svg("text", { x: at, y: height - 8, "text-anchor": "middle" }, label),
      ]),
    ];
    const shading = this.#shading();
    const dots = points.map((point) => this.#dot(point, shading));
    fill(
      this.#svg,
      svg("g.grid", { "aria-hidden": "true" }, grid),
      dots,
      base && svg("g", { "aria-hidden": "true" }, this.#marks(points, base, width, x.isBeyond || y.isBeyond)),
    );
    if (this.#onPick) this.#svg.setAttribute("aria-activedescendant", `plan-${shown}`);
    fill(
      this.#legend,
      shading.keys.map(([kind, text]) => h("li", h(`i.key.dot.${kind}`), text)),
    );
  }

  /** Fills the dots that do well on the objective that has no axis, and leaves the others hollow. */
  #shading() {
    const { plans } = this.#state;
    const third = this.#objectives.find((name) => name !== this.#axes.x && name !== this.#axes.y);
    const values = third ? plans.map((plan) => valueOf(plan, third)).sort((a, b) => a - b) : [];
    if (!third || values[0] === values.at(-1)) return { isFull: () => true, keys: [] };
    const isOnTime = third === "tardiness" && values[0] === 0 && !plans[0].values.overrun;
    const most = isOnTime ? 0 : values[(values.length - 1) >> 1];
    const { less, more } = MEASURES[third];
    const [full, hollow] = isOnTime ? ["No late job", "Some late"] : [less, more].map(capitalised);
    const keys = [
      ["full", full],
      ["hollow", hollow],
    ];
    return { isFull: (plan) => valueOf(plan, third) <= most, keys };
  }

  #dot({ plan, index, x, y }, shading) {
    const option = this.#onPick && {
      id: `plan-${index}`,
      role: "option",
      "aria-selected": String(index === this.#state.shown),
      "aria-label": `${this.#name(index)}: ${planText(plan, this.#objectives, this.#clock)}`,
    };
    return svg("circle.dot", {
      cx: x,
      cy: y,
      r: 3.5,
      class: shading.isFull(plan) ? "full" : "hollow",
      ...option,
    });
  }

  #marks(points, base, width, isBeyond) {
    const [chosen, shown] = [points[this.#state.chosen], points[this.#state.shown]];
    const label = ({ x, y }, text, isBelow) => {
      const isLeft = x + 6.5 * text.length + 12 > width;
      const where = { x: x + (isLeft ? -13 : 13), y: y + (isBelow ? 16 : -8) };
      return svg("text.label", { ...where, "text-anchor": isLeft ? "end" : "start" }, text);
    };
    const isCrowded = Math.abs(chosen.y - base.y) < 16 && Math.abs(chosen.x - base.x) < 200;
    const isBaseBelow = isCrowded ? base.y > chosen.y : base.y < 24; // at the top there is no room above
    return [
      svg("path.baseline", { d: `M${base.x - 5} ${base.y - 5}l10 10m0 -10l-10 10` }),
      label(base, isBeyond ? "Baseline, off the chart" : "Baseline", isBaseBelow),
      svg("path.chosen", { d: `M${chosen.x} ${chosen.y - 8}l8 8l-8 8l-8 -8z` }),
      label(chosen, "Chosen", isCrowded && base.y <= chosen.y),
      svg("circle.shown", { cx: shown.x, cy: shown.y, r: 11 }),
    ];
  }
}
