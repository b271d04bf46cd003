"""What each shift is to do."""

import csv
import io
from datetime import date, datetime
from xml.etree import ElementTree

import pytest

from tests.solver.formats.reading import opened
from tests.support.builders import DAY_SHIFT, MONDAY, items, job, judge, scored, shop, step, steps, works
from tests.support.plain_plans import NoPlanError, plain_plan
from tests.support.random_problems import random_problem
from wattshop.evaluator.report import report
from wattshop.evaluator.rows import plan_of
from wattshop.evaluator.timeline import Timeline
from wattshop.evaluator.usage import capacities
from wattshop.evaluator.violations import violations
from wattshop.formats.schedules.gantt import gantt_svg
from wattshop.formats.schedules.shift_files import SHIFT_WRITERS
from wattshop.formats.schedules.workbook import schedule_workbook
from wattshop.model.faults import InputError
from wattshop.model.parse import parse, parse_problem
from wattshop.model.shifts import ShiftChoice
from wattshop.replan.events.model import Events
from wattshop.replan.replanning import replanned
from wattshop.review.shifts.lists import PlanInShifts, shift_lists
from wattshop.review.shifts.parts import parts_of
from wattshop.shop.calendar import length
from wattshop.shop.resolve import resolve

THREE_SHIFTS = "06:00,14:00,22:00"
# With these, the plan would break a rule if the machine began its next work.
BINDING = {"earlier_step", "release", "material", "load", "tool", "people", "power_limit", "closing", "cold"}
BINDING |= {"max_wait", "pinned"}


def listed(problem, *rows, **choice):
    return shift_lists(parse_problem(problem), scored(problem, *rows), ShiftChoice(**choice))


def lines(problem, *rows, **choice):
    (only,) = listed(problem, *rows, **choice).lists
    return [(entry.start_text, entry.end_text, entry.task, entry.note) for entry in only.entries]


def test_a_list_has_the_work_with_its_part_tool_and_heat():
    problem = works() | {"start": MONDAY}
    rows = ("cast/1 1 A 2", "cast/2 1 A 3", "cast/3 1 A 4", "fit 1 B 5")
    assert lines(problem, *rows, name="A") == [
        ("00:00", "01:00", "Heat up", "To be hot at 01:00"),
        ("01:00", "02:00", "Set up", "Mount die"),
        ("02:00", "03:00", "Run", None),
        ("03:00", "04:00", "Run", None),
        ("04:00", "05:00", "Run", None),
        ("05:00", None, "Switch off", None),
        ("05:00", "24:00", "Off", "No work is left for it in this plan"),
    ]
    run = listed(problem, *rows).lists[0].entries[2]
    assert (run.order, run.job, run.part, run.quantity, run.tools) == ("cast", "cast/1", "part", 1, ["die"])


def test_a_night_shift_has_what_is_carried_over_and_is_longer_when_clocks_go_back():
    clock = {"start": "2027-10-30T20:00", "timezone": "Europe/Berlin"}
    problem = shop(job("J", step("A", 6.5), step("A", 5)), a={"idle_kw": 0}, **clock)
    choice = {"date": "2027-10-30", "shift": "22:00", "shift_starts": THREE_SHIFTS, "name": "A"}
    assert lines(problem, "J 1 A 0", "J 2 A 6.5", **choice) == [
        ("20:00", "02:30 CEST", "Run", "Carried over from an earlier shift, with 4 h 30 min in this one"),
        (
            "02:30 CEST",
            "Sun 31 Oct 06:30",
            "Run",
            "Carried over into a later shift, with 4 h 30 min in this one",
        ),
    ]
    (own,) = listed(problem, "J 1 A 0", "J 2 A 6.5", **choice).lists
    assert own.heading == "Sat 30 Oct 2027, 22:00 to 06:00 (9 h, since the clocks change)"


