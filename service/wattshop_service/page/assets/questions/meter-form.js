// Takes meter files, and the settings for what they leave open.

import { field, h, select } from "../dom.js";

/** @type {Record<string, { label: string, choices?: Record<string, string>, hint?: string }>} */
const SETTINGS = {
  meter_unit: { label: "Unit", choices: { kw: "kW", kwh: "kWh", w: "W", wh: "Wh", mw: "MW", mwh: "MWh" } },
  meter_values: {
    label: "Energy is",
    choices: { per_interval: "For each interval", counting_up: "A reading that counts up" },
  },
  meter_time_is: { label: "A time is", choices: { start: "An interval's start", end: "An interval's end" } },
  meter_timezone: { label: "Time zone", hint: "Such as UTC. Empty means the shop's" },
  meter_columns: { label: "Columns", hint: "Such as: Z7=press; Main=site; Office=ignore" },
  date_order: { label: "Dates", choices: { dmy: "Day first", mdy: "Month first", ymd: "Year first" } },
  decimal: { label: "Decimal mark", choices: { point: "Point", comma: "Comma" } },
  encoding: { label: "Encoding", hint: "Such as cp1252" },
};

/**
 * The server names a setting as its API does.
 * @param {string} message
 */
export function withLabels(message) {
  return message.replace(/set `(\w+)`/, (_, name) => `set “${SETTINGS[name]?.label ?? name}”`);
}

/** @param {() => void} onChange */
export function meterForm(onChange) {
  // Picking the same file again, once it is mended, counts as cancelling.
  const file = h("input", { type: "file", name: "meter", multiple: true, oncancel: onChange });
  const fields = Object.entries(SETTINGS).map(([name, { label, choices, hint }]) => {
    const options = choices && [["", "As the file shows"], ...Object.entries(choices)];
    return field(label, options ? select(options, "", { name }) : h("input", { name }), hint);
  });
  const settings = h("details", h("summary", "Meter file settings"), h("div.meter-settings", fields));
  const hint = "CSV or a workbook of kW, kWh or readings, for the site or by machine. It is not stored";
  /** @param {Event} event */
  const onsubmit = (event) => event.preventDefault();
  const picker = field("Meter file", file, hint);
  const element = h("form.meter-form", { onchange: onChange, onsubmit }, picker, settings);
  return {
    element,
    showSettings: () => (settings.open = true),
    /** Undefined without a file. */
    body() {
      if (!file.files.length) return undefined;
      const form = new FormData(element);
      const columns = String(form.get("meter_columns")).split(";");
      form.delete("meter_columns");
      for (const entry of columns) form.append("meter_columns", entry.trim());
      return form;
    },
  };
}
