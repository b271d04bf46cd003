// Shows which answers are in force and which are not, each with a way to take it back.

/** @import { View } from "../ui/view.js" */
/** @import { Standing } from "./answers.js" */
/** @import { StartStore } from "./entries.js" */

import { button, h } from "../ui/view.js";
import { standings, subjectOf, withConfirmed, withoutAnswer } from "./answers.js";
import { profileFile } from "./entries.js";
import { answerText } from "./options.js";

const LIST = new Intl.ListFormat("en-GB");

/** @type {(files: { name: string }[]) => string} */
const namesOf = (files) => LIST.format(new Set(files.map(({ name }) => name)));

/** @type {(store: StartStore) => Standing[]} */
const filled = (store) => standings(store.state).filter(({ value }) => value.trim());

/** @type {(store: StartStore, label: string, answers: Standing[]) => View} */
function list(store, label, answers) {
  const rows = answers.map((answer) => {
    const [text, about] = [answerText(answer), namesOf(answer.given?.about ?? [])];
    const source = answer.given ? about && `Given for ${about}` : `From ${profileFile(store.state)?.name}`;
    const use = () => store.edit(withConfirmed(store.state, [answer]));
    const remove = () => store.edit(withoutAnswer(store.state, answer));
    return h(
      "li",
      { key: `${subjectOf(answer)} ${about}` },
      h("span", text, source && h("small", source)),
      !answer.isInForce && button("Use", use, { class: "link", "aria-label": `Use “${text}”` }),
      button("Remove", remove, { class: "link", "aria-label": `Remove “${text}”` }),
    );
  });
  return h("ul.entries", { "aria-label": label }, rows);
}

/**
 * An answer that reaches a file which came after it is pointed out until the planner has seen to it.
 * @param {StartStore} store
 */
export function carriedAnswers(store) {
  const answers = filled(store).filter(({ newFiles }) => newFiles.length);
  if (!answers.length) return null;
  const title = `Earlier answers now also hold for ${namesOf(answers.flatMap(({ newFiles }) => newFiles))}`;
  return h(
    "section.remarks.doubts",
    { "aria-label": "Earlier answers" },
    h("strong", title),
    list(store, "Earlier answers", answers),
    h(
      "div.actions",
      button("That is right", () => store.edit(withConfirmed(store.state, answers))),
    ),
  );
}

/**
 * @param {StartStore} store
 * @param {boolean} hasOrders
 */
export function answerLists(store, hasOrders) {
  const answers = filled(store);
  const [used, unused] = [true, false].map((state) => answers.filter(({ isInForce }) => isInForce === state));
  /** @type {(title: string, own: Standing[], more?: View) => View} */
  const group = (title, own, more) =>
    own.length > 0 &&
    h(
      "details.remarks",
      { open: own.length <= 8 },
      h("summary", `${title} (${own.length})`),
      list(store, title, own),
      more,
    );
  const useAll = () => store.edit(withConfirmed(store.state, unused));
  return [
    group("Answers in force", used),
    group(
      "Answers for other files, not used",
      unused,
      hasOrders && button("Use them for these files", useAll),
    ),
  ];
}
