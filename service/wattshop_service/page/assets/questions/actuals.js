// Did the plan come true? Reported work against the plan, and the standards that are off.

/** @import { Actuals } from "./actuals-answer.js" */
/** @import { RunContext, ShownPlan } from "./context.js" */

import { ApiError, request, save } from "../api.js";
import { button, fill, h } from "../dom.js";
import { action, remarks, showAlert } from "../notices.js";
import { paged } from "../table.js";
import { deliveryList, meterList, operationList } from "./actuals-tables.js";
import { FileForm } from "./file-form.js";

const METER = {
  name: "meter",
  label: "Meter file",
  hint: "CSV or a workbook of kW, kWh or readings, for the site or by machine. It is not stored",
  multiple: true,
  settings: {
    meter_unit: { label: "Unit", choices: { kw: "kW", kwh: "kWh", w: "W", wh: "Wh", mw: "MW", mwh: "MWh" } },
    meter_values: {
      label: "Energy is",
      choices: { per_interval: "For each interval", counting_up: "A reading that counts up" },
    },
    meter_time_is: { label: "A time is", choices: { start: "An interval's start", end: "An interval's end" } },
    meter_timezone: { label: "Time zone", hint: "Such as UTC. Empty means the shop's" },
    meter_columns: { label: "Columns", hint: "Such as: Z7=press; Main=site; Office=ignore", isList: true },
  },
};

export class ActualsPanel {
  #context;
  /** @type {ShownPlan | null} */
  #plan = null;
  /** @type {Actuals | null} */
  #answer = null;
  #asked = 0;
  #meter = new FileForm(METER, () => this.#load());
  #summary = h("div", { "aria-live": "polite" }, h("p.hint", "Comparing…"));
  #refusal = h("div", { role: "alert" });
  #lists = h("div.stack");

  /** @param {RunContext} context */
  constructor(context) {
    this.#context = context;
    const download = action(async () => save(await (await this.#ask("xlsx")).blob(), "plan-and-actual.xlsx"));
    const actions = h("div.actions", button("Download the comparison", download));
    this.element = h("div.actuals", this.#summary, this.#meter.element, this.#refusal, this.#lists, actions);
  }

  /** @param {ShownPlan} plan All plans of a run have one past. The answer is for the chosen one. */
  show(plan) {
    const isStale = plan.chosen !== this.#plan?.chosen;
    this.#plan = plan;
    if (isStale) this.#load();
    else this.#draw();
  }

  /**
   * @param {"json" | "xlsx"} format
   * @param {FormData | null} [body]
   */
  #ask(format, body = this.#meter.body()) {
    const { run, signal } = this.#context;
    const options = { method: body ? "POST" : "GET", body, signal };
    return request(`runs/${run.id}/actuals?format=${format}`, options);
  }

  async #load() {
    const turn = (this.#asked += 1);
    /** @type {{ message: string, settled_by?: string }[]} */
    let faults = [];
    this.element.ariaBusy = "true";
    try {
      // The figures of an earlier file must not stay in sight beside the faults of this one.
      const response = await this.#ask("json").catch((error) => {
        if (!(error instanceof ApiError && this.#meter.body())) throw error;
        faults = error.faults;
        return this.#ask("json", null);
      });
      const answer = await response.json();
      if (turn !== this.#asked) return;
      this.#answer = answer;
      fill(this.#refusal, this.#meter.refusal(faults));
      this.#draw();
    } catch (error) {
      if (!this.#answer) this.#plan = null; // So that opening the tab again asks again.
      showAlert(error);
    } finally {
      if (turn === this.#asked) this.element.ariaBusy = null;
    }
  }

  #draw() {
    const [answer, plan, { clock, onFind }] = [this.#answer, this.#plan, this.#context];
    if (!answer || !plan) return;
    /** @param {string[]} lines */
    const items = (lines) =>
      h(
        "ul",
        lines.map((line) => h("li", line)),
      );
    const findings = answer.findings.map(({ message }) => message);
    fill(
      this.#summary,
      items(answer.summary),
      findings.length > 0 && [h("h3", "Standards that are off"), paged(findings, 5, items)],
    );
    const withLabels = this.#meter.withLabels.bind(this.#meter);
    const context = { schedule: plan.schedule, clock, onFind };
    fill(
      this.#lists,
      remarks("Warnings", answer.warnings.map(withLabels), "warning"),
      [meterList, operationList, deliveryList].map((list) => list(answer, context)),
      remarks("Notes", answer.notes.map(withLabels)),
    );
  }
}
