// The roots of the late jobs' waiting, and the remedies that work in a trial.
// How late each job is, and what it waited for itself, is in run/late.js.

/** @import { RunContext, ShownPlan } from "./context.js" */
/** @import { Help, LateJob, Lateness, Remedy } from "./lateness-types.js" */

import { call, download } from "../api.js";
import { button, fill, h } from "../dom.js";
import { action, announce, remarks, showAlert } from "../notices.js";
import { paged } from "../table.js";
import { capitalised, count, number } from "../text/numbers.js";

const MOST_ROOTS = 6;

export class WhyLate {
  element = h("div.why-late");
  #context;
  /** @type {ShownPlan | null} */
  #plan = null;
  #help = h("section.answer", { "aria-label": "What would help" });
  /** Only the answer to the last question is shown. */
  #asked = 0;

  /** @param {RunContext} context */
  constructor(context) {
    this.#context = context;
  }

  /** @param {ShownPlan} plan */
  show(plan) {
    if (plan.index === this.#plan?.index && plan.chosen === this.#plan.chosen) return;
    [this.#plan, this.#help.hidden] = [plan, true];
    this.#asked += 1;
    const isLate = [...plan.schedule.jobs.values()].some(({ lateness, overrun }) => lateness || overrun);
    fill(this.element, h("p.hint", isLate ? "Following the waits…" : "Every job of this plan is on time."));
    if (!isLate) return;
    this.#ask(plan, { remedies: "false" }).then(
      ({ jobs }) => plan === this.#plan && this.#draw(plan, jobs),
      (error) => {
        if (plan === this.#plan) this.#plan = null; // Opening the tab again asks again.
        showAlert(error);
      },
    );
  }

  /**
   * @param {ShownPlan} plan
   * @param {Record<string, string>} query
   */
  #path({ index, schedule: { power } }, query) {
    const { run, clock } = this.#context;
    // As on the board: the real time, if the plan covers it.
    const present = clock.hasDates ? clock.toMinute(clock.present()) : NaN;
    const all = new URLSearchParams({ solution: String(index), ...query });
    if (present > power.now && present < power.end) all.set("now", String(present));
    return `runs/${run.id}/why-late?${all}`;
  }

  /**
   * @param {ShownPlan} plan
   * @param {Record<string, string>} query
   * @returns {Promise<Lateness>}
   */
  #ask(plan, query) {
    return call(this.#path(plan, query), { signal: this.#context.signal });
  }

  /**
   * @param {ShownPlan} plan
   * @param {LateJob[]} jobs
   */
  #draw(plan, jobs) {
    const roots = [...Map.groupBy(jobs, ({ root }) => root.name)].sort((a, b) => b[1].length - a[1].length);
    const named = roots.slice(0, MOST_ROOTS).map(([name, own]) => `${name} (${number(own.length)})`);
    if (roots.length > MOST_ROOTS) named.push(count(roots.length - MOST_ROOTS, "other root"));
    const sentence =
      roots.length > 1
        ? `${count(jobs.length, "late job")} go back to ${new Intl.ListFormat("en-GB").format(named)}`
        : `${capitalised(roots[0]?.[0] ?? "nothing")} is the root for ${count(jobs.length, "late job")}`;
    const save = action(() => download(this.#path(plan, { format: "xlsx" }), `why-late-${plan.index + 1}.xlsx`));
    const entries = (/** @type {LateJob[]} */ page) =>
      h(
        "ul.late-jobs",
        page.map((job) => this.#entry(plan, job, jobs.length > 1)),
      );
    fill(
      this.element,
      h("p.sentence", sentence),
      h(
        "div.actions",
        button("What would help?", this.#tryRemedies(plan, {}), { class: "primary" }),
        button("Download as Excel", save),
      ),
      this.#help,
      paged(jobs, 3, entries),
    );
  }

  /**
   * @param {ShownPlan} plan
   * @param {LateJob} late
   * @param {boolean} isOneOfMany
   */
  #entry(plan, { job, root, chain, breakdowns }, isOneOfMany) {
    const links = chain.map((link) => {
      const bar = plan.schedule.jobs.get(link.job)?.bars.find(({ operation }) => operation === link.operation);
      const show = { class: "link", "aria-label": `Show operation ${link.operation} of job ${link.job}` };
      return h("li", `${link.message} `, bar && button("Show", () => this.#context.onFind(bar), show));
    });
    // The root's own sentence names its breakdowns.
    const others = breakdowns.filter((each) => each.machine !== root.machine || each.resource !== root.resource);
    const alone = { class: "link", "aria-label": `What would help job ${job}?` };
    return h(
      "li",
      h("p", h("strong", job), isOneOfMany && button("What would help it?", this.#tryRemedies(plan, { job }), alone)),
      h("div", [root, ...others].map(({ message }) => message).join(" ")),
      links.length > 0 && h("ol", { "aria-label": `Chain of waits of job ${job}` }, links),
    );
  }

  /**
   * @param {ShownPlan} plan
   * @param {Record<string, string>} query
   */
  #tryRemedies(plan, query) {
    return action(async () => {
      const turn = (this.#asked += 1);
      fill(this.#help, h("p.hint", "Trying remedies…")).hidden = false;
      /** @type {Help | undefined} */
      let help;
      try {
        ({ help } = await this.#ask(plan, query));
      } finally {
        if (turn === this.#asked) this.#showHelp(plan, help);
      }
    });
  }

  /**
   * @param {ShownPlan} plan
   * @param {Help | undefined} help
   */
  #showHelp({ index, chosen }, help) {
    this.#help.hidden = !help;
    if (!help) return;
    const { verdict, tried_for: jobs, tried, remedies, replanning_alone: alone } = help;
    const options = alone ? [...remedies, alone] : remedies;
    fill(
      this.#help,
      h("p", h("strong", verdict), jobs.length > 0 && h("span.hint", ` Tried for ${jobs.join(", ")}.`)),
      options.map((remedy) => this.#remedy(remedy, index === chosen)),
      options.length > 0 && index !== chosen && h("p.hint", "Choose this plan to replan it with a remedy."),
      remarks("Tried in vain", tried.map(capitalised)),
    );
    this.#help.scrollIntoView({ block: "nearest" });
    announce(verdict);
  }

  /**
   * @param {Remedy} remedy
   * @param {boolean} canReplan
   */
  #remedy({ action: words, effect, events }, canReplan) {
    const replan = action(async () => {
      // A planner is waiting, so it goes ahead of runs with the default priority.
      const run = { priority: 0, ...this.#context.run };
      const json = { ...events, priority: Math.max(run.priority, 1) };
      const { id } = await call(`runs/${run.id}/reschedule`, { method: "POST", json });
      location.hash = `#/runs/${id}`;
    });
    return h(
      "div.remedy",
      h("p", h("strong", `${words}.`), ` ${effect}`),
      canReplan && button("Replan with this", replan, { "aria-label": `Replan with this: ${words}` }),
    );
  }
}
