import pytest

from tests.support.builders import job, scored, shop, step, steps
from wattshop import Events, InputError, PromiseRequest, Settings, promise, reschedule
from wattshop.model.parse import parse, parse_problem

ENERGY = {"price": steps((0, 0.5)), "carbon": steps((0, 0.2))}


def answer(problem, rows, *jobs, **fields):
    request = parse(PromiseRequest, {"jobs": list(jobs), **fields})
    return promise(parse_problem(problem), scored(problem, *rows), request)


@pytest.mark.parametrize(("due", "completion", "changes"), [(4, 6, 0), (2, 6, 0), (6, 2, 1)])
def test_a_new_job_goes_first_only_if_the_other_stays_on_time(due, completion, changes):
    promised = answer(shop(job("J", step(duration=4), due=due)), ["J 1 A 0"], job("N"))
    assert (promised.jobs[0].completion, promised.changes) == (completion, changes)


def test_it_adds_its_own_energy_less_the_idling_that_it_fills():
    problem = shop(job("J", due=2), job("K", due=8), energy=ENERGY)
    promised = answer(problem, ["J 1 A 0", "K 1 A 6"], job("N"), now=1)
    assert [(row.start, row.end) for row in promised.operations] == [(2, 4)]
    assert promised.added.model_dump() == pytest.approx({"energy_kwh": 16, "cost": 8, "carbon_kg": 3.2})


def test_the_job_that_is_due_first_is_served_first():
    promised = answer(shop(job("J", step("B"))), ["J 1 B 0"], job("M", due=9), job("N", due=3))
    assert [(each.job, each.completion) for each in promised.jobs] == [("M", 4), ("N", 2)]


@pytest.mark.parametrize(("duration", "completion"), [(2, 2), (5, 7)])
def test_a_new_job_joins_a_load_only_if_that_keeps_the_others_on_time(duration, completion):
    problem = shop(job("J", due=2), a={"batch_capacity": 2})
    assert answer(problem, ["J 1 A 0"], job("N", step(duration=duration))).jobs[0].completion == completion


def test_a_step_that_must_follow_running_work_in_time_is_not_pushed():
    problem = shop(job("J", step(max_wait=0), step()))
    assert answer(problem, ["J 1 A 0", "J 2 A 2"], job("N"), now=1).jobs[0].completion == 6


def test_a_load_stays_whole_though_only_its_last_member_covers_the_others():
    def member(name, **option):
        return job(name, {"options": [{"machine": "A", "duration": 2, **option}]}, due=3)

    members = member("J", kw=9), member("K", kw=1, setup=1), member("L", kw=9, setup=1)
    problem = shop(*members, a={"batch_capacity": 3})
    assert answer(problem, ["J 1 A 1", "K 1 A 1", "L 1 A 1"], job("N", step("B"))).changes == 0


def test_a_fault_points_into_the_request():
    with pytest.raises(InputError, match="not defined") as caught:
        answer(shop(), ["J 1 A 0"], job("N", step("C")))
    assert caught.value.faults[0].pointer == "/jobs/0/operations/0/options/0/machine"


def test_it_answers_for_each_lot_of_a_new_job():
    new = job("N", {"options": [{"machine": "B", "duration_per_unit": 1}]}, quantity=5, lot_size=3)
    promised = answer(shop(), ["J 1 A 0"], new)
    assert [(each.job, each.order, each.quantity) for each in promised.jobs] == [
        ("N/1", "N", 3),
        ("N/2", "N", 2),
    ]
    assert (max(each.completion for each in promised.jobs), len(promised.operations)) == (5, 2)
    assert promised.purchases is None


@pytest.mark.parametrize(("now", "needed_at"), [(0, 4), (3, 7)])
def test_it_says_what_must_be_bought_beyond_the_plans_own_purchases(now, needed_at):
    problem = shop(job("J", step(consumes={"steel": 5}), due=6), items=[{"id": "steel", "lead_time": 4}])
    promised = answer(problem, ["J 1 A 4"], job("N", step("B", consumes={"steel": 3})), now=now)
    assert [(each.quantity, each.needed_at, each.order_by) for each in promised.purchases] == [
        (3, needed_at, now)
    ]
    assert (promised.jobs[0].completion, promised.changes) == (needed_at + 2, 0)


