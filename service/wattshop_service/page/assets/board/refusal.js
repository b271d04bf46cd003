// Why the server refused something, by the names of the form's fields.

/** @import { Fault } from "api" */

import { faultText } from "../text/messages.js";
import { h } from "../ui/view.js";
import { labelAt } from "./request.js";

/** The board's own fields, which go with every form. */
const LABELS = { now: "Time now", time_limit_s: "Search time in seconds" };

/**
 * @param {Fault} fault
 * @param {Record<string, string>} [labels] Of the form that the fault points into.
 */
export function faultLine(fault, labels = {}) {
  const all = { ...LABELS, ...labels };
  return faultText(fault, labelAt(fault, all), all);
}

/** @param {string[]} lines */
export function refusal(lines) {
  const list = h(
    "ul",
    lines.map((line) => h("li", line)),
  );
  return (
    lines.length > 0 && h("div.remarks.warning", { role: "alert" }, h("strong", "That cannot be done"), list)
  );
}
