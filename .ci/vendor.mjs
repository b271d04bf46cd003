// Copies Preact from its locked package to the page, so that installing wattshop needs no Node.js.
// With --check, it fails if a copy differs.

import { copyFileSync, readFileSync } from "node:fs";

const FOLDER = "service/wattshop_service/page/assets/vendor";
const COPIES = {
  "node_modules/preact/dist/preact.mjs": `${FOLDER}/preact.js`,
  "node_modules/preact/LICENSE": `${FOLDER}/preact.LICENSE`,
};

for (const [source, copy] of Object.entries(COPIES)) {
  if (!process.argv.includes("--check")) copyFileSync(source, copy);
  else if (!readFileSync(source).equals(readFileSync(copy))) {
    console.error(`${copy} differs from ${source}. Run: npm run vendor`);
    process.exitCode = 1;
  }
}
