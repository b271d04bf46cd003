// A new price, carbon value or forecast for some hours, or for good.

/** @import { Kind } from "../types.js" */

import { amount } from "../../text/numbers.js";
import { spanText } from "./fields.js";

const SERIES = {
  price: "Price per kWh",
  carbon: "Carbon in kg per kWh",
  generation_kw: "Own generation in kW",
  base_load_kw: "Rest of the site in kW",
};

/** @type {Kind} */
export function series(form, context) {
  // A price or carbon value from now on would leave the past without one.
  const { energy } = context.plan.problem;
  const lacks = { price: !energy?.price, carbon: !energy?.carbon };
  const offered = Object.entries(SERIES).filter(([name]) => !lacks[/** @type {keyof lacks} */ (name)]);
  const name = form.oneOf(
    "series",
    "What changes",
    /** @type {typeof SERIES} */ (Object.fromEntries(offered)),
  );
  const value = Number(
    form.number("value", "New value", { required: true, min: name === "price" ? null : 0 }),
  );
  const start = form.momentOrNow("start", "From");
  const end = form.moment("end", "Until", { hint: "Empty means for good" });
  return () => ({
    events: { series_changes: [{ series: name, steps: [{ start, value }], end }] },
    text: `${SERIES[name]}: ${amount(value)} ${spanText(context, start, end)}`,
  });
}
