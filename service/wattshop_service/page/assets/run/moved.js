// What a replanned run places differently from the plan that it started from.

import { count, number } from "../text/numbers.js";
import { MINUTE } from "../text/timestamps.js";
import { pagedTable } from "../ui/tables.js";
import { h } from "../ui/view.js";
import { wideCard } from "./cards.js";
import { jobLink } from "./columns.js";

function shiftText({ from_start, to_start }, clock) {
  const shift = to_start - from_start;
  return shift ? clock.shift(shift) : "same time";
}

const LONGEST_SHIFT = 15 * MINUTE; // A start that is further off counts as a change.

export function movedCard({ moves, bars }, clock, onFind) {
  const isChange = ({ move }) =>
    move.from_machine !== move.to_machine ||
    Math.round(Math.abs(move.to_start - move.from_start) * clock.unitMs) > LONGEST_SHIFT;
  const [changes, shifts] = [moves.filter(isChange), moves.filter((bar) => !isChange(bar))];
  const toCome = bars.filter((bar) => bar.fixed !== "actual").length;
  const elsewhere = moves.filter(({ move }) => move.from_machine !== move.to_machine).length;
  const summary = moves.length
    ? `${number(changes.length)} of the ${count(toCome, "operation")} still to come changed, ` +
      `${number(elsewhere)} to another machine.` +
      (shifts.length
        ? ` Another ${number(shifts.length)} moved by ${LONGEST_SHIFT / MINUTE} minutes or less.`
        : "")
    : "Nothing moved: the earlier plan still holds.";
  const machine = ({ move: { from_machine: from, to_machine: to } }) =>
    from === to ? to : h("strong", `${from} → ${to}`);
  const columns = [
    { title: "Job", cell: (bar) => jobLink(bar, onFind) },
    { title: "Operation", cell: (bar) => bar.operation },
    { title: "Machine", cell: machine },
    { title: "Was to start", cell: ({ move }) => clock.moment(move.from_start) },
    { title: "Now starts", cell: ({ move }) => clock.moment(move.to_start) },
    { title: "Shift", numeric: true, cell: ({ move }) => shiftText(move, clock) },
  ];
  const list = moves.length > 0 && pagedTable("Moved operations", columns, [...changes, ...shifts], 6);
  return wideCard("What moved", h("p.lead", summary), list);
}
