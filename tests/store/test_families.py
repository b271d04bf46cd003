"""The numbers and the links of replans, on both databases."""

from datetime import timedelta
from functools import partial

import pytest

from tests.store.test_store import at_once, count
from wattshop_store import leases, runs, tables
from wattshop_store.errors import NotFoundError
from wattshop_store.families import Origin
from wattshop_store.serialization import pack


def add(database, parent=None, solution=0, *, owner="mes", is_what_if=False, ends=True):
    submission = runs.Submission(
        "same",
        {"what_if_of": parent.id} if is_what_if else {},
        {},
        [],
        pack("{}"),
        parent_id=None if is_what_if else parent and parent.id,
        origin=parent and Origin(parent.id, solution),
    )
    run, _ = runs.submit(database, owner, submission, idempotency_key=None, max_queued=100)
    return runs.cancel(database, owner, run.id) if ends else run


def line(database, run):
    return [row.revision for row in runs.lineage(database, run)]


def test_no_number_is_given_twice(database):
    firsts = at_once(*[partial(add, database)] * 4)
    assert sorted((run.family, run.revision) for run in firsts) == [(1, 0), (2, 0), (3, 0), (4, 0)]
    assert add(database, owner="erp").family == 1
    first = max(firsts, key=lambda run: run.family)
    replans = at_once(*[partial(add, database, first)] * 6)
    assert sorted((run.family, run.revision) for run in replans) == [(4, n) for n in range(1, 7)]
    for run in replans:
        runs.delete(database, "mes", run.id)
    last = add(database, first)
    for run in (first, last):
        runs.delete(database, "mes", run.id)
    assert (last.revision, count(database, tables.families), add(database).family) == (7, 4, 5)


def test_a_line_has_no_siblings_or_what_ifs_and_outlasts_deletions(database):
    first = add(database)
    second, _ = add(database, first, 3), add(database, first)
    third, what_if = add(database, second, 1), add(database, second, is_what_if=True)
    assert line(database, second) == line(database, third) == [0, 1, 3]
    assert (line(database, first), line(database, what_if)) == ([0, 1, 2, 3], [4])
    runs.delete(database, "mes", second.id)
    third = runs.get(database, "mes", third.id)
    assert (line(database, first), line(database, third)) == ([0, 2, 3], [0, 3])
    assert (third.parent_id, third.parent_revision, third.parent_solution) == (second.id, 1, 1)
    assert (third.ancestor_id, third.ancestor_solution) == (first.id, 3)
    with pytest.raises(NotFoundError):
        add(database, second)


def test_a_line_stays_whole_while_its_runs_are_deleted_replanned_and_claimed(database):
    for _ in range(4):
        chain = [add(database, ends=False)]
        for _ in range(4):
            chain.append(add(database, chain[-1], 2))
        first, *middle = chain
        add(database, chain[-1], ends=False)
        at_once(
            *(partial(runs.delete, database, "mes", run.id) for run in middle[::2]),
            *(partial(add, database, run, ends=False) for run in middle),
            *[partial(runs.prune_batch, database, timedelta()), partial(leases.claim, database, 60)] * 2,
            ignoring=[NotFoundError],
        )
        left = runs.newest(database, "mes", status=None, before=None, limit=100)
        replans = [run for run in left if run.family == first.family and run.revision]
        assert {(run.ancestor_id, run.ancestor_solution) for run in replans} == {(first.id, 2)}
