import pytest

from tests.support.builders import DAY_SHIFT, MONDAY, job, scored, shop, step, steps
from wattshop.model.faults import InputError
from wattshop.model.parse import parse, parse_problem
from wattshop.replan.events.apply import apply_events
from wattshop.replan.events.model import Events
from wattshop.replan.events.previous import Previous

EITHER = {"options": [{"machine": "A", "duration": 4}, {"machine": "B", "duration": 8}]}
PROBLEM = shop(job("J", EITHER, step("B"), due=9), job("K"))
PLAN = "J 1 A 0", "J 2 B 4", "K 1 A 4"


def replan(problem=PROBLEM, rows=PLAN, **events):
    new = apply_events(parse_problem(problem), scored(problem, *rows), parse(Events, events))
    return new.problem.model_dump(exclude_none=True), new.warnings


def facts(problem):
    return {
        f"{order['id']} {each['id']}": tuple(each["actual"].values())
        for order in problem["jobs"]
        for each in order["operations"]
        if "actual" in each
    }


def durations(operation):
    return [option["duration"] for option in operation["options"]]


def test_work_planned_to_start_before_now_is_actual():
    new, warnings = replan(now=4)
    assert (facts(new), new["now"], warnings) == ({"J 1": ("A", 0, 4)}, 4, [])


def test_a_setup_stays_once_it_has_begun():
    problem = shop(job("J", step("A", family="red")), a={"setups": [{"to_family": "red", "duration": 2}]})

    def first_step(now):
        return replan(problem, ["J 1 A 3"], now=now)[0]["jobs"][0]["operations"][0]

    assert not {"setup_begun", "actual"} & first_step(1).keys()
    assert first_step(2)["setup_begun"] == {"machine": "A", "start": 1}
    assert first_step(4)["actual"] == {"machine": "A", "start": 3, "end": 5, "setup_start": 1}


@pytest.mark.parametrize(
    ("report", "expected"),
    [
        ({"end": 2.5}, ("A", 0, 2.5)),
        ({"start": 1}, ("A", 1, 5)),
        ({"remaining": 4}, ("A", 0, 7)),
        ({"machine": "B"}, ("B", 0, 8)),
        ({"started": False}, None),
    ],
)
def test_a_report_overrides_the_plan(report, expected):
    new, _ = replan(now=3, progress=[{"job": "J", "operation": 1, **report}])
    assert facts(new).get("J 1") == expected


def test_work_that_is_still_running_keeps_its_successors_from_having_started():
    new, warnings = replan(now=5, progress=[{"job": "J", "operation": 1, "end": 6}])
    assert facts(new) == {"J 1": ("A", 0, 6)}
    assert ["is not done" in warnings[0], "machine A is still busy" in warnings[1]] == [True, True]


def test_a_breakdown_keeps_what_is_done_and_plans_the_remainder():
    new, warnings = replan(now=5, breakdowns=[{"machine": "A", "start": 3, "end": 9}])
    assert facts(new) == {"J 1 (part 1)": ("A", 0, 3)}
    done, remainder, _ = new["jobs"][0]["operations"]
    assert (durations(done), remainder["id"], durations(remainder)) == ([3], "1", [1, 2])
    assert new["machines"][0]["unavailable"] == [{"start": 3, "end": 9}]
    assert any("cut it off after 3 h; the remaining 1 h" in warning for warning in warnings)


def test_a_remainder_can_be_cut_again():
    first, _ = replan(now=1, breakdowns=[{"machine": "A", "end": 2}])
    second, _ = replan(
        first, ["J 1 A 2", "J 2 B 5", "K 1 A 5"], now=4, breakdowns=[{"machine": "A", "end": 6}]
    )
    assert facts(second) == {"J 1 (part 1)": ("A", 0, 1), "J 1 (part 2)": ("A", 2, 4)}
    assert durations(second["jobs"][0]["operations"][2]) == [1, 2]


def test_only_open_time_counts_as_done():
    problem = shop(job("J", step(duration=10, resumable=True)), a={"shifts": DAY_SHIFT}, start=MONDAY)
    new, _ = replan(problem, ["J 1 A 12"], now=20, breakdowns=[{"machine": "A", "end": "2027-03-02T12:00"}])
    assert facts(new) == {"J 1 (part 1)": ("A", "2027-03-01T12:00:00+01:00", "2027-03-01T16:00:00+01:00")}
    assert durations(new["jobs"][0]["operations"][1]) == [6]


def test_an_absent_resource_cuts_work_off_too():
    problem = shop(job("J", step(needs={"crew": 1})), resources=[{"id": "crew", "capacity": 1}])
    new, _ = replan(problem, ["J 1 A 0"], now=1, breakdowns=[{"resource": "crew", "end": 8}])
    assert facts(new) == {"J 1 (part 1)": ("A", 0, 1)}
    assert new["resources"][0]["unavailable"] == [{"start": 1, "end": 8}]


