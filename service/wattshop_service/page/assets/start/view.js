// The list of runs as a screen.

import { fill, h } from "../dom.js";
import { runList } from "./runs.js";

export { startView } from "./screen.js";

export async function runsView(root, signal) {
  const list = h("div.card");
  document.title = "Runs · wattshop";
  root.className = "start stack";
  fill(root, h("div.title", h("h1", "Runs")), list);
  await runList(list, 25, signal);
}
