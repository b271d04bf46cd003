// The form for scrap, and how it shares one report with the progress of the same operation.

/** @import { Bar, Change, FormContext, NewsForm } from "../types.js" */

import { ApiError } from "../api.js";
import { nameKey } from "../run/routes.js";
import { quantityText } from "../text/stock.js";
import { choiceInput, operationInput, shownIf } from "./inputs.js";
import { quantityInput } from "./quantity-input.js";
import { nameOf, operationText } from "./pins.js";
import { supplyInput, withSupply } from "./supply.js";

/**
 * The API takes one report for each operation. Its progress, scrap and kWh each replace only their own kind.
 * @param {{ changes: Change[] }} context
 * @param {Bar} bar
 * @param {"progress" | "scrap" | "kwh"} kind
 * @param {{ value: object, words: string, also?: Change["also"] }} part
 * @returns {Change}
 */
export function reportChange({ changes }, bar, kind, part) {
  const subject = `progress ${nameKey(bar.job.job, bar.operation)}`;
  const parts = { ...changes.find((change) => change.subject === subject)?.parts, [kind]: part };
  const all = Object.values(parts);
  return {
    field: "progress",
    value: Object.assign(nameOf(bar), ...all.map(({ value }) => value)),
    text: `${operationText(bar)} ${all.map(({ words }) => words).join(", and ")}`,
    also: all.flatMap(({ also }) => also ?? []),
    parts,
    subject,
  };
}

/**
 * @param {FormContext} context
 * @returns {NewsForm}
 */
export function scrap(context) {
  const step = operationInput(context);
  const lost = quantityInput("Units lost", { required: true, hint: "The step's total so far" });
  const remake = choiceInput("What then", [
    [true, "Make them again"],
    [false, "Deliver fewer"],
  ]);
  const supply = shownIf(remake.value, supplyInput(context));
  const read = () => {
    const [bar, units] = [step.value(), lost.value() ?? 0];
    const value = { scrap: units, remake: remake.value() || undefined };
    const words = `lost ${quantityText(units)}, ${value.remake ? "to be made again" : "not to be made again"}`;
    const { text, also } = withSupply({ text: words }, supply.value(), bar.job.job);
    const change = reportChange(context, bar, "scrap", { value, words: text, also });
    if (bar.start > context.now() && change.value.start == null) {
      const cause = `${operationText(bar)} is to begin ${context.clock.moment(bar.start)}, after the time now.`;
      throw new ApiError(422, `${cause} Correct the time, or report first when it began.`);
    }
    return change;
  };
  return { inputs: [step, lost, remake, supply], read };
}
