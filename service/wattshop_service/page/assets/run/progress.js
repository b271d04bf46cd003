// A run under way: how far it is, the front as it grows, and the ways to end it.

/** @import { Run, RunEvent, Values } from "api" */
/** @import { View } from "../ui/view.js" */

import { call, follow } from "../api.js";
import { FrontPlot } from "../charts/front.js";
import { action, announce } from "../notices.js";
import { Clock } from "../text/clock.js";
import { MEASURES, valueText } from "../text/measures.js";
import { count, number } from "../text/numbers.js";
import { button, card, h } from "../ui/view.js";
import { heading } from "./heading.js";

const LOST = "The connection is lost. The run goes on; trying again…";

/** @param {Run} run */
function phaseText(run) {
  if (run.status === "queued") {
    const ahead = (run.queue_position ?? 1) - 1;
    return `Waiting for a free solver${ahead ? `, behind ${count(ahead, "other run")}` : ""}…`;
  }
  if (run.progress?.phase === "checking") return "Checking each plan against the rules…";
  if (run.stop_requested) return "Stopping…";
  if (run.progress?.phase === "searching") return "Searching…";
  return "Loading the solver. Its very first start takes a minute or two, outside your search time…";
}

/** @type {(run: RunEvent, isLost: boolean) => View} */
function progressCard(run, isLost) {
  const progress = run.progress?.phase === "compiling" ? null : run.progress;
  const effort = progress && [
    `${number(progress.elapsed_s)} s · ${count(progress.evaluations, "schedule")} tried · `,
    `${count(run.front.length, "plan")} kept`,
  ];
  return h(
    "div.card.progress",
    h("p", h("strong", { role: "status" }, isLost ? LOST : phaseText(run)), h("span.hint", effort)),
    h("progress", {
      key: Boolean(progress),
      max: 1,
      value: progress?.fraction,
      "aria-label": "Search time used",
    }),
  );
}

/** @type {(run: RunEvent, clock: Clock) => View} */
function bestSoFar({ objectives, front }, clock) {
  /** @param {keyof Values} name */
  const figure = (name) => {
    const least = Math.min(...front.map((values) => values[name] ?? Infinity));
    const text = front.length ? valueText(name, least, clock) : "–";
    return h("div", h("dt", `${MEASURES[name].label}, best so far`), h("dd.value", text));
  };
  return h("dl.figures", objectives.map(figure));
}

/**
 * Resolves to the run once it has ended.
 * @param {(...views: View[]) => void} show
 * @param {Run} run
 * @param {AbortSignal} signal
 * @returns {Promise<Run>}
 */
export async function watch(show, run, signal) {
  const clock = new Clock(run);
  const plot = new FrontPlot(run.objectives, clock, signal);
  /** @param {string} how */
  const end = (how) =>
    action(() =>
      call(`runs/${run.id}/${how}`, { method: "POST" }).catch((error) => {
        if (error.status !== 409) throw error; // It has just ended by itself.
      }),
    );
  const [cancel, stop] = [end("cancel"), end("stop")];
  /** @type {RunEvent} */
  let latest = { ...run, front: [] };

  /** @param {RunEvent | null} state */
  function onProgress(state) {
    latest = state ?? latest;
    show(
      heading(
        latest,
        button("Cancel the run", cancel),
        button("Stop and keep the best", stop, { class: "primary" }),
      ),
      progressCard(latest, !state),
      bestSoFar(latest, clock),
      h("div.growing", card("Trade-offs so far", plot.element)),
    );
    plot.show({ plans: latest.front.map((values) => ({ values })) });
  }

  onProgress(latest);
  const ended = await follow(run.id, signal, onProgress);
  if (ended.status === "succeeded") announce(`The search found ${count(ended.solution_count, "plan")}.`);
  return ended;
}
