// The chosen plans of two runs, side by side.

import { call } from "../api.js";
import { Timeline } from "../charts/timeline.js";
import { card, field, fill, h, select } from "../dom.js";
import { movedCard } from "../run/moved.js";
import { buildSchedule } from "../run/schedule.js";
import { createdText, runName } from "../start/runs.js";
import { Clock } from "../text/clock.js";
import { figuresCard, lateJobsCard, movesBetween, SIDES } from "./differences.js";

async function sideOf(run, signal) {
  const paths = ["problem", `solutions/${run.chosen}`, `solutions/${run.chosen}/power`];
  const [problem, solution, power] = await Promise.all(
    paths.map((path) => call(`runs/${run.id}/${path}`, { signal })),
  );
  return { run, clock: new Clock(run), problem, solution, power };
}

function pickers(runs, others) {
  const offered = new Map(
    [...others, ...runs].filter((run) => run?.status === "succeeded").map((run) => [run.id, run]),
  );
  const origin = (run) => (run.what_if_of ? ", what-if" : run.parent_id ? ", replanned" : "");
  const label = (run) => `${runName(run)}, ${createdText(run)}${origin(run)}`;
  const choices = [...offered.values()].map((run) => [run.id, label(run)]);
  const onchange = () => (location.hash = `#/compare/${lists.map((list) => list.value).join("/")}`);
  const lists = runs.map((run) => select(choices, run.id, { onchange }));
  const picker = (list, place) =>
    h(
      "div.side",
      field(`${SIDES[place]} run`, list),
      h("a", { href: `#/runs/${runs[place].id}` }, "Open this run"),
    );
  return h("div.panels", lists.map(picker));
}

/** With one id, that run is on the right. Its parent is on the left, or else the latest other run. */
async function runsFor(ids, recent, signal) {
  const get = (id) => call(`runs/${id}`, { signal });
  if (ids.length > 1) return Promise.all(ids.map(get));
  const run = await get(ids[0]);
  const origin = run.parent_id ?? run.what_if_of;
  const parent = origin && (await get(origin).catch(() => null));
  return [parent || recent.find(({ id, what_if_of }) => id !== run.id && !what_if_of) || run, run];
}

async function showComparison(root, signal, ids) {
  const { items: recent } = await call("runs?status=succeeded&limit=100", { signal });
  const runs = await runsFor(ids, recent, signal);
  const [left, right] = await Promise.all(runs.map((run) => sideOf(run, signal)));
  left.solution.moved = null;
  right.solution.moved = movesBetween(left, right);
  const schedules = [left, right].map(({ problem, solution, power, clock }) =>
    buildSchedule(problem, solution, power, clock),
  );
  const charts = [left, right].map(
    ({ clock }, place) =>
      new Timeline(clock, signal, {
        title: `${SIDES[place]} schedule`,
        onMove: (span) => charts[1 - place].showSpan(span, clock),
      }),
  );
  fill(
    root,
    h("div.title", h("h1", "Two plans side by side"), h("p", "The chosen plan of each run.")),
    pickers(runs, recent),
    h("div.panels", figuresCard(left, right), lateJobsCard(left, right)),
    h(
      "div.panels",
      charts.map(({ element }) => element),
      movedCard(schedules[1], right.clock, (bar) => charts[1].reveal(bar)),
    ),
  );
  // Both reach as far as the longer plan, so that a time lies at the same place in each.
  const [leftEnd, rightEnd] = [left, right].map(({ power }) => power.end);
  charts[0].show(schedules[0], left.clock.timeFrom(right.clock, rightEnd));
  charts[1].show(schedules[1], right.clock.timeFrom(left.clock, leftEnd));
}

export async function compareView(root, signal, ...ids) {
  root.className = "run stack";
  document.title = "Compare · wattshop";
  try {
    await showComparison(root, signal, ids.filter(Boolean));
  } catch (error) {
    if (error.name !== "ApiError") throw error;
    fill(root, card("These runs cannot be compared", h("p", error.message)));
  }
}
