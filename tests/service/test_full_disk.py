"""The service on a disk that is really full."""

import random
import time

import pytest

from tests.support.problems import shop
from tests.support.processes import Deployment
from tests.support.waiting import until

QUICK = {"algorithm": "fcfs"}


@pytest.fixture
def deployment(tmp_path, small_disk, monkeypatch):
    monkeypatch.setenv("TMPDIR", str(small_disk.folder))
    with Deployment(tmp_path, small_disk.launcher, data_dir=small_disk.folder / "data") as deployment:
        yield deployment


def fill(disk):
    """Leaves the reserve its room, which is free for a moment while it is lent to a transaction."""
    disk.fill()
    database, held = disk.seen_from_here / "data/wattshop.db", 0
    for _ in range(3):
        held = max(held, database.with_name("wattshop.db-reserve").stat().st_size)
        time.sleep(0.03)
    disk.free(max(0, 2**20 + database.stat().st_size // 2 - held))


def bulky(kilobytes):
    problem = shop()
    problem["jobs"][0]["metadata"] = {"drawing": random.Random(1).randbytes(1000 * kilobytes).hex()}
    return problem


def submit(server, kilobytes):
    return server.http.post("/v1/runs", json={"problem": bulky(kilobytes), "settings": QUICK})


@pytest.mark.thorough
def test_deleting_runs_that_filled_the_disk_makes_room_again_and_again(deployment, small_disk):
    server, stored = deployment.serve(), []
    while (answer := submit(server, 900)).status_code == 202:
        stored.append(server.wait(answer.json()["id"])["id"])
    assert (answer.status_code, len(stored) >= 4) == (503, True)
    assert "disk is full" in answer.json()["detail"]
    for run_id in stored[:3]:
        fill(small_disk)
        assert submit(server, 900).status_code == 503
        assert server.get(f"/v1/runs/{run_id}/problem") == bulky(900)
        assert server.http.delete(f"/v1/runs/{run_id}").status_code == 204
        assert server.get("/readyz")["status"] == "ready"
        server.solve(bulky(800), **QUICK)
    fill(small_disk)
    upload = {"file": ("orders.csv", b"job,machine,duration\n1,saw,5" + b"\n" * 2**21)}
    assert server.http.post("/v1/problems/tables", files=upload).status_code == 200


def test_a_search_outlasts_a_full_disk_and_others_can_be_cancelled(deployment, small_disk):
    server = deployment.serve(lease_s=2, max_attempts=1, checkpoint_s=0.2)
    old = server.submit(bulky(1500), **QUICK)
    searching, waiting = (server.submit(shop(jobs=100), time_limit_s=3000) for _ in range(2))
    server.searching(searching)
    until(lambda: fill(small_disk) or submit(server, 2).is_error)  # Each takes what is left in the file.
    assert server.http.post(f"/v1/runs/{waiting}/cancel").json()["status"] == "cancelled"
    assert server.http.post(f"/v1/runs/{searching}/stop").status_code == 200
    server.wait_for_log("disk is full", run_id=searching)
    time.sleep(3)  # longer than the lease
    assert server.run(searching)["status"] == "running"
    assert server.http.delete(f"/v1/runs/{old}").status_code == 204
    assert server.wait(searching).items() >= {"status": "succeeded", "attempts": 1}.items()


@pytest.mark.thorough
def test_the_commands_and_the_server_start_on_a_full_disk_and_prune(deployment, small_disk, tmp_path):
    server = deployment.serve()
    server.solve(bulky(900), **QUICK)
    server.terminate()
    fill(small_disk)
    assert deployment.command("backup", tmp_path / "copy.db").endswith("Runs in it: 1.")
    fill(small_disk)
    assert deployment.command("prune", "--days", 0) == "Runs deleted: 1."
    fill(small_disk)
    server = deployment.serve()
    server.solve(bulky(600), **QUICK)
    server.kill()
    fill(small_disk)
    server = deployment.serve(keep_days=1e-9)
    until(lambda: not server.get("/v1/runs")["items"])
    assert submit(server, 600).status_code == 202
