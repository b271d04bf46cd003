// When the next shift ends, by the shifts of the problem's machines and resources.

import { DAY, HOUR, MINUTE } from "../text/timestamps.js";

const WEEKDAYS = "sun mon tue wed thu fri sat".split(" ");
const USUAL_SHIFT = 8 * HOUR;
const JUST_BEGUN = HOUR; // A planner who replans at the change of shift means the one that has just begun.

function timeOfDay(text) {
  const [hours, minutes] = text.split(":").map(Number);
  return hours * HOUR + minutes * MINUTE;
}

/** With no shifts, or none that begins within a week, it is eight hours from now. */
export function endOfNextShift({ machines, resources = [] }, now, clock) {
  const shifts = clock.hasDates ? [...machines, ...resources].flatMap((owner) => owner.shifts ?? []) : [];
  const wall = shifts.length && clock.wall(now);
  const spans = shifts.flatMap(({ days = WEEKDAYS, start, end }) =>
    Array.from({ length: 9 }, (_, day) => wall - (wall % DAY) + (day - 1) * DAY)
      .filter((midnight) => days.includes(WEEKDAYS[new Date(midnight).getUTCDay()]))
      .map((midnight) => [midnight + timeOfDay(start), midnight + timeOfDay(end)])
      .map(([from, to]) => [from, to <= from ? to + DAY : to]),
  );
  const [next] = spans
    .filter(([from]) => from >= wall - JUST_BEGUN)
    .sort((a, b) => a[0] - b[0] || a[1] - b[1]);
  if (!next) return now + USUAL_SHIFT / clock.unitMs;
  return clock.timeAt(next[1]) ?? clock.timeAt(next[1] + HOUR);
}
