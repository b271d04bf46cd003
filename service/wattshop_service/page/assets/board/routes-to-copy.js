// The products, orders and lots that a new order can be made like.

/** @import { GivenStep, Problem, Route } from "../types.js" */

import { splitJobs } from "../run/lots.js";
import { productsOf, routesOf } from "../run/routes.js";

// What holds for the other order alone.
const OWN = new Set(
  "actual record pinned setup_begun quantity_before_cut release scrap_so_far remade_so_far".split(" "),
);

/** @param {GivenStep} step */
function fresh(step) {
  return /** @type {GivenStep} */ (
    Object.fromEntries(Object.entries(step).filter(([name]) => !OWN.has(name)))
  );
}

/**
 * @typedef {{ product?: string, operations?: GivenStep[], quantity?: number, lot_size?: number }} Like
 */

/**
 * By name: the `steps`, and the fields that make a new job `like` it. Products come first, and win a name.
 * A product has the largest lot size of its orders in the plan.
 * @param {Problem} problem
 * @returns {Map<string, { like: Like, steps: GivenStep[] }>}
 */
export function routesToCopy(problem) {
  const lots = /** @type {(problem: Problem) => Map<string, Route>} */ (routesOf)(problem);
  const wholes = splitJobs(lots.values());
  const ofProduct = Map.groupBy(wholes.values(), ({ product }) => product);
  const products = /** @type {(problem: Problem) => NonNullable<Problem["products"]>} */ (productsOf)(
    problem,
  );
  const found = new Map();
  for (const { id, operations: steps } of products) {
    const size = ofProduct.get(String(id))?.reduce((most, { job }) => Math.max(most, job.lot_size ?? 0), 0);
    found.set(String(id), { like: { product: String(id), lot_size: size || undefined }, steps });
  }
  for (const [name, { job, whole, product }] of [...wholes, ...lots]) {
    if (found.has(name)) continue;
    const own = product == null || !found.has(product) ? whole.map(fresh) : found.get(product).steps;
    const route = product == null || !found.has(product) ? { operations: own } : { product };
    found.set(name, {
      like: { ...route, quantity: job.quantity, lot_size: job.lot_size ?? undefined },
      steps: own,
    });
  }
  return found;
}
