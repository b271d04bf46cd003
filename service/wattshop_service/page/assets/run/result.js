// A finished run. One plan is shown at a time; showing it does not choose it.

import { call, download } from "../api.js";
import { Timeline } from "../charts/timeline.js";
import { button, fill, h } from "../dom.js";
import { action, announce, remarks, showAlert } from "../notices.js";
import { runName } from "../start/runs.js";
import { Clock } from "../text/clock.js";
import { count, number } from "../text/numbers.js";
import { reportBreakdown } from "./breakdown.js";
import { Details } from "./details.js";
import { heading } from "./heading.js";
import { headline } from "./headline.js";
import { lateCard } from "./late.js";
import { movedCard } from "./moved.js";
import { peopleCard } from "./people.js";
import { buildSchedule } from "./schedule.js";
import { billCard, energyCard } from "./splits.js";
import { TradeOffs } from "./tradeoffs.js";

const FORMATS = { xlsx: "Excel", csv: "CSV", svg: "SVG", json: "JSON" };
const ENDINGS = { stop: ", stopped early", optimal: ", and no better plan exists" };

function downloads(run, shownIndex) {
  const buttons = Object.entries(FORMATS).map(([format, label]) => {
    const save = action(() => {
      const name = `${runName(run)}-plan-${shownIndex() + 1}.${format}`;
      return download(`runs/${run.id}/solutions/${shownIndex()}?format=${format}`, name);
    });
    return button(label, save, { "aria-label": `Download ${label}` });
  });
  return [h("span.hint", { "aria-hidden": "true" }, "Download"), h("div.joined", buttons)];
}

function provenance(run, { statistics, seed, makespan_lower_bound: bound }, clock) {
  const { algorithm, evaluations, search_s, ended_by } = statistics;
  const search = `${algorithm} tried ${count(evaluations, "schedule")} in ${number(search_s, 1)} s`;
  const limit = `No plan can finish ${clock.hasDates ? "before" : "in under"} ${clock.moment(bound)}.`;
  return h("p.hint", `${search}${ENDINGS[ended_by] ?? ""}. ${limit} Seed ${seed}, ${run.id}.`);
}

export async function showResult(root, run, signal) {
  const get = (path, until = signal) => call(`runs/${run.id}/${path}`, { signal: until });
  const [front, problem] = await Promise.all([get("solutions"), get("problem")]);
  const clock = new Clock(run);
  let shown = front.chosen;
  let schedule = null;
  let loading = null;

  const timeline = new Timeline(clock, signal);
  const tradeOffs = new TradeOffs(front, clock, signal, { onShow: show, onChoose: action(choose) });
  const details = new Details(front, clock, { onShow: show, onFind: (bar) => timeline.reveal(bar) });
  const [figures, panels] = [h("div"), h("div.panels")];
  const breakdown = () =>
    schedule && reportBreakdown({ run, problem, clock, schedule, selected: timeline.selected, front, shown });
  fill(
    root,
    heading(
      run,
      downloads(run, () => shown),
      button("Report a breakdown", breakdown),
    ),
    figures,
    h("div.board", timeline.element, tradeOffs.element),
    remarks("Warnings", [...new Set([...run.warnings, ...front.warnings])], "warning"),
    panels,
    details.element,
    provenance(run, front, clock),
  );
  await show(shown);

  async function show(index) {
    shown = index;
    tradeOffs.show(index);
    fill(figures, headline(front.solutions[index], front.baseline, run.size.jobs, clock));
    loading?.abort();
    loading = new AbortController();
    const until = AbortSignal.any([signal, loading.signal]);
    // Until it has loaded, what is still drawn of the plan before is greyed out.
    root.classList.add("loading");
    try {
      const parts = [get(`solutions/${index}`, until), get(`solutions/${index}/power`, until)];
      const [solution, power] = await Promise.all(parts);
      schedule = buildSchedule(problem, solution, power, clock);
    } catch (error) {
      return showAlert(error);
    }
    const find = (bar) => timeline.reveal(bar);
    timeline.show(schedule);
    details.show(schedule, index);
    fill(
      panels,
      schedule.moves && movedCard(schedule, clock, find),
      lateCard(schedule, clock, find),
      energyCard(front.solutions[index], front.baseline),
      billCard(front.solutions[index], front.baseline, schedule.power),
      peopleCard(schedule, clock, (resource) => timeline.highlightResource(resource)),
    );
    root.classList.remove("loading");
  }

  async function choose() {
    const index = shown;
    if (index === front.chosen) return;
    const { why_chosen } = await call(`runs/${run.id}/choice`, { method: "PUT", json: { index } });
    Object.assign(front, { chosen: index, why_chosen });
    tradeOffs.show(shown);
    details.show(schedule, shown);
    announce(`Plan ${index + 1} is now the chosen plan.`);
  }
}
