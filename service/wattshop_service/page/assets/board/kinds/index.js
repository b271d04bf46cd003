// Each kind of news that a planner can report, in the order of the form's list.

/** @import { Kind, Sight } from "../types.js" */

import { breakdown, overtime, repair } from "./calendars.js";
import { freeze, improve, pin } from "./decisions.js";
import { cancellation, changedOrder, newOrder } from "./orders.js";
import { series } from "./prices.js";
import { progress, scrap } from "./progress.js";
import { hasDeliveries, lateDelivery, stockCount } from "./stock.js";

/** @type {Record<string, { title: string, fields: Kind, isOffered?: (plan: Sight) => boolean }>} */
export const KINDS = {
  breakdown: { title: "A breakdown or an absence", fields: breakdown },
  repair: { title: "A repair that ends early", fields: repair },
  overtime: { title: "Overtime", fields: overtime },
  progress: { title: "Progress on an operation", fields: progress },
  scrap: { title: "Scrap", fields: scrap },
  delivery: { title: "A late delivery", fields: lateDelivery, isOffered: hasDeliveries },
  count: {
    title: "A stock count",
    fields: stockCount,
    isOffered: ({ problem }) => Boolean(problem.items?.length),
  },
  change: { title: "A changed order", fields: changedOrder },
  cancellation: { title: "A cancelled order", fields: cancellation },
  order: { title: "A rush order", fields: newOrder },
  series: { title: "New prices or forecasts", fields: series },
  pin: { title: "A fixed place for an operation", fields: pin },
  freeze: { title: "A frozen shift", fields: freeze },
  improve: { title: "None, but look for a better plan", fields: improve },
};