def test_work_reported_as_finished_is_not_cut():
    report, down = {"job": "J", "operation": 1, "end": 4}, {"machine": "A", "start": 1, "end": 2}
    assert facts(replan(now=4, progress=[report], breakdowns=[down])[0]) == {"J 1": ("A", 0, 4)}


def test_an_overtaken_pin_is_released_with_those_that_follow_it():
    def pin(machine, start):
        return step(machine, pinned={"machine": machine, "start": start})

    problem = shop(job("J", pin("A", 4), pin("B", 8)), job("K", pin("B", 2)))
    new, warnings = replan(problem, [], now=1, breakdowns=[{"machine": "A", "end": 5}])
    assert [["pinned" in each for each in order["operations"]] for order in new["jobs"]] == [
        [False, False],
        [True],
    ]
    assert [warning.endswith("its pin is released") for warning in warnings] == [True, True]


def test_orders_come_go_and_change():
    problem = shop(*PROBLEM["jobs"], job("L", after=["J", "K"], due=20))
    events = {
        "rush_jobs": [job("R", after=["L"])],
        "cancelled_jobs": ["J", "K"],
        "due_dates": [{"job": "L", "due": 7}],
    }
    new, warnings = replan(problem, [*PLAN, "L 1 A 6"], now=1, **events)
    summary = [(j["id"], len(j["operations"]), j["release"], j.get("due"), j["after"]) for j in new["jobs"]]
    assert summary == [("J", 1, 0, None, []), ("L", 1, 0, 7, []), ("R", 1, 1, None, ["L"])]
    assert warnings == ["job L: no longer waits for the cancelled job J, K"]


def test_new_prices_take_over_from_their_first_step():
    problem = PROBLEM | {"energy": {"price": steps((0, 1), (2, 2), (4, 3), (9, 4))}}
    assert replan(problem, now=1, price=steps((4, 8)))[0]["energy"]["price"] == steps((0, 1), (2, 2), (4, 8))


@pytest.mark.parametrize(
    ("events", "pointer", "words"),
    [
        ({"now": -1}, "/now", "must not be before"),
        ({"breakdowns": [{"machine": "a", "end": 5}]}, "/breakdowns/0/machine", "did you mean 'A'?"),
        ({"breakdowns": [{"machine": "A", "end": 1}]}, "/breakdowns/0/end", "after the breakdown's start"),
        ({"progress": [{"job": "J", "operation": 7}]}, "/progress/0/operation", "'7' is not defined"),
        ({"progress": [{"job": "K", "operation": 1}]}, "/progress/0/start", "is needed"),
        ({"progress": [{"job": "K", "operation": 1, "start": 2}]}, "/progress/0/start", "is after now"),
        (
            {
                "progress": [
                    {"job": "J", "operation": 1, "started": False},
                    {"job": "J", "operation": 2, "start": 0},
                ]
            },
            "/progress/1",
            "report when operation 1 before it ran",
        ),
        ({"rush_jobs": [job("K")]}, "/rush_jobs/0/id", "is taken"),
        ({"rush_jobs": [job("R", step("C"))]}, "/rush_jobs/0/operations/0/options/0/machine", "not defined"),
        ({"cancelled_jobs": ["X"]}, "/cancelled_jobs/0", "not defined"),
        ({"now": 0, "cancelled_jobs": ["J", "K"]}, "/cancelled_jobs", "nothing to plan"),
        ({"price": steps((3, 1))}, "/price", "starts late"),
    ],
)
def test_faulty_events_are_named_with_their_place(events, pointer, words):
    with pytest.raises(InputError) as caught:
        replan(**{"now": 1, **events})
    (fault,) = caught.value.faults
    assert fault.pointer == pointer
    assert words in fault.message


@pytest.mark.parametrize(("start", "moves", "changes"), [(4, 0, 0), (4.25, 1, 0), (4.26, 1, 1)])
def test_a_shift_of_over_15_minutes_is_a_change(start, moves, changes):
    new = scored(PROBLEM, *PLAN[:2], f"K 1 A {start}")
    Previous(scored(PROBLEM, *PLAN).operations).compare(new, 3_600_000)
    assert [(move.job, move.from_start, move.to_start) for move in new.moved] == [("K", 4, start)] * moves
    assert new.changes == changes


def test_the_remainder_of_an_overrun_still_fits_a_shift():
    problem = shop(job("J", step(duration=8)), a={"shifts": DAY_SHIFT}, start=MONDAY)
    report = {"job": "J", "operation": 1, "end": 24}
    new, _ = replan(problem, ["J 1 A 8"], now=12, progress=[report], breakdowns=[{"machine": "A", "end": 30}])
    assert [durations(each) for each in new["jobs"][0]["operations"]] == [[2], [6]]
