// The title of a run, with its size, dates and origin.

import { h } from "../dom.js";
import { runName, whatIfMark } from "../start/runs.js";
import { Clock } from "../text/clock.js";
import { sizeText } from "../text/numbers.js";

export function heading(run, ...actions) {
  const clock = new Clock(run);
  const facts = [
    clock.hasDates && `From ${clock.day(0, true)}, ${clock.timeOfDay(0)} (${clock.zoneName})`,
    sizeText(run.size),
    run.parent_id && ["Replanned from ", h("a", { href: `#/runs/${run.parent_id}` }, "an earlier run")],
    run.what_if_of && ["Only a trial, asked of ", h("a", { href: `#/runs/${run.what_if_of}` }, "this plan")],
  ];
  const line = facts.filter(Boolean).map((fact, place) => [place > 0 && " · ", fact]);
  const title = h("h1", whatIfMark(run), runName(run));
  return h("div.heading", h("div.title", title, h("p", line)), h("div.actions", actions));
}