def test_shifts_change_when_most_of_the_plant_does():
    early, late = {"start": "06:00", "end": "14:00"}, {"start": "14:00", "end": "22:00"}
    people = [{"id": "inspector", "capacity": 1, "shifts": DAY_SHIFT}]
    problem = shop(a={"shifts": [early, late]}, b={"shifts": [early, late]}, resources=people, start=MONDAY)
    found = listed(problem, "J 1 A 6")
    assert (found.shift_starts, found.date) == (["06:00", "14:00", "22:00"], "2027-03-01")
    assert {own.shift for own in found.lists} == {1, 2}


def test_without_a_start_days_are_numbered():
    found = listed(shop(), "J 1 A 31", date="2", shift="1", shift_starts=THREE_SHIFTS, name="A")
    assert [(own.heading, own.start, own.end) for own in found.lists] == [("Day 2, 06:00 to 14:00", 30, 38)]
    assert found.notes == ["The problem has no start, so time 0 counts as 00:00 on day 1."]


def test_the_shift_before_is_told_when_a_cold_furnace_is_heated_up():
    problem = shop(a={"warm_up": {"duration": 3, "kw": 5}, "shifts": DAY_SHIFT}, start=MONDAY)
    assert lines(problem, "J 1 A 32", date="2027-03-01", shift="1", name="A")[-1][-1].endswith(
        "Heat up from Tue 2 Mar 05:00"
    )


def test_people_and_work_centres_have_their_lists():
    people = [{"id": "Ann", "capacity": 1}, {"id": "crew", "capacity": 3}]
    work = {"options": [{"machine": "A", "duration": 2, "setup": 1}], "needs": {"crew": 2}}
    cell = {"work_centre": "cell", "idle_kw": 0}
    problem = shop(job("J", work, step("B")), a=cell | {"setup_needs": {"Ann": 1}}, b=cell, resources=people)

    def tasks(by):
        found = listed(problem, "J 1 A 1", "J 2 B 3", by=by).lists
        return {own.name: [(e.machine, e.kind, e.people) for e in own.entries if e.job] for own in found}

    setup, run = ("A", "setup", {"Ann": 1}), ("A", "work", {"crew": 2})
    assert tasks("person") == {"Ann": [setup], "crew": [run]}
    assert tasks("work_centre") == {"cell": [setup, run, ("B", "work", None)]}


OTHER = job("K", step("B", 4, needs={"x": 1}))
SOLAR = {"price": steps((0, 0.3)), "generation_kw": steps((0, 0), (4, 50))}


