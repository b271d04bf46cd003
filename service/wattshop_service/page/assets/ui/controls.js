// Controls that show a value from a screen's state, and report each edit at once. They keep nothing themselves.

/** @import { Attributes, View } from "./view.js" */

import { Component, component, h } from "./view.js";

/** @type {(event: Event) => HTMLInputElement} */
const controlOf = (event) => /** @type {HTMLInputElement} */ (event.currentTarget);

/**
 * `text` is as typed, even for a number or a date.
 * @param {string} text
 * @param {(text: string) => void} onEdit
 * @param {Attributes} [attributes]
 */
export function input(text, onEdit, attributes) {
  return h("input", {
    value: text,
    oninput: (/** @type {Event} */ event) => onEdit(controlOf(event).value),
    ...attributes,
  });
}

/**
 * @param {readonly (readonly [value: string, label: string])[]} choices
 * @param {string} value
 * @param {(value: string) => void} onEdit
 * @param {Attributes} [attributes]
 */
export function select(choices, value, onEdit, attributes) {
  const options = choices.map(([value, label]) => h("option", { key: value, value }, label));
  /** @param {Event} event */
  const oninput = (event) => onEdit(controlOf(event).value);
  return h("select", { value, oninput, ...attributes }, options);
}

/**
 * A checkbox or, with `type: "radio"`, a radio button.
 * @param {View} label
 * @param {boolean} checked
 * @param {(checked: boolean) => void} onEdit
 * @param {Attributes} [attributes]
 */
export function check(label, checked, onEdit, attributes) {
  const oninput = (/** @type {Event} */ event) => onEdit(controlOf(event).checked);
  return h("label.check", h("input", { type: "checkbox", checked, oninput, ...attributes }), label);
}

/** @extends {Component<{ title: string, onClose: () => void, content: View }>} */
class Dialog extends Component {
  /** @type {{ current: HTMLDialogElement | null }} */
  #element = { current: null };

  componentDidMount() {
    this.#element.current?.showModal();
  }

  // Closing it gives the focus back to the control that opened it.
  componentWillUnmount() {
    this.#element.current?.close();
  }

  render() {
    const { title, onClose, content } = this.props;
    return h(
      "dialog",
      { ref: this.#element, "aria-label": title, oncancel: onClose },
      h("h2", title),
      content,
    );
  }
}

/**
 * A modal dialog, open for as long as the view has it. Escape calls `onClose`.
 * @param {string} title
 * @param {() => void} onClose
 * @param {...View} content
 */
export function dialog(title, onClose, ...content) {
  return component(Dialog, { key: title, title, onClose, content });
}
