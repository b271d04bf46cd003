// What to minimise and for how long, and the start of the run.

/** @import { Fault, Run, Settings } from "api" */
/** @import { StartStore } from "./entries.js" */
/** @import { Reading, RunOrder, Upload } from "./requests.js" */

import { Answer } from "../state/answer.js";
import { randomId } from "../state/values.js";
import { defaultObjectives, MEASURES, objectivesOf } from "../text/measures.js";
import { faultText } from "../text/messages.js";
import { check, input } from "../ui/controls.js";
import { faultTable } from "../ui/faults.js";
import { outage } from "../ui/status.js";
import { field, h } from "../ui/view.js";
import { LABELS } from "./options.js";
import { submitRun, uploadOf } from "./requests.js";

const USUAL_SECONDS = 10;

/**
 * A fault in a field of the form, under that field's label.
 * @type {(fault: Fault) => Fault}
 */
function labelled(fault) {
  const [, part, name] = fault.pointer?.split("/") ?? [];
  const isOwn = part === "settings" && Object.hasOwn(LABELS, name);
  return isOwn ? { message: faultText(fault, LABELS[name], LABELS) } : fault;
}

export class Launch {
  #store;
  #onChange;
  /** @type {Answer<RunOrder & { key: string }, Run>} */
  #run;
  /** What the planner must put right before the server is asked. */
  #objection = "";
  // A refusal made no run, so the next try needs no earlier key. That key may even be the cause.
  #hasBeenRefused = false;

  /**
   * @param {StartStore} store
   * @param {(upload: Upload, signal: AbortSignal) => Promise<Reading>} read
   * @param {AbortSignal} signal
   * @param {() => void} onChange
   */
  constructor(store, read, signal, onChange) {
    this.#store = store;
    this.#onChange = onChange;
    /** @type {(order: RunOrder & { key: string }, signal: AbortSignal) => Promise<Run>} */
    const submit = async ({ upload, objectives, seconds, key }, signal) => {
      const chosen = /** @type {Settings} */ ({ objectives, time_limit_s: seconds ?? undefined });
      return submitRun(await read(upload, signal), chosen, key, signal);
    };
    this.#run = new Answer(submit, signal, () => this.#answered());
    store.subscribe(() => {
      this.#objection = "";
      // A retry would be of what the controls no longer show.
      if (this.#run.status !== "waiting") this.#run.ask(null);
    });
  }

  #answered() {
    const { status, value, error } = this.#run;
    if (status === "ready" && value) {
      this.#store.set({ attempt: null });
      location.hash = `#/runs/${value.id}`;
    } else {
      if (error?.status === 422) this.#hasBeenRefused = true;
      this.#onChange();
    }
  }

  /** @param {Reading} reading */
  #shown({ problem, settings }) {
    const { objectives, seconds } = this.#store.state;
    /** @type {string[]} */
    const offered = objectivesOf({
      ...problem,
      energy: problem.energy,
      resources: /** @type {never[]} */ (problem.resources),
    });
    /** @type {string[]} */
    const wanted =
      objectives ?? settings?.objectives ?? defaultObjectives(offered, { energy: problem.energy });
    const usual = settings?.time_limit_s ?? (settings?.generations == null ? USUAL_SECONDS : "");
    return {
      offered,
      wanted,
      ticked: offered.filter((name) => wanted.includes(name)),
      seconds: seconds ?? String(usual),
    };
  }

  /** @param {Reading} reading */
  #start(reading) {
    const [{ ticked, seconds }, upload] = [this.#shown(reading), uploadOf(this.#store.state)];
    if (this.#run.status === "waiting" || !upload) return;
    if (!ticked.length) this.#objection = "Tick at least one thing to minimise.";
    else if (seconds.trim() && !(Number(seconds) > 0 && Number(seconds) < Infinity))
      this.#objection = `${LABELS.time_limit_s}: give a number above 0.`;
    else {
      const order = { upload, objectives: ticked, seconds: Number(seconds) || null };
      const [request, { attempt }] = [JSON.stringify(order), this.#store.state];
      const key = attempt?.request === request && !this.#hasBeenRefused ? attempt.key : randomId();
      this.#hasBeenRefused = false;
      this.#store.set({ attempt: { key, request } });
      this.#run.ask({ ...order, key });
    }
    this.#onChange();
  }

  /**
   * @param {Reading} reading The latest. The run waits for that of the present entries.
   * @param {() => boolean} isComplete Whether no field is half filled in.
   */
  view(reading, isComplete) {
    const { offered, wanted, ticked, seconds } = this.#shown(reading);
    const { status, error } = this.#run;
    /** @param {string} name */
    const box = (name) =>
      check(
        MEASURES[name].label,
        ticked.includes(name),
        (isTicked) => {
          const others = wanted.filter((each) => each !== name);
          this.#store.edit({ objectives: isTicked ? [...others, name] : others });
        },
        { name: `objective-${name}` },
      );
    /** @param {Event} event */
    const onsubmit = (event) => {
      event.preventDefault();
      if (isComplete()) this.#start(reading);
    };
    /** @param {string} text */
    const setSeconds = (text) => this.#store.edit({ seconds: text }, "seconds");
    return h(
      "form.stack.launch",
      { onsubmit },
      h(
        "div.fields",
        h("fieldset", h("legend", LABELS.objectives), offered.map(box)),
        field(LABELS.time_limit_s, input(seconds, setSeconds, { inputmode: "decimal", autocomplete: "off" })),
        h("button.primary", { "aria-disabled": status === "waiting" }, "Find plans"),
      ),
      outage(this.#run),
      h(
        "div",
        { role: "alert" },
        this.#objection && h("p.bad", this.#objection),
        status === "refused" && error && faultTable(error.faults.map(labelled), LABELS),
      ),
    );
  }
}
