// The list of runs, newest first.

import { call, request } from "../api.js";
import { button, fill, h, openDialog } from "../dom.js";
import { action, announce } from "../notices.js";
import { OBJECTIVES } from "../objectives.js";
import { table } from "../table.js";
import { Clock } from "../text/clock.js";
import { MEASURES, valueText } from "../text/measures.js";
import { capitalised, number } from "../text/numbers.js";

const LISTED = Object.keys(OBJECTIVES).filter((name) => OBJECTIVES[name].isDefault);
const REFRESH_MS = 3000;
const CREATED = new Intl.DateTimeFormat("en-GB", { dateStyle: "medium", timeStyle: "short" });

export const isUnfinished = (run) => run.status === "queued" || run.status === "running";
export const runName = (run) => run.name || run.id;
export const whatIfMark = (run) => run.what_if_of && [h("span.status.what-if", "What-if"), " "];
export const createdText = (run) => CREATED.format(new Date(run.created_at));

export function valueColumn(name) {
  const cell = (run) =>
    run.values?.[name] == null ? "–" : valueText(name, run.values[name], new Clock(run));
  return { title: MEASURES[name].label, numeric: true, cell };
}

function confirmDelete(run, onDeleted) {
  const onsubmit = action(async () => {
    dialog.close();
    await request(`runs/${run.id}`, { method: "DELETE" });
    announce(`${runName(run)} is deleted.`);
    onDeleted();
  });
  const keep = button("Keep it", () => dialog.close(), { autofocus: true });
  const form = h(
    "form.stack",
    { onsubmit },
    h("p", `${runName(run)} and its plans will be gone for good.`),
    h("div.actions", h("button.primary", "Delete the run"), keep),
  );
  const dialog = openDialog("Delete this run?", form);
}

export async function runList(root, pageSize, signal) {
  let runs = [];
  let cursor = null;
  const list = h("div");
  const older = button("Show older runs", action(loadPage));

  const remove = (run) => {
    const forget = () => show(runs.filter(({ id }) => id !== run.id));
    const attributes = { class: "link", "aria-label": `Delete ${runName(run)}` };
    return !isUnfinished(run) && button("Delete", () => confirmDelete(run, forget), attributes);
  };
  const link = (run) => h("a.run-name", { href: `#/runs/${run.id}` }, runName(run));
  const columns = [
    { title: "Run", cell: (run) => [whatIfMark(run), link(run), run.parent_id && h("small", " replanned")] },
    { title: "Status", cell: (run) => h("span.status", { class: run.status }, capitalised(run.status)) },
    { title: "Started", cell: createdText },
    { title: "Operations", numeric: true, cell: (run) => number(run.size.operations) },
    ...LISTED.map(valueColumn),
    { title: h("span.unseen", "Actions"), numeric: true, cell: remove },
  ];

  function show(latest) {
    const focused = [...list.querySelectorAll("a")].indexOf(document.activeElement);
    runs = latest;
    fill(list, runs.length ? table("Runs", columns, runs) : h("p.hint", "No runs yet."));
    list.querySelectorAll("a")[focused]?.focus();
    older.hidden = !cursor;
  }

  async function loadPage() {
    const page = await call(`runs?limit=${pageSize}${cursor ? `&cursor=${cursor}` : ""}`, { signal });
    cursor = page.next_cursor;
    show([...runs, ...page.items]);
  }

  async function refresh() {
    if (document.hidden || !runs.some(isUnfinished)) return;
    const page = await call(`runs?limit=${Math.min(runs.length + pageSize, 200)}`, { signal }).catch(
      () => null,
    );
    const latest = new Map(page?.items.map((run) => [run.id, run]));
    const updated = runs.map((run) => latest.get(run.id) ?? run);
    if (updated.some((run, place) => run.status !== runs[place].status)) show(updated);
  }

  await loadPage();
  fill(root, list, h("div.pager", older));
  const timer = setInterval(refresh, REFRESH_MS);
  signal.addEventListener("abort", () => clearInterval(timer));
}
