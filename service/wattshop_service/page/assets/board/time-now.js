// Time now divides the past from the future. It moves only when the planner moves it, or with the real clock.

/** @import { Clock, Schedule } from "../types.js" */
/** @import { Now } from "./types.js" */

import { count, number } from "../text/numbers.js";
import { input } from "../ui/controls.js";
import { button, field, h } from "../ui/view.js";
import { momentOf, momentText, momentType } from "./form.js";

const LOOK_EVERY_MS = 5000;

export class TimeNow {
  /**
   * The real time as it was last shown, so that a request never has another. NaN in a problem without dates.
   */
  #present = NaN;
  #clock;
  #plan;

  /**
   * @param {Clock} clock
   * @param {() => Schedule} plan The chosen one.
   * @param {AbortSignal} signal
   * @param {() => void} onMinute
   */
  constructor(clock, plan, signal, onMinute) {
    this.#clock = clock;
    this.#plan = plan;
    if (!clock.hasDates) return;
    this.#present = clock.toMinute(clock.present());
    const look = () => {
      const present = clock.toMinute(clock.present());
      if (document.hidden || present === this.#present) return;
      this.#present = present;
      onMinute();
    };
    const timer = setInterval(look, LOOK_EVERY_MS);
    signal.addEventListener("abort", () => clearInterval(timer));
    document.addEventListener("visibilitychange", look, { signal });
  }

  /**
   * Null while its field is empty or half typed.
   * @param {Now} now
   * @returns {number | null}
   */
  timeOf(now) {
    const [settled, earliest] = [this.settled(now), this.#plan().power.now];
    if (settled === "present") return Math.max(this.#present, earliest);
    return settled ? settled.time : earliest;
  }

  /**
   * Changes that were begun by the real clock go on by it, even past the plan's end.
   * @param {Now} now
   * @returns {Now}
   */
  settled(now) {
    const { power } = this.#plan();
    return now ?? (this.#present >= power.now && this.#present < power.end ? "present" : null);
  }

  /**
   * @param {Now} now
   * @param {(now: Now) => void} onEdit
   */
  field(now, onEdit) {
    const [clock, settled, earliest] = [this.#clock, this.settled(now), this.#plan().power.now];
    const text =
      settled && settled !== "present" ? settled.text : momentText(clock, Number(this.timeOf(now)));
    /** @param {string} text */
    const edit = (text) => {
      const time = text === momentText(clock, earliest) ? earliest : text ? momentOf(clock, text) : null;
      onEdit({ text, time });
    };
    const follow = button(
      `Use the present, ${clock.hasDates && clock.moment(this.#present)}`,
      () => onEdit("present"),
      {
        class: "link",
      },
    );
    const control = input(text, edit, { ...momentType(clock), required: true });
    return h(
      "div.time-now",
      field("Time now", control, settled === "present" && "It follows the clock until you change it"),
      settled !== "present" && this.#present > earliest && follow,
    );
  }

  /**
   * How much work a replan at `now` takes as done. Without a `preview`, that is told from the plan alone.
   * @param {number} now
   * @param {Schedule} [preview]
   */
  doneText(now, preview) {
    const { bars } = this.#plan();
    const toCome = bars.filter(({ fixed }) => fixed !== "actual");
    /** @type {(bar: Schedule["bars"][number]) => boolean} */
    const isNew = (bar) =>
      bar.fixed === "actual" &&
      !this.#plan()
        .jobs.get(bar.job.job)
        ?.bars.some((old) => old.operation === bar.operation && old.fixed === "actual") &&
      bar.start >= this.#plan().power.now;
    const begun = preview ? preview.bars.filter(isNew) : toCome.filter(({ start }) => start < now);
    if (!begun.length) return "No further work is taken as done.";
    const running = begun.filter(({ end }) => end > now).length;
    const share = `${number(begun.length - running)} of the ${count(toCome.length, "operation")} still to come`;
    return `Taken as done by ${this.#clock.moment(now)}: ${share}${running ? `, with ${number(running)} more under way` : ""}.`;
  }
}
