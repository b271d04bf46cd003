// The first screen: bring a problem, start its run, or open an earlier one.

/** @import { Examples } from "api" */
/** @import { Part } from "./entries.js" */
/** @import { Dropped } from "./intake.js" */

import { call } from "../api.js";
import { showAlert } from "../notices.js";
import { Answer } from "../state/answer.js";
import { listenForUndo, undoButtons } from "../ui/status.js";
import { button, card, draw, h } from "../ui/view.js";
import { isEmpty, NO_ENTRIES, openEntries, withFile } from "./entries.js";
import { deleteOtherBytes } from "./file-bytes.js";
import { examplesCard, filesCard } from "./files.js";
import { droppedIn, takeIn } from "./intake.js";
import { ReadingCard } from "./reading.js";
import { runList } from "../runs/list.js";

/**
 * The box under the pointer, if any.
 * @param {DragEvent} event
 */
function boxAt({ target }) {
  const box = target instanceof Element ? target.closest("[data-part]") : null;
  return /** @type {Part | undefined} */ (box?.getAttribute("data-part"));
}

/**
 * If the focused control is gone after `redraw`, such as a button that removes its row, the nearest part of
 * the screen that is left takes the focus.
 * @param {() => void} redraw
 */
function keepingFocus(redraw) {
  const around = [];
  for (let each = document.activeElement; each; each = each.parentElement) around.push(each);
  redraw();
  const left = around.find((element) => element.isConnected);
  if (left === around[0] || !(left instanceof HTMLElement)) return;
  left.tabIndex = -1;
  left.focus({ preventScroll: true });
}

/** @type {(root: HTMLElement, signal: AbortSignal) => Promise<void>} */
export async function startView(root, signal) {
  const store = openEntries(signal);
  const reading = new ReadingCard(store, signal, show);
  /** @type {Answer<string, Examples>} */
  const examples = new Answer((path, signal) => call(path, { signal }), signal, show);
  const recent = document.createElement("div");
  /** @type {{ over: Part | null, refusals: string[] }} */
  const drop = { over: null, refusals: [] };
  // In turn, so that of two drops of one file the later stays.
  let intake = Promise.resolve();

  /** @type {(dropped: Dropped[], box?: Part) => void} */
  function take(dropped, box) {
    /** A mended file that is dropped beside the boxes keeps its use. @param {string} name */
    const partOf = (name) => {
      const part = box ?? store.state.files.find((file) => file.name === name)?.part;
      return !part || part === "aside" ? "file" : part;
    };
    const work = async () => {
      const { files, refusals } = await takeIn(dropped, partOf);
      // A field that was emptied earlier must not hide what a new profile says.
      const hasProfile = files.some(({ profile }) => profile);
      const answers = store.state.answers.filter(({ value }) => value.trim() || !hasProfile);
      store.edit({ files: files.reduce(withFile, store.state.files), answers });
      drop.refusals = refusals;
      show();
      if (!refusals.length) root.querySelector(".reading h2")?.scrollIntoView({ block: "nearest" });
    };
    intake = intake.then(work).catch(showAlert);
  }

  function heading() {
    const hasFiles = store.reachable.some(({ files }) => files?.length);
    const isBlank = isEmpty(store.state);
    return [
      h(
        "div.start-head",
        h(
          "div.title",
          h("h1", "New plan"),
          h(
            "p",
            "Bring your orders. wattshop finds plans that trade finish, lateness and energy, and you choose.",
          ),
        ),
        h(
          "div.actions",
          undoButtons(store),
          button("Start again", () => store.edit(NO_ENTRIES), { "aria-disabled": isBlank }),
        ),
      ),
      isBlank &&
        hasFiles &&
        h(
          "p.hint",
          "This browser keeps removed files for Undo. ",
          button("Delete them for good", () => store.settle({ attempt: null }), { class: "link" }),
        ),
    ];
  }

  function show() {
    if (signal.aborted) return;
    const sources = h("div.sources", filesCard(store, drop, take), examplesCard(store, examples));
    keepingFocus(() => draw(root, heading(), sources, reading.view(), card("Recent runs", recent)));
  }

  let keptIds = "";
  function deleteUnusedBytes() {
    const ids = new Set(store.reachable.flatMap(({ files = [] }) => files.map(({ id }) => id)));
    if (JSON.stringify([...ids]) !== keptIds) deleteOtherBytes(ids);
    keptIds = JSON.stringify([...ids]);
  }

  /** @param {DragEvent} event */
  function onDrag(event) {
    const { type, dataTransfer, relatedTarget } = event;
    if (!dataTransfer?.types.includes("Files") || (type === "dragleave" && relatedTarget)) return;
    event.preventDefault();
    if (type === "drop") take(droppedIn(dataTransfer), boxAt(event));
    const over = type === "dragover" ? (boxAt(event) ?? "file") : null;
    if (over === drop.over) return;
    drop.over = over;
    show();
  }

  for (const type of /** @type {const} */ (["dragover", "dragleave", "drop"]))
    addEventListener(type, onDrag, { signal });
  listenForUndo(store, signal);
  store.subscribe(() => {
    drop.refusals = [];
    show();
    deleteUnusedBytes();
  });
  root.className = "start stack";
  examples.ask("examples");
  show();
  deleteUnusedBytes();
  await runList(recent, 5, signal);
}
