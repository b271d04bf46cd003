// Asks when a new order could be done and what it would add, and lets the planner accept the answer.

import { call } from "../api.js";
import { button, fill, h, openDialog } from "../dom.js";
import { action, announce, remarks } from "../notices.js";
import { promisedPurchases } from "../run/purchases.js";
import { listingFaults } from "../start/faults.js";
import { pagedTable } from "../table.js";
import { amount, count } from "../text/numbers.js";
import { momentInput, timesHint } from "./inputs.js";
import { newOrderInput, orderChange } from "./new-order.js";

/** The order is done when its last lot is. The jobs that supply it do not count. */
function lastOf({ jobs }, id) {
  const own = jobs.filter(({ job, order }) => (order ?? job) === id);
  return own.reduce((a, b) => (b.completion > a.completion ? b : a));
}

const COST_PARTS = {
  own_work: "its own work",
  setups: "setups",
  idling: "idling and the building",
  peak: "the peak",
  wages: "wages and hourly rates",
  other_work: "other work",
};

function costView(parts) {
  const named = Object.entries(parts ?? {})
    .filter(([, cost]) => Math.abs(cost) >= 0.005)
    .map(([name, cost]) => `${amount(cost)} for ${COST_PARTS[name]}`);
  return named.length > 0 && h("p.hint", `The cost is ${named.join(", ")}.`);
}

/** The earliest date and the cheaper one, of which `shown` is in sight. */
function dateChoice(promise, shown, id, clock, onShow) {
  const { added, cheaper } = promise;
  const saving =
    added.cost == null
      ? `${amount(added.energy_kwh - cheaper.added.energy_kwh)} kWh`
      : amount(added.cost - cheaper.added.cost);
  const choice = (date, label) =>
    h(
      "label",
      h("input", { type: "radio", name: "date", checked: date === shown, onchange: () => onShow(date) }),
      `${label}: ${clock.moment(lastOf(date, id).completion)}`,
    );
  return h(
    "div.dates",
    { role: "radiogroup", "aria-label": "Date", oninput: (event) => event.stopPropagation() },
    choice(promise, "Earliest"),
    choice(cheaper, `Cheaper by ${saving}`),
  );
}

function answerView({ jobs, added, changes, operations, warnings, purchases, cost_parts }, job, clock) {
  const spare = job.due - job.completion;
  const against =
    spare < 0 ? `${clock.duration(-spare)} later than wanted` : `${clock.duration(spare)} to spare`;
  const adds = [
    added.cost != null && `${amount(added.cost)} in cost`,
    `${amount(added.energy_kwh)} kWh`,
    added.carbon_kg != null && `${amount(added.carbon_kg)} kg of carbon`,
  ];
  const others = changes ? `${count(changes, "other operation")} would start later` : "No other work changes";
  const columns = [
    ...(jobs.length > 1 ? [{ title: "Job", cell: (row) => row.job }] : []),
    { title: "Operation", cell: (row) => row.operation },
    { title: "Machine", cell: (row) => row.machine },
    { title: "When", cell: (row) => clock.span(row.start, row.end) },
  ];
  return [
    h("p.sentence", `It can be done by ${clock.moment(job.completion)}`),
    job.due != null && h("p", { class: spare < 0 ? "bad" : "good" }, against),
    h("p", `It adds ${adds.filter(Boolean).join(", ")}. ${others}, and no order gets late for it.`),
    costView(cost_parts),
    promisedPurchases(purchases, clock),
    pagedTable("Its steps", columns, operations, 8),
    remarks("Warnings", warnings, "warning"),
  ];
}

/** `onAccept` gets the change and the time now, and may reject with an ApiError. */
export function askForDate(context, onAccept) {
  const { run, clock } = context;
  const order = newOrderInput(context);
  const now = momentInput(clock, "Time now", { time: context.now, required: true });
  const [answer, refusal] = [h("section.answer", { "aria-label": "Answer" }), h("div", { role: "alert" })];
  let [promised, supply] = [null, null];

  const accept = action(async () => {
    if (
      await listingFaults(refusal, () => onAccept(orderChange(promised, clock, supply), now.value()))
    )
      dialog.close();
  });
  const [ask, yes] = [h("button", "Ask"), button("Accept and replan", accept, { class: "primary" })];
  const offer = (job, view) => {
    promised = job;
    fill(answer, view);
    answer.hidden = yes.hidden = !job;
    ask.className = job ? "" : "primary";
  };
  offer(null);
  const onsubmit = action(() =>
    listingFaults(refusal, async () => {
      const question = () => ({
        now: now.value(),
        jobs: [order.value(), order.supply()?.jobFor(order.value().id)].filter(Boolean),
      });
      const json = question();
      const [job] = json.jobs;
      const promise = await call(`runs/${run.id}/promise`, { method: "POST", json });
      if (!form.checkValidity() || JSON.stringify(json) !== JSON.stringify(question())) return; // Edited since.
      const show = (shown) => {
        const last = lastOf(shown, job.id);
        // As a deadline, so that no later replan trades the promise away.
        const date = Math.max(last.completion, job.due ?? -Infinity);
        const [sentence, ...rest] = answerView(shown, last, clock);
        const choice = promise.cheaper && dateChoice(promise, shown, job.id, clock, switchTo);
        const [{ release }, supplier] = shown.accept.rush_jobs;
        supply = supplier && {
          ...order.supply(),
          jobFor: () => ({ ...json.jobs[1], release: supplier.release }),
        };
        offer({ ...job, release, due: date, latest_end: date }, [sentence, choice, rest]);
        announce(sentence.textContent);
      };
      const switchTo = (shown) => {
        show(shown);
        answer.querySelector(":checked").focus();
      };
      show(promise);
      answer.scrollIntoView({ block: "nearest" });
    }),
  );
  const form = h(
    "form.stack",
    { onsubmit, oninput: () => offer(null) },
    context.caution,
    context.changes.length > 0 &&
      h("p.remarks.warning", "The answer is for the chosen plan, without your changes. Replan those first."),
    h("div.pairs", order.element, now.element),
    timesHint(clock),
    refusal,
    answer,
    h(
      "div.actions",
      yes,
      ask,
      button("Cancel", () => dialog.close()),
    ),
  );
  const dialog = openDialog("When could a new order be done?", form);
}
