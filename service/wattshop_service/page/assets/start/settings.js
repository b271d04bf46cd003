// The field for the search time.

import { field, h } from "../dom.js";

export function timeLimitField(seconds) {
  const limit = { type: "number", name: "time_limit_s", min: 0.1, step: "any", value: seconds };
  return field("Search time in seconds", h("input", limit));
}
