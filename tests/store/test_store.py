"""Races and fences, on both databases."""

import contextlib
import json
import threading
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from datetime import timedelta
from functools import partial

import pytest
import sqlalchemy as sa

from wattshop_store import counters, leases, results, runs, tables, webhooks
from wattshop_store.errors import KeyReusedError, NotFoundError, QueueFullError, WrongStateError
from wattshop_store.serialization import PackedResult, pack, unpack

LAPSED = -1


def submit(database, key=None, digest="same", max_queued=100):
    # No dispatcher runs in these tests, so nothing is sent.
    submission = runs.Submission(digest, {"name": "a\x00b"}, {}, [], pack("{}"), webhook_url="unsent")
    return runs.submit(database, "mes", submission, idempotency_key=key, max_queued=max_queued)[0].id


def result(mark="{}"):
    return PackedResult(pack("{}"), [pack(mark)], 0, {"makespan": 1}, "why", [])


def count(database, table):
    with database.read() as connection:
        return connection.execute(sa.select(sa.func.count()).select_from(table)).scalar()


def at_once(*actions, ignoring=()):
    barrier = threading.Barrier(len(actions))

    def act(action):
        barrier.wait()
        with contextlib.suppress(*ignoring):
            return action()

    with ThreadPoolExecutor(len(actions)) as pool:
        return list(pool.map(act, actions))


def test_one_key_makes_one_run(database):
    assert len(set(at_once(*[partial(submit, database, "key")] * 8))) == 1
    with pytest.raises(KeyReusedError):
        submit(database, "key", digest="other")
    assert count(database, tables.runs) == 1


def test_the_queue_limit_holds_under_concurrent_submits(database):
    at_once(*[partial(submit, database, max_queued=3)] * 8, ignoring=[QueueFullError])
    assert count(database, tables.runs) == 3


def test_a_run_is_claimed_once(database):
    for _ in range(5):
        run_id = submit(database)
        claims = [partial(leases.claim, database, 60)] * 6
        assert [lease.run_id for lease in at_once(*claims) if lease] == [run_id]


def test_a_lapsed_lease_can_write_nothing(database):
    run_id = submit(database)
    stale = leases.claim(database, LAPSED)
    assert leases.recover_lapsed(database, 3) == run_id
    fresh = leases.claim(database, 60)
    assert leases.recover_lapsed(database, 3) is None
    assert leases.renew(database, stale, 60) == "lost"
    assert not leases.succeed(database, stale, result("stale"))
    assert not leases.fail(database, stale, "stale")
    assert not leases.retry(database, stale, "stale", 3)
    assert not leases.hand_back(database, stale)
    assert leases.succeed(database, fresh, result("fresh"))
    assert unpack(results.solution(database, runs.get(database, "mes", run_id))) == b"fresh"


def test_dropped_plans_are_counted_once_with_their_result(database):
    for dropped in (2, 0, 1):
        submit(database)
        lease, packed = leases.claim(database, 60), replace(result(), dropped_plans=dropped)
        assert [leases.succeed(database, lease, packed) for _ in range(2)] == [True, False]
    assert counters.snapshot(database).totals["dropped_plans"] == {"": 3}


def test_a_checkpoint_is_fenced_outlives_its_attempt_and_ends_with_the_run(database):
    run_id = submit(database)
    stale = leases.claim(database, LAPSED)
    for mark in ("first", "second"):
        leases.renew(database, stale, LAPSED, None, {"checkpoint": pack(mark)})
    leases.recover_lapsed(database, 3)
    fresh = leases.claim(database, 60)
    leases.renew(database, stale, 60, None, {"checkpoint": pack("stale")})
    leases.hand_back(database, stale, checkpoint=pack("stale"))
    assert unpack(results.document(database, run_id, "checkpoint")) == b"second"
    leases.hand_back(database, fresh, checkpoint=pack("last"))
    assert unpack(results.document(database, run_id, "checkpoint")) == b"last"
    runs.cancel(database, "mes", run_id)
    assert results.document(database, run_id, "checkpoint") is None


def test_only_lost_attempts_count_towards_giving_up(database):
    run_id = submit(database)
    for _ in range(4):
        assert leases.hand_back(database, leases.claim(database, 60))
    for expected in ("queued", "queued", "failed"):
        leases.claim(database, LAPSED)
        leases.recover_lapsed(database, 3)
        assert runs.get(database, "mes", run_id).status == expected


def test_racing_endings_leave_one_state_and_one_webhook(database):
    for finished in range(1, 21):
        run_id = submit(database)
        stored, cancelled, *_ = at_once(
            partial(leases.succeed, database, leases.claim(database, LAPSED), result()),
            partial(runs.cancel, database, "mes", run_id),
            partial(runs.request_stop, database, "mes", run_id),
            partial(leases.recover_lapsed, database, 1),
            ignoring=[WrongStateError],
        )
        run = runs.get(database, "mes", run_id)
        assert (stored, bool(cancelled)) == (run.status == "succeeded", run.status == "cancelled")
        assert (results.document(database, run_id, "summary") is not None) == stored
        assert json.loads(webhooks.log(database, run)[0].payload)["type"] == f"run.{run.status}"
        assert sum(counters.snapshot(database).totals["finished"].values()) == finished


def test_a_webhook_outlives_its_sender_and_its_run(database):
    run_id = submit(database)
    runs.cancel(database, "mes", run_id)
    lost = webhooks.claim_due(database, LAPSED)
    runs.delete(database, "mes", run_id)
    webhooks.drop_orphans(database)
    [again] = filter(None, at_once(*[partial(webhooks.claim_due, database, 60)] * 4))
    assert (again.id, again.run_id) == (lost.id, run_id)
    webhooks.record(database, again, webhooks.DeliveryAttempt(0.1, 204), None)
    webhooks.record(database, lost, webhooks.DeliveryAttempt(0.1, 500, "late news"), LAPSED)
    assert webhooks.claim_due(database, 60) is None
    webhooks.drop_orphans(database)
    assert count(database, tables.deliveries) == count(database, tables.delivery_attempts) == 0


def test_pruning_takes_only_old_finished_runs_and_all_that_is_theirs(database):
    old, recent, queued = (submit(database) for _ in range(3))
    for _ in (old, recent):
        leases.succeed(database, leases.claim(database, 60), result())
    long_ago = runs.get(database, "mes", old).created_at - timedelta(days=31)
    with database.write() as connection:
        connection.execute(tables.runs.update().values(created_at=long_ago))
        connection.execute(tables.runs.update().where(tables.runs.c.id == old).values(finished_at=long_ago))
    assert runs.prune_batch(database, timedelta(days=30)) == 1
    with pytest.raises(NotFoundError):
        runs.get(database, "mes", old)
    assert runs.get(database, "mes", queued).status == "queued"
    assert (count(database, tables.solutions), count(database, tables.documents)) == (1, 3)
