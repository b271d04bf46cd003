// Did the plan come true? Reported work against the plan, and the standards that are off.

/** @import { Actuals } from "api" */
/** @import { PanelContext, ShownPlan } from "./context.js" */

import { call, download } from "../api.js";
import { action } from "../notices.js";
import { Answer } from "../state/answer.js";
import { plainText } from "../text/messages.js";
import { paged } from "../ui/tables.js";
import { button, h, remarks } from "../ui/view.js";
import { deliveryList, meterList, operationList } from "./actuals-tables.js";
import { answerTo, failure } from "./asking.js";
import { FileForm } from "./file-form.js";

const WORKBOOK = "plan-and-actual.xlsx";
const METER = {
  name: "meter",
  label: "Meter file",
  hint: "CSV or a workbook of kW, kWh or readings, for the site or by machine. The server does not store it",
  multiple: true,
  settings: {
    meter_unit: { label: "Unit", choices: { kw: "kW", kwh: "kWh", w: "W", wh: "Wh", mw: "MW", mwh: "MWh" } },
    meter_values: {
      label: "Energy is",
      choices: { per_interval: "For each interval", counting_up: "A reading that counts up" },
    },
    meter_time_is: {
      label: "A time is",
      choices: { start: "An interval's start", end: "An interval's end" },
    },
    meter_timezone: { label: "Time zone", hint: "Such as UTC. Empty means the shop's" },
    meter_columns: { label: "Columns", hint: "Such as: Z7=press; Main=site; Office=ignore", isList: true },
  },
};

export class ActualsPanel {
  #context;
  /** @type {Answer<{ path: string, chosen: number }, Actuals>} */
  #reported;
  /** @type {FileForm<Actuals>} */
  #meter;

  /** @param {PanelContext} context */
  constructor(context) {
    this.#context = context;
    this.#reported = new Answer(({ path }, signal) => call(path, { signal }), context.signal, context.redraw);
    this.#meter = new FileForm(METER, context);
  }

  /** @param {ShownPlan} plan All plans of a run have one past. The answer is for the chosen one. */
  view({ chosen, schedule }) {
    const { run, clock, onFind } = this.#context;
    const path = `runs/${run.id}/actuals`;
    const [reported, metered] = [
      answerTo(this.#reported, { path, chosen }),
      this.#meter.answerFrom(path, chosen),
    ];
    const answer = metered ?? reported;
    /** @param {string[]} lines */
    const plain = (lines) => lines.map((line) => plainText(line, this.#meter.labels));
    /** @param {string[]} lines */
    const items = (lines) =>
      h(
        "ul",
        plain(lines).map((line) => h("li", line)),
      );
    const findings = answer?.findings.map(({ message }) => message) ?? [];
    const save = () => (metered ? this.#meter.download(WORKBOOK) : download(`${path}?format=xlsx`, WORKBOOK));
    return h(
      "div.actuals",
      h(
        "div",
        { "aria-live": "polite" },
        answer ? items(answer.summary) : (failure(this.#reported) ?? h("p.hint", "Comparing…")),
        findings.length > 0 && [h("h3", "Standards that are off"), paged(findings, 5, items)],
      ),
      this.#meter.view(),
      answer &&
        h(
          "div.stack",
          remarks("Warnings", plain(answer.warnings), "warning"),
          [meterList, operationList, deliveryList].map((list) => list(answer, { schedule, clock, onFind })),
          remarks("Notes", plain(answer.notes)),
        ),
      h("div.actions", button("Download the comparison", action(save))),
    );
  }
}
