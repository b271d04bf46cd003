// The front to pick from, the trade in words, and the button that makes a pick the chosen plan.

import { FrontPlot } from "../charts/front.js";
import { button, card, fill, h } from "../dom.js";
import { MEASURES, trade, valueOf } from "../text/measures.js";
import { capitalised, number } from "../text/numbers.js";
import { baselineOf } from "./baseline.js";

/** Pairs of a label and an index: the best plan on each objective, and on energy with no late job. */
function shortcuts({ solutions, objectives }) {
  const best = (name, indices) => {
    const gaps = (a, b) =>
      [name, ...objectives].map((n) => valueOf(solutions[a], n) - valueOf(solutions[b], n));
    return indices.reduce((a, b) => (gaps(a, b).find(Boolean) > 0 ? b : a));
  };
  const all = [...solutions.keys()];
  const punctual = all.filter((index) => solutions[index].late_jobs === 0);
  const ofEnergy = objectives.find((name) => !MEASURES[name].isTime);
  const offered = objectives.filter((name) => name !== "tardiness" || !punctual.length || !ofEnergy);
  const picks = offered.map((name) => [MEASURES[name].best, best(name, all)]);
  if (ofEnergy && punctual.length && punctual.length < all.length) {
    picks.push([`${MEASURES[ofEnergy].best} on time`, best(ofEnergy, punctual)]);
  }
  if (solutions[0].changes != null) picks.push([MEASURES.changes.best, best("changes", all)]);
  return picks;
}

/** After replanning, the number of changes is traded too. */
const traded = ({ objectives, solutions }) =>
  solutions[0].changes == null ? objectives : [...objectives, "changes"];

export class TradeOffs {
  #front;
  #clock;
  #plot;
  #picks;
  #choose;
  #words = h("div.trade", { "aria-live": "polite" });

  constructor(front, clock, signal, { onShow, onChoose }) {
    this.#front = front;
    this.#clock = clock;
    this.#plot = new FrontPlot(traded(front), clock, signal, onShow);
    this.#choose = button("", onChoose);
    const picks = front.solutions.length > 1 ? shortcuts(front) : [];
    picks.push(["Chosen", null]);
    this.#picks = picks.map(([label, index]) => [button(label, () => onShow(index ?? front.chosen)), index]);
    const chips = h(
      "div.chips",
      { role: "group", "aria-label": "Show a plan" },
      this.#picks.map(([chip]) => chip),
    );
    this.element = card(
      "Trade-offs",
      this.#plot.element,
      picks.length > 1 && chips,
      this.#words,
      this.#choose,
    );
    this.element.classList.add("tradeoffs");
  }

  show(shown) {
    const { solutions, chosen, why_chosen } = this.#front;
    const { plan: baseline, words } = baselineOf(this.#front);
    const isChosen = shown === chosen;
    this.#plot.show({ plans: solutions, shown, chosen, baseline });
    for (const [chip, index] of this.#picks) chip.ariaPressed = String((index ?? chosen) === shown);
    const [other, otherName] = isChosen ? [baseline, words] : [solutions[chosen], "the chosen plan"];
    fill(
      this.#words,
      h("p.hint", `Plan ${shown + 1} of ${number(solutions.length)}, against ${otherName}`),
      h("p.sentence", capitalised(trade(solutions[shown], other, traded(this.#front), this.#clock))),
      isChosen && h("details.hint", h("summary", "Why this plan is chosen"), why_chosen),
    );
    this.#choose.textContent = isChosen ? "This is the chosen plan" : "Choose this plan";
    this.#choose.className = isChosen ? "settled" : "primary";
  }
}
