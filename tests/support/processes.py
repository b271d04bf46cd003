"""`wattshop serve` and `wattshop worker` as real processes."""

import contextlib
import json
import os
import re
import signal
import subprocess
import sys
from pathlib import Path

import httpx
from prometheus_client.parser import text_string_to_metric_families

from tests.support.waiting import TIMEOUT_S, until

WATTSHOP = str(Path(sys.executable).with_name("wattshop"))
FINAL = ("succeeded", "failed", "cancelled")


class Process:
    def __init__(self, command, environment, log_file):
        self.log_file = log_file
        with log_file.open("wb") as output:
            # A group of its own, so that a signal can reach its children and nothing else.
            self.popen = subprocess.Popen(
                command, env=environment, stdout=output, stderr=output, process_group=0
            )

    def log(self):
        return self.log_file.read_text()

    def records(self, text="", **fields):
        """The JSON log lines whose message holds `text`, and that have these fields."""
        lines = (json.loads(line) for line in self.log().split("\n")[:-1] if line.startswith("{"))
        return [line for line in lines if text in line["message"] and fields.items() <= line.items()]

    def wait_for_log(self, text, count=1, **fields):
        def found():
            ended = self.popen.poll() is not None
            records = self.records(text, **fields)
            assert len(records) >= count or not ended, self.log()
            return records[count - 1 :]

        return until(found, f"{text!r} in {self.log_file}")[0]

    def solver_pid(self, count=1):
        """The process id of the `count`th solver that this process has started, once it is ready."""
        return self.wait_for_log("The solver is ready", count)["solver_pid"]

    def signal_group(self, number):
        if self.popen.poll() is None:
            with contextlib.suppress(ProcessLookupError):
                os.killpg(self.popen.pid, number)

    def kill(self):
        self.signal_group(signal.SIGKILL)
        self.popen.wait()

    def terminate(self):
        self.popen.terminate()
        return self.popen.wait(TIMEOUT_S)


class Api:
    """Shorthands for the calls that most tests make."""

    def __init__(self, url, key=None):
        self.url = url
        headers = {"Authorization": f"Bearer {key}"} if key else {}
        self.http = httpx.Client(base_url=url, headers=headers, timeout=TIMEOUT_S, trust_env=False)

    def get(self, path, **params):
        response = self.http.get(path, params=params)
        assert response.status_code == 200, response.text
        return response.json()

    def submit(self, problem, webhook_url=None, priority=None, **settings):
        body = {"problem": problem, "settings": settings, "webhook_url": webhook_url, "priority": priority}
        response = self.http.post("/v1/runs", json=body)
        assert response.status_code == 202, response.text
        return response.json()["id"]

    def run(self, run_id):
        return self.get(f"/v1/runs/{run_id}")

    def wait(self, run_id, condition=lambda run: run["status"] in FINAL):
        def reached():
            run = self.run(run_id)
            assert condition(run) or run["status"] not in FINAL, run
            return condition(run) and run

        return until(reached, f"run {run_id}")

    def searching(self, run_id, attempts=1):
        return self.wait(
            run_id,
            lambda run: run["attempts"] == attempts and run["progress"] and run["progress"]["front_size"],
        )

    def state(self, run_id):
        """The run with its front, as its first event has them."""
        with self.http.stream("GET", f"/v1/runs/{run_id}/events") as response:
            line = next(line for line in response.iter_lines() if line.startswith("data: "))
        return json.loads(line.removeprefix("data: "))

    def stop(self, run_id):
        self.http.post(f"/v1/runs/{run_id}/stop").raise_for_status()
        return self.wait(run_id)

    def solve(self, problem, **settings):
        """The run, once it has succeeded."""
        run = self.wait(self.submit(problem, **(settings or {"generations": 2, "seed": 1})))
        assert run["status"] == "succeeded", run
        return run

    def reschedule(self, run, **events):
        """The new run, once it has succeeded."""
        response = self.http.post(f"/v1/runs/{run['id']}/reschedule", json=events)
        assert response.status_code == 202, response.text
        return self.wait(response.json()["id"], lambda child: child["status"] == "succeeded")

    def metric(self, name, **labels):
        families = text_string_to_metric_families(self.http.get("/metrics").text)
        samples = [sample for family in families for sample in family.samples]
        [value] = [sample.value for sample in samples if sample.name == name and sample.labels == labels]
        return value


class Server(Process, Api):
    def connect(self):
        port = re.search(r"Listening on http://\S+:(\d+)", self.wait_for_log("Listening on")["message"])[1]
        Api.__init__(self, f"http://127.0.0.1:{port}")
        return self


class Deployment:
    """Processes that share their settings, given by their names in `Config`. All end with the block."""

    def __init__(self, folder, launcher=(), **settings):
        self.program = [*launcher, WATTSHOP]
        self.folder = Path(folder)
        self.settings = {"data_dir": self.folder / "data", "log_format": "json", "threads": 1} | settings
        self.processes = []

    def __enter__(self):
        return self

    def __exit__(self, *_):
        for process in self.processes:
            process.kill()
            if hasattr(process, "http"):
                process.http.close()

    def environment(self, **settings):
        inherited = {
            name: value
            for name, value in os.environ.items()
            if not name.startswith("WATTSHOP_") or name == "WATTSHOP_CACHE_DIR"
        }
        # Otherwise each of the many processes may compile every library anew, which takes seconds.
        inherited.pop("PYTHONDONTWRITEBYTECODE", None)
        ours = {f"WATTSHOP_{name.upper()}": str(value) for name, value in (self.settings | settings).items()}
        return inherited | ours

    def start(self, kind, *arguments, **settings):
        log_file = self.folder / f"{len(self.processes)}-{arguments[0]}.log"
        self.processes.append(kind([*self.program, *arguments], self.environment(**settings), log_file))
        return self.processes[-1]

    def serve(self, **settings):
        server = self.start(Server, "serve", "--port", "0", **settings).connect()
        server.deployment = self
        return server

    def worker(self, **settings):
        """Returns at once; `solver_pid()` waits until it is ready."""
        return self.start(Process, "worker", **settings)

    def attempt(self, *arguments, **settings):
        return subprocess.run(
            [*self.program, *map(str, arguments)],
            env=self.environment(**settings),
            capture_output=True,
            text=True,
            timeout=TIMEOUT_S,
        )

    def command(self, *arguments, **settings):
        """What a command that must succeed prints."""
        done = self.attempt(*arguments, **settings)
        assert done.returncode == 0, done.stderr
        return done.stdout.strip()