@pytest.mark.parametrize(
    ("problem", "others", "cause", "words"),
    [
        (shop(job("J", release=4)), [], "release", "job J, which is released at 04:00"),
        (
            shop(job("J", after=["K"]), job("K", step("B", 4))),
            ["K 1 B 0"],
            "earlier_step",
            "job K, which job J comes after, at 04:00",
        ),
        (
            shop(
                job("J", step(consumes={"zinc": 1})),
                items=items(zinc={"receipts": [{"at": 4, "quantity": 1}]}),
            ),
            [],
            "material",
            "a delivery of item zinc",
        ),
        (
            shop(job("J", step(needs={"x": 1})), OTHER, resources=[{"id": "x", "tool": True}]),
            ["K 1 B 0"],
            "tool",
            "tool x, which job K has on B until 04:00",
        ),
        (
            shop(job("J", step(needs={"x": 1})), OTHER, resources=[{"id": "x", "capacity": 1}]),
            ["K 1 B 0"],
            "people",
            "Waits for x",
        ),
        (
            shop(job("J"), job("K", release=4), a={"batch_capacity": 2}),
            ["K 1 A 4"],
            "load",
            "the rest of its load: job K",
        ),
        (
            shop(job("J"), job("K", step("B", 4)), energy={"processing_limit_kw": 12}),
            ["K 1 B 0"],
            "power_limit",
            "job J draws 10 kW",
        ),
        (shop(a={"unavailable": [{"start": 1, "end": 4}]}), [], "closing", "job J takes 2 h"),
        (shop(job("J", step(max_wait=0), step("B"))), ["J 2 B 6"], "max_wait", "Holds job J back"),
        (
            shop(energy={"price": steps((0, 0.3), (4, 0.1))}),
            [],
            "cheaper_hours",
            "would pay 0.300 per kWh from 00:00, and pays 0.100 from 04:00",
        ),
        (shop(energy=SOLAR), [], "cheaper_hours", "Waits for own generation"),
        (shop(a={"cost_per_hour": steps((0, 9), (4, 5))}), [], "cheaper_hours", "lower hourly rates"),
        (shop(energy={"carbon": steps((0, 0.4), (4, 0.2))}), [], "cleaner_hours", "would emit 400 g"),
        (
            shop(job("J"), job("K", step("B", 4)), energy={"demand_charge": {"per_kw": 9}}),
            ["K 1 B 0"],
            "demand_peak",
            "leaves it at 10 kW",
        ),
        (shop(job("J"), job("K", release=6)), ["K 1 A 6"], "less_idling", "so as not to idle"),
        # The later price is lower, but the roof would have powered it for nothing.
        (
            shop(energy={"price": steps((0, 0.3), (4, 0.1)), "generation_kw": steps((0, 50), (4, 0))}),
            [],
            "planned",
            "Next is job J, at 04:00",
        ),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_why_a_machine_stands_idle(problem, others, cause, words):
    entries = listed(problem, "J 1 A 4", *others, name="A").lists[0].entries
    (wait,) = (entry for entry in entries if entry.kind == "idle" and entry.start < 4)
    assert (wait.cause, wait.start) == (cause, 0)
    assert words in wait.note


def check_lists(problem, solution):
    """Each minute of work is on exactly one list, and each rule that is blamed would be broken."""
    resolved, plan = resolve(problem), PlanInShifts(problem, solution, THREE_SHIFTS)
    timeline, ms = Timeline(resolved, plan_of(resolved, solution.operations)), resolved.clock.ms
    periods = list(plan.shifts.between(plan.first_day, plan.last_day))
    machines, listed_work = [machine.id for machine in resolved.machines], {}
    for own in plan.lists(periods, "machine"):
        for entry in own.entries:
            if entry.kind == "work":
                listed_work.setdefault((entry.job, entry.operation), []).append((ms(own.start), ms(own.end)))
            elif entry.cause in BINDING:
                for moment in {ms(entry.start), (ms(entry.start) + ms(entry.end)) // 2, ms(entry.end) - 1}:
                    assert breaks_a_rule(timeline, solution, machines.index(own.name), moment), (
                        entry,
                        moment,
                    )
    for index, row in enumerate(solution.operations):
        shifts = listed_work.get((row.job, row.operation), [])
        inside = [
            (max(a, c), min(b, d)) for a, b in timeline.work(index) for c, d in shifts if a < d and c < b
        ]
        assert length(inside) == length(timeline.work(index))
        assert shifts or row.fixed == "actual"


def breaks_a_rule(timeline, solution, machine, moment):
    """Whether the machine's next work could not begin then, with its setup."""
    resolved, own = timeline.shop, timeline.machines[machine]
    index = next(each for each in own.queue if timeline.start[each] > moment)
    members, start = timeline.members(index), moment
    if index in own.changeovers and moment < timeline.taken_at(index):
        hours = timeline.hours(machine, resolved.machines[machine].setup_needs)
        if not hours.length(moment, moment + 1):
            return True
        start = hours.forward(moment, length(own.changeovers[index].spans))
    duration, plan = length(timeline.work(index)), plan_of(resolved, solution.operations)
    pauses = resolved.pauses(resolved.operations[index], machine)
    end = (
        timeline.hours(machine, timeline.needs[index]).forward(start, duration)
        if pauses
        else start + duration
    )
    for member in members:
        plan.start[member], plan.end[member] = start, end
    moved = Timeline(resolved, plan)
    return bool(violations(moved, capacities(moved)))


@pytest.mark.parametrize("seed", [*range(30), 489])
def test_all_work_is_listed_and_no_rule_is_blamed_wrongly(seed):
    problem = parse_problem(random_problem(seed, physical=bool(seed % 2)))
    try:
        solution, _ = report(resolved := resolve(problem), plain_plan(resolved, seed))
    except NoPlanError:
        pytest.skip("trial and error found no plan")
    check_lists(problem, solution)


def test_after_a_replan_a_job_keeps_its_part_and_has_the_units_that_are_left():
    route = [{"id": name, "options": [{"machine": name, "duration_per_unit": 1}]} for name in "AB"]
    given = shop(
        {"id": "J", "product": "gear", "quantity": 10}, products=[{"id": "gear", "operations": route}]
    )
    news = {"now": 4, "progress": [{"job": "J", "operation": "A", "done_quantity": 4, "paused": True}]}
    problem = replanned(
        parse_problem(given), scored(given, "J A A 0", "J B B 10"), parse(Events, news)
    ).problem
    assert parts_of(problem, resolve(problem)) == [("gear", 4), ("gear", 6), ("gear", 10)]


def test_a_due_date_of_friday_prints_as_friday():
    given = shop(job("J", due="2027-03-05"), job("K", due="2027-03-05T14:00"), start=MONDAY)
    problem, solution = parse_problem(given), scored(given, "J 1 A 0", "K 1 A 2")
    entries = shift_lists(problem, solution, ShiftChoice(name="A")).lists[0].entries
    assert [(entry.due, entry.due_text) for entry in entries[:2]] == [
        (120, "Fri 5 Mar"),
        (110, "Fri 5 Mar 14:00"),
    ]
    assert b"due Fri 2027-03-05<" in gantt_svg(problem, solution)
    book = opened(schedule_workbook(problem, solution))
    for sheet in ("Schedule", "Jobs", "A", "Shift lists"):
        cells = [cell for row in book[sheet].iter_rows() for cell in row if isinstance(cell.value, datetime)]
        friday, afternoon = (cell for cell in cells if cell.value.day > 1)
        assert (friday.value.date(), friday.number_format) == (date(2027, 3, 5), "yyyy-mm-dd")
        assert afternoon.value.hour == 14


def test_a_missed_deadline_of_monday_is_told_as_monday():
    (warning,) = judge(shop(job("J", latest_end="2027-03-01"), start=MONDAY), "J 1 A 23").warnings
    assert "1 h after its `latest_end` of Mon 1 Mar;" in warning


def test_names_stay_text_in_every_file():
    name = "=<b>&"
    given = shop(job(name), name=name, start=MONDAY)
    problem = parse_problem(given)
    found = shift_lists(problem, scored(given, f"{name} 1 A 0"), ShiftChoice())
    files = {ending: writer.write(problem, found) for ending, writer in SHIFT_WRITERS.items()}
    body = ElementTree.fromstring(files["html"][files["html"].index(b"<body>") : -len(b"</html>\n")])
    assert name in [cell.text for cell in body.iter("td")]
    assert [heading.text for heading in body.iter("h1")] == ["A", "B"]
    assert next(csv.DictReader(io.StringIO(files["csv"].decode())))["job"] == f"'{name}"
    sheet = opened(files["xlsx"]).active
    assert [cell.data_type for cell in sheet[4] if cell.value == name] == ["s"]
    assert [each.id for each in sheet.row_breaks.brk] == [3 + len(found.lists[0].entries)]


@pytest.mark.parametrize(
    ("choice", "words"),
    [
        ({"date": "Friday"}, "the date 'Friday' must be a date such as 2027-03-01"),
        ({"shift": "3"}, "there is no shift '3', only 1 from 08:00, 2 from 16:00"),
        ({"shift_starts": "6,14"}, "the shift starts '6,14' must be up to 24 clock times"),
        ({"name": "a"}, "machine 'a' is not defined; did you mean 'A'?"),
    ],
)
def test_a_choice_that_cannot_be_read_is_refused(choice, words):
    with pytest.raises(InputError) as caught:
        listed(shop(a={"shifts": DAY_SHIFT}, start=MONDAY), "J 1 A 8", **choice)
    assert words in str(caught.value)


def test_a_day_outside_the_plan_has_no_lists():
    found = listed(shop(start=MONDAY), "J 1 A 8", date="9999-12-31")
    assert (found.lists, found.notes[-1]) == (
        [],
        "The plan has only shifts that begin from Mon 1 Mar to Mon 1 Mar.",
    )
