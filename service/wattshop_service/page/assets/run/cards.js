// The frames that a result's cards share.

/** @import { View } from "../ui/view.js" */

import { button, h } from "../ui/view.js";

/** @type {(title: string, ...children: View[]) => View} */
export const wideCard = (title, ...children) =>
  h("section.card.whole-row", { "aria-label": title }, h("h2", title), children);

/**
 * An empty card, for a part of the page that draws itself.
 * @param {string} label
 * @param {string} kind Its class.
 */
export function cardElement(label, kind) {
  const element = document.createElement("section");
  element.className = `card ${kind}`;
  element.setAttribute("aria-label", label);
  return element;
}

/**
 * @param {string[]} names
 * @param {string} current
 * @param {(name: string) => void} onOpen
 */
export function tabList(names, current, onOpen) {
  /** @param {KeyboardEvent & { currentTarget: HTMLElement }} event */
  const onkeydown = ({ key, currentTarget }) => {
    const by = { ArrowLeft: -1, ArrowRight: 1 }[key];
    if (!by) return;
    const place = (names.indexOf(current) + by + names.length) % names.length;
    currentTarget.querySelectorAll("button")[place].focus();
    onOpen(names[place]);
  };
  const tabs = names.map((name) =>
    button(name, () => onOpen(name), {
      key: name,
      role: "tab",
      "aria-selected": name === current,
      tabindex: name === current ? 0 : -1,
    }),
  );
  return h("div.tabs", { role: "tablist", onkeydown }, tabs);
}
