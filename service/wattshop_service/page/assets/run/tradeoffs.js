// The front to pick from, the trade in words, and the button that makes a pick the chosen plan.

import { FrontPlot } from "../charts/front.js";
import { MEASURES, trade, valueOf } from "../text/measures.js";
import { plainText } from "../text/messages.js";
import { capitalised, number } from "../text/numbers.js";
import { button, draw, h } from "../ui/view.js";
import { baselineOf } from "./baseline.js";
import { cardElement } from "./cards.js";

/** Pairs of a label and an index: the best plan on each objective, and on energy with no late job. */
function shortcuts({ solutions, objectives }) {
  const best = (name, indices) => {
    const gaps = (a, b) =>
      [name, ...objectives].map((n) => valueOf(solutions[a], n) - valueOf(solutions[b], n));
    return indices.reduce((a, b) => (gaps(a, b).find(Boolean) > 0 ? b : a));
  };
  const all = [...solutions.keys()];
  const punctual = all.filter(
    (index) => solutions[index].late_jobs === 0 && !solutions[index].values.overrun,
  );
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
  element = cardElement("Trade-offs", "tradeoffs");
  #front;
  #clock;
  #plot;
  #picks;
  #handlers;

  constructor(front, clock, signal, handlers) {
    [this.#front, this.#clock, this.#handlers] = [front, clock, handlers];
    this.#plot = new FrontPlot(traded(front), clock, signal, handlers.onShow);
    this.#picks = front.solutions.length > 1 ? shortcuts(front) : [];
  }

  show(shown) {
    const { solutions, chosen, why_chosen } = this.#front;
    const { onShow, onChoose } = this.#handlers;
    const { plan: baseline, words } = baselineOf(this.#front);
    const isChosen = shown === chosen;
    const [other, otherName] = isChosen ? [baseline, words] : [solutions[chosen], "the chosen plan"];
    const chips = [...this.#picks, ["Chosen", chosen]].map(([label, index]) =>
      button(label, () => onShow(index), { "aria-pressed": index === shown }),
    );
    draw(
      this.element,
      h("h2", "Trade-offs"),
      this.#plot.element,
      chips.length > 1 && h("div.chips", { role: "group", "aria-label": "Show a plan" }, chips),
      h(
        "div.trade",
        { "aria-live": "polite" },
        h("p.hint", `Plan ${shown + 1} of ${number(solutions.length)}, against ${otherName}`),
        h("p.sentence", capitalised(trade(solutions[shown], other, traded(this.#front), this.#clock))),
        isChosen && h("details.hint", h("summary", "Why this plan is chosen"), plainText(why_chosen)),
      ),
      button(isChosen ? "This is the chosen plan" : "Choose this plan", onChoose, {
        class: isChosen ? "settled" : "primary",
      }),
    );
    this.#plot.show({ plans: solutions, shown, chosen, baseline });
  }
}
