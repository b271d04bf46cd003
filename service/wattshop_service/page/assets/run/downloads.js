// A result's downloads, and the line that says how it was found.

/** @import { Front, Run } from "api" */
/** @import { Clock } from "../types.js" */

import { download } from "../api.js";
import { action } from "../notices.js";
import { fileStem } from "../runs/names.js";
import { count, number } from "../text/numbers.js";
import { button, h } from "../ui/view.js";

const FORMATS = { xlsx: "Excel", csv: "CSV", svg: "SVG", json: "JSON" };
/** @type {Record<string, string>} */
const ENDINGS = { stop: ", stopped early", optimal: ", and no better plan exists" };

/**
 * @param {Run} run
 * @param {number | null} index Null while changes are in sight, since only a stored plan can be downloaded.
 */
export function downloads(run, index) {
  const buttons = Object.entries(FORMATS).map(([format, label]) => {
    const name = `${fileStem(run)}-plan-${Number(index) + 1}.${format}`;
    const save = action(() => download(`runs/${run.id}/solutions/${index}?format=${format}`, name));
    return button(label, save, { "aria-label": `Download ${label}` });
  });
  const title = h("span.hint", { "aria-hidden": "true" }, "Download");
  return h("div.actions", { inert: index === null }, title, h("div.joined", buttons));
}

/**
 * @param {Run} run
 * @param {Front} front
 * @param {Clock} clock
 */
export function provenance(run, { statistics, seed, makespan_lower_bound: bound }, clock) {
  const { algorithm, evaluations, search_s, ended_by } = statistics;
  const search = `${algorithm} tried ${count(evaluations, "schedule")} in ${number(search_s, 1)} s`;
  const limit = `No plan can finish ${clock.hasDates ? "before" : "in under"} ${clock.moment(bound)}.`;
  return h("p.hint", `${search}${ENDINGS[ended_by] ?? ""}. ${limit} Seed ${seed}, ${run.id}.`);
}
