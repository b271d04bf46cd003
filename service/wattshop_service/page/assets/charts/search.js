// Finds operations by order, product or machine. Enter goes from one to the next.

import { h } from "../dom.js";
import { count, number } from "../text/numbers.js";

export const namesOf = (bar) => [
  bar.job.job,
  bar.job.shipment.name,
  bar.job.lotOf ?? "",
  bar.job.product ?? "",
  bar.machine,
];

export class Search {
  /** The bars that match, or null while nothing is typed. */
  found = null;
  #bars = [];
  #place = -1;
  #input = h("input", {
    type: "search",
    placeholder: "Find order, product, machine",
    "aria-label": "Find an order, product or machine",
  });
  #status = h("span.hint", { role: "status" });

  constructor({ onChange, onFind }) {
    this.element = h("div.search", this.#status, this.#input);
    this.#input.addEventListener("input", () => {
      this.look(this.#bars);
      onChange();
    });
    this.#input.addEventListener("keydown", ({ key, shiftKey }) => {
      const bars = [...(this.found ?? [])];
      if (key !== "Enter" || !bars.length) return;
      this.#place = ((shiftKey ? Math.max(this.#place, 0) - 1 : this.#place + 1) + bars.length) % bars.length;
      this.#status.textContent = `${number(this.#place + 1)} of ${number(bars.length)}`;
      onFind(bars[this.#place]);
    });
  }

  clear() {
    this.#input.value = "";
    this.look(this.#bars);
  }

  /** A whole name wins over those that contain it: "mill-1" does not find "mill-10" too. */
  look(bars) {
    const wanted = this.#input.value.trim().toLowerCase();
    const having = (test) => bars.filter((bar) => namesOf(bar).some((name) => test(name.toLowerCase())));
    const exact = wanted && having((name) => name === wanted);
    [this.#bars, this.#place] = [bars, -1];
    this.found = wanted ? new Set(exact.length ? exact : having((name) => name.includes(wanted))) : null;
    this.#status.textContent = this.found ? count(this.found.size, "operation") : "";
  }
}
