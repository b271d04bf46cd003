import pytest

from tests.support.builders import job, scored, shop, step

CREW, NEEDS = {"id": "crew", "capacity": 1}, {"crew": 1}
CLOSED = {"unavailable": [{"start": 1, "end": 3}]}
LATE = job("J", due=2)
NEEDY = job("J", step(needs=NEEDS), due=2)

# A problem, its schedule, and for job J each cause with its hours and what it names.
CASES = [
    (shop(LATE, job("K", step(duration=3))), "K 1 A 0, J 1 A 3", [("machine_busy", 3, "A")]),
    (shop(LATE, job("K")), "K 1 A 1, J 1 A 3", [("machine_busy", 3, "A")]),
    (shop(LATE, a=CLOSED), "J 1 A 3", [("machine_closed", 3, "A")]),
    (shop(job("J", step(resumable=True), due=2), a=CLOSED), "J 1 A 0", [("machine_closed", 2, "A")]),
    (
        shop(job("J", step(family="red"), due=2), a={"setups": [{"to_family": "red", "duration": 1}]}),
        "J 1 A 1",
        [("setup", 1, "A")],
    ),
    (
        shop(NEEDY, job("K", step("B", needs=NEEDS)), resources=[CREW]),
        "K 1 B 0, J 1 A 2",
        [("resource", 2, "crew")],
    ),
    (shop(NEEDY, resources=[CREW | CLOSED]), "J 1 A 3", [("resource", 3, "crew")]),
    (
        shop(LATE, job("K", step("B")), energy={"processing_limit_kw": 12}),
        "K 1 B 0, J 1 A 2",
        [("power_limit", 2, None)],
    ),
    (shop(job("J", due=2, after=["K"]), job("K", step("B"))), "K 1 B 0, J 1 A 2", [("predecessor", 2, "K")]),
    (shop(job("J", due=4, release=3)), "J 1 A 3", [("release", 1, None)]),
    (shop(job("J", due=1.5)), "J 1 A 0", [("route", 0.5, None)]),
    (shop(LATE, now=3), "J 1 A 4", [("now", 3, None), ("put_off", 1, "A")]),
    (shop(job("J", step(pinned={"machine": "A", "start": 1}), due=2)), "J 1 A 1", [("pinned", 1, "A")]),
    (
        shop(job("J", step(actual={"machine": "A", "start": 1, "end": 5}), due=2)),
        "J 1 A 1",
        [("actual", 3, "A")],
    ),
]


@pytest.mark.parametrize(("problem", "rows", "expected"), CASES, ids=[case[2][0][0] for case in CASES])
def test_a_late_job_says_what_held_it_up(problem, rows, expected):
    late, *others = scored(problem, *rows.split(",")).jobs
    assert [(h.cause, h.duration, h.machine or h.resource or h.job) for h in late.held_up_by] == expected
    assert all(other.held_up_by is None for other in others)


def test_a_wait_over_many_short_gaps_is_counted_in_full():
    others = [job(f"K{n}", step(duration=1)) for n in range(50)]
    rows = [f"K{n} 1 A {2 * n + 1}" for n in range(50)]
    (holdup,) = scored(shop(LATE, *others), "J 1 A 100", *rows).jobs[0].held_up_by
    assert holdup.message == "waited 100 h while machine A was busy"
