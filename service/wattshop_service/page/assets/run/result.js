// A finished run. One plan is shown at a time, or the chosen one with the planner's changes.
// Showing a plan does not choose it.

/** @import { Front, Lineage, Run } from "api" */
/** @import { Sight } from "../board/types.js" */
/** @import { Bar, Problem } from "../types.js" */
/** @import { View } from "../ui/view.js" */

import { call } from "../api.js";
import { Board } from "../board/board.js";
import { changesBar, changesCard } from "../board/changes-card.js";
import { effectText } from "../board/effect.js";
import { momentText } from "../board/form.js";
import { Timeline } from "../charts/timeline.js";
import { action, announce, showNotice } from "../notices.js";
import { Questions } from "../questions/questions.js";
import { Clock } from "../text/clock.js";
import { plainText } from "../text/messages.js";
import { listenForUndo, outage } from "../ui/status.js";
import { draw, h, remarks } from "../ui/view.js";
import { baselineOf } from "./baseline.js";
import { Details } from "./details.js";
import { downloads, provenance } from "./downloads.js";
import { heading } from "./heading.js";
import { headline } from "./headline.js";
import { historyCard } from "./history.js";
import { lateCard } from "./late.js";
import { movedCard } from "./moved.js";
import { orderCountText } from "./orders.js";
import { peopleCard } from "./people.js";
import { Plans } from "./plans.js";
import { purchasesCard } from "./purchases.js";
import { billCard, energyCard } from "./splits.js";
import { adoptOlderDraft, runStore } from "./state.js";
import { StockCard } from "./stock-card.js";
import { toolsCard } from "./tools-card.js";
import { TradeOffs } from "./tradeoffs.js";
import { whatIfCard } from "./what-if-card.js";

const REFRESH_MS = 15_000;

/**
 * @param {HTMLElement} root
 * @param {Run} run
 * @param {AbortSignal} signal
 */
export async function showResult(root, run, signal) {
  const parts = ["solutions", "problem", "lineage"].map((path) => call(`runs/${run.id}/${path}`, { signal }));
  const [front, problem, lineage] = await Promise.all(parts);
  new ResultScreen(root, { run, front, problem, lineage, signal }).draw();
}

class ResultScreen {
  /**
   * What the charts and cards show. They are costly, so they change only when this does.
   * @type {{ sight: Sight, index: number | null, chosen: number, cards: View } | null}
   */
  #drawn = null;
  #root;

