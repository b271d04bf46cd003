// Takes the orders file, by drop or by dialog, and the optional price and carbon files.

import { download } from "../api.js";
import { button, h } from "../dom.js";
import { action } from "../notices.js";

/** `onChange` gets the files by form field, and the field whose file now has another name, if any. */
export function filePicker(onChange) {
  const files = {};
  const refreshers = [];

  function take(part, file) {
    const replaced = file?.name === files[part]?.name ? null : part;
    if (file) files[part] = file;
    else delete files[part];
    for (const refresh of refreshers) refresh();
    if (files.file) onChange({ ...files }, replaced);
  }

  function slot(part, label, prompt, hint) {
    const onchange = () => {
      if (input.files[0]) take(part, input.files[0]);
      input.value = ""; // So that picking the same file again, once mended, is a change.
    };
    const input = h("input.unseen", { type: "file", "aria-label": label, onchange });
    const name = h("strong");
    const zone = h("label.drop", input, name, h("small", hint));
    zone.addEventListener("dragover", () => zone.classList.add("over"));
    zone.addEventListener("dragleave", () => zone.classList.remove("over"));
    zone.addEventListener("drop", ({ dataTransfer }) => {
      zone.classList.remove("over");
      if (dataTransfer.files[0]) take(part, dataTransfer.files[0]);
    });
    const remove = button("Remove", () => take(part, null), {
      class: "link",
      "aria-label": `Remove ${part}`,
    });
    const refresh = () => {
      name.textContent = files[part]?.name ?? prompt;
      zone.classList.toggle("filled", part in files);
      remove.hidden = part === "file" || !files[part];
    };
    refreshers.push(refresh);
    refresh();
    return h(`div.slot.${part}`, zone, remove);
  }

  const getTemplate = action(() => download("problems/template", "wattshop-template.xlsx"));
  const element = h(
    "div.slots",
    slot(
      "file",
      "Orders file",
      "Drop a file here, or choose one",
      "CSV, Excel, OpenDocument, JSON or FJSPLIB",
    ),
    slot("prices", "Prices file", "Add energy prices", "Optional: a table, or a SMARD or ENTSO-E export"),
    slot("carbon", "Carbon file", "Add carbon values", "Optional: a table of times and values"),
    h("p.hint", "No file yet? ", button("Download a workbook to fill in", getTemplate, { class: "link" })),
  );
  const clear = () => {
    for (const part of Object.keys(files)) delete files[part];
    for (const refresh of refreshers) refresh();
  };
  return { element, clear };
}
