// What a replanned run places differently from the plan that it started from.

import { card, h } from "../dom.js";
import { pagedTable } from "../table.js";
import { count, number } from "../text/numbers.js";
import { jobLink } from "./late.js";

function shiftText({ from_start, to_start }, clock) {
  const shift = to_start - from_start;
  return shift ? `${clock.duration(Math.abs(shift))} ${shift > 0 ? "later" : "sooner"}` : "same time";
}

export function movedCard({ moves, bars }, clock, onFind) {
  const toCome = bars.filter((bar) => bar.fixed !== "actual").length;
  const elsewhere = moves.filter(({ move }) => move.from_machine !== move.to_machine).length;
  const summary = moves.length
    ? `${number(moves.length)} of the ${count(toCome, "operation")} still to come moved, ` +
      `${number(elsewhere)} to another machine.`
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
  const list = moves.length > 0 && pagedTable("Moved operations", columns, moves, 6);
  const element = card("What moved", h("p.lead", summary), list);
  element.classList.add("whole-row");
  return element;
}
