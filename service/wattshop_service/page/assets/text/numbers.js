// Numbers as the page writes them: 1,234.5 whatever the browser's language, like the text around them.

const formats = [];

export function number(value, decimals = 0) {
  formats[decimals] ??= new Intl.NumberFormat("en", { maximumFractionDigits: decimals });
  return formats[decimals].format(value).replace(/^-0$/, "0").replace("-", "−");
}

/** With at least this many significant digits. */
export function amount(value, digits = 3) {
  const magnitude = value ? Math.floor(Math.log10(Math.abs(value))) : 0;
  return number(value, Math.min(Math.max(digits - 1 - magnitude, 0), 6));
}

export function percent(share) {
  if (share > 0 && share < 0.0005) return "under 0.1%";
  return `${number(100 * share, share < 0.1 ? 1 : 0)}%`;
}

export function count(many, noun) {
  return `${number(many)} ${noun}${many === 1 ? "" : "s"}`;
}

export function sizeText({ jobs, operations, machines }) {
  return [count(jobs, "job"), count(operations, "operation"), count(machines, "machine")].join(", ");
}

export function capitalised(text) {
  return text.charAt(0).toUpperCase() + text.slice(1);
}
