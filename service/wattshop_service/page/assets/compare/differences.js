// How two plans differ in their figures and their late jobs. The right side's clock gives the times.

/** @import { Column } from "../ui/tables.js" */
/** @import { Side } from "./sides.js" */

import { difference, MEASURES, measuresOf, valueOf, valueText } from "../text/measures.js";
import { pagedTable, table } from "../ui/tables.js";
import { card, h } from "../ui/view.js";
import { SIDES } from "./sides.js";

const [CHANGE, SAME] = ["Right against left", "no different"];

/** @type {(text: string, isBetter: boolean) => import("../ui/view.js").View} */
const verdict = (text, isBetter) => h("strong", { class: isBetter ? "good" : "bad" }, text);

/** @param {Side[]} sides */
export function figuresCard(sides) {
  const [left, right] = sides;
  /** @param {string} name */
  const inRightTime = (name) => {
    const [value, { unit }] = [valueOf(left.solution, name), MEASURES[name]];
    if (unit === "moment") return right.clock.timeFrom(left.clock, value);
    return unit === "duration" ? (value * left.clock.unitMs) / right.clock.unitMs : value;
  };
  /** @type {(side: Side, place: number) => Column<string>} */
  const figure = ({ solution, clock }, place) => ({
    title: SIDES[place],
    numeric: true,
    cell: (name) => (valueOf(solution, name) == null ? "–" : valueText(name, valueOf(solution, name), clock)),
  });
  /** @param {string} name */
  const change = (name) => {
    if (sides.some(({ solution }) => valueOf(solution, name) == null)) return "–";
    const gap = difference(name, right.solution, { values: { [name]: inRightTime(name) } }, right.clock);
    return gap ? verdict(gap.text, gap.isBetter) : SAME;
  };
  /** @type {Column<string>[]} */
  const columns = [
    { title: "Figure", cell: (name) => MEASURES[name].label },
    ...sides.map(figure),
    { title: CHANGE, numeric: true, cell: change },
  ];
  const names = new Set(sides.flatMap(({ solution }) => measuresOf(solution)));
  return card("Figures", table("Figures", columns, [...names]));
}

/** @typedef {"overrun" | "lateness"} Miss */

/** @type {[Miss, string][]} */
const MISSES = [
  ["overrun", " past its deadline"],
  ["lateness", ""],
];

/** @param {Side[]} sides */
export function lateJobsCard(sides) {
  const { clock } = sides[1];
  /** @type {(side: Side, name: string, miss: Miss) => number} */
  const missed = (side, name, miss) => {
    const most = side.schedule.orders
      .get(name)
      ?.jobs.reduce((most, job) => Math.max(most, job[miss] ?? 0), 0);
    return ((most ?? 0) * side.clock.unitMs) / clock.unitMs;
  };
  /** @type {(name: string, miss: Miss) => number} */
  const rise = (name, miss) => missed(sides[1], name, miss) - missed(sides[0], name, miss);
  const names = [...new Set(sides.flatMap(({ schedule }) => [...schedule.orders.keys()]))].filter((name) =>
    sides.some((side) => MISSES.some(([miss]) => missed(side, name, miss) > 0)),
  );
  if (!names.length) return card("Late jobs", h("p.hint", "No job is late in either plan."));

  /** @type {(side: Side, place: number) => Column<string>} */
  const lateness = (side, place) => ({
    title: SIDES[place],
    numeric: true,
    cell: (name) => {
      if (!side.schedule.orders.has(name)) return "not in it";
      const lines = MISSES.filter(([miss]) => missed(side, name, miss) > 0).map(([miss, words]) =>
        h("div", { class: words && "bad" }, clock.duration(missed(side, name, miss)) + words),
      );
      return lines.length ? lines : "on time";
    },
  });
  /** @param {string} name */
  const change = (name) => {
    const lines = MISSES.filter(([miss]) => Math.abs(rise(name, miss)) > 1e-6).map(([miss, words]) => {
      const by = rise(name, miss);
      return h("div", verdict(`${clock.duration(Math.abs(by))} ${by < 0 ? "less" : "more"}${words}`, by < 0));
    });
    return lines.length ? lines : SAME;
  };
  /** @type {Column<string>[]} */
  const columns = [
    { title: "Job", cell: (name) => name },
    ...sides.map(lateness),
    { title: CHANGE, numeric: true, cell: change },
  ];
  /** @type {(a: string, b: string, miss: Miss) => number} */
  const bySize = (a, b, miss) => Math.abs(rise(b, miss)) - Math.abs(rise(a, miss));
  names.sort((a, b) => bySize(a, b, "overrun") || bySize(a, b, "lateness"));
  return card("Late jobs", pagedTable("Late jobs", columns, names, 7));
}
