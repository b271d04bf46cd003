// The fields for a new order. It takes the route of a product, or of an order in the plan.

import { byId, routesOf } from "../run/routes.js";
import { momentInput, numberInput, textInput } from "./inputs.js";

/** Without what holds for the other order alone. */
const fresh = ({ actual, pinned, setup_begun, quantity_before_cut, release, ...step }) => step;

/** `value()` gives {product} or {operations, quantity}; `steps()` the route either way. */
export function routeInput({ problem, selected }, label) {
  const [products, routes] = [byId(problem.products), routesOf(problem)];
  const names = new Set([...products.keys(), ...routes.keys()]);
  const hint = products.size ? "A product, or an order in the plan" : "An order in the plan";
  const name = textInput(label, { names, hint, value: selected?.job.product ?? selected?.job.job });
  const check = () =>
    name.input.setCustomValidity(names.has(name.value()) ? "" : "No product or order has this name.");
  name.input.addEventListener("input", check);
  const value = () => {
    if (products.has(name.value())) return { product: name.value() };
    const { job, steps, product } = routes.get(name.value());
    return { ...(product == null ? { operations: steps.map(fresh) } : { product }), quantity: job.quantity };
  };
  const steps = () => value().operations ?? products.get(value().product).operations;
  return { element: name.element, value, steps };
}

export function newOrderInput(context) {
  const { clock } = context;
  const id = textInput("Name of the order");
  const route = routeInput(context, "Made like");
  const quantity = numberInput("Quantity", { hint: "Empty means as in that order, or 1" });
  const release = momentInput(clock, "Material arrives", { hint: "Empty means now" });
  const due = momentInput(clock, "Wanted by", { hint: "May be empty" });
  const value = () => {
    const like = route.value();
    const dates = { release: release.value(), due: due.value() };
    return { id: id.value(), ...like, quantity: quantity.value() ?? like.quantity, ...dates };
  };
  return { element: [id, route, quantity, release, due].map(({ element }) => element), value };
}

export function orderChange(job, clock) {
  const date = job.latest_end ?? job.due;
  const when =
    date == null ? "" : `, ${job.latest_end == null ? "due" : "promised for"} ${clock.moment(date)}`;
  return { field: "rush_jobs", value: job, text: `New order ${job.id}${when}` };
}
