import pytest

from tests.support.builders import DAY_SHIFT, MONDAY, job, scored, shop, step
from wattshop.model.result import Span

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


TAKES, MAKES = {"consumes": {"x": 40}}, {"produces": {"x": 40}}
USER, MAKER = job("J", step(**TAKES), due=2), job("K", step("B", **MAKES))
DIE = {"needs": {"D7": 1}}


def stocked(*jobs, a=None, **item):
    return shop(*jobs, a=a, items=[{"id": "x", **item}])


def arriving(at):
    return [{"at": at, "quantity": 40}]


# As above, but each cause with its message and the ids that it names.
TOLD = [
    (
        stocked(USER, MAKER),
        "K 1 B 0, J 1 A 3",
        [
            ("material", "waited 2 h for 40 of item x from job K", "K x"),
            ("put_off", "was put off by 1 h though machine A was free", "A"),
        ],
    ),
    (
        stocked(USER, receipts=arriving(3)),
        "J 1 A 3",
        [("material", "waited 3 h for a delivery of item x", "x")],
    ),
    (stocked(USER, lead_time=3), "J 1 A 3", [("material", "waited 3 h for a purchase of item x", "x")]),
    (  # From 3 on, it could have been bought.
        stocked(USER, lead_time=3, receipts=arriving(4)),
        "J 1 A 4",
        [
            ("material", "waited 3 h for 40 of item x", "x"),
            ("put_off", "was put off by 1 h though machine A was free", "A"),
        ],
    ),
    (  # J could have had the stock, and K could have bought its own.
        stocked(USER, job("K", step("B", **TAKES)), on_hand=40, lead_time=1),
        "K 1 B 2, J 1 A 3",
        [("put_off", "was put off by 3 h though machine A was free", "A")],
    ),
    (  # The stock was there, but it was for K.
        stocked(USER, job("K", step("B", **TAKES)), on_hand=40, receipts=arriving(3)),
        "K 1 B 2, J 1 A 3",
        [("material", "waited 3 h for a delivery of item x", "x")],
    ),
    (
        stocked(USER, job("K"), on_hand=40),
        "K 1 A 0, J 1 A 2",
        [("machine_busy", "waited 2 h while machine A was busy", "A")],
    ),
    (  # It may run while the silo is full, if that has room by its end.
        stocked(job("J", step(**MAKES), due=2), job("K", step("B", **TAKES)), on_hand=40, capacity=50),
        "K 1 B 5, J 1 A 3",
        [("material", "waited 3 h for job K to make room for 40 of item x", "K x")],
    ),
    (
        stocked(LATE, job("K", step(**TAKES)), a={"batch_capacity": 2}, receipts=arriving(3)),
        "K 1 A 3, J 1 A 3",
        [("load", "waited 3 h for the rest of its load on machine A", "A")],
    ),
    (
        shop(
            job("J", step(**DIE), due=2), job("K", step("B", **DIE)), resources=[{"id": "D7", "tool": True}]
        ),
        "K 1 B 0, J 1 A 2",
        [("resource", "waited 2 h for tool D7", "D7")],
    ),
    (
        stocked(USER, a={"warm_up": {"duration": 3, "kw": 1}}, receipts=arriving(2)),
        "J 1 A 3",
        [("machine_closed", "waited 3 h for machine A to warm up", "A")],
    ),
    (
        shop(LATE, job("K", step("B"), after=["J"], max_wait=0, release=5)),
        "J 1 A 3, K 1 B 5",
        [("max_wait", "was held back 3 h on machine A, so that job K could follow in time", "A K")],
    ),
    (
        shop(
            LATE,
            job("K", step("B")),
            a={"kw_profile": [{"duration": 1, "kw": 18}]},
            energy={"processing_limit_kw": 20},
        ),
        "K 1 B 0, J 1 A 2",
        [("power_limit", "waited 2 h for room under the processing limit", "")],
    ),
]


@pytest.mark.parametrize(("problem", "rows", "expected"), TOLD)
def test_a_late_job_names_the_stock_tool_or_furnace_that_it_waited_for(problem, rows, expected):
    told = [
        (each.cause, each.message, " ".join(filter(None, [each.machine, each.resource, each.job, each.item])))
        for each in scored(problem, *rows.split(", ")).jobs[0].held_up_by
    ]
    assert told == expected


@pytest.mark.parametrize(("melt", "cast", "blamed"), [(1, 4, "B"), (4, 1, "A")])
def test_of_steps_that_a_maximum_wait_ties_the_machine_with_less_room_is_blamed(melt, cast, blamed):
    heats = [job(name, step("A", melt, max_wait=0), step("B", cast), due=13) for name in "JKLM"]
    starts = dict(zip("KLMJ", range(0, 16, 4), strict=True))
    rows = [
        f"{name} {where} {start + by}"
        for name, start in starts.items()
        for where, by in (("1 A", 0), ("2 B", melt))
    ]
    (holdup,) = scored(shop(*heats), *rows).jobs[0].held_up_by
    assert holdup.message == f"waited 12 h while machine {blamed} was busy"


def test_a_breakdown_is_named_with_its_times_and_a_closed_shift_is_not():
    def holdup(**calendar):
        problem = shop(LATE, a={"shifts": DAY_SHIFT, **calendar}, start=MONDAY)
        return scored(problem, f"J 1 A {32 if calendar else 8}").jobs[0].held_up_by[0]

    assert holdup().unavailable is None
    broken = holdup(unavailable=[{"start": 7, "end": 18}])
    assert (broken.cause, broken.duration, broken.unavailable) == ("machine_closed", 32, Span(7, 18))
    assert broken.message.endswith("(unavailable from Mon 1 Mar 07:00 to 18:00)")


def test_the_limit_is_found_at_the_end_of_a_long_line_of_tied_steps():
    line = job("J", *[step("A", 0.001, max_wait=0)] * 1200, step("B"), due=4)
    rows = [f"J {n + 1} A {6 + n / 1000}" for n in range(1200)]
    plan = scored(shop(line, job("K", step("B", 7.2))), *rows, "J 1201 B 7.2", "K 1 B 0")
    assert [each.message for each in plan.jobs[0].held_up_by] == ["waited 6 h while machine B was busy"]
