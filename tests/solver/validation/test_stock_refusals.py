"""Refusals and warnings in stock, lots, tools and furnaces: the place, the cause, and advice that works."""

import re

import pytest

from tests.support.builders import DAY_SHIFT, MONDAY, items, job, refusal, shop, step
from wattshop.model.lots import size_in_lots
from wattshop.model.parse import parse_problem
from wattshop.shop.resolve import resolve
from wattshop.validation.checks import validate

FIRST, SECOND_JOB = "/jobs/0/operations/0", "/jobs/1/operations/0"
DIE = {"id": "die", "tool": True}
HEAT_UP = [{"duration": 1, "kw": 100}]
FURNACE = {"warm_up": {"duration": 2, "kw": 100}}
PINNED = {"pinned": {"machine": "A", "start": 0}}
DONE = {"actual": {"machine": "A", "start": 0, "end": 2}}


def paced(machine="A", **option):
    return {"options": [{"machine": machine, "duration_per_unit": 0.3, **option}]}


def in_lots(name, *route, **fields):
    return job(name, *route, quantity=3, lot_size=1, **fields)


def mill(**fields):
    return job("mill", step(produces={"meal": 1}), quantity=100, **fields)


def packing(**fields):
    return job("pack", step("B", consumes={"meal": 1}), quantity=100, **fields)


def with_die(*jobs, **fields):
    return shop(*jobs, resources=[DIE | fields])


def on_either(**option):
    return {"options": [{"machine": name, "duration": 1, **option} for name in "AB"], "needs": {"die": 1}}


BORROWS = job("J", step(consumes={"flask": 1}), step(produces={"flask": 1}), quantity=100)

