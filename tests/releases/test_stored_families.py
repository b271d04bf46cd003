"""Runs that a release stored get their numbers, and whatever can be known of the plan that they came from."""

import json

from tests.releases.databases import restore
from wattshop_store import results, runs
from wattshop_store.families import Origin
from wattshop_store.serialization import pack, unpack

PARENTS = "id IN (SELECT parent_id FROM runs)"


def migrated(release, database, folder, receiver, statement):
    """The runs of the release's main owner, oldest first, had the release also run this statement."""
    [dump] = release.glob("*.sql")
    (altered := folder / "altered").mkdir()
    (altered / dump.name).write_text(f"{dump.read_text(encoding='utf-8')}\n{statement};", encoding="utf-8")
    restore(altered, database, folder, receiver)
    return runs.newest(database, "mes", status=None, before=None, limit=100)[::-1]


def test_a_replan_is_matched_to_its_plan_though_another_was_chosen_since(
    release, empty_database, tmp_path, receiver
):
    rechoose = f"UPDATE runs SET chosen = (chosen + 1) % solution_count WHERE {PARENTS}"
    stored = migrated(release, empty_database, tmp_path, receiver, rechoose)
    by_id, replans = {run.id: run for run in stored}, [run for run in stored if run.parent_id]
    families = [run.family for run in stored if not run.revision]
    assert families == list(range(1, len(stored) - len(replans) + 1))
    for run in replans:
        parent = by_id[run.parent_id]
        assert (run.family, run.parent_revision, run.news) == (parent.family, parent.revision, None)
        assert (run.ancestor_id, run.ancestor_solution) == (parent.id, run.parent_solution)
        plan = json.loads(unpack(results.solution(empty_database, parent, run.parent_solution)))
        kept = json.loads(unpack(results.document(empty_database, run.id, "previous")))
        assert [row["start"] for row in kept] == [row["start"] for row in plan["operations"]]
    assert any(run.parent_solution != by_id[run.parent_id].chosen for run in replans)

    def next_numbers(origin):
        submission = runs.Submission("new", {}, {}, [], pack("{}"), origin=origin)
        run, _ = runs.submit(empty_database, "mes", submission, idempotency_key=None, max_queued=100)
        return run.family, run.revision

    family = replans[0].family
    revisions = [run.revision for run in stored if run.family == family]
    assert revisions == list(range(len(revisions)))
    assert next_numbers(Origin(replans[0].id, 0)) == (family, len(revisions))
    assert next_numbers(None) == (len(families) + 1, 0)


def test_a_plan_that_cannot_be_matched_stays_unknown(release, empty_database, tmp_path, receiver):
    damage = "UPDATE documents SET body = X'00' WHERE kind = 'previous'"
    stored = migrated(release, empty_database, tmp_path, receiver, damage)
    counts = {run.id: run.solution_count for run in stored}
    assert {run.parent_solution for run in stored if counts.get(run.parent_id, 0) > 1} == {None}


def test_replans_of_a_deleted_run_are_one_family(release, empty_database, tmp_path, receiver):
    orphan = "UPDATE runs SET parent_id = 'run_deleted' WHERE parent_id IS NOT NULL"
    stored = migrated(release, empty_database, tmp_path, receiver, orphan)
    replans = [run for run in stored if run.parent_id]
    assert [run.revision for run in stored if run.family == replans[0].family] == [
        n + 1 for n in range(len(replans))
    ]
    assert {(run.parent_revision, run.parent_solution, run.ancestor_id) for run in replans} == {(None,) * 3}
