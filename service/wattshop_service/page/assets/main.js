// Shows the view that the address names. A view's signal aborts when the reader leaves it.

import { compareView } from "./compare/view.js";
import { editKey } from "./key.js";
import { clearAlert, showAlert } from "./notices.js";
import { runView } from "./run/view.js";
import { runsView } from "./runs/list.js";
import { startView } from "./start/screen.js";
import { setUpTheme } from "./theme.js";

let visit = null;

function route() {
  const isFirst = !visit;
  visit?.abort();
  visit = new AbortController();
  clearAlert();
  for (const dialog of document.querySelectorAll("dialog")) dialog.close();
  for (const link of document.querySelectorAll("nav a")) {
    link.ariaCurrent = link.getAttribute("href") === (location.hash || "#/") ? "page" : null;
  }
  const [, section, ...ids] = location.hash.match(/^#\/(runs|compare)(?:\/([\w-]+))?(?:\/([\w-]+))?$/) ?? [];
  const view = ids[0] ? (section === "runs" ? runView : compareView) : section ? runsView : startView;
  const root = document.createElement("div");
  root.tabIndex = -1;
  document.querySelector("main").replaceChildren(root);
  document.title = "wattshop";
  if (!isFirst) root.focus({ preventScroll: true });
  scrollTo(0, 0);
  view(root, visit.signal, ...ids).catch(showAlert);
}

setUpTheme(document.getElementById("theme"));
document.getElementById("key").addEventListener("click", async () => {
  if (await editKey()) route();
});
// A file dropped beside the drop zone would otherwise replace the page.
for (const type of ["dragover", "drop"]) addEventListener(type, (event) => event.preventDefault());
addEventListener("hashchange", route);
route();
