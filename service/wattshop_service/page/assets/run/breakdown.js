// The form that reports a breakdown and replans from the chosen plan.

import { button, field, h, openDialog, select } from "../dom.js";
import { action } from "../notices.js";
import { launch, timeLimitField } from "../start/settings.js";

/** The start of the selected operation; else the real time, if the plan covers it; else the plan's own now. */
function likelyNow({ clock, schedule: { power }, selected }) {
  if (selected) return Math.max(selected.start, power.now);
  const present = clock.hasDates ? clock.present() : NaN;
  return present > power.now && present < power.end ? present : power.now;
}

export function reportBreakdown(context) {
  const { run, problem, clock, selected, front, shown } = context;
  const owners = [
    ...problem.machines.map(({ id }) => ({ machine: String(id) })),
    ...(problem.resources ?? []).map(({ id }) => ({ resource: String(id) })),
  ];
  const choices = owners.map(({ machine, resource }, place) => [place, machine ?? `${resource} (resource)`]);
  const current = owners.findIndex(({ machine }) => selected && machine === selected.machine);
  const owner = select(choices, current);

  const kind = clock.hasDates ? { type: "datetime-local" } : { type: "number", step: "any" };
  const time = likelyNow(context);
  const now = h("input", { ...kind, required: true, value: clock.hasDates ? clock.local(time) : time });
  const [start, end] = [h("input", kind), h("input", { ...kind, required: true })];
  // The server reads a timestamp without an offset in the problem's zone.
  const moment = ({ value }) => (value === "" ? undefined : clock.hasDates ? value : Number(value));
  const refusal = h("div", { role: "alert" });

  const replan = action(({ target }) => {
    const breakdown = { ...owners[owner.value], start: moment(start), end: moment(end) };
    const seconds = Number(new FormData(target).get("time_limit_s"));
    const settings = seconds ? { time_limit_s: seconds } : undefined;
    return launch(
      `runs/${run.id}/reschedule`,
      { now: moment(now), breakdowns: [breakdown], settings },
      refusal,
    );
  });
  const basis = `Replanning starts from the chosen plan, plan ${front.chosen + 1}`;
  const form = h(
    "form.stack",
    { onsubmit: replan, oninput: () => (end.min = start.value || now.value) },
    shown === front.chosen
      ? h("p", `${basis}.`)
      : h("p.remarks.warning", `${basis}, not from the one shown.`),
    h(
      "div.pairs",
      field("What is down", owner),
      field("Time now", now, "Earlier work counts as done"),
      field("Down from", start, "Empty means now"),
      field("Expected back", end),
      timeLimitField(run.settings.time_limit_s),
    ),
    h("p.hint", clock.hasDates ? `Times are in ${clock.zoneName}.` : `Times are ${clock.unit}s from time 0.`),
    refusal,
    h(
      "div.actions",
      h("button.primary", "Replan"),
      button("Cancel", () => dialog.close()),
    ),
  );
  const dialog = openDialog("Report a breakdown", form);
}