def test_it_does_not_take_the_stock_that_keeps_another_job_on_time():
    steel = {"id": "steel", "on_hand": 5, "receipts": [{"at": 10, "quantity": 5}]}
    problem = shop(job("J", step(consumes={"steel": 5}), due=6), items=[steel])
    promised = answer(problem, ["J 1 A 4"], job("N", step("B", consumes={"steel": 5})))
    assert (promised.jobs[0].completion, promised.purchases) == (12, [])
    with pytest.raises(InputError, match="short by 1") as caught:
        answer(problem, ["J 1 A 4"], job("N", step("B", consumes={"steel": 6})))
    assert caught.value.faults[0].pointer == "/jobs/0"


def test_its_cost_comes_in_parts_that_add_up():
    """N and its setup push K, with a new setup, into dearer hours, and the building is lit for longer."""
    problem = shop(
        job("K", step(family="red"), due=20),
        a={
            "initial_family": "red",
            "setups": [{"to_family": each, "duration": 1} for each in ("red", "blue")],
        }
        | {"setup_kw": 4, "cost_per_hour": 7},
        energy={"price": steps((0, 1), (4, 2), (99, 2)), "facility_kw": 3, "demand_charge": {"per_kw": 5}},
    )
    new = job("N", {"options": [{"machine": "A", "duration": 2, "kw": 12}], "family": "blue"})
    promised = answer(problem, ["K 1 A 0"], new)
    assert promised.cost_parts.model_dump() == pytest.approx(
        {"own_work": 24, "setups": 8, "idling": 18, "peak": 10, "wages": 28, "other_work": 20}
    )
    assert promised.added.cost == pytest.approx(108)


def test_a_new_job_pays_its_share_of_a_load_that_it_joins():
    problem = shop(job("J", step(batch_size=3), due=2), a={"batch_capacity": 4}, energy=ENERGY)
    parts = answer(problem, ["J 1 A 0"], job("N")).cost_parts
    assert (parts.own_work, parts.other_work) == (2.5, -2.5)


NIGHT_RATE = {"price": steps((0, 1), (10, 0.5), (14, 1), (30, 0.1), (40, 1))}


@pytest.mark.parametrize(
    ("dates", "completion", "cost"),
    [({}, 32, 1), ({"due": 20}, 12, 5), ({"due": 3}, 32, 1), ({"latest_end": 13}, 12, 5)],
)
def test_a_cheaper_date_is_offered_and_a_replan_yields_it(dates, completion, cost):
    problem = shop(job("J", due=2), energy=NIGHT_RATE)
    promised = answer(problem, ["J 1 A 0"], job("N", step("B"), **dates))
    assert (promised.jobs[0].completion, promised.added.cost) == (2, 10)
    assert (promised.cheaper.jobs[0].completion, promised.cheaper.added.cost) == (
        completion,
        pytest.approx(cost),
    )
    for date in (promised, promised.cheaper):
        old, events = scored(problem, "J 1 A 0"), parse(Events, date.accept)
        result = reschedule(
            parse_problem(problem), old, events, Settings(generations=3, seed=1, threads=1)
        ).result
        new = result.solutions[result.chosen]
        assert new.jobs[1].completion == date.jobs[0].completion
        assert new.values.cost - old.values.cost == pytest.approx(date.added.cost)


@pytest.mark.parametrize(
    "fields",
    [
        {"energy": ENERGY},
        {"energy": NIGHT_RATE, "horizon": 10},
        {"energy": {"price": steps((0, 1), (3, 1), (3.01, 0.1))}},  # which is known for a minute
    ],
)
def test_no_cheaper_date_is_made_up(fields):
    assert answer(shop(job("J", due=2), **fields), ["J 1 A 0"], job("N", step("B"))).cheaper is None