REFUSED = [
    (shop(packing(), items=items(meat={})), f"{FIRST}/consumes/meal", "item 'meal' is not defined; did you"),
    (shop(items=items(meal={}) * 2), "/items/1/id", "'meal' is a duplicate"),
    (
        shop(items=items(meal={"receipts": [{"at": MONDAY, "quantity": 1}]})),
        "/items/0/receipts/0/at",
        "start",
    ),
    (
        shop(
            packing(lot_size=10), items=items(meal={"on_hand": 60, "receipts": [{"at": 9, "quantity": 15}]})
        ),
        "/items/0",
        "item meal: is short by 25: job pack takes 100, but there can only be 75 (60 on hand, 15 in receipts",
    ),
    (
        shop(job("J", step(produces={"meal": 100}, **DONE)), packing(), items=items(meal={}), now=2),
        "/items/0",
        "is short by 100",
    ),
    (
        shop(
            job("J", step(consumes={"x": 1}), step(produces={"y": 1})),
            job("K", step(consumes={"y": 1})),
            job("L", step(produces={"x": 1}), after=["K"]),
            items=items(x={}, y={}),
        ),
        f"{FIRST}/consumes/x",
        "it needs item 'x' from job L, which comes after job K, which needs item 'y' from job J.",
    ),
    (
        shop(in_lots("J", step(consumes={"x": 1}, produces={"x": 1})), items=items(x={})),
        f"{FIRST}/consumes/x",
        "is in a cycle that cannot start",
    ),
    (shop(mill(), items=items(meal={"capacity": 40})), "/items/0/capacity", "the stock must reach 100"),
    (
        shop(mill(release=5), items=items(meal={"capacity": 100, "receipts": [{"at": 7, "quantity": 1}]})),
        "/items/0/capacity",
        "the stock must reach 101",
    ),
    (shop(in_lots("J", step(**PINNED))), "/jobs/0/lot_size", "cannot split it, since operation 1 is pinned"),
    (shop(in_lots("J"), job("J/2")), "/jobs/0/lot_size", "makes the lot 'J/2', but another job has that id"),
    (shop(in_lots("J" * 199)), "/jobs/0/lot_size", "ids of over 200 characters"),
    (
        shop(job("J", quantity=1e6, lot_size=1), job("K", after=["J/2"]), a={"batch_capacity": 3}),
        "/jobs/0/lot_size",
        "makes 1,000,000 lots",
    ),
    (
        shop(job("J", quantity=1001, lot_size=1), job("K", quantity=1000, lot_size=1, after=["J"])),
        "/jobs/1/after",
        "over 1,000,000 links",
    ),
    (shop(in_lots("J"), in_lots("K", after=["J/4"])), "/jobs/1/after/0", "job 'J/4' is not defined"),
    (shop(job("J", order="S"), job("K", order="S", after=["S"])), "/jobs/1/after/0", "the job itself is in"),
    (shop(in_lots("J", after=["K"]), job("K", after=["J"])), "/jobs/1/after", "K after J/1 after K"),
    (
        shop(in_lots("J"), job("K", step(**PINNED), after=["J"])),
        f"{SECOND_JOB}/pinned",
        "all of job J before",
    ),
    (
        shop(in_lots("J"), job("K", step("B", pinned={"machine": "B", "start": 0}), release=1)),
        f"{SECOND_JOB}/pinned",
        "as pinned",
    ),
    (shop(in_lots("J", due=MONDAY)), "/jobs/0/due", "needs a `start`"),
    (shop(in_lots("J", step(max_wait=0, wait_after=1), step())), f"{FIRST}/max_wait", "job J, operation 1"),
    (
        shop(job("J", quantity=7003, lot_size=5), a={"batch_capacity": 2}),
        f"{FIRST}/options/0",
        "has a size of 5, but the `batch_capacity` is 2",
    ),
    (
        shop(job("J", step(wait_after=3)), in_lots("K", step("B", 0), after=["J"], max_wait=2)),
        "/jobs/1/max_wait",
        "is 2 h, but job J ends with a `wait_after` of 3 h",
    ),
    (
        shop(in_lots("J"), job("K", step("B"), after=["J"], max_wait=3)),
        "/jobs/1/max_wait",
        "end one after another on machine A, so that the first waits at least 4 h",
    ),
    (
        shop(job("J"), in_lots("K", step("B"), after=["J"], max_wait=3)),
        "/jobs/1/max_wait",
        "start one after another on machine B, so that the last waits at least 4 h",
    ),
    (
        shop(
            job("J"),
            job("K", step("B"), after=["J"], max_wait=3),
            start=MONDAY,
            a={"shifts": DAY_SHIFT},
            b={"shifts": [{"start": "20:00", "end": "04:00"}]},
        ),
        "/jobs/1/max_wait",
        "can never start so soon after job J, given the weekly shifts",
    ),
    (with_die(capacity=2), "/resources/0/capacity", "must be 1 for a tool, not 2; list each copy"),
    (
        with_die(shifts=[DAY_SHIFT[0] | {"capacity": 2}]) | {"start": MONDAY},
        "/resources/0/shifts/0/capacity",
        "must be 1 for a tool",
    ),
    (
        with_die(available=[{"start": 0, "end": 1, "capacity": 0}]),
        "/resources/0/available/0/capacity",
        "be 1",
    ),
    (
        with_die(unavailable=[{"start": 0, "end": 1, "amount": 1}]),
        "/resources/0/unavailable/0/amount",
        "whole",
    ),
    (with_die(job("J", step(needs={"die": 2}))), f"{FIRST}/needs/die", "needs 2 of tool 'die'"),
    (with_die(job("J", step(needs={"die": 0.5}, **DONE))), f"{FIRST}/needs/die", "the need must be 1"),
    (
        with_die(job("J", paced(needs={"lid": 0})), skills=["lid"]),
        f"{FIRST}/options/0/needs/lid",
        "the skill 'lid', which tool 'die' has",
    ),
    (shop(a={"setup_needs": {"die": 2}}, resources=[DIE]), "/machines/0/setup_needs/die", "which is a tool"),
    (shop(resources=[{"id": "crew"}]), "/resources/0/capacity", "is required"),
    (shop(a=FURNACE | {"switch_off": {"restart_kwh": 1}}), "/machines/0/warm_up", "beside `switch_off`"),
    (
        shop(a={"kw_profile": HEAT_UP}, energy={"processing_limit_kw": 50}),
        f"{FIRST}/options/0",
        "draws 100 kW in its `kw_profile`, which is above the `processing_limit_kw` of 50",
    ),
    (
        shop(
            start=MONDAY,
            energy={"price": {"daily": [{"start": "00:00", "value": 1, "months": [*range(1, 12)]}]}},
        ),
        "/energy/price/daily",
        "has no step for month 12",
    ),
    (
        shop(energy={"demand_charge": {"per_kw": 1, "windows": DAY_SHIFT}}),
        "/energy/demand_charge/windows",
        "needs a `start`",
    ),
]


