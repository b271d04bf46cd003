import pytest

from tests.support.builders import job, shop, step, steps
from tests.support.solving import solved
from wattshop.choice import selection
from wattshop.choice.bidding import competitive_intensities
from wattshop.choice.policy import are_mostly_dated
from wattshop.choice.selection import Choice
from wattshop.model.faults import InputError
from wattshop.model.parse import parse, parse_problem
from wattshop.model.result import SolutionSummary, Values
from wattshop.shop.clock import HOUR
from wattshop.shop.resolve import resolve
from wattshop.shop.types import Plan

OBJECTIVES = ["makespan", "tardiness", "energy_kwh"]
POINTS = [(10, 0, 100), (11, 0, 90), (12, 1, 55), (16, 6, 52), (20, 10, 50)]


def choose(summaries, objectives, choice, has_dates=True):
    return selection.choose(summaries, objectives, choice, "hour", has_dates=has_dates)


def front(intensities=(0.5,) * 5, points=POINTS):
    return [
        SolutionSummary.model_construct(
            values=Values(**dict(zip(OBJECTIVES, point, strict=True)), cost=point[2]),
            late_jobs=point[1],
            peak_kw=0,
            competitive_intensity=intensity,
        )
        for point, intensity in zip(points, intensities, strict=True)
    ]


@pytest.mark.parametrize(
    ("choice", "index"),
    [
        ({"index": 3}, 3),
        ({"weights": {"energy_kwh": 1}}, 4),
        ({"weights": {"makespan": 1, "energy_kwh": 1}}, 2),
        ({"weights": {"energy_kwh": 1}, "bounds": {"late_jobs": 0}}, 1),
        ({"weights": {"tardiness": 1}}, 1),  # ties with 0, which is worse on the whole
        ({"bounds": {"makespan": 10}}, 0),
    ],
)
def test_choosing(choice, index):
    assert choose(front(), OBJECTIVES, parse(Choice, choice))[0] == index


@pytest.mark.parametrize(
    ("choice", "words"),
    [
        ({"index": 5}, "at most 4"),
        ({"index": 0, "bounds": {}}, "together with `index`"),
        ({"weights": {"carbon_kg": 1}}, "to have `energy.carbon`"),
        ({"weights": {}}, "above 0"),
        ({"bounds": {"tardiness": 0, "energy_kwh": 60}}, "has `energy_kwh` at most 60; the least is 90"),
    ],
)
def test_a_choice_that_nothing_fits_says_why(choice, words):
    with pytest.raises(InputError, match=words):
        choose(front(), OBJECTIVES, parse(Choice, choice))


def test_the_weights_choose_only_among_the_strongest_bidders():
    assert choose(front(), OBJECTIVES, Choice())[0] == 2
    index, why = choose(front([0.9, 0.8, 0.1, 0.2, 0.7]), OBJECTIVES, Choice())
    assert index == 1
    assert (
        why == "Of the 5 plans found, this one best balances finish time, weighted lateness and energy use."
    )


def test_bids_are_scaled_for_each_operation():
    either = {"options": [{"machine": "A", "duration": 2}, {"machine": "B", "duration": 2}]}
    resolved = resolve(parse_problem(shop(job("J"), job("K", either))))
    apart = Plan([0, 1], [0, 0], [2 * HOUR, 2 * HOUR], {})
    together = Plan([0, 0], [0, 3 * HOUR], [2 * HOUR, 5 * HOUR], {})
    # Of the six figures, `together` loses on both machine loads, and on K's energy and idle time.
    assert competitive_intensities(resolved, [apart, together]) == pytest.approx([1, 1 - 4 / 6])


@pytest.mark.parametrize(("energy_when_late", "index"), [(658, 0), (600, 1)])
def test_a_trifling_saving_does_not_buy_lateness(energy_when_late, index):
    solutions = front((0.5, 0.5), [(100, 0, 660), (100, 995, energy_when_late)])
    assert choose(solutions, OBJECTIVES, Choice())[0] == index


@pytest.mark.parametrize(("tardiness", "index"), [(1020, 1), (1021, 0)])
def test_due_dates_first_counts_only_plans_within_2_percent_of_the_least_tardiness(tardiness, index):
    solutions = front((0.5, 0.5), [(200, 1000, 900), (100, tardiness, 600)])
    assert choose(solutions, OBJECTIVES, Choice(choose="due_dates_first"))[0] == index


WITH_COST = ["makespan", "tardiness", "cost"]
ON_TIME = [(10, 0, 100), (11, 0, 91), (80, 0, 90), (12, 1, 55), (20, 10, 50)]


@pytest.mark.parametrize(
    ("objectives", "has_dates", "index"), [(WITH_COST, True, 2), (WITH_COST, False, 1), (OBJECTIVES, True, 1)]
)
def test_due_dates_first_takes_the_cheapest_if_cost_counts_and_most_jobs_have_a_date(
    objectives, has_dates, index
):
    assert choose(front(points=ON_TIME), objectives, Choice(choose="due_dates_first"), has_dates)[0] == index


def test_the_lots_of_a_job_count_once_among_the_jobs_with_a_date():
    dated = (job(name, step("B", 1), due=30) for name in "JK")
    prices = {"price": steps((0, 9), (10, 1), (20, 9))}
    problem = shop(*dated, job("stock", step(duration=1), quantity=5, lot_size=1), energy=prices)
    result = solved(problem, generations=40)
    plan = result.solutions[result.chosen]
    assert plan.values.cost == min(each.values.cost for each in result.solutions if not each.late_jobs)
    assert [each.lot_of for each in plan.jobs] == [None, None, *["stock"] * 5]
    assert are_mostly_dated(plan.jobs)


@pytest.mark.parametrize(
    ("choice", "why"),
    [
        (
            {"choose": "due_dates_first"},
            "Of the 3 plans found with no late job, this one is the cheapest. "
            "The fastest of them finishes 2.92 days sooner, but costs 10 more.",
        ),
        (
            {"weights": {"cost": 1}, "bounds": {"makespan": 12}},
            "Of the 3 plans found within your limits (finish time at most 12 hours), "
            "this one has the lowest cost.",
        ),
        (
            {"weights": {"cost": 2, "makespan": 0.5}},
            "Of the 5 plans found, "
            "this one is the best by your weights of 2 for cost and 0.5 for finish time.",
        ),
        ({"index": 1}, "You picked this plan."),
    ],
)
def test_the_reason_is_in_a_planners_words(choice, why):
    assert choose(front(points=ON_TIME), WITH_COST, parse(Choice, choice))[1] == why
