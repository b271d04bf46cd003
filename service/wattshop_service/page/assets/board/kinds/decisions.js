// What the planner decides about the plan itself: pins, a freeze, or a search for a better one.

/** @import { Bar, Clock, Lane } from "../../types.js" */
/** @import { Kind, News } from "../types.js" */

import { optionId, optionsOn } from "../../run/routes.js";
import { endOfNextShift } from "../shifts.js";
import { keyOf, nameOf, operationField, operationText, orderOf } from "./fields.js";

/** @type {(bar: Bar) => string} */
export const placeSubject = (bar) => `place of ${keyOf(bar)}`;

/**
 * On a machine with several options it keeps its own, if that is one of them.
 * @type {(bar: Bar, lane: Lane, start: number, clock: Clock) => News}
 */
export function pinNews(bar, lane, start, clock) {
  const ids = optionsOn(bar.step, /** @type {any} */ (lane.given)).map(optionId);
  const option = ids.find((id) => id === bar.option) ?? ids[0];
  return {
    events: { pins: [{ ...nameOf(bar), machine: lane.machine, start, option }] },
    text: `Pin ${operationText(bar)} on ${lane.machine} at ${clock.moment(start)}`,
    subject: placeSubject(bar),
    job: orderOf(bar),
  };
}

/** @type {(bar: Bar) => News} */
export const unpinNews = (bar) => ({
  events: { unpins: [nameOf(bar)] },
  text: `Unpin ${operationText(bar)}`,
  subject: placeSubject(bar),
});

/** @type {Kind} */
export function pin(form, context) {
  const { clock, plan, selected } = context;
  const bar = operationField(form, context);
  const lanes = plan.schedule.lanes.map((lane) => ({ key: lane.machine, label: lane.machine, value: lane }));
  const lane = form.choice("machine", "Machine", lanes, { initial: bar?.machine }) ?? lanes[0].value;
  const start = form.moment("start", "Start", { required: true, initial: selected?.start });
  return () => pinNews(bar, lane, Number(start), clock);
}

/** @type {Kind} */
export function freeze(form, { clock, plan, now }) {
  const hint = "In this replan, work planned before then keeps its machine and order";
  const initial = endOfNextShift(/** @type {any} */ (plan.problem), now, clock);
  const until = form.moment("freeze_until", "Frozen until", { required: true, initial, hint });
  return () => ({
    events: { freeze_until: until },
    text: `Freeze until ${clock.moment(until)}`,
    subject: "freeze",
  });
}

/** @type {Kind} */
export const improve = () => () => ({
  events: { improve: true },
  text: "Look for a better plan",
  subject: "improve",
});
