// The fields for a new order. It takes the route of a product, or of an order in the plan.

import { productsOf } from "../run/routes.js";
import { momentInput, numberInput, textInput } from "./inputs.js";
import { routesToCopy } from "./routes-to-copy.js";
import { supplyInput, withSupply } from "./supply.js";

/** `value()` gives {product} or {operations}, with any `quantity` and `lot_size`; `steps()` the route either way. */
export function routeInput({ problem, selected }, label) {
  const routes = routesToCopy(problem);
  const hint = productsOf(problem).length ? "A product, or an order in the plan" : "An order in the plan";
  const first = selected?.job.product ?? selected?.job.lotOf ?? selected?.job.job;
  const name = textInput(label, { names: routes.keys(), hint, value: first });
  const check = () =>
    name.input.setCustomValidity(routes.has(name.value()) ? "" : "No product or order has this name.");
  name.input.addEventListener("input", check);
  const chosen = () => routes.get(name.value());
  return { element: name.element, value: () => chosen().like, steps: () => chosen().steps };
}

export function newOrderInput(context) {
  const { clock } = context;
  const id = textInput("Name of the order");
  const route = routeInput(context, "Made like");
  const quantity = numberInput("Quantity", { hint: "Empty means as in that order, or 1" });
  const lotSize = numberInput("Lot size", { hint: "Empty means as in the plan" });
  const supply = supplyInput(context);
  const release = momentInput(clock, "Material arrives", { hint: "Empty means now" });
  const due = momentInput(clock, "Wanted by", { hint: "May be empty" });
  const value = () => {
    const like = route.value();
    const dates = { release: release.value(), due: due.value() };
    const sizes = { quantity: quantity.value() ?? like.quantity, lot_size: lotSize.value() ?? like.lot_size };
    return { id: id.value(), ...like, ...sizes, ...dates };
  };
  const inputs = [id, route, quantity, lotSize, release, due, supply];
  return { element: inputs.map(({ element }) => element), value, supply: supply.value };
}

export function orderChange(job, clock, supply) {
  const date = job.latest_end ?? job.due;
  const when =
    date == null ? "" : `, ${job.latest_end == null ? "due" : "promised for"} ${clock.deadline(date)}`;
  return withSupply({ field: "rush_jobs", value: job, text: `New order ${job.id}${when}` }, supply, job.id);
}
