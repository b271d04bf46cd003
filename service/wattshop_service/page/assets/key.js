// The API key: kept for this tab, or on this device if the reader asks.

import { button, field, h, openDialog } from "./dom.js";

const STORED = "wattshop.key";
let asking = null;

export function storedKey() {
  return sessionStorage.getItem(STORED) ?? localStorage.getItem(STORED);
}

function store(key, remember) {
  sessionStorage.removeItem(STORED);
  localStorage.removeItem(STORED);
  if (key) (remember ? localStorage : sessionStorage).setItem(STORED, key);
}

/** Resolves to whether the key was set or forgotten. Requests refused together share one dialog. */
export function editKey(reason = "A key is needed only on a server that has keys.") {
  asking ??= new Promise((resolve) => {
    const key = h("input", {
      type: "password",
      required: true,
      autocomplete: "off",
      pattern: "\\s*[!-~]+\\s*",
      title: "A key has no spaces or accents.",
    });
    const remember = h("input", { type: "checkbox", checked: localStorage.getItem(STORED) !== null });
    const finish = (value) => {
      store(value, remember.checked);
      dialog.close("changed");
    };
    const onsubmit = (event) => {
      event.preventDefault();
      finish(key.value.trim());
    };
    const form = h(
      "form.stack",
      { onsubmit },
      h("p", reason),
      field("Key", key, "Your operator makes one with: wattshop keys create NAME"),
      h("label.check", remember, "Remember it on this device"),
      h(
        "div.actions",
        h("button.primary", "Use this key"),
        storedKey() && button("Forget the key", () => finish(null)),
        button("Cancel", () => dialog.close()),
      ),
    );
    const dialog = openDialog("Enter an API key", form);
    dialog.addEventListener("close", () => {
      asking = null;
      resolve(dialog.returnValue === "changed");
    });
  });
  return asking;
}
