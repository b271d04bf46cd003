"""Frame times of the planner's page on a large plan, for docs/page.md."""

import argparse
import json
import os
import statistics
import tempfile
import time
from pathlib import Path

from playwright.sync_api import sync_playwright

from tests.service.page import chromium
from tests.service.page.planner import Planner
from tests.support.problems import shop
from tests.support.processes import Deployment

FRAMES = 180
# One turn of the wheel for each frame; None moves the pointer instead.
GESTURES: dict[str, list[int | None]] = {
    "Pointing": [None] * FRAMES,
    "Zooming with every operation in sight": [-1, 1] * (FRAMES // 2),
    "Zooming far in and out again": [-4] * (FRAMES // 2) + [4] * (FRAMES // 2),
}
PLAY = """async (chart, turns) => {
    const { left, top } = chart.getBoundingClientRect();
    const frames = [await new Promise(requestAnimationFrame)];
    for (const [n, deltaY] of turns.entries()) {
        const at = { clientX: left + 100 + 4 * n, clientY: top + 60 + 2 * n };
        const wheel = new WheelEvent("wheel", { ...at, ctrlKey: true, deltaY });
        chart.dispatchEvent(deltaY ? wheel : new PointerEvent("pointermove", at));
        frames.push(await new Promise(requestAnimationFrame));
    }
    return frames.slice(1).map((time, n) => time - frames[n]);
}"""


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("problem", nargs="?", type=Path, help="JSON; default: 10,000 generated operations")
    file = parser.parse_args().problem
    if not chromium.PATH:
        parser.error("Chromium is not on PATH")
    problem = json.loads(file.read_bytes()) if file else shop(jobs=1000, steps=10, machines=100)
    with (
        tempfile.TemporaryDirectory() as folder,
        Deployment(folder) as deployment,
        sync_playwright() as driver,
    ):
        server = deployment.serve()
        run = server.solve(problem, time_limit_s=1, max_solutions=3)
        browser = driver.chromium.launch(executable_path=chromium.PATH, args=chromium.FLAGS)
        planner = Planner(browser.new_page(viewport={"width": 1440, "height": 1200}), server.url)
        began = time.perf_counter()
        planner.open_run(run)
        print(f"{run['size']['operations']:,} operations opened in {time.perf_counter() - began:.1f} s")
        for name, turns in GESTURES.items():
            times = planner.chart.evaluate(PLAY, turns)
            slow = statistics.quantiles(times, n=20)[-1]
            print(f"{name}: mean {statistics.mean(times):.0f} ms a frame, 95th percentile {slow:.0f} ms")
        print(f"Chromium {browser.version}, {os.cpu_count()} cores, load {os.getloadavg()[0]:.1f}")


if __name__ == "__main__":
    main()
