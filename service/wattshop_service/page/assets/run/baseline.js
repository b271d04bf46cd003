// The plan that a run's plans are compared with.

/** @import { Front } from "api" */

/**
 * A run that an earlier release stored has no fair baseline. `words` names it within a sentence.
 * @param {Front} front
 */
export function baselineOf({ baseline, fair_baseline: fair }) {
  return fair
    ? { plan: fair, name: "Fair baseline", words: "the fair baseline" }
    : { plan: baseline, name: "First-come-first-served", words: "first-come-first-served" };
}