@pytest.mark.parametrize(("problem", "pointer", "words"), REFUSED, ids=[each[1] for each in REFUSED])
def test_one_fault_names_the_place_and_the_cause(problem, pointer, words):
    (fault,) = refusal(problem)
    assert fault.pointer == pointer
    assert words in fault.message
    assert fault.job in {None, *(each["id"] for each in problem["jobs"])}


@pytest.mark.parametrize(
    "problem",
    [
        shop(packing(), items=items(meal={"lead_time": 5, "capacity": 1})),
        shop(job("J", step(consumes={"meal": 9}, **DONE)), items=items(meal={})),
        shop(job("J", step(produces={"meal": 100}, **DONE)), packing(), items=items(meal={"capacity": 1})),
        shop(mill(), packing(), items=items(meal={"capacity": 0})),
        shop(mill(), items=items(meal={"capacity": 100, "receipts": [{"at": 3, "quantity": 1}]})),
        shop(job("J", step(consumes={"x": 0.1}), quantity=3, lot_size=1), items=items(x={"on_hand": 0.3}))
        | {"machines": [{"id": "A", "processing_kw": 1}]},
        shop(job("J", step(duration=0, consumes={"x": 1}, produces={"x": 1})), items=items(x={})),
        shop(job("J", step(wait_after=3, **DONE)), job("K", after=["J"], max_wait=2)),
        shop(in_lots("J"), job("K", step("B"), after=["J"], max_wait=0), a={"batch_capacity": 3}),
        shop(
            job("J", step(duration=1)),
            a={"kw_profile": [{"duration": 1, "kw": 4}]},
            energy={"processing_limit_kw": 5},
        ),
        shop(a={"processing_kw": 0, "idle_kw": 0, "kw_profile": HEAT_UP}, b={"idle_kw": 0}),
        shop(job("J", quantity=2, lot_size=5), in_lots("K", paced())),
        shop(job("J", step(duration=0.5)), job("K"), a={"kw_profile": HEAT_UP}),
        shop(a=FURNACE, energy={"idle": "from_start"}),
        with_die(
            job("J", on_either(setup=1) | {"family": "lid"}), job("K", on_either(setup=1) | {"family": "lid"})
        ),
        with_die(in_lots("J", on_either(setup=1, duration_per_unit=1))),
    ],
)
def test_these_pass_without_a_warning(problem):
    assert validate(parse_problem(problem)) == []


def two_ovens(**fields):
    centre = {"options": [{"work_centre": "ovens", "duration": 2}], **fields}
    ovens = {key: {"work_centre": "ovens", "batch_capacity": n} for key, n in (("a", 3), ("b", 4))}
    return shop(job("J", centre, quantity=500), **ovens)


@pytest.mark.parametrize(
    ("problem", "size"),
    [
        (shop(job("J", quantity=700), a={"batch_capacity": 300}), 300),
        (shop(job("J", quantity=700, lot_size=301), a={"batch_capacity": 300}), 300),
        (shop(job("J", quantity=7.5), a={"batch_capacity": 2.5}), 2.5),
        (shop(job("J", step(batch_size=150)), a={"batch_capacity": 100}), 0.666),
        (two_ovens(batch_size_per_unit=0.02), 200),
        (two_ovens(batch_size=9), 222),
        (shop(job("J", paced(duration=1), quantity=100), start=MONDAY, a={"shifts": DAY_SHIFT}), 23),
        (shop(BORROWS, items=items(flask={"on_hand": 40})), 40),
        (shop(mill(), packing(lot_size=10), items=items(meal={"capacity": 40})), 40),
        (shop(packing(), mill(lot_size=10), items=items(meal={"capacity": 40})), 40),
    ],
)
def test_the_lot_size_that_is_advised_fits(problem, size):
    (fault,) = refusal(problem)
    assert float(re.search(r"a `lot_size` of at most ([\d.]+)", fault.message)[1]) == size
    assert "batch_size" not in fault.message
    first, *others = problem["jobs"]
    assert (
        resolve(parse_problem(problem | {"jobs": [first | {"lot_size": size}, *others]}))
        .jobs[1]
        .id.endswith("/2")
    )


