// The Gantt chart's ways to change a plan: dragging, the keys, and the button for the selected operation.

import { button } from "../dom.js";
import { announce } from "../notices.js";
import { clamp } from "./geometry.js";
import { Moving } from "./moving.js";

export const EDITING_KEYS =
  "Shift and the arrow keys move the operation, and Enter drops it. Space pins or unpins it.";

export class Editor {
  /** The operation that is being moved, or that was dropped and awaits the server's answer. */
  moving = null;
  #board;
  #chart;
  #grip = 0;
  #isDropped = false;
  element = button("Pin", () => this.#togglePin());

  /** `board` is `Board.editing`. `chart` gives the view, clock, schedule(), selected() and now(), and redraws. */
  constructor(board, chart) {
    [this.#board, this.#chart] = [board, chart];
  }

  canMove(bar) {
    return Boolean(bar) && !this.#isDropped && this.#board.canMove(bar);
  }

  /** Whether the bar under the pointer can be dragged. If so, the server gets ready for that. */
  reaches(bar) {
    if (this.canMove(bar)) this.#board.onReach();
    return this.canMove(bar);
  }

  /** After a change of the selection, the plan or the time now. */
  refresh() {
    const bar = this.#chart.selected();
    const isFree = Boolean(bar) && this.#board.canMove(bar);
    // A new preview may come in the middle of a drag.
    if (!this.#isDropped && this.moving)
      this.moving = isFree ? this.moving.continued(bar, this.#chart) : null;
    if (isFree) this.#board.onReach();
    this.element.textContent = bar?.fixed === "pinned" ? "Unpin" : "Pin";
    this.element.ariaDisabled = String(!isFree);
  }

  grab(bar, x) {
    this.moving = new Moving(bar, this.#chart);
    this.#grip = this.#chart.view.timeAt(x) - bar.start;
  }

  drag({ x, y }) {
    const { view, redraw } = this.#chart;
    if (!this.moving || this.#isDropped) return;
    this.moving.dragTo(view, view.timeAt(clamp(x, view.left, view.right)) - this.#grip, y);
    redraw();
  }

  async drop() {
    const { moving } = this;
    if (this.#isDropped) return;
    if (moving?.hasMoved) {
      this.#isDropped = true;
      await this.#board.onMove(moving.bar, moving.lane, moving.start);
      this.#isDropped = false;
    }
    this.cancel();
  }

  cancel() {
    if (!this.#isDropped) this.moving = null;
    this.#chart.redraw();
  }

  /** Whether the key was one of its own. */
  onKey({ key, shiftKey }) {
    const { view, selected, redraw } = this.#chart;
    if (key.startsWith("Arrow") && (shiftKey || this.moving) && this.canMove(selected())) {
      this.moving ??= new Moving(selected(), this.#chart);
      this.moving.nudge(view, key);
      view.follow(this.moving.place);
      announce(`${this.moving.text}. Enter drops it there.`);
      redraw(true);
    } else if (key === "Enter" && this.moving) this.drop();
    else if (key === "Escape" && this.moving) this.cancel();
    else if (key === " " && selected()) this.#togglePin();
    else return false;
    return true;
  }

  #togglePin() {
    const bar = this.#chart.selected();
    if (this.canMove(bar)) this.#board.onPin(bar);
    else announce(bar ? "It has begun, or this is not the chosen plan." : "Select an operation first.");
  }
}
