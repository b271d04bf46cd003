import { readFileSync } from "node:fs";

import js from "@eslint/js";
import { defineConfig, globalIgnores } from "eslint/config";
import globals from "globals";

// These were written before the checks. Every other script is checked, so add nothing to the list.
const unchecked = JSON.parse(readFileSync(new URL(".ci/unchecked-scripts.json", import.meta.url), "utf8"));

export default defineConfig([
  globalIgnores([".venv/", ".*_cache/", "build/", "dist/", "**/vendor/", ...unchecked]),
  js.configs.recommended,
  { rules: { eqeqeq: ["error", "always", { null: "ignore" }], "no-var": "error", "prefer-const": "error" } },
  { files: ["service/**"], languageOptions: { globals: globals.browser } },
  { ignores: ["service/**"], languageOptions: { globals: globals.node } },
]);
