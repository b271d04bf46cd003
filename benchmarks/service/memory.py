"""Measures the memory and time that checking a large body takes, valid or oddly shaped. Needs Linux."""

import argparse
import json
import os
import re
import signal
import tempfile
import time
from pathlib import Path

from tests.support.odd_bodies import SHAPES, Shape
from tests.support.problems import shop
from tests.support.processes import Deployment, Server
from tests.support.waiting import until


def measure(server: Server, run_id: str, shape: Shape, size: int) -> str:
    """Each body gets a new helper process, so the peak is its own."""
    request = shape.request(run_id, size)
    started = time.perf_counter()
    response = server.http.request(**request, timeout=None)
    seconds = time.perf_counter() - started
    pid = server.records("helper process")[-1]["helper_pid"]
    status = Path(f"/proc/{pid}/status")
    [peak_kb] = re.findall(r"VmHWM:\s+(\d+)", status.read_text())
    os.kill(pid, signal.SIGKILL)
    until(lambda: re.search(r"zombie.*Threads:\s+1\n", status.read_text(), re.DOTALL))
    detail = json.loads(response.content)["detail"][:70] if response.is_error else ""
    return f"{response.status_code} | {int(peak_kb) * 1024 / 1e9:.2f} GB | {seconds:.1f} s | {detail}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--mib", type=float, default=64, help="the size of each body")
    parser.add_argument("--only", default="", help="a regular expression for the rows to measure")
    arguments = parser.parse_args()
    size = int(arguments.mib * 2**20)
    with (
        tempfile.TemporaryDirectory() as folder,
        Deployment(folder, log_level="debug", max_body_bytes=size) as deployment,
    ):
        server = deployment.serve()
        run_id = server.solve(shop())["id"]
        print("| Route | Body | Status | Peak | Time | Answer |\n|---|---|--:|--:|--:|---|")
        for shape in SHAPES:
            if re.search(arguments.only, label := f"{shape.route} | {shape.name}"):
                print(f"| {label} | {measure(server, run_id, shape, size)} |", flush=True)


if __name__ == "__main__":
    main()
