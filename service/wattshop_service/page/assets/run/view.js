// One run: its progress while it lasts, then its result or the reason that it has none.

import { call } from "../api.js";
import { card, fill, h } from "../dom.js";
import { announce } from "../notices.js";
import { isUnfinished, runName } from "../start/runs.js";
import { heading } from "./heading.js";
import { watch } from "./progress.js";
import { showResult } from "./result.js";

function deadEnd(title, reason) {
  return card(title, h("div.stack", h("p", reason), h("p", h("a", { href: "#/" }, "Start a new plan"))));
}

export async function runView(root, signal, id) {
  root.className = "run stack";
  try {
    let run = await call(`runs/${id}`, { signal });
    document.title = `${runName(run)} · wattshop`;
    if (isUnfinished(run)) run = await watch(root, run, signal);
    if (run.status === "succeeded") return await showResult(root, run, signal);
    const title = run.status === "failed" ? "The run failed" : "The run was cancelled";
    fill(root, heading(run), deadEnd(title, run.error ?? "What it had found is discarded."));
    announce(title);
  } catch (error) {
    if (error.name !== "ApiError") throw error;
    fill(root, deadEnd("This run cannot be shown", error.message));
  }
}
