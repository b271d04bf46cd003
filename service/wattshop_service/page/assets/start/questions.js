// Asks for the import options that settle what a file leaves open. Nothing is picked for the reader.

import { field, h, select } from "../dom.js";
import { capitalised } from "../text/numbers.js";

const LABELS = {
  start: "The plan starts",
  timezone: "Time zone of the shop",
  time_unit: "Durations are in",
  date_order: "Dates are written",
  decimal: "Decimal mark",
  sheet: "Sheet with the operations",
  columns: "What columns hold",
  zero_means: "A duration of 0 means",
  price_column: "Price column or zone",
};
const CHOICES = {
  dmy: "day, month, year",
  mdy: "month, day, year",
  ymd: "year, month, day",
  point: "point, as in 1.5",
  comma: "comma, as in 1,5",
  long: "a row for each option",
  wide: "a column for each machine",
  cannot_run: "cannot run there",
  no_time: "takes no time",
};
const HINTS = { columns: "Such as: Auftrag=job; Notes=ignore", encoding: "Such as cp1252" };

/** Offered unasked, for a file that was read without a question but not as meant. */
export function usualOptions({ prices, carbon }) {
  return [
    { settled_by: "time_unit", choices: ["second", "minute", "hour"] },
    ...["start", "timezone", "sheet", "columns", "encoding"].map((name) => ({ settled_by: name })),
    prices && { settled_by: "price_unit", choices: ["per_kwh", "per_mwh", "cents_per_kwh"] },
    carbon && { settled_by: "carbon_unit", choices: ["kg_per_kwh", "g_per_kwh", "kg_per_mwh", "t_per_mwh"] },
  ].filter(Boolean);
}

const spaced = (name) => name.replaceAll("_", " ");
const choiceText = (choice) => CHOICES[choice] ?? spaced(choice).replace("kwh", "kWh").replace("mwh", "MWh");

function control({ settled_by: name, choices }, value, required) {
  if (choices && name !== "columns") {
    const isFromFile = name.endsWith("_column") || name === "sheet";
    const options = choices.map((choice) => [choice, isFromFile ? choice : choiceText(choice)]);
    return select([["", "Choose…"], ...options], value, { name, required });
  }
  const type = name === "start" ? "datetime-local" : "text";
  return h("input", { name, type, value, required, list: name === "timezone" && "zones" });
}

/** `questions` are faults with a `settled_by`; those named in `open` still need an answer. */
export function questionForm(questions, open, answers, onAnswer) {
  const hints = {
    ...HINTS,
    timezone: `This device is in ${Intl.DateTimeFormat().resolvedOptions().timeZone}`,
  };
  const fields = questions.map((question) => {
    const name = question.settled_by;
    // An answer that was refused may be taken back.
    const isRequired = open.has(name) && !answers[name] && name !== "columns";
    const input = control(question, answers[name] ?? "", isRequired);
    return field(LABELS[name] ?? capitalised(spaced(name)), input, hints[name]);
  });
  const zones = Intl.supportedValuesOf("timeZone").map((value) => h("option", { value }));
  const onsubmit = (event) => {
    event.preventDefault();
    onAnswer(Object.fromEntries(new FormData(event.target)));
  };
  return h(
    "form.stack",
    { onsubmit },
    h("div.fields", fields),
    h("datalist", { id: "zones" }, zones),
    h("div.actions", h("button", { class: open.size > 0 && "primary" }, "Read it again")),
  );
}
