"""The root of a late job's waiting, in plans written by hand and in plants with a planted bottleneck."""

import random
from collections import Counter

import pytest

from tests.support.builders import DAY_SHIFT, MONDAY, job, scored, shop, step
from tests.support.solving import solved
from wattshop.model.parse import parse_problem
from wattshop.review.lateness.roots import late_jobs

BLOCKER = job("X", step("B", 6))
DOWN = {"unavailable": [{"start": 0, "end": 6}]}
BEHIND_X = "waited 6 h for machine B, behind job X"


def explained(problem, rows):
    (late,) = late_jobs(parse_problem(problem), scored(problem, *rows.split(", ")), ["J"])
    return late


# In each, job X keeps machine B for 6 h, though J does not wait for that itself.
CHAINS = {
    "tie": (
        shop(job("J", step(max_wait=0), step("B"), due=4), job("X", step("B", 8))),
        "X 1 B 0, J 1 A 6, J 2 B 8",
        ["J was held back 6 h on machine A, so that operation 2 could follow in time", f"J {BEHIND_X}"],
    ),
    "harmless delay": (
        shop(job("J", step(), step("B"), due=4), job("X", step("B", 8))),
        "X 1 B 0, J 1 A 6, J 2 B 8",
        ["J was put off by 6 h on machine A, ahead of operation 2", f"J {BEHIND_X}"],
    ),
    "assembly": (
        shop(job("J", after=["K"], due=4), job("K", step("B")), BLOCKER),
        "X 1 B 0, K 1 B 6, J 1 A 8",
        ["J waited 8 h for job K", "K spent 8 h at machine B, behind job X"],
    ),
    "stock": (
        shop(job("J", step(consumes={"x": 1}), due=4), job("K", step("B", produces={"x": 1})), BLOCKER)
        | {"items": [{"id": "x"}]},
        "X 1 B 0, K 1 B 6, J 1 A 8",
        ["J waited 8 h for 1 of item x from job K", "K spent 8 h at machine B, behind job X"],
    ),
    "silo": (
        shop(
            job("J", step(produces={"x": 1}), due=2),
            job("K", step("B", consumes={"x": 1})),
            job("X", step("B", 8)),
        )
        | {"items": [{"id": "x", "on_hand": 1, "capacity": 1}]},
        "X 1 B 0, K 1 B 8, J 1 A 6",
        ["J waited 6 h for job K to make room for 1 of item x", f"K {BEHIND_X}"],
    ),
    "load": (
        shop(job("J", due=2), job("K", step("B", 1), step()), BLOCKER, a={"batch_capacity": 2}),
        "X 1 B 0, K 1 B 6, K 2 A 7, J 1 A 7",
        [
            "J waited 7 h for job K, which shares its load on machine A",
            "K spent 7 h at machine B, behind job X",
        ],
    ),
    "queue": (
        shop(job("J", step(duration=9), due=9), job("K", step("B", 1), step(duration=1)), BLOCKER),
        "X 1 B 0, K 1 B 6, K 2 A 7, J 1 A 8",
        [
            "J waited 7 h while machine A stood ready for job K, which is ahead of it",
            "K spent 7 h at machine B, behind job X",
        ],
    ),
}


@pytest.mark.parametrize(("problem", "rows", "chain"), CHAINS.values(), ids=CHAINS)
def test_a_wait_is_followed_to_its_root(problem, rows, chain):
    late = explained(problem, rows)
    assert (late.root.name, late.root.machine, late.root.cause) == ("machine B", "B", "machine_busy")
    assert [link.message.partition(" of job ")[2].rstrip(".") for link in late.chain] == chain


EITHER = {"options": [{"machine": machine, "duration": 2} for machine in "AB"]}
CREW = [{"id": "crew", "capacity": 2, "unavailable": [{"start": 0, "end": 6, "amount": 1}]}]
BREAKDOWNS = {
    "at its machine": (shop(job("J", due=2), a=DOWN), "J 1 A 6", "A", 6),
    "at a part's": (
        shop(job("J", after=["K"], due=4), job("K", step("B")), b=DOWN),
        "K 1 B 6, J 1 A 8",
        "B",
        6,
    ),
    "though its material came just in time": (
        shop(job("J", step(consumes={"x": 1}), due=4), job("K", step("B", produces={"x": 1})), a=DOWN)
        | {"items": [{"id": "x"}]},
        "K 1 B 4, J 1 A 6",
        "A",
        6,
    ),
    "though its material came a little later": (
        shop(job("J", step(consumes={"x": 1}), due=4), job("K", step("B", produces={"x": 1})), a=DOWN)
        | {"items": [{"id": "x"}]},
        "K 1 B 6, J 1 A 8",
        "A",
        6,
    ),
    "before its release": (
        shop(job("J", release=7, due=9), job("K", step(duration=5)), a=DOWN),
        "K 1 A 6, J 1 A 11",
        "A",
        4,
    ),
    "at its other machine": (shop(job("J", EITHER, due=2), BLOCKER, a=DOWN), "X 1 B 0, J 1 B 6", "A", 6),
    "before this plan": (shop(job("J", due=2), a=DOWN, now=6), "J 1 A 6", "A", 6),
    "of one of a crew": (
        shop(job("J", step(needs={"crew": 2}), due=2), resources=CREW),
        "J 1 A 6",
        "crew",
        6,
    ),
}


@pytest.mark.parametrize(("problem", "rows", "owner", "hours"), BREAKDOWNS.values(), ids=BREAKDOWNS)
def test_a_breakdown_is_named(problem, rows, owner, hours):
    late = explained(problem, rows)
    (outage,) = late.breakdowns
    assert (outage.machine or outage.resource, outage.start, outage.end, outage.duration) == (
        owner,
        0,
        6,
        hours,
    )
    assert late.root.name.endswith(owner)
    assert "unavailable from 0 h to 6 h" in late.root.message


