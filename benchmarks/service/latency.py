"""Measures the service's answers, embedded and on PostgreSQL and Redis, and prints a Markdown table."""

import argparse
import asyncio
import json
import statistics
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path

import sqlalchemy as sa

from tests.support.backends import Postgres, Redis
from tests.support.problems import shop
from tests.support.processes import Deployment, Server
from wattshop_store import tables
from wattshop_store.database import Database, new_id
from wattshop_worker.config import Config

Figures = Iterator[tuple[str, str]]


@contextmanager
def deployed(embedded: bool) -> Iterator[Server]:
    with ExitStack() as stack:
        settings = {"threads": Config().threads_per_run}
        if not embedded:
            settings["database_url"] = stack.enter_context(Postgres(durable=True)).new_database()
            settings["broker_url"] = stack.enter_context(Redis()).url
        folder = stack.enter_context(tempfile.TemporaryDirectory())
        deployment = stack.enter_context(Deployment(folder, **settings))
        server = deployment.serve()
        (server if embedded else deployment.worker()).solver_pid()
        server.solve(shop())
        yield server


async def poll(server: Server, paths: list[str], seconds: float, pause_s: float) -> list[float]:
    """A client for each path, on a plain socket: a library would cost more than the server beside it."""

    async def client(number: int, path: str) -> list[float]:
        reader, writer = await asyncio.open_connection("127.0.0.1", server.http.base_url.port)
        await asyncio.sleep(pause_s * number / len(paths))
        times, end = [], time.perf_counter() + seconds
        while (started := time.perf_counter()) < end:
            writer.write(f"GET {path} HTTP/1.1\r\nHost: localhost\r\n\r\n".encode())
            head = await reader.readuntil(b"\r\n\r\n")
            assert head.startswith(b"HTTP/1.1 200"), head
            await reader.readexactly(int(head.partition(b"content-length:")[2].split()[0]))
            times.append(time.perf_counter() - started)
            await asyncio.sleep(pause_s)
        writer.close()
        return times

    clients = (client(number, path) for number, path in enumerate(paths))
    return [taken for times in await asyncio.gather(*clients) for taken in times]


def p99(times: list[float]) -> str:
    return f"{1000 * statistics.quantiles(times, n=100, method='inclusive')[-1]:.0f} ms"


def polling(server: Server, large: dict, seconds: float) -> Figures:
    run_id = server.submit(shop(jobs=40, steps=6, machines=12), time_limit_s=3000)
    server.searching(run_id)
    same = [f"/v1/runs/{run_id}"] * 20
    paced = asyncio.run(poll(server, same, seconds, 0.1))
    yield "Polling during a solve, 20 clients every 0.1 s: p99", p99(paced)
    times = asyncio.run(poll(server, same, seconds, 0))
    yield "The same without pauses: p99, and rate", f"{p99(times)}, {len(times) / seconds:,.0f}/s"
    body = json.dumps({"problem": large}).encode()
    with ThreadPoolExecutor(1) as pool:
        polled = pool.submit(asyncio.run, poll(server, same, seconds, 0.1))
        while not polled.done():
            server.http.post("/v1/problems/validate", content=body).raise_for_status()
    yield "Every 0.1 s, while the large problem is validated too: p99", p99(polled.result())
    queued = [server.submit(shop(), generations=1) for _ in range(round(25 * seconds))]
    times = asyncio.run(poll(server, [f"/v1/runs/{each}" for each in queued[-20:]], seconds, 0))
    label = f"Without pauses, each client polling its own of {len(queued)} queued runs: p99, and rate"
    yield label, f"{p99(times)}, {len(times) / seconds:,.0f}/s"
    for each in queued:
        server.http.post(f"/v1/runs/{each}/cancel").raise_for_status()
    server.stop(run_id)


def starting(server: Server, repeats: int) -> Figures:
    times = []
    for repeat in range(repeats):
        time.sleep(0.2 + 0.037 * repeat)  # Idle, and out of step with any timer.
        started = time.perf_counter()
        run_id = server.submit(shop(), time_limit_s=3000)
        while server.run(run_id)["status"] == "queued":
            time.sleep(0.003)
        times.append(time.perf_counter() - started)
        server.stop(run_id)
    median, worst = 1000 * statistics.median(times), 1000 * max(times)
    yield "Submit to `running` on an idle worker: median, worst", f"{median:.0f} ms, {worst:.0f} ms"


