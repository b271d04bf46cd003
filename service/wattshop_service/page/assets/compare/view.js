// Two plans side by side. The address is this screen's state.

/** @import { Wanted } from "./pair.js" */
/** @import { Plan, Side } from "./sides.js" */

import { Timeline } from "../charts/timeline.js";
import { wideCard } from "../run/cards.js";
import { movedCard } from "../run/moved.js";
import { askOnReturn, failure } from "../runs/fresh.js";
import { runLabel } from "../runs/names.js";
import { Answer } from "../state/answer.js";
import { card, draw, h } from "../ui/view.js";
import { figuresCard, lateJobsCard } from "./differences.js";
import { ordersCard } from "./orders.js";
import { compareAddress, findPair, wantedIn } from "./pair.js";
import { pickers } from "./pickers.js";
import { loadSides, SIDES } from "./sides.js";

/** @typedef {{ sides: Side[], charts: Timeline[] }} Comparison */

/** @type {(plans: Plan[], signal: AbortSignal) => Promise<Comparison>} */
async function loadComparison(plans, signal) {
  const sides = await loadSides(plans, signal);
  /** @type {Timeline[]} */
  const charts = sides.map(({ clock }, place) => {
    /** @param {{ from: number, to: number }} span */
    const onMove = (span) => charts[1 - place].showSpan(span, clock);
    const options = { title: `${SIDES[place]} schedule`, onMove };
    return new Timeline(clock, signal, options);
  });
  // Both reach as far as the longer plan, so that a time lies at the same place in each.
  sides.forEach(({ schedule, clock }, place) => {
    const other = sides[1 - place];
    charts[place].show(schedule, clock.timeFrom(other.clock, other.schedule.power.end));
  });
  return { sides, charts };
}

/** @type {(comparison: Comparison, earlier: number) => import("../ui/view.js").View} */
function comparisonView({ sides, charts }, earlier) {
  const [left, { schedule, clock }] = sides;
  const shareJobs = [...schedule.jobs.keys()].some((job) => left.schedule.jobs.has(job));
  const key = sides.map(({ run, index }) => `${run.id} ${index}`).join();
  return h(
    "div.panels.comparison",
    { key },
    figuresCard(sides),
    lateJobsCard(sides),
    ordersCard(sides, earlier),
    charts.map(({ element }) => element),
    shareJobs
      ? movedCard(schedule, clock, (/** @type {unknown} */ bar) => charts[1].reveal(bar))
      : wideCard("What moved", h("p.lead", "These plans have no job in common.")),
  );
}

/**
 * @param {HTMLElement} root
 * @param {AbortSignal} signal
 * @param {...(string | undefined)} parts Of the address.
 */
export async function compareView(root, signal, ...parts) {
  let wanted = parts.flatMap((part) => (part ? [wantedIn(part)] : []));
  const pair = new Answer(findPair, signal, onPair);
  const comparison = new Answer(loadComparison, signal, show);

  /** @param {Wanted[]} sides */
  function edit(sides) {
    // Setting the hash would open the screen anew, and take the focus from the list.
    history.pushState(null, "", compareAddress((wanted = sides)));
    pair.ask(wanted);
    show();
  }

  function onPair() {
    const picks = pair.status === "ready" ? pair.value?.picks : null;
    if (picks) {
      if (picks.length > wanted.length) {
        wanted = picks.map(({ run }) => wanted.find(({ id }) => id === run.id) ?? { id: run.id });
        history.replaceState(null, "", compareAddress(wanted));
        pair.ask(wanted);
      }
      document.title = `${picks.map(({ run }) => runLabel(run)).join(" and ")} · Compare · wattshop`;
      comparison.ask(picks.length > 1 ? picks.map(({ run, index }) => ({ id: run.id, index })) : null);
    }
    show();
  }

  function show() {
    const picks = pair.value?.picks ?? [];
    const refused = [pair, comparison].find(({ status }) => status === "refused");
    const isAlone = pair.status === "ready" && picks.length === 1;
    const earlier = picks.findIndex(({ ledOn }) => ledOn !== undefined);
    root.classList.toggle(
      "loading",
      !refused && [pair, comparison].some(({ status }) => status === "waiting"),
    );
    draw(
      root,
      h("div.title", h("h1", "Two plans side by side")),
      pair.value && h("div.pickers", pickers(wanted, pair.value, edit)),
      refused
        ? card("These runs cannot be compared", failure(refused))
        : (failure(pair) ?? failure(comparison)),
      isAlone &&
        h("p.remarks", `${runLabel(picks[0].run)} has no finished replan. Pick a run to compare it with.`),
      !refused &&
        comparison.status === "ready" &&
        comparison.value &&
        comparisonView(comparison.value, earlier),
    );
  }

  root.className = "run stack";
  document.title = "Compare · wattshop";
  askOnReturn(pair, signal);
  pair.ask(wanted);
  show();
}
