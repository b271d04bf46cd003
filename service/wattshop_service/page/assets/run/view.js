// One run: its progress while it lasts, then its result or the reason that it has none.

/** @import { Run } from "api" */
/** @import { View } from "../ui/view.js" */

import { call } from "../api.js";
import { announce } from "../notices.js";
import { failure } from "../runs/fresh.js";
import { isUnfinished, runName } from "../runs/names.js";
import { Answer } from "../state/answer.js";
import { plainText } from "../text/messages.js";
import { card, draw, h } from "../ui/view.js";
import { heading } from "./heading.js";
import { watch } from "./progress.js";
import { showResult } from "./result.js";

/** @type {(title: string, reason: View) => View} */
function deadEnd(title, reason) {
  const ways = [
    h("a", { href: "#/runs" }, "See all runs"),
    " · ",
    h("a", { href: "#/" }, "Start a new plan"),
  ];
  return card(title, h("div.stack", reason, h("p", ways)));
}

/**
 * @param {HTMLElement} root
 * @param {AbortSignal} visit
 * @param {string} runId
 */
export async function runView(root, visit, runId) {
  root.className = "run stack";
  // All but the result is drawn in this, so that the result gets an empty root.
  const interim = Object.assign(document.createElement("div"), { className: "contents" });
  /** @param {...View} views */
  const show = (...views) => {
    if (!interim.isConnected) root.append(interim);
    draw(interim, ...views);
  };

  /** @type {(id: string, signal: AbortSignal) => Promise<void>} */
  async function open(id, signal) {
    /** @type {Run} */
    let run = await call(`runs/${id}`, { signal });
    document.title = `${runName(run)} · wattshop`;
    if (isUnfinished(run)) run = await watch(show, run, signal);
    if (run.status === "succeeded") {
      interim.remove();
      return showResult(root, run, signal);
    }
    const title = run.status === "failed" ? "The run failed" : "The run was cancelled";
    show(heading(run), deadEnd(title, h("p", plainText(run.error ?? "What it had found is discarded."))));
    announce(title);
  }

  const opened = new Answer(open, visit, () => {
    if (opened.error) show(deadEnd("This run cannot be shown", failure(opened)));
  });
  opened.ask(runId);
}