  /**
   * @param {HTMLElement} root
   * @param {{ run: Run, front: Front, problem: Problem, lineage: Lineage, signal: AbortSignal }} given
   */
  constructor(root, given) {
    const { run, front, problem, signal } = given;
    const [clock, store] = [new Clock(run), runStore(run.id, signal)];
    this.#root = root;
    this.run = run;
    this.front = front;
    this.problem = problem;
    this.clock = clock;
    this.store = store;
    this.signal = signal;
    this.plans = new Plans({ ...given, clock }, this.draw);
    this.board = new Board({ run, clock, store, signal }, this.#forBoard());
    this.isPlan = !run.what_if_of; // A what-if cannot be replanned.
    this.timeline = new Timeline(clock, signal, this.isPlan ? { editing: this.board.editing } : {});
    const [onShow, onFind] = [this.#show, this.#find];
    this.tradeOffs = new TradeOffs(front, clock, signal, { onShow, onChoose: action(this.#choose) });
    this.details = new Details(front, clock, { store, onShow, onFind });
    this.stock = new StockCard((/** @type {string} */ item) => this.timeline.showItem(item), store);
    const [now, onNews] = [() => this.board.draft.now, this.#takeRemedy];
    this.questions = new Questions({ run, front, problem, clock, signal, store, now, onFind, onNews });

    adoptOlderDraft(store, run.id, (time) => momentText(clock, time));
    store.subscribe(this.draw);
    listenForUndo(store, signal);
    const timer = setInterval(this.#refresh, REFRESH_MS);
    signal.addEventListener("abort", () => clearInterval(timer));
    for (const type of ["focus", "visibilitychange"]) addEventListener(type, this.#refresh, { signal });
  }

  /** The planner's changes are to the chosen plan, so no other is shown while there are some. */
  get #shown() {
    const { changes, shown } = this.store.state;
    return (changes.length ? null : shown) ?? this.front.chosen;
  }

  /** @returns {import("../board/board.js").Screen} */
  #forBoard() {
    const plan = () =>
      this.plans.sightOf(/** @type {import("./plans.js").Loaded} */ (this.plans.chosen.value));
    return {
      plan,
      seen: () => (this.board.preview ? this.plans.sightOf(this.board.preview) : plan()),
      chosen: () => this.front.chosen,
      isChosenShown: () => this.#shown === this.front.chosen,
      selected: () => this.timeline.selected,
      redraw: this.draw,
      onStale: this.#refresh,
    };
  }

  #find = (/** @type {Bar} */ bar) => this.timeline.reveal(bar);

  #show = (/** @type {number} */ index) => {
    if (this.board.draft.changes.length) showNotice("Replan or discard your changes first.");
    else this.store.set({ shown: index === this.front.chosen ? null : index });
  };

  /** @type {(events: import("api").Events, text: string) => Promise<void>} */
  #takeRemedy = async (remedy, text) => {
    const events = Object.fromEntries(Object.entries(remedy).filter(([name]) => name !== "now"));
    await this.board.add({ events, text });
    /** @type {HTMLElement | null} */ (this.#root.querySelector(".draft"))?.focus();
  };

  #choose = async () => {
    const index = this.#shown;
    if (index === this.front.chosen) return;
    await this.plans.choose(index);
    this.store.set({ shown: null });
    announce(`Plan ${index + 1} is now the chosen plan.`);
  };

  #refresh = async () => {
    // If it fails, the next one may not.
    if (document.hidden || !(await this.plans.refresh().catch(() => false))) return;
    const changes = this.board.draft.changes.length ? " Your changes now apply to it." : "";
    showNotice(`Plan ${this.front.chosen + 1} has been chosen elsewhere.${changes}`);
  };

  draw = () => {
    if (this.signal.aborted) return;
    const { run, front, clock, plans, board, timeline } = this;
    const shown = this.#shown;
    plans.follow(shown);
    const loading = shown === front.chosen ? plans.chosen : plans.other;
    const trouble = [loading, plans.chosen].find(({ error }) => error);
    const isLoaded = Boolean(plans.chosen.value);
    if (isLoaded) this.#followPlan(shown, loading.status === "ready" ? loading.value : null);
    // Until it has loaded, what is still drawn of the plan before is greyed out.
    this.#root.classList.toggle(
      "loading",
      loading.status !== "ready" || board.draft.preview.status === "waiting",
    );

    const hadFocus = document.activeElement?.closest(".draft");
    this.tradeOffs.element.hidden = board.isOpen;
    const canEdit = this.isPlan && isLoaded;
    const compare = h("a.button", { href: `#/compare/${run.id}` }, "Compare");
    const showCard = () => /** @type {HTMLElement | null} */ (this.#root.querySelector(".draft"))?.focus();
    draw(
      this.#root,
      heading(
        run,
        downloads(run, board.draft.changes.length ? null : shown),
        compare,
        canEdit && board.buttons,
      ),
      trouble && (outage(trouble) ?? h("p.remarks.warning", { role: "alert" }, trouble.error?.message)),
      whatIfCard(front.what_if, clock),
      this.#figures(shown),
      h("div.board", timeline.element, this.tradeOffs.element, canEdit && changesCard(board)),
      remarks(
        "Warnings",
        [...new Set([...run.warnings, ...front.warnings])].map((text) => plainText(text)),
        "warning",
      ),
      this.questions.element,
      h("div.panels", this.#drawn?.cards),
      historyCard(run, plans.lineage),
      this.details.element,
      provenance(run, front, clock),
      canEdit && changesBar(board, showCard),
      canEdit && board.dialog,
    );
    // The control that had the focus may have gone with its change.
    if (hadFocus && !board.isOpen) timeline.focus();
    else if (hadFocus && document.activeElement === document.body) showCard();
  };

  /** @param {number} shown */
  #figures(shown) {
    const { board, clock, front } = this;
    if (board.preview) {
      const [{ solution, problem }, title] = [board.seen, "With your changes, against the chosen plan"];
      return headline(solution, board.plan.solution, orderCountText(problem), clock, title);
    }
    const { plan, words } = baselineOf(front);
    const title = `This plan${board.draft.changes.length ? ", without your changes," : ""} against ${words}`;
    // Only the whole plan has the jobs, from which those past a deadline are counted.
    const own = this.#drawn?.index === shown ? this.#drawn.sight.solution : front.solutions[shown];
    return headline(own, plan, orderCountText(this.problem), clock, title);
  }

  /**
   * @param {number} shown
   * @param {import("./plans.js").Loaded | null} loaded
   */
  #followPlan(shown, loaded) {
    const { run, front, clock, board, timeline } = this;
    board.draft.follow();
    timeline.showNow(board.draft.now);
    this.tradeOffs.show(shown);
    const { preview } = board;
    const plan = preview ?? loaded;
    const [sight, before] = [plan && this.plans.sightOf(plan), this.#drawn];
    if (!sight || (sight === before?.sight && front.chosen === before.chosen)) return;
    const { schedule } = sight;
    this.#drawn = { sight, index: preview ? null : shown, chosen: front.chosen, cards: this.#cards(sight) };
    timeline.show(schedule);
    this.details.show(schedule, shown);
    this.questions.show(preview ? null : { index: shown, chosen: front.chosen, schedule });
    if (preview) announce(effectText(preview, board.plan.solution, run, clock));
    else if (before?.index === null && !board.draft.changes.length) announce("You have no changes.");
  }

  /** @param {Sight} sight */
  #cards({ solution, schedule }) {
    const [{ clock, timeline }, find] = [this, this.#find];
    const { plan: baseline, name } = baselineOf(this.front);
    const light = (/** @type {string} */ resource) => timeline.highlightResource(resource);
    return [
      schedule.moves && movedCard(schedule, clock, find),
      lateCard(schedule, clock, find, this.board.preview ? null : { runId: this.run.id, index: this.#shown }),
      purchasesCard(schedule, clock, find),
      this.stock.show(schedule),
      energyCard(solution, baseline, name),
      billCard(solution, baseline, name, schedule.power),
      peopleCard(schedule, clock, light),
      toolsCard(schedule, clock, light),
    ];
  }
}
