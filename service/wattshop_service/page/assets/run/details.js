// Everything that the charts show, as tables under tabs.

import { button, fill, h } from "../dom.js";
import { pagedTable } from "../table.js";
import { isOffered, TABLES } from "./tables.js";

export class Details {
  #context;
  #current = Object.keys(TABLES)[0];
  #tabs = Object.keys(TABLES).map((name) => button(name, () => this.#open(name), { role: "tab" }));
  #panel = h("div", { role: "tabpanel" });
  #filter = h("input", {
    type: "search",
    placeholder: "Filter the table",
    "aria-label": "Filter the table",
    oninput: () => this.#render(),
  });

  constructor(front, clock, handlers) {
    this.#context = { front, clock, ...handlers };
    const tabs = h("div.tabs", { role: "tablist", onkeydown: (event) => this.#step(event) }, this.#tabs);
    const head = h("div.card-head", h("h2.unseen", "Tables"), tabs, this.#filter);
    this.element = h("section.card.details", { "aria-label": "Tables" }, head, this.#panel);
  }

  show(schedule, shown) {
    Object.assign(this.#context, { schedule, shown });
    this.#render();
  }

  #step({ key, target }) {
    const by = { ArrowLeft: -1, ArrowRight: 1 }[key];
    if (!by) return;
    const tabs = this.#tabs.filter((tab) => !tab.hidden);
    const next = tabs.at((tabs.indexOf(target) + by) % tabs.length);
    next.focus();
    next.click();
  }

  #open(name) {
    this.#current = name;
    this.#render();
  }

  #render() {
    if (!this.#context.schedule) return;
    for (const tab of this.#tabs) {
      const isCurrent = tab.textContent === this.#current;
      tab.hidden = !isCurrent && !isOffered(tab.textContent, this.#context.schedule);
      tab.ariaSelected = String(isCurrent);
      tab.tabIndex = isCurrent ? 0 : -1;
    }
    const { columns, rows, names, focus = 0 } = TABLES[this.#current](this.#context);
    const wanted = this.#filter.value.trim().toLowerCase();
    const matches = (row) => names(row).some((name) => name.toLowerCase().includes(wanted));
    const kept = names && wanted ? rows.filter(matches) : rows;
    const hadFocus = this.#panel.contains(document.activeElement);
    this.#filter.hidden = !names;
    this.#panel.ariaLabel = this.#current;
    fill(
      this.#panel,
      kept.length ? pagedTable(this.#current, columns, kept, 15, focus) : h("p.hint", "No rows."),
    );
    if (hadFocus) this.#panel.querySelector("[aria-current]")?.focus({ preventScroll: true });
  }
}