def test_a_breakdown_counts_only_the_hours_that_it_takes_from_the_shifts():
    calendar = {"shifts": DAY_SHIFT, "unavailable": [{"start": 0, "end": 34}]}
    late = explained(shop(job("J", due=10), a=calendar, start=MONDAY), "J 1 A 34")
    assert late.root.message == (
        "Machine A accounts for 34 h of waiting: 24 h off shift and 10 h unavailable "
        "from Mon 1 Mar 00:00 to Tue 2 Mar 10:00."
    )


def test_a_night_that_a_delayed_job_runs_into_is_not_the_root():
    problem = shop(
        job("J", step("B"), step(), due=12), job("X", step("B", 14)), a={"shifts": DAY_SHIFT}, start=MONDAY
    )
    assert explained(problem, "X 1 B 0, J 1 B 14, J 2 A 32").root.name == "machine B"


@pytest.mark.parametrize(
    ("dates", "cause"), [({"due": 1}, "route"), ({"release": 5, "latest_end": 4}, "release")]
)
def test_a_job_that_never_waits_has_no_chain(dates, cause):
    late = explained(shop(job("J", **dates)), f"J 1 A {dates.get('release', 0)}")
    assert (late.root.cause, late.chain) == (cause, [])


@pytest.mark.parametrize(("due", "root"), [(15, "machine A"), (12, "machine B")])
def test_a_short_breakdown_is_the_root_only_if_it_explains_all_the_lateness(due, root):
    down = {"unavailable": [{"start": 12, "end": 15}]}
    problem = shop(job("J", step("B"), step(), due=due), job("X", step("B", 10)), a=down)
    assert explained(problem, "X 1 B 0, J 1 B 10, J 2 A 15").root.name == root


def test_a_delay_that_nothing_forces_is_the_root():
    late = explained(shop(job("J", step(), step("B"), due=4)), "J 1 A 6, J 2 B 8")
    assert (late.root.cause, late.root.duration) == ("put_off", 6)


def plant(kind, seed):
    """Twelve orders pass three stages, of which one is short of something. With the name of that."""
    rng, stages = random.Random(seed), ["cut", "form", "pack"]
    slow = stages[seed % 3]
    machines = {name: {"id": name, "processing_kw": 10} for name in stages}
    routes = [{name: step(name, rng.randint(2, 4)) for name in stages} for _ in range(12)]
    problem, root = {"time_unit": "hour"}, f"machine {slow}"
    if kind in ("crew", "tool", "power"):
        machines |= {"spare": machines[slow] | {"id": "spare"}, "third": machines[slow] | {"id": "third"}}
    for route in routes:
        option = route[slow]["options"][0]
        option["duration"] *= 1 if kind in ("breakdown", "delivery") else 3
        if "spare" in machines:
            route[slow]["options"] = [
                option | {"machine": each, "kw": 100} for each in (slow, "spare", "third")
            ]
        if kind == "ties":
            route["cut"]["max_wait"] = route["form"]["max_wait"] = 1
        elif kind == "oven":
            option["duration"], machines[slow]["batch_capacity"] = 18, 2
        elif kind in ("crew", "tool"):
            route[slow]["needs"], root = {"R": 1}, f"{'tool' if kind == 'tool' else 'resource'} R"
            problem["resources"] = [{"id": "R", "capacity": 1, "tool": kind == "tool"}]
        elif kind == "power":
            problem["energy"], root = {"processing_limit_kw": 150}, "the processing limit"
        elif kind == "breakdown":
            machines[slow]["unavailable"] = [{"start": 10, "end": 70}]
        elif kind == "delivery":
            route[slow]["consumes"], root = {"x": 1}, "item x"
            problem["items"] = [{"id": "x", "on_hand": 3, "receipts": [{"at": 70, "quantity": 9}]}]
    jobs = [job(f"J{n}", *route.values(), due=55) for n, route in enumerate(routes)]
    if kind == "assembly":
        parts = [job(f"P{n}{name}", route[name]) for n, route in enumerate(routes) for name in stages[:2]]
        fits = [
            job(f"J{n}", each["pack"], due=55, after=[f"P{n}cut", f"P{n}form"])
            for n, each in enumerate(routes)
        ]
        jobs = parts + fits
    return problem | {"machines": list(machines.values()), "jobs": jobs}, root


def relieve(problem, root):
    """Of nothing but what the root names."""
    for machine in problem["machines"]:
        if machine["id"] == root.machine:
            machine.pop("unavailable", None)
    for each in (each for order in problem["jobs"] for each in order["operations"]):
        each.get("needs", {}).pop(root.resource, None)
        each.get("consumes", {}).pop(root.item, None)
        for option in each["options"]:
            option["duration"] /= 2 if option["machine"] == root.machine else 1
    if root.cause == "power_limit":
        del problem["energy"]


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(
    "kind", ["line", "ties", "oven", "assembly", "crew", "tool", "power", "breakdown", "delivery"]
)
def test_a_planted_bottleneck_is_found_and_relieving_it_helps(kind, seed):
    def best(problem):
        return solved(problem, objectives=["tardiness"], generations=3, threads=1).solutions[0]

    problem, planted = plant(kind, seed)
    plan = best(problem)
    late = late_jobs(parse_problem(problem), plan)
    assert Counter(each.root.name for each in late).most_common(1)[0][0] == late[0].root.name == planted
    relieve(problem, late[0].root)
    assert best(problem).values.tardiness < plan.values.tardiness / 3
