// The title of a run, with its size, its dates, and the plan and news that it came from.

/** @import { Run } from "api" */
/** @import { View } from "../ui/view.js" */

import { newsView } from "../runs/columns.js";
import { originText, parentId, runName } from "../runs/names.js";
import { Clock } from "../text/clock.js";
import { sizeText } from "../text/numbers.js";
import { h } from "../ui/view.js";

/** @param {Run} run */
function origin(run) {
  const [id, text] = [parentId(run), originText(run)];
  if (!id) return null;
  const parent = id === run.ancestor_id ? h("a", { href: `#/runs/${id}` }, text) : text;
  return [run.what_if_of ? "Only a trial, asked of " : "Replanned from ", parent];
}

/**
 * @param {Run} run
 * @param {...View} actions
 */
export function heading(run, ...actions) {
  const clock = new Clock(run);
  const facts = [
    clock.hasDates && `From ${clock.day(0, true)}, ${clock.timeOfDay(0)} (${clock.zoneName})`,
    sizeText(run.size),
    origin(run),
  ];
  const line = facts.filter(Boolean).map((fact, place) => [place > 0 && " · ", fact]);
  // A what-if's changes are listed with its verdict.
  const news = run.parent_id && newsView(run);
  return h(
    "div.heading",
    h("div.title", h("h1", runName(run)), h("p", line), news),
    h("div.actions", actions),
  );
}
