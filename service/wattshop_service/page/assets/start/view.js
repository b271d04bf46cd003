// The first screen: bring a problem, start its run, or open an earlier one.

import { call } from "../api.js";
import { button, card, fill, h } from "../dom.js";
import { action } from "../notices.js";
import { sizeText } from "../text/numbers.js";
import { Draft } from "./draft.js";
import { filePicker } from "./files.js";
import { runList } from "./runs.js";

export async function startView(root, signal) {
  const draft = new Draft(signal);
  const picker = filePicker((files, replaced) => draft.readFiles(files, replaced));
  const examples = h("div.examples");
  const recent = h("div");
  root.className = "start stack";
  fill(
    root,
    h(
      "div.title",
      h("h1", "New plan"),
      h(
        "p",
        "Bring your orders. wattshop finds plans that trade finish, lateness and energy, and you choose.",
      ),
    ),
    h("div.sources", card("Your orders", picker.element), card("Or try an example", examples)),
    draft.element,
    card("Recent runs", recent),
  );
  const example = ({ name, title, size }) => {
    const open = action(() => {
      picker.clear();
      return draft.readExample(name);
    });
    return button([h("strong", title), h("small", sizeText(size))], open);
  };
  const [{ items }] = await Promise.all([call("examples", { signal }), runList(recent, 5, signal)]);
  fill(examples, items.map(example));
}

export async function runsView(root, signal) {
  const list = h("div.card");
  document.title = "Runs · wattshop";
  root.className = "start stack";
  fill(root, h("div.title", h("h1", "Runs")), list);
  await runList(list, 25, signal);
}