def accepted(problem, rows, body, **settings):
    settings = Settings(**{"generations": 10, "seed": 1, "threads": 1} | settings)
    result = reschedule(parse_problem(problem), scored(problem, *rows), parse(Events, body), settings).result
    return result.solutions[result.chosen], result.warnings


def test_it_names_no_peak_that_the_date_does_not_need():
    """N's first step could run beside J at once, but its second must wait for K anyway."""
    problem = shop(
        job("J", due=2),
        job("K", {"options": [{"machine": "A", "duration": 4, "kw": 0}]}, due=6),
        energy=ENERGY | {"demand_charge": {"per_kw": 50}},
    )
    rows = ["J 1 A 0", "K 1 A 2"]
    promised = answer(problem, rows, job("N", step("B"), step()))
    assert (promised.jobs[0].completion, promised.cost_parts.peak) == (8, 0)
    new, _ = accepted(problem, rows, promised.accept, generations=0)
    assert new.values.cost - scored(problem, *rows).values.cost == pytest.approx(promised.added.cost)


def test_it_is_made_on_the_plan_that_the_pending_news_leaves():
    problem, rows = shop(job("J", due=2), energy=ENERGY), ["J 1 A 0"]
    events = {"now": 0, "breakdowns": [{"machine": "B", "end": 5}], "rush_jobs": [job("R", step("B"), due=7)]}
    promised = answer(problem, rows, job("N", step("B")), events=events, now=0)
    assert (promised.jobs[0].completion, promised.changes, promised.cost_parts.own_work) == (9, 0, 5)
    new, _ = accepted(problem, rows, promised.accept)
    assert [(each.job, each.completion) for each in new.jobs] == [("J", 2), ("R", 7), ("N", 9)]


@pytest.mark.parametrize(
    ("events", "fields", "pointer", "code"),
    [
        ({}, {"now": 2}, "/now", "conflict"),
        ({"cancelled_jobs": ["X"]}, {}, "/events/cancelled_jobs/0", "undefined"),
        ({"rush_jobs": [job("J")]}, {}, "/events/rush_jobs/0/id", "duplicate"),
        ({"rush_jobs": [job("N")]}, {}, "/jobs/0/id", "duplicate"),
    ],
)
def test_a_fault_points_at_the_news_or_at_the_jobs(events, fields, pointer, code):
    with pytest.raises(InputError) as caught:
        answer(shop(), ["J 1 A 0"], job("N"), events={"now": 1} | events, **fields)
    assert [(each.pointer, each.code) for each in caught.value.faults] == [(pointer, code)]


def test_a_promised_date_is_not_given_up_for_the_deadlines_of_others():
    """J and K would gain 4 hours in all, and N lose 2."""
    problem = shop(job("J", step(duration=1), latest_end=1), job("K", step(duration=1), latest_end=2))
    places = [("N", 0, 2), ("J", 2, 3), ("K", 3, 4)]
    promised = [{"job": n, "operation": "1", "machine": "A", "start": a, "end": b} for n, a, b in places]
    body = {"now": 0, "rush_jobs": [job("N", latest_end=2)]}
    for given, end in (({}, 4), ({"promised": promised}, 2)):
        assert accepted(problem, ["J 1 A 0", "K 1 A 1"], body | given)[0].jobs[2].completion == end


def test_an_accept_that_news_has_overtaken_is_warned_of():
    problem, rows = shop(job("J", due=9)), ["J 1 A 0"]
    body = answer(problem, rows, job("N", step("B"))).accept | {"breakdowns": [{"machine": "B", "end": 1}]}
    new, warnings = accepted(problem, rows, body)
    assert new.jobs[1].completion == 3
    assert any("the promised plan no longer fits" in each for each in warnings)
    body["promised"][0]["end"] = 1e15
    with pytest.raises(InputError) as caught:
        accepted(problem, rows, body)
    assert caught.value.faults[0].pointer == "/promised/0/end"
