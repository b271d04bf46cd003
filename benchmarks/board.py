"""How long a planner waits for a promise, and for the answer to a drag, for docs/page.md."""

import json
import random
import statistics
import time
from typing import Any

from benchmarks.harness.browser import given_problem, planner_at, serving
from benchmarks.scale.plants import generated_plant
from tests.service.page.planner import Planner
from tests.support.processes import Api

TRIES = 20
# From the drop until the page has drawn its answer, which is a preview or a refusal.
DROP = """async (chart) => {
    const began = performance.now();
    const card = document.querySelector(".draft");
    const answered = new Promise((resolve) => {
        const look = () => card.querySelector(".trade:not([inert]), [role=alert]") && resolve();
        new MutationObserver(look).observe(card, { attributes: true, childList: true, subtree: true });
    });
    chart.dispatchEvent(new KeyboardEvent("keydown", { key: "Enter" }));
    await answered;
    await new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
    return (performance.now() - began) / 1000;
}"""


def promise_times(server: Api, run: dict[str, Any], jobs: list[dict[str, Any]]) -> list[float]:
    times = []
    for number, job in enumerate(jobs):
        new = {name: job[name] for name in ("operations", "product", "quantity") if name in job}
        body = {"now": number / len(jobs) * run["values"]["makespan"] / 2, "jobs": [new | {"id": "new"}]}
        began = time.perf_counter()
        server.http.post(f"/v1/runs/{run['id']}/promise", json=body).raise_for_status()
        times.append(time.perf_counter() - began)
    return times


def drag_time(planner: Planner, job: str) -> float:
    """Of a job's first step, by a few hours."""
    planner.page.get_by_role("searchbox", name="Find an order").fill(job)
    planner.page.keyboard.press("Enter")
    for _ in range(4):
        planner.chart.press("Shift+ArrowRight")
    seconds = float(planner.chart.evaluate(DROP))
    planner.button("Discard all").or_(planner.button("Close")).click()
    planner.region("Trade-offs").wait_for()
    return seconds


def summary(times: list[float]) -> str:
    return f"median {statistics.median(times):.2f} s, worst {max(times):.2f} s"


def main() -> None:
    given = given_problem(__doc__, "1,000 generated operations")
    problem = given or json.loads(generated_plant(1000).problem.model_dump_json(exclude_defaults=True))
    jobs = random.Random(1).choices(problem["jobs"], k=TRIES + 1)
    with serving(threads=2) as server:
        run = server.solve(problem, time_limit_s=10, seed=1)
        first, *others = promise_times(server, run, jobs)
        print(f"Promise: {summary(others)}; the server's first {first:.2f} s")
        with planner_at(server) as planner:
            planner.open_run(run)
            # The page asks ahead once an operation is reached.
            with planner.page.expect_response("**/preview"):
                planner.chart.press("ArrowRight")
                planner.chart.press("End")
            print(f"Drag: {summary([drag_time(planner, str(job['id'])) for job in jobs[1:]])}")


if __name__ == "__main__":
    main()