def submitting(server: Server, problems: list[dict], repeats: int) -> Figures:
    for problem in problems:
        body, times = json.dumps({"problem": problem, "settings": {"algorithm": "fcfs"}}).encode(), []
        for _ in range(repeats):
            started = time.perf_counter()
            run = server.http.post("/v1/runs", content=body).raise_for_status().json()
            times.append(time.perf_counter() - started)
            server.wait(run["id"])
            time.sleep(0.2)
        yield (
            f"Submitting {run['size']['operations']:,} operations: median",
            f"{1000 * statistics.median(times):.0f} ms",
        )


def asking(server: Server, plan: dict, large: dict, seconds: float) -> Figures:
    run_id = server.solve(plan, algorithm="fcfs")["id"]
    job = {"id": "new", "operations": plan["jobs"][0]["operations"]}
    upload = json.dumps(large).encode().ljust(2**21)

    def promises() -> str:
        times, end = [], time.perf_counter() + seconds
        while (started := time.perf_counter()) < end:
            server.http.post(f"/v1/runs/{run_id}/promise", json={"jobs": [job]}).raise_for_status()
            times.append(time.perf_counter() - started)
        return f"{1000 * statistics.median(times):.0f} ms, {1000 * max(times):.0f} ms"

    def keep_importing() -> None:
        while not asked.done():
            server.http.post("/v1/problems/import", files={"file": ("large.json", upload)}).raise_for_status()

    promises()  # loads the solver
    yield "A promise on the smaller problem: median, worst", promises()
    with ThreadPoolExecutor(5) as pool:
        asked = pool.submit(promises)
        for importer in [pool.submit(keep_importing) for _ in range(4)]:
            importer.result()
    yield "The same while four clients import the large one", asked.result()


def listing(server: Server, stored: int) -> Figures:
    settings = server.deployment.settings
    url = Config(data_dir=settings["data_dir"], database_url=settings.get("database_url")).database
    with closing(Database(url)) as database:
        for total in (100, stored):
            _fill(database, total)
            medians = [
                statistics.median(asyncio.run(poll(server, [f"/v1/runs{query}"], 1, 0)))
                for query in ("", "?status=succeeded", "?status=failed")
            ]
            label = f"Listing 50 of {total:,} runs: all, a common status, an absent one"
            yield label, ", ".join(f"{1000 * median:.1f}" for median in medians) + " ms"


def _fill(database: Database, total: int) -> None:
    """Copies of a finished run's row, which is all that listing reads."""
    with database.read() as connection:
        count = connection.execute(sa.select(sa.func.count()).select_from(tables.runs)).scalar_one()
        row = connection.execute(sa.select(tables.runs).order_by("number").limit(1)).one()._asdict()
    del row["number"]
    for first in range(count, total, 5000):
        numbers = range(first, min(first + 5000, total))
        copies = [row | {"id": new_id("run"), "revision": number} for number in numbers]
        with database.write() as connection:
            connection.execute(tables.runs.insert(), copies)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--problems", nargs=2, type=Path, help="a smaller and a large one; default: generated"
    )
    parser.add_argument("--quick", action="store_true", help="only show that the benchmark works")
    arguments = parser.parse_args()
    problems = [json.loads(path.read_bytes()) for path in arguments.problems or ()] or [
        shop(jobs=jobs, steps=10, machines=40) for jobs in (100, 1000)
    ]
    seconds, repeats, stored = (1, 2, 2000) if arguments.quick else (8, 15, 100_000)
    table: dict[str, list[str]] = {}
    for embedded in (True, False):
        with deployed(embedded) as server:
            for label, figure in (
                *starting(server, repeats),
                *submitting(server, problems, min(repeats, 5)),
                *polling(server, problems[1], seconds),
                *asking(server, problems[0], problems[1], seconds),
                *listing(server, stored),
            ):
                table.setdefault(label, []).append(figure)
    print("| Measure | Embedded | PostgreSQL and Redis |\n|---|---|---|")
    for label, figures in table.items():
        print(f"| {label} | {' | '.join(figures)} |")


if __name__ == "__main__":
    main()
