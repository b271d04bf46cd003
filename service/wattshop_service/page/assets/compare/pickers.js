// The choice of the two runs, and which of its plans each side shows.

/** @import { Run } from "api" */
/** @import { Pair, Pick, Wanted } from "./pair.js" */

import { createdText, newsView } from "../runs/columns.js";
import { newsOf, planLabel, runLabel, runName } from "../runs/names.js";
import { capitalised } from "../text/numbers.js";
import { select } from "../ui/controls.js";
import { button, field, h } from "../ui/view.js";
import { SIDES } from "./sides.js";

const LONGEST_CHOICE = 110;

/** @type {(run: Run) => [string, string]} */
function choice(run) {
  const text = `${runName(run)} · ${newsOf(run)[0] ?? createdText(run)}`;
  return [run.id, text.length > LONGEST_CHOICE ? `${text.slice(0, LONGEST_CHOICE)}…` : text];
}

/** @type {(pick: Pick, other: Pick | undefined, onShow: (index: number) => void) => import("../ui/view.js").View} */
function whichPlan({ run, index, ledOn }, other, onShow) {
  if (run.chosen === null) return null;
  const [plan, later] = [capitalised(planLabel(index)), other && runLabel(other.run)];
  const said = [
    index === ledOn
      ? `${plan}, which ${later} came from.`
      : `${plan}${index === run.chosen ? ", the chosen plan" : ""}.`,
    ledOn === null && `It was not recorded which plan ${later} came from.`,
    ledOn != null && index !== ledOn && `${later} came from ${planLabel(ledOn)}.`,
    index !== run.chosen && `${capitalised(planLabel(run.chosen))} is chosen now.`,
  ].filter(Boolean);
  const instead = index === run.chosen ? (ledOn ?? index) : run.chosen;
  return h(
    "p",
    { class: said.length > 1 && "remarks" },
    said.join(" "),
    instead !== index && [
      " ",
      button(`Show ${planLabel(instead)}`, () => onShow(instead), { class: "link" }),
    ],
  );
}

/**
 * @param {Wanted[]} wanted
 * @param {Pair} pair It may still be that of what was wanted before.
 * @param {(wanted: Wanted[]) => void} onEdit
 */
export function pickers(wanted, { picks, offered }, onEdit) {
  const choices = offered.map(choice);
  /** @type {(title: string, place: number) => import("../ui/view.js").View} */
  const picker = (title, place) => {
    const id = wanted[place]?.id ?? "";
    const pick = picks[place]?.run.id === id ? picks[place] : null;
    /** @param {Wanted} side */
    const edit = (side) => onEdit(place ? [wanted[0], side] : [side, ...wanted.slice(1)]);
    const isOffered = offered.some((run) => run.id === id);
    return h(
      "div.side",
      field(
        `${title} run`,
        select(
          isOffered ? choices : [[id, "Pick a run"], ...choices],
          id,
          (picked) => picked && edit({ id: picked }),
        ),
      ),
      pick && whichPlan(pick, picks[1 - place], (index) => edit({ id, index })),
      pick && newsView(pick.run),
      pick && h("a", { href: `#/runs/${id}` }, `Open ${runLabel(pick.run)}`),
    );
  };
  return h("div.panels", SIDES.map(picker));
}
