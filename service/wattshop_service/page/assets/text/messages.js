// The server's faults and warnings in the planner's words.

/** @import { Fault } from "api" */

import { capitalised } from "./numbers.js";

/**
 * A warning or a cause, with the API's names for fields replaced by what the page calls them.
 * @param {string} text
 * @param {Record<string, string>} [labels] By the API's name, those of the form in sight.
 */
export function plainText(text, labels = {}) {
  return capitalised(
    text.replace(/`(\w+)`/g, (whole, name) => (Object.hasOwn(labels, name) ? `“${labels[name]}”` : whole)),
  );
}

/**
 * @param {Fault} fault
 * @param {string} [label] That of the form's field which the fault points at.
 * @param {Record<string, string>} [labels]
 */
export function faultText({ message, cause }, label, labels) {
  return plainText(label && cause ? `${label}: ${cause}` : message, labels);
}