def test_lots_are_not_advised_where_they_would_not_help():
    (long,) = refusal(shop(job("J", step(duration=9), quantity=5), start=MONDAY, a={"shifts": DAY_SHIFT}))
    assert long.message.endswith("is 8 h; make it `resumable`, or lengthen the shifts")
    (begun,) = refusal(shop(job("J", step(**DONE), step("B"), quantity=5), b={"batch_capacity": 2}))
    assert begun.message.endswith("several of one `order`, each with a `quantity` of at most 2")


@pytest.mark.parametrize(
    ("problem", "words"),
    [
        (
            shop(
                packing(),
                items=items(meal={"receipts": [{"at": at, "quantity": 50} for at in (2, 3)]}),
                now=3,
            ),
            "overdue, and count from `now`: meal (2 h);",
        ),
        (shop(items=items(meal={})), "no operation consumes or produces these items: meal"),
        (shop(packing(), items=items(meal={"on_hand": 100, "capacity": 99})), "is above the `capacity`"),
        (shop(job("J", max_wait=1)), "`max_wait` has no effect without `after`: job J"),
        (shop(job("J", step(max_wait=1))), "has no effect on a job's last step: job J operation 1"),
        (shop(job("J", lot_size=50)), "`lot_size` has no effect"),
        (shop(in_lots("J")), "lots multiply the work: job J;"),
        (shop(job("J"), job("K", order="J")), "both a job and the `order` of other jobs"),
        (shop(job("J", step(batch_size_per_unit=2))), "`batch_size_per_unit` has no effect"),
        (
            shop(in_lots("J", on_either() | {"needs": {}}), a={"batch_capacity": 0.5}),
            "never used: job J operation 1 on A; a `lot_size` can",
        ),
        (shop(a={"kw_profile": HEAT_UP * 3}), "longer than the work, so its end is cut off: machine A"),
        (shop(job("J", paced(kw_profile=HEAT_UP))), "its end is cut off: job J operation 1"),
        (with_die(job("J", on_either())), "move between machines in no time: die"),
        (with_die(job("J", on_either(setup=1), on_either(setup=1))), "mounted anew for each operation"),
        (shop(a=FURNACE, b={"idle_kw": 0}, energy={"idle": "from_start"}), "`energy.idle` has no effect"),
        (shop(a=FURNACE | {"idle_kw": 0, "processing_kw": 0}, b={"idle_kw": 0}), "stay hot for nothing: A"),
    ],
)
def test_what_is_probably_not_meant_is_warned_of(problem, words):
    (warning,) = validate(parse_problem(problem))
    assert words in warning


def test_lots_share_out_the_quantity_and_the_batch_size_and_are_all_waited_for():
    oven = step(batch_size=10, consumes={"x": 2})
    problem = parse_problem(
        shop(
            job("J", oven, paced("B", setup=1), quantity=25, lot_size=10),
            job("K", order="S", quantity=2, lot_size=1, after=["J"]),
            job("L", after=["S", "J/2"]),
            a={"batch_capacity": 4},
            items=items(x={"on_hand": 50}),
        )
    )
    plant = resolve(problem)
    assert [(each.id, each.order, each.lot_quantity, each.after) for each in plant.jobs] == [
        ("J/1", "J", 10, ()),
        ("J/2", "J", 10, ()),
        ("J/3", "J", 5, ()),
        ("K/1", "S", 1, (0, 1, 2)),
        ("K/2", "S", 1, (0, 1, 2)),
        ("L", None, None, (3, 4, 1)),
    ]
    assert [(each.batch_size, each.consumes) for each in plant.operations[2:6:2]] == [
        (4, ((0, 20),)),
        (2, ((0, 10),)),
    ]
    assert {each.family for each in plant.operations[1:6:2]} == {"job J operation 2"}
    assert size_in_lots(problem) == (len(plant.jobs), len(plant.operations))
