// What the server holds of a finished run: its front, its chosen plan, the plan shown and its history.

/** @import { Front, Lineage, PowerProfile, Preview, Run, Solution } from "api" */
/** @import { Sight } from "../board/types.js" */
/** @import { Clock, Problem } from "../types.js" */

import { call } from "../api.js";
import { Answer } from "../state/answer.js";
import { buildSchedule } from "./schedule.js";

/** @typedef {{ index: number, solution: Solution, power: PowerProfile }} Loaded */

export class Plans {
  /** @type {WeakMap<object, Sight>} */
  #sights = new WeakMap();
  #context;

  /**
   * @param {{ run: Run, clock: Clock, problem: Problem, front: Front, lineage: Lineage, signal: AbortSignal }} context
   * @param {() => void} onChange
   */
  constructor(context, onChange) {
    this.#context = { ...context, onChange };
    this.front = context.front;
    this.lineage = context.lineage;
    /** @type {(index: number, signal: AbortSignal) => Promise<Loaded>} */
    const load = async (index, signal) => {
      const paths = [`solutions/${index}`, `solutions/${index}/power`];
      const [solution, power] = await Promise.all(paths.map((path) => this.#get(path, signal)));
      return { index, solution, power };
    };
    this.chosen = new Answer(load, context.signal, onChange);
    this.other = new Answer(load, context.signal, onChange);
  }

  /** @param {number} shown */
  follow(shown) {
    this.chosen.ask(this.front.chosen);
    this.other.ask(shown === this.front.chosen ? null : shown);
  }

  /**
   * Each plan is joined with its problem once.
   * @param {Loaded | Preview} plan
   * @returns {Sight}
   */
  sightOf(plan) {
    const known = this.#sights.get(plan);
    if (known) return known;
    const problem = /** @type {Problem} */ (("problem" in plan && plan.problem) || this.#context.problem);
    const schedule = buildSchedule(problem, plan.solution, plan.power, this.#context.clock);
    const sight = /** @type {Sight} */ ({ problem, solution: plan.solution, schedule });
    this.#sights.set(plan, sight);
    return sight;
  }

  /** @param {number} index */
  async choose(index) {
    const { chosen, why_chosen } = await call(`runs/${this.#context.run.id}/choice`, {
      method: "PUT",
      json: { index },
    });
    Object.assign(this.front, { chosen, why_chosen });
    await this.refresh();
  }

  /** Takes up what was done elsewhere: another choice, a replan, a deletion. Resolves to whether the choice is new. */
  async refresh() {
    const { run, signal, onChange } = this.#context;
    const before = this.front.chosen;
    /** @type {Lineage} */
    const lineage = await this.#get("lineage", signal);
    const isOther = lineage.items.some(({ id, chosen }) => id === run.id && chosen !== before);
    const { chosen, why_chosen } = isOther ? await this.#get("solutions", signal) : this.front;
    // A choice that was made here in the meantime is the later one.
    if (this.front.chosen === before) Object.assign(this.front, { chosen, why_chosen });
    this.lineage = lineage;
    onChange();
    return isOther;
  }

  /** @type {(path: string, signal: AbortSignal) => Promise<any>} */
  #get(path, signal) {
    return call(`runs/${this.#context.run.id}/${path}`, { signal });
  }
}
