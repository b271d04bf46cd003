"""Work that a person waits for does not queue behind uploads. The helpers of those are frozen here."""

import io
import json
import os
import signal
import sqlite3
import zipfile
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from functools import partial

import pytest

from tests.support.problems import shop
from tests.support.processes import Deployment
from tests.support.waiting import until

NEW_JOB = {"id": "new", "operations": [{"id": "10", "options": [{"machine": "M0", "duration": 15}]}]}
MEDIUM, LARGE = (json.dumps({"problem": shop()}) + " " * size for size in (40_000, 2**20))


@pytest.fixture(scope="module")
def watched(tmp_path_factory):
    with Deployment(tmp_path_factory.mktemp("lanes"), log_level="debug") as deployment:
        yield deployment.serve()


@pytest.fixture(scope="module")
def run(watched):
    """Large enough that its files and charts are made in a helper process."""
    return f"/v1/runs/{watched.solve(shop(jobs=80), algorithm='fcfs')['id']}"


@contextmanager
def stuck(server, lane, *requests):
    """Freezes the helpers that take the first two requests. The others then wait for a turn."""
    handed_out = partial(server.records, "helper process", lane=lane)
    assert requests[0]().is_success
    frozen = [handed_out()[-1]["helper_pid"]]
    with ThreadPoolExecutor(len(requests)) as pool:
        try:
            os.kill(frozen[0], signal.SIGSTOP)
            count, waiting = len(handed_out()), []
            for number, request in enumerate(requests, 1):
                waiting.append(pool.submit(request))
                if number <= 2:  # The second helper is new, and is frozen while it still starts.
                    frozen.append(
                        server.wait_for_log("helper process", count + number, lane=lane)["helper_pid"]
                    )
                    os.kill(frozen[-1], signal.SIGSTOP)
            yield
            assert not any(each.done() for each in waiting)
        finally:
            for pid in frozen:
                os.kill(pid, signal.SIGCONT)
    assert [each.result().is_success for each in waiting] == [True] * len(requests)


def questions(server, run):
    return [
        server.http.post(f"{run}/promise", json={"jobs": [NEW_JOB]}).status_code,
        server.http.post(f"{run}/preview", json={"now": 20}).status_code,
        server.http.get(f"{run}/solutions/0/power").status_code,
        server.http.put(f"{run}/choice", json={"index": 0}).status_code,
    ]


def zipped(text):
    with zipfile.ZipFile(content := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("problem.json", text)
    return content.getvalue()


@pytest.mark.thorough
def test_answers_come_while_the_lanes_of_uploads_and_downloads_are_full(watched, run):
    post = watched.http.post
    settings = '{"settings": {"algorithm": "fcfs"},'
    large = [
        partial(post, "/v1/problems/import", files={"file": ("problem.json", LARGE)}),
        partial(post, "/v1/problems/import", files={"file": ("small.zip", zipped(LARGE))}),
        partial(post, "/v1/problems/tables", files={"file": ("problem.json", LARGE)}),
        partial(post, "/v1/runs", content=settings + LARGE[1:]),
        partial(post, "/v1/problems/validate", content=LARGE),
        partial(post, "/v1/schedules/evaluate", content='{"operations": [],' + LARGE[1:]),
        partial(post, f"{run}/preview", content='{"now": 20}'.ljust(len(LARGE))),
    ]
    medium = [
        partial(watched.http.get, f"{run}/schedule?format=xlsx"),
        partial(post, "/v1/problems/import", files={"file": ("problem.json", MEDIUM)}),
        partial(post, "/v1/problems/validate", content=MEDIUM),
        partial(post, f"{run}/reschedule", json={"now": 20}),
    ]
    with stuck(watched, "large", *large), stuck(watched, "medium", *medium):
        assert questions(watched, run) == [200] * 4


@pytest.mark.thorough
def test_answers_come_while_more_submits_wait_for_the_database_than_there_are_threads(watched, run):
    file = watched.deployment.settings["data_dir"] / "wattshop.db"
    body = {"problem": shop(), "settings": {"algorithm": "fcfs"}}
    padded = json.dumps(body).ljust(len(MEDIUM))  # so that the log shows how far they have come
    count = len(watched.records("helper process"))
    with ThreadPoolExecutor(45) as pool, closing(sqlite3.connect(file, timeout=60)) as writer:
        writer.execute("BEGIN IMMEDIATE")
        submits = [pool.submit(watched.http.post, "/v1/runs", content=padded) for _ in range(45)]
        until(lambda: len(watched.records("helper process")) >= count + 45)
        assert watched.http.post(f"{run}/promise", json={"jobs": [NEW_JOB]}).status_code == 200
        assert not any(each.done() for each in submits)
    assert {each.result().status_code for each in submits} == {202}
