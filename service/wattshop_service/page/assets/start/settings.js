// What to minimise and for how long; submitting starts the run.

import { call } from "../api.js";
import { field, fill, h } from "../dom.js";
import { action } from "../notices.js";
import { defaultObjectives, MEASURES, objectivesOf } from "../text/measures.js";
import { listingFaults } from "./faults.js";

export function timeLimitField(seconds) {
  const limit = { type: "number", name: "time_limit_s", min: 0.1, step: "any", value: seconds };
  return field("Search time in seconds", h("input", limit));
}

/** `given` holds the settings that came with the file. Those that the form lacks are passed on. */
export function settingsForm(problem, given) {
  const offered = objectivesOf(problem);
  const ticked = given.objectives ?? defaultObjectives(offered, problem);
  const box = (value) =>
    h("input", { type: "checkbox", name: "objectives", value, checked: ticked.includes(value) });
  const boxes = offered.map((name) => h("label.check", box(name), MEASURES[name].label));
  const refusal = h("div", { role: "alert" });

  const start = action(({ target }) => {
    const form = new FormData(target);
    const settings = { ...given, objectives: form.getAll("objectives") };
    if (!settings.objectives.length) return fill(refusal, h("p.bad", "Tick at least one thing to minimise."));
    settings.time_limit_s = Number(form.get("time_limit_s")) || undefined;
    return listingFaults(refusal, async () => {
      location.hash = `#/runs/${(await call("runs", { method: "POST", json: { problem, settings } })).id}`;
    });
  });
  return h(
    "form.stack",
    { onsubmit: start },
    h(
      "div.fields",
      h("fieldset", h("legend", "Minimise"), boxes),
      timeLimitField(given.time_limit_s ?? (given.generations == null ? 10 : null)),
      h("button.primary", "Find plans"),
    ),
    refusal,
  );
}
