// The time scale above the Gantt chart, and its grid down through the power curve.

import { DAY } from "../text/timestamps.js";
import { dayTicks, durationTicks, hourTicks } from "./ticks.js";

// The least room, in pixels, for a day's whole name and for its number alone.
const DAY_ROOM = { name: 75, number: 19 };

function rule(painter, view, colour, time, top) {
  const x = Math.round(view.x(time));
  painter.box(colour, x, top, 1, view.bottom - top);
  if (view.powerBottom > view.powerTop)
    painter.box(colour, x, view.powerTop, 1, view.powerBottom - view.powerTop);
  if (view.stockBottom > view.stockTop)
    painter.box(colour, x, view.stockTop, 1, view.stockBottom - view.stockTop);
}

/** The first of the `texts` that fits. */
function label(painter, view, colour, time, texts, y, until = view.right + 6) {
  const x = view.x(time) + 4;
  const text = texts.find((each) => x + painter.widthOf(each) < until);
  if (text) painter.text(colour, text, x, y);
}

/** "Mon 1 Mar", "Mon 1" and "1". */
function shortenings(day) {
  const [weekday, number] = day.split(" ");
  return [day, `${weekday} ${number}`, number];
}

/** Names the day that began before the left edge too. Each name has the room up to the next midnight. */
function nameDays(painter, view, colour, clock, midnights, y, textsOf) {
  const days = [{ value: view.from, label: clock.day(view.from) }, ...midnights];
  days.forEach(({ value, label: day }, place) => {
    const next = days[place + 1];
    label(painter, view, colour, value, textsOf(day), y, next && view.x(next.value));
  });
}

/** Days over hours or, where days are narrow, weeks over days. So no day between two others lacks a name. */
export function drawTimeAxis(painter, view, clock) {
  const { from, to, top } = view;
  const width = view.right - view.left;
  const fine = clock.hasDates
    ? hourTicks(from, to, width / 52, clock)
    : durationTicks(from, to, width / 80, clock);
  for (const tick of fine) {
    rule(painter, view, "line", tick.value, top - 16);
    label(painter, view, "muted", tick.value, [tick.label], top - 10);
  }
  painter.box("line-strong", view.left, top - 1, width, 1);
  if (!clock.hasDates) return;
  const dayWidth = (view.scale * DAY) / clock.unitMs;
  const hasWeeks = dayWidth < DAY_ROOM.name;
  if (hasWeeks && dayWidth >= DAY_ROOM.number) {
    const days = dayTicks(from, to, Infinity, clock);
    for (const { value } of days) rule(painter, view, "line", value, top - 16);
    const longest = painter.widthOf("Wed 28") + 4 < dayWidth ? 1 : 2;
    nameDays(painter, view, "muted", clock, days, top - 10, (day) => shortenings(day).slice(longest));
  }
  const coarse = hasWeeks ? dayTicks(from, to, width / 105, clock, 7) : dayTicks(from, to, Infinity, clock);
  for (const { value } of coarse) rule(painter, view, "line-strong", value, 2);
  nameDays(painter, view, "ink", clock, coarse, 11, hasWeeks ? (day) => [day] : shortenings);
}

export function drawNow(painter, view, now, clock) {
  if (now < view.from || now > view.to) return;
  const x = Math.round(view.x(now));
  painter.line("ink", [x, view.top, x, view.stockBottom], { width: 1.5 });
  painter.flag(clock.hasDates ? `now ${clock.timeOfDay(now, false)}` : "now", x, view.top - 9, view);
}
