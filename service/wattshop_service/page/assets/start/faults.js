// Faults, each beside its file, sheet and row where it has them.

import { ApiError } from "../api.js";
import { fill, h } from "../dom.js";
import { pagedTable } from "../table.js";
import { capitalised } from "../text/numbers.js";
import { causeText } from "../ui/faults.js";

const PLACES = ["row", "sheet", "file"];

export function faultTable(faults) {
  const columns = PLACES.filter((place) => faults.some((fault) => fault[place] != null)).map((place) => ({
    title: capitalised(place),
    cell: (fault) => fault[place] ?? "–",
  }));
  columns.push({
    title: faults.every((fault) => fault.settled_by) ? "What is unclear" : "What is wrong",
    cell: (fault) => h("span.prose", causeText(fault)),
  });
  return h("div.faults", pagedTable("Faults", columns, faults, 20));
}

/** Resolves to whether `work` succeeded. If the server refused it, `refusal` lists why. */
export async function listingFaults(refusal, work) {
  fill(refusal);
  try {
    await work();
    return true;
  } catch (error) {
    if (!(error instanceof ApiError)) throw error;
    fill(refusal, faultTable(error.faults));
    return false;
  }
}
