// What the panels share in asking the server.

/** @import { Answer } from "../state/answer.js" */

import { faultText } from "../text/messages.js";
import { outage } from "../ui/status.js";
import { h } from "../ui/view.js";

const TYPING_MS = 300;

/**
 * Asks a first question at once, and a changed one when the typing pauses.
 * @template Question, Value
 * @param {Answer<Question, Value>} answer
 * @param {Question | null} question
 * @returns {Value | null} The answer to this very question, if it has come.
 */
export function answerTo(answer, question) {
  answer.ask(question, answer.status === "none" ? 0 : TYPING_MS);
  return answer.status === "ready" ? answer.value : null;
}

/**
 * Why there is no answer, if it is not just on its way.
 * @template Question, Value
 * @param {Answer<Question, Value>} answer
 * @param {Record<string, string>} [labels] By the API's name, those of the panel's fields.
 */
export function failure(answer, labels) {
  if (answer.status !== "refused") return outage(answer);
  const lines = answer.error?.faults.map((fault) => h("p.bad", faultText(fault, undefined, labels)));
  return h("div", { role: "alert" }, lines);
}
