// The problem between arriving and running: its faults, its open questions, or its settings.

import { ApiError, call, request } from "../api.js";
import { card, fill, h } from "../dom.js";
import { remarks, showAlert } from "../notices.js";
import { count, sizeText } from "../text/numbers.js";
import { faultTable } from "./faults.js";
import { questionForm, usualOptions } from "./questions.js";
import { settingsForm } from "./settings.js";

// A long number in `metadata`, such as an ERP key, must go back with all its digits.
function keepDigits(_, value, context) {
  const isRounded = Number.isInteger(value) && !Number.isSafeInteger(value);
  return isRounded && context ? JSON.rawJSON(context.source) : value;
}

export class Draft {
  element = h("div.draft", { tabindex: -1 });
  #signal;
  #latest = 0;
  #questions = new Map();
  #answers = {};

  constructor(signal) {
    this.#signal = signal;
  }

  readFiles(files, replaced) {
    if (replaced) this.#forgetAnswers(replaced);
    const body = new FormData();
    for (const [part, file] of Object.entries(files)) body.append(part, file);
    for (const [option, answer] of Object.entries(this.#answers)) {
      for (const value of option === "columns" ? answer.split(";") : [answer]) {
        if (value.trim()) body.append(option, value.trim());
      }
    }
    return this.#read(files.file.name, files, async () => {
      const response = await request("problems/import", { method: "POST", body, signal: this.#signal });
      return JSON.parse(await response.text(), keepDigits);
    });
  }

  readExample(name) {
    this.#forgetAnswers("file");
    return this.#read(name, null, async () => ({
      problem: await call(`examples/${encodeURIComponent(name)}`, { signal: this.#signal }),
    }));
  }

  /** An answer about one file, such as the unit of its prices, must not be taken for the next one. */
  #forgetAnswers(part) {
    const prefix = { file: "", prices: "price_", carbon: "carbon_" }[part];
    for (const option of [...this.#questions.keys(), ...Object.keys(this.#answers)]) {
      if (!option.startsWith(prefix)) continue;
      this.#questions.delete(option);
      delete this.#answers[option];
    }
  }

  async #read(name, files, fetchProblem) {
    const turn = ++this.#latest;
    fill(this.element, h("p.card.working", `Reading ${name}…`));
    let content = null;
    try {
      content = this.#ready(name, files, await fetchProblem());
    } catch (error) {
      if (error instanceof ApiError && error.status) content = this.#refused(name, files, error.faults);
      else showAlert(error);
    }
    if (turn !== this.#latest) return;
    fill(this.element, content);
    this.element.focus({ preventScroll: true });
    this.element.scrollIntoView({ block: "nearest" });
  }

  #form(files, open) {
    const answer = (answers) => {
      Object.assign(this.#answers, answers);
      this.readFiles(files);
    };
    const unasked = open.size
      ? []
      : usualOptions(files).filter(({ settled_by }) => !this.#questions.has(settled_by));
    return questionForm([...this.#questions.values(), ...unasked], open, this.#answers, answer);
  }

  #options(files) {
    return files && h("details", h("summary", "Read the file differently"), this.#form(files, new Set()));
  }

  #refused(name, files, faults) {
    const open = new Set(faults.map((fault) => fault.settled_by).filter(Boolean));
    for (const fault of faults) if (fault.settled_by) this.#questions.set(fault.settled_by, fault);
    const toMend = faults.filter((fault) => !fault.settled_by).length;
    const parts = [toMend && `${count(toMend, "fault")} to mend`, open.size && count(open.size, "question")];
    const title = `${name}: ${parts.filter(Boolean).join(" and ")}`;
    const form = open.size ? this.#form(files, open) : this.#options(files);
    const advice = toMend > 0 && h("p.hint", "Mend the file, save it and drop it here again.");
    return card(title, h("div.stack", faultTable(faults), advice, form));
  }

  #ready(name, files, { problem, settings, notes, warnings, ignored_columns: ignored = [] }) {
    problem.name ||= name;
    const operations = problem.jobs.reduce((sum, job) => sum + job.operations.length, 0);
    const size = sizeText({ jobs: problem.jobs.length, machines: problem.machines.length, operations });
    const columns = ignored.map(({ file, sheet, column }) => `${column} (in ${sheet ?? file})`);
    const content = h(
      "div.stack",
      h("p", size),
      remarks("Warnings", warnings, "warning"),
      remarks("How the file was read", notes),
      remarks("Ignored columns", columns),
      this.#options(files),
      settingsForm(problem, settings ?? {}),
    );
    return card(`${problem.name} is ready to plan`, content);
  }
}
