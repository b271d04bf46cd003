// Pins and unpins as changes of a draft.

import { nameKey, optionId, optionsOn } from "../run/routes.js";

export const pinSubject = (bar) => `place ${nameKey(bar.job.job, bar.operation)}`;
export const operationText = (bar) => `${bar.job.job}, operation ${bar.operation}`;
export const nameOf = (bar) => ({ job: bar.job.job, operation: bar.operation });

/** On a machine with several options it keeps its own, if that is one of them. */
export function pinChange(bar, lane, start, clock) {
  const ids = optionsOn(bar.step, lane.given).map(optionId);
  const option = ids.includes(bar.option) ? bar.option : ids[0];
  return {
    field: "pins",
    value: { ...nameOf(bar), machine: lane.machine, start, option },
    text: `Pin ${operationText(bar)} on ${lane.machine} at ${clock.moment(start)}`,
    subject: pinSubject(bar),
  };
}

export function unpinChange(bar) {
  return {
    field: "unpins",
    value: nameOf(bar),
    text: `Unpin ${operationText(bar)}`,
    subject: pinSubject(bar),
  };
}
