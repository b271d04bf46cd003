// A finished run. One plan is shown at a time, or the chosen one with the planner's changes.
// Showing a plan does not choose it.

import { ApiError, call, download } from "../api.js";
import { Board } from "../board/board.js";
import { Timeline } from "../charts/timeline.js";
import { button, h } from "../dom.js";
import { action, announce, remarks, showAlert } from "../notices.js";
import { Questions } from "../questions/questions.js";
import { runName } from "../start/runs.js";
import { Clock } from "../text/clock.js";
import { count, number } from "../text/numbers.js";
import { draw as paint, h as view } from "../ui/view.js";
import { baselineOf } from "./baseline.js";
import { Details } from "./details.js";
import { heading } from "./heading.js";
import { headline } from "./headline.js";
import { historyCard } from "./history.js";
import { lateCard } from "./late.js";
import { movedCard } from "./moved.js";
import { orderCountText } from "./orders.js";
import { peopleCard } from "./people.js";
import { purchasesCard } from "./purchases.js";
import { buildSchedule } from "./schedule.js";
import { billCard, energyCard } from "./splits.js";
import { runStore } from "./state.js";
import { StockCard } from "./stock-card.js";
import { toolsCard } from "./tools-card.js";
import { TradeOffs } from "./tradeoffs.js";
import { whatIfCard } from "./what-if-card.js";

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
  return h("div.actions", h("span.hint", { "aria-hidden": "true" }, "Download"), h("div.joined", buttons));
}

function provenance(run, { statistics, seed, makespan_lower_bound: bound }, clock) {
  const { algorithm, evaluations, search_s, ended_by } = statistics;
  const search = `${algorithm} tried ${count(evaluations, "schedule")} in ${number(search_s, 1)} s`;
  const limit = `No plan can finish ${clock.hasDates ? "before" : "in under"} ${clock.moment(bound)}.`;
  return h("p.hint", `${search}${ENDINGS[ended_by] ?? ""}. ${limit} Seed ${seed}, ${run.id}.`);
}

export async function showResult(root, run, signal) {
  const get = (path, until = signal) => call(`runs/${run.id}/${path}`, { signal: until });
  const [front, problem, lineage] = await Promise.all(
    ["solutions", "problem", "lineage"].map((path) => get(path)),
  );
  const [clock, store] = [new Clock(run), runStore(run.id, signal)];
  const { plan: baseline, name: baselineName, words } = baselineOf(front);
  const againstBaseline = `This plan against ${words}`;
  const planAt = (index, until) =>
    Promise.all([get(`solutions/${index}`, until), get(`solutions/${index}/power`, until)]).then(
      ([solution, power]) => ({ solution, power }),
    );
  let shown = front.chosen;
  // Each is {solution, power}. `drawn` is the one in sight, with its `problem` and `schedule`.
  let [chosen, loaded, drawn] = [null, null, null];
  let loading = null;

  const board = new Board(run, clock, signal, {
    problem: () => drawn.problem,
    runProblem: problem,
    schedule: () => drawn?.schedule,
    selected: () => timeline.selected,
    plan: () => chosen.solution,
    caution: () =>
      shown !== front.chosen &&
      h(
        "p.remarks.warning",
        `This starts from the chosen plan, plan ${front.chosen + 1}, not from the one shown.`,
      ),
    refresh: () => {
      if (board.draft.preview) [shown, loaded] = [front.chosen, chosen];
      draw();
    },
  });
  const isPlan = !run.what_if_of; // A what-if cannot be replanned.
  const timeline = new Timeline(clock, signal, isPlan ? { editing: board.editing } : {});
  const find = (bar) => timeline.reveal(bar);
  const tradeOffs = new TradeOffs(front, clock, signal, { onShow: show, onChoose: action(choose) });
  const details = new Details(front, clock, { store, onShow: show, onFind: find });
  const stock = new StockCard((item) => timeline.showItem(item));
  const questions = new Questions({ run, front, problem, clock, signal, store, onFind: find });
  const [figures, panels, saving] = [h("div"), h("div.panels"), downloads(run, () => shown)];
  board.element.hidden = true;
  root.replaceChildren();
  paint(
    root,
    heading(run, saving, h("a.button", { href: `#/compare/${run.id}` }, "Compare"), isPlan && board.buttons),
    whatIfCard(front.what_if, clock),
    figures,
    view("div.board", timeline.element, tradeOffs.element, board.element),
    remarks("Warnings", [...new Set([...run.warnings, ...front.warnings])], "warning"),
    questions.element,
    panels,
    historyCard(run, lineage.items),
    details.element,
    provenance(run, front, clock),
  );
  await show(shown);
  if (chosen) await board.restore();

  async function show(index) {
    if (board.draft.preview) return showAlert(new ApiError(409, "Replan or discard your changes first."));
    shown = index;
    tradeOffs.show(index);
    paint(figures, headline(front.solutions[index], baseline, orderCountText(problem), clock, againstBaseline));
    loading?.abort();
    loading = new AbortController();
    // Until it has loaded, what is still drawn of the plan before is greyed out.
    root.classList.add("loading");
    try {
      const until = AbortSignal.any([signal, loading.signal]);
      [loaded, chosen] = await Promise.all([
        planAt(index, until),
        index === front.chosen ? null : (chosen ?? planAt(front.chosen, until)),
      ]);
      chosen ??= loaded;
    } catch (error) {
      return showAlert(error);
    }
    draw();
  }

  function draw() {
    const { preview } = board.draft;
    const hadFocus = board.element.contains(document.activeElement);
    [board.element.hidden, tradeOffs.element.hidden] = [!board.isOpen, board.isOpen];
    saving.inert = Boolean(preview); // Only a stored plan can be downloaded.
    if (hadFocus && !board.isOpen) timeline.focus();
    const { solution, power, problem: own = problem } = preview ?? loaded;
    const schedule = buildSchedule(own, solution, power, clock);
    drawn = { problem: own, schedule };
    const against = preview
      ? [chosen.solution, "With your changes, against the chosen plan"]
      : [baseline, againstBaseline];
    paint(figures, headline(solution, against[0], orderCountText(own), clock, against[1]));
    tradeOffs.show(shown);
    timeline.show(schedule);
    details.show(schedule, shown);
    questions.show(preview ? null : { index: shown, chosen: front.chosen, schedule });
    paint(
      panels,
      schedule.moves && movedCard(schedule, clock, find),
      lateCard(schedule, clock, find),
      purchasesCard(schedule, clock, find),
      stock.show(schedule),
      energyCard(solution, baseline, baselineName),
      billCard(solution, baseline, baselineName, power),
      peopleCard(schedule, clock, (resource) => timeline.highlightResource(resource)),
      toolsCard(schedule, clock, (tool) => timeline.highlightResource(tool)),
    );
    root.classList.remove("loading");
  }

  async function choose() {
    const index = shown;
    if (index === front.chosen) return;
    const { why_chosen } = await call(`runs/${run.id}/choice`, { method: "PUT", json: { index } });
    Object.assign(front, { chosen: index, why_chosen });
    chosen = null;
    await show(shown);
    announce(`Plan ${index + 1} is now the chosen plan.`);
  }
}
