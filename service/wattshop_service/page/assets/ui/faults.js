// Faults, each beside its file, sheet and row where it has them.

/** @import { Fault } from "api" */

import { faultText, plainText } from "../text/messages.js";
import { capitalised } from "../text/numbers.js";
import { pagedTable } from "./tables.js";
import { h } from "./view.js";

const PLACES = /** @type {const} */ (["row", "sheet", "file"]);

/**
 * What is wrong, for showing beside the file, sheet and row.
 * @param {Fault} fault
 * @param {Record<string, string>} [labels] By the API's name, those of the form in sight.
 */
export function causeText(fault, labels) {
  const { cause, file, row, pointer, settled_by, job, operation } = fault;
  if (file && cause && (settled_by || !pointer)) return plainText(cause, labels);
  // Without a row, only the message says which part of the problem is meant.
  if (!cause || !row) return faultText(fault, undefined, labels);
  const column = pointer?.match(/\/([a-z_]+)$/)?.[1].replaceAll("_", " ");
  const place = [job && `job ${job}`, operation && `operation ${operation}`, column]
    .filter(Boolean)
    .join(", ");
  return plainText(place ? `${place}: ${cause}` : cause, labels);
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
