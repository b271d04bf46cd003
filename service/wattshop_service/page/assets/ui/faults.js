// Faults, each beside its file, sheet and row where it has them.

/** @import { Fault } from "api" */

import { plainText } from "../text/messages.js";
import { capitalised } from "../text/numbers.js";
import { pagedTable } from "./tables.js";
import { h } from "./view.js";

const PLACES = /** @type {const} */ (["row", "sheet", "file"]);

/**
 * What is wrong, for showing beside the file, sheet and row. A fault in a part of the problem keeps the words
 * that name that part.
 * @param {Fault} fault
 * @param {Record<string, string>} [labels] By the API's name, those of the form in sight.
 */
export function causeText({ message, cause, file, pointer }, labels) {
  return plainText((file && !pointer && cause) || message, labels);
}

/**
 * @param {readonly Fault[]} faults
 * @param {Record<string, string>} [labels] By the API's name, those of the form in sight.
 */
export function faultTable(faults, labels) {
  const places = PLACES.filter((place) => faults.some((fault) => fault[place] != null)).map((place) => ({
    title: capitalised(place),
    cell: (/** @type {Fault} */ fault) => fault[place] ?? "–",
  }));
  const cause = {
    title: faults.every((fault) => fault.settled_by) ? "What is unclear" : "What is wrong",
    cell: (/** @type {Fault} */ fault) => h("span.prose", causeText(fault, labels)),
  };
  return h("div.faults", pagedTable("Faults", [...places, cause], faults, 20));
}
