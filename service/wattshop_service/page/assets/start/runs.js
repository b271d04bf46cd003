// For scripts that have yet to import these from runs/.

export { runList } from "../runs/list.js";
export { runName } from "../runs/names.js";
