// A view is a function from a screen's state to a description of its elements. `draw` lets Preact change only
// what differs, so focus, scrolling and half-typed text stay. Strings become text, never markup.

/** @import { ComponentChildren, VNode } from "../vendor/preact.js" */

import { Component, createElement, render } from "../vendor/preact.js";

export { Component, createElement as component };

/** @typedef {ComponentChildren | Node | readonly unknown[]} View */
/** @typedef {Record<string, unknown>} Attributes */

/**
 * An element that draws itself, such as a chart, stays as it is wherever a view places it.
 * @extends {Component<{ node: Node }>}
 */
class Placed extends Component {
  /** @param {{ node: Node }} props */
  render({ node }) {
    /** @param {HTMLElement | null} holder */
    const ref = (holder) => {
      if (holder && holder.firstChild !== node) holder.replaceChildren(node);
    };
    return createElement("div", { class: "contents", ref });
  }
}

/** @type {(view: View) => ComponentChildren} */
function described(view) {
  if (Array.isArray(view)) return view.map(described);
  return view instanceof Node ? createElement(Placed, { node: view }) : view;
}

/** @type {(value: unknown) => value is Attributes} */
const isAttributes = (value) => value?.constructor === Object;

/**
 * `h("p.note", {title: "optional attributes"}, "children")`. Null, undefined and false are left out.
 * Give each entry of a list a `key` if it holds a control, and entries come and go.
 * @param {string} selector
 * @param {Attributes | View} [first]
 * @param {...View} rest
 * @returns {VNode}
 */
export function h(selector, first, ...rest) {
  const [tag, ...classes] = selector.split(".");
  const [attributes, children] = isAttributes(first) ? [first, rest] : [{}, [first, ...rest]];
  const names = [...classes, attributes.class].filter(Boolean).join(" ") || undefined;
  return /** @type {VNode} */ (createElement(tag, { ...attributes, class: names }, described(children)));
}

/** @type {(label: View, onclick: (event: Event) => unknown, attributes?: Attributes) => VNode} */
export const button = (label, onclick, attributes = {}) =>
  h("button", { type: "button", onclick, ...attributes }, label);

/** @type {(label: View, control: View, hint?: View) => VNode} */
export const field = (label, control, hint) =>
  h("label.field", h("span", label), control, hint && h("small", hint));

/** @type {(title: string, ...children: View[]) => VNode} */
export const card = (title, ...children) =>
  h("section.card", { "aria-label": title }, h("h2", title), children);

/**
 * A list of remarks; a long one is folded.
 * @param {string} title
 * @param {readonly View[] | null | undefined} lines
 */
export function remarks(title, lines, kind = "note") {
  if (!lines?.length) return null;
  const items = lines.map((line) => h("li", line));
  const summary = h("summary", `${title} (${lines.length})`);
  return h(`details.remarks.${kind}`, { open: lines.length <= 5 }, summary, h("ul", items));
}

/** @type {Map<Element, View>} */
const heldBack = new Map();
let isPressed = false;

/**
 * While a button is held down, drawing waits: one that moved from under the pointer would miss its click.
 * @param {Element} root
 * @param {...View} views
 */
export function draw(root, ...views) {
  if (isPressed) return void heldBack.set(root, views);
  heldBack.delete(root);
  render(described(views), root);
}

/** @param {PointerEvent} event */
function press({ target, button }) {
  isPressed = button === 0 && target instanceof Element && target.closest("button, a, summary") !== null;
}

function release() {
  isPressed = false;
  setTimeout(() => [...heldBack].forEach(([root, view]) => draw(root, .../** @type {View[]} */ (view))));
}

addEventListener("pointerdown", press, { capture: true });
for (const type of ["pointerup", "pointercancel"]) addEventListener(type, release, { capture: true });
addEventListener("blur", release);
