// Light or dark: the system's choice until the reader makes one.

const STORED = "wattshop.theme";
const system = matchMedia("(prefers-color-scheme: dark)");

export function setUpTheme(toggle) {
  const isDark = () => (localStorage.getItem(STORED) ?? (system.matches ? "dark" : "light")) === "dark";
  const apply = () => {
    document.documentElement.style.colorScheme = isDark() ? "dark" : "light";
    toggle.ariaPressed = String(isDark());
    dispatchEvent(new Event("themechange"));
  };
  toggle.addEventListener("click", () => {
    localStorage.setItem(STORED, isDark() ? "light" : "dark");
    apply();
  });
  system.addEventListener("change", apply);
  apply();
}

/** The style sheet's colours of these names as they are now, for a canvas. */
export function colours(names) {
  const probe = document.body.appendChild(document.createElement("i"));
  const resolved = names.map((name) => {
    probe.style.color = `var(--${name})`;
    return [name, getComputedStyle(probe).color];
  });
  probe.remove();
  return Object.fromEntries(resolved);
}
