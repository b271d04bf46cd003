// The list of runs, newest first. It is always read from the top, so it shows what the server has now.

/** @import { Run, RunPage } from "api" */
/** @import { Column } from "../ui/tables.js" */
/** @import { Row } from "./columns.js" */

import { ApiError, call, request } from "../api.js";
import { action, announce } from "../notices.js";
import { forgetRun } from "../run/state.js";
import { Answer } from "../state/answer.js";
import { MEASURES } from "../text/measures.js";
import { sizeText } from "../text/numbers.js";
import { dialog } from "../ui/controls.js";
import { table } from "../ui/tables.js";
import { button, draw, h } from "../ui/view.js";
import { createdText, newsView, statusMark, valueColumns } from "./columns.js";
import { askOnReturn, failure } from "./fresh.js";
import { isUnfinished, runName } from "./names.js";

const LISTED = Object.keys(MEASURES).filter((name) => MEASURES[name].isDefault);
const LARGEST_PAGE = 200;
const [BUSY_REFRESH_MS, IDLE_REFRESH_MS] = [3000, 20_000];

/** @type {(wanted: number, signal: AbortSignal) => Promise<RunPage>} */
async function newest(wanted, signal) {
  /** @type {RunPage} */
  let found = { items: [], next_cursor: null };
  do {
    const limit = Math.min(wanted - found.items.length, LARGEST_PAGE);
    const cursor = found.next_cursor ? `&cursor=${found.next_cursor}` : "";
    /** @type {RunPage} */
    const page = await call(`runs?limit=${limit}${cursor}`, { signal });
    found = { ...page, items: [...found.items, ...page.items] };
  } while (found.next_cursor && found.items.length < wanted);
  return found;
}

/** @type {(runs: Run[], onDelete: (run: Run) => void) => import("../ui/view.js").View} */
function runTable(runs, onDelete) {
  const rows = runs.map((run) => ({ run, values: run.values }));
  /** @param {Row} row */
  const remove = ({ run }) =>
    !isUnfinished(run) &&
    button("Delete", () => onDelete(run), { class: "link", "aria-label": `Delete ${runName(run)}` });
  /** @param {Row} row */
  const link = ({ run }) => h("a.run-name", { href: `#/runs/${run.id}`, title: runName(run) }, runName(run));
  /** @type {Column<Row>[]} */
  const columns = [
    { title: "Run", cell: (row) => [link(row), newsView(row.run) ?? h("div.news", sizeText(row.run.size))] },
    { title: "Status", cell: ({ run }) => statusMark(run) },
    { title: "Started", cell: ({ run }) => createdText(run) },
    ...valueColumns(LISTED, rows),
    { title: h("span.unseen", "Actions"), numeric: true, cell: remove },
  ];
  return table("Runs", columns, rows, ({ run }) => run.id);
}

/** @type {(run: Run, onKeep: () => void, onDelete: () => Promise<void>) => import("../ui/view.js").View} */
function deleteDialog(run, onKeep, onDelete) {
  return dialog(
    "Delete this run?",
    onKeep,
    h(
      "form.stack",
      { onsubmit: action(onDelete) },
      h("p", `${runName(run)} and its plans will be gone for good. Runs that were made from it stay.`),
      h("div.actions", h("button.primary", "Delete the run"), button("Keep it", onKeep, { autofocus: true })),
    ),
  );
}

/**
 * Draws the list in `element`, and keeps it up to date.
 * @param {HTMLElement} element
 * @param {number} pageSize
 * @param {AbortSignal} signal
 */
export function runList(element, pageSize, signal) {
  const answer = new Answer(newest, signal, onAnswer);
  let [wanted, timer] = [pageSize, 0];
  /** @type {Run | null} */
  let toDelete = null;
  /** @type {{ current: HTMLElement | null }} */
  const list = { current: null };

  function onAnswer() {
    const hadFocus = element.contains(document.activeElement);
    show();
    // The row or the button that had the focus may be gone.
    if (hadFocus && !element.contains(document.activeElement)) list.current?.focus({ preventScroll: true });
    clearTimeout(timer);
    if (answer.status !== "ready") return;
    const wait = answer.value?.items.some(isUnfinished) ? BUSY_REFRESH_MS : IDLE_REFRESH_MS;
    timer = setTimeout(() => document.hidden || answer.again(), wait);
  }

  /** @param {Run | null} run */
  function confirm(run) {
    toDelete = run;
    show();
  }

  /** @param {Run} run */
  async function remove(run) {
    confirm(null);
    await request(`runs/${run.id}`, { method: "DELETE" }).catch((error) => {
      if (!(error instanceof ApiError && error.status === 404)) throw error; // Someone else was first.
    });
    forgetRun(run.id);
    announce(`${runName(run)} is deleted.`);
    await answer.again();
  }

  function show() {
    const [page, run] = [answer.value, toDelete];
    const older = () => answer.ask((wanted += pageSize));
    draw(
      element,
      h(
        "div.runs",
        { ref: list, tabindex: -1 },
        failure(answer),
        page && (page.items.length ? runTable(page.items, confirm) : h("p.hint", "No runs yet.")),
        page?.next_cursor && h("div.pager", button("Show older runs", older)),
      ),
      run &&
        deleteDialog(
          run,
          () => confirm(null),
          () => remove(run),
        ),
    );
  }

  signal.addEventListener("abort", () => clearTimeout(timer));
  askOnReturn(answer, signal);
  answer.ask(wanted);
}

/**
 * @param {HTMLElement} root
 * @param {AbortSignal} signal
 */
export async function runsView(root, signal) {
  const list = document.createElement("div");
  document.title = "Runs · wattshop";
  root.className = "start stack";
  draw(root, h("div.title", h("h1", "Runs")), h("div.card", list));
  runList(list, 25, signal);
}
