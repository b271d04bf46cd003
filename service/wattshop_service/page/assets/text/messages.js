// The server's faults and warnings in the planner's words.

/** @import { Fault } from "api" */

import { wordFor } from "./glossary.js";
import { capitalised } from "./numbers.js";

// The server puts the user's own text in quotes, where a backtick means nothing.
const QUOTED_OR_NAME = /(?<!\w)'(?:\\.|[^'\\])*'|"(?:\\.|[^"\\])*"|`([a-z][\w.[\]]*(?:: \w+)?)`/g;
// Not the name of a file or a column, such as orders.csv or due_date.
const STARTS_WITH_A_WORD = /^[a-z]+(?:[ :,]|$)/;

/** @type {(text: string, labels?: Record<string, string>) => string} */
const withPageWords = (text, labels) =>
  text.replace(QUOTED_OR_NAME, (whole, name) => (name ? `“${wordFor(name, labels) ?? name}”` : whole));

/**
 * A warning or a cause, with the API's names for fields replaced by what the page calls them.
 * @param {string} text
 * @param {Record<string, string>} [labels] By the API's name, those of the form in sight.
 */
export function plainText(text, labels = {}) {
  return withPageWords(STARTS_WITH_A_WORD.test(text) ? capitalised(text) : text, labels);
}

/**
 * With the label in place of the server's words for the place, and without the advice to programmers.
 * @param {Fault} fault
 * @param {string} [label] That of the form's field which the fault points at.
 * @param {Record<string, string>} [labels]
 */
export function faultText({ message, cause, file, settled_by: option }, label, labels) {
  if (label && cause) return `${label}: ${withPageWords(cause, labels)}`;
  const at = cause ? message.lastIndexOf(cause) : -1;
  const advice = option ? `; set \`${option}\`` : "";
  const text = cause && at >= 0 ? message.slice(0, at) + cause + advice : message;
  return file ? withPageWords(text, labels) : plainText(text, labels);
}
