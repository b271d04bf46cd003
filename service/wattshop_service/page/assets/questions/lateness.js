// The roots of the late jobs' waiting, and the remedies that work in a trial.
// How late each job is, and what it waited for itself, is in run/late.js.

/** @import { Events, Help, LateJob, Lateness, Remedy } from "api" */
/** @import { PanelContext, ShownPlan } from "./context.js" */

import { call, download } from "../api.js";
import { action, announce } from "../notices.js";
import { fetchRoots } from "../run/late.js";
import { isLate } from "../run/orders.js";
import { Answer } from "../state/answer.js";
import { plainText } from "../text/messages.js";
import { capitalised, count, number } from "../text/numbers.js";
import { paged } from "../ui/tables.js";
import { button, h, remarks } from "../ui/view.js";
import { answerTo, failure } from "./asking.js";

const MOST_ROOTS = 6;

/** @param {LateJob[]} jobs */
function rootsText(jobs) {
  const roots = [...Map.groupBy(jobs, ({ root }) => root.name)].sort((a, b) => b[1].length - a[1].length);
  const named = roots.slice(0, MOST_ROOTS).map(([name, own]) => `${name} (${number(own.length)})`);
  if (roots.length > MOST_ROOTS) named.push(count(roots.length - MOST_ROOTS, "other root"));
  return roots.length > 1
    ? `${count(jobs.length, "late job")} go back to ${new Intl.ListFormat("en-GB").format(named)}`
    : `${capitalised(roots[0]?.[0] ?? "nothing")} is the root for ${count(jobs.length, "late job")}`;
}

export class WhyLate {
  #context;
  #roots;
  /** @type {Answer<string, Lateness>} The trials take long, so they are asked for by a button. */
  #trials;
  /** The plan that they are for. */
  #tried = -1;

  /** @param {PanelContext} context */
  constructor(context) {
    const { signal, redraw } = context;
    this.#context = context;
    this.#roots = new Answer(fetchRoots, signal, redraw);
    this.#trials = new Answer(
      (path, signal) => call(path, { signal }),
      signal,
      () => this.#tellOfTrials(),
    );
  }

  /** @param {ShownPlan} plan */
  view(plan) {
    if (plan.index !== this.#tried) this.#trials.ask(null);
    if (![...plan.schedule.jobs.values()].some(isLate))
      return h("p.hint", "Every job of this plan is on time.");
    const jobs = answerTo(this.#roots, { runId: this.#context.run.id, index: plan.index })?.jobs;
    if (!jobs) return failure(this.#roots) ?? h("p.hint", "Following the waits…");
    const save = action(() =>
      download(this.#path(plan, { format: "xlsx" }), `why-late-${plan.index + 1}.xlsx`),
    );
    /** @param {LateJob[]} page */
    const entries = (page) =>
      h(
        "ul.late-jobs",
        page.map((job) => this.#entry(plan, job, jobs.length > 1)),
      );
    return h(
      "div.why-late",
      h("p.sentence", rootsText(jobs)),
      h(
        "div.actions",
        button("What would help?", () => this.#try(plan, {}), { class: "primary" }),
        button("Download as Excel", save),
      ),
      this.#trials.status !== "none" &&
        h("section.answer", { "aria-label": "What would help" }, this.#help(plan)),
      paged(jobs, 3, entries, { key: String(plan.index) }),
    );
  }

  /**
   * @param {ShownPlan} plan
   * @param {Record<string, string>} query
   */
  #path({ index, schedule: { power } }, query) {
    const all = new URLSearchParams({ solution: String(index), ...query });
    const now = this.#context.now() ?? 0;
    if (now > power.now) all.set("now", String(now));
    return `runs/${this.#context.run.id}/why-late?${all}`;
  }

  /**
   * @param {ShownPlan} plan
   * @param {Record<string, string>} query
   */
  #try(plan, query) {
    this.#tried = plan.index;
    if (this.#trials.status === "refused") this.#trials.ask(null);
    this.#trials.ask(this.#path(plan, query));
    this.#context.redraw();
    document.querySelector(".why-late > .answer")?.scrollIntoView({ block: "nearest" });
  }

  #tellOfTrials() {
    const { status, value } = this.#trials;
    this.#context.redraw();
    if (status === "ready" && value?.help) announce(plainText(value.help.verdict));
  }

  /**
   * @param {ShownPlan} plan
   * @param {LateJob} late
   * @param {boolean} isOneOfMany
   */
  #entry(plan, { job, root, chain, breakdowns }, isOneOfMany) {
    const links = chain.map((link) => {
      const bar = plan.schedule.jobs
        .get(link.job)
        ?.bars.find(({ operation }) => operation === link.operation);
      const show = { class: "link", "aria-label": `Show operation ${link.operation} of job ${link.job}` };
      return h(
        "li",
        `${plainText(link.message)} `,
        bar && button("Show", () => this.#context.onFind(bar), show),
      );
    });
    // The root's own sentence names its breakdowns.
    const others = breakdowns.filter(
      (each) => each.machine !== root.machine || each.resource !== root.resource,
    );
    const alone = { class: "link", "aria-label": `What would help job ${job}?` };
    return h(
      "li",
      h(
        "p",
        h("strong", job),
        isOneOfMany && button("What would help it?", () => this.#try(plan, { job }), alone),
      ),
      h("div", [root, ...others].map(({ message }) => plainText(message)).join(" ")),
      links.length > 0 && h("ol", { "aria-label": `Chain of waits of job ${job}` }, links),
    );
  }

  /** @param {ShownPlan} plan */
  #help({ index, chosen }) {
    /** @type {Help | null | undefined} */
    const help = this.#trials.status === "ready" ? this.#trials.value?.help : null;
    if (!help) return failure(this.#trials, { now: "Time now" }) ?? h("p.hint", "Trying remedies…");
    const { verdict, tried_for: jobs, tried, remedies, replanning_alone: alone } = help;
    const options = alone ? [...remedies, alone] : remedies;
    return [
      h(
        "p",
        h("strong", plainText(verdict)),
        jobs.length > 0 && h("span.hint", ` Tried for ${jobs.join(", ")}.`),
      ),
      options.map((remedy) => this.#remedy(remedy, index === chosen)),
      options.length > 0 && index !== chosen && h("p.hint", "Choose this plan to use a remedy on it."),
      remarks(
        "Tried in vain",
        tried.map((each) => plainText(each)),
      ),
    ];
  }

  /**
   * @param {Remedy} remedy
   * @param {boolean} canBeTaken
   */
  #remedy({ action, effect, events }, canBeTaken) {
    const [words, label] = [plainText(action), "Add to my changes"];
    const take = () => this.#context.onNews(/** @type {Events} */ (events), words);
    return h(
      "div.remedy",
      h("p", h("strong", `${words}.`), ` ${plainText(effect)}`),
      canBeTaken && button(label, take, { "aria-label": `${label}: ${words}` }),
    );
  }
}
