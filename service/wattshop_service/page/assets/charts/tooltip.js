// A small card beside a point of a chart.

import { fill, h } from "../dom.js";

const GAP = 16;

export class Tooltip {
  #frame;
  #element = h("div.tooltip", { hidden: true, "aria-hidden": "true" });

  constructor(frame) {
    this.#frame = frame;
    frame.append(this.#element);
  }

  /** To the lower left if there is room: a job's route tends to run on to the lower right. */
  show(x, y, title, lines) {
    const { offsetWidth: width, offsetHeight: height } = this.#fill(title, lines);
    const { clientWidth: across, clientHeight: down } = this.#frame;
    const left = x - GAP - width >= 0 ? x - GAP - width : Math.max(Math.min(x + GAP, across - width), 0);
    const top = y + GAP + height > down ? y - GAP - height : y + GAP;
    this.#element.style.translate = `${Math.round(left)}px ${Math.round(top)}px`;
  }

  /** Under the frame, for a chart so small that the card would hide it. */
  showBelow(title, lines) {
    this.#fill(title, lines).style.translate = `0 ${this.#frame.clientHeight}px`;
  }

  #fill(title, lines) {
    this.#element.hidden = false;
    return fill(
      this.#element,
      h("strong", title),
      lines.map((line) => h("p", line)),
    );
  }

  hide() {
    this.#element.hidden = true;
  }
}
