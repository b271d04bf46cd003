"""A generated plant as an exact CP-SAT model of its tardiness and its cost.

Attended machines share one calendar, so their work lies on an axis of open minutes, where a pause is no gap.
The model states only the rules that `without_hard_rules` leaves. The evaluator checks what it returns.
"""

from dataclasses import dataclass
from itertools import pairwise, permutations
from typing import Any, NamedTuple

from ortools.sat.python import cp_model

from wattshop import Problem
from wattshop.model.result import ScheduledOperation
from wattshop.model.schedule import ScheduleRow

DAY = 24 * 60
# Powers count in tenths of a kW, prices in hundredths, and times in minutes.
COST_UNIT = 1 / (10 * 100 * 60)

Fields = dict[str, Any]


def without_hard_rules(problem: Problem) -> Problem:
    """Without the rules that would cost CP-SAT most: service stops, switching off and the power limit."""
    fields = problem.model_dump(mode="json", exclude_defaults=True)
    for machine in fields["machines"]:
        del machine["unavailable"], machine["switch_off"]
    for leg in fields["transport"]:
        leg["kwh"] = 0
    del fields["energy"]["processing_limit_kw"]
    return Problem.model_validate(fields)


def _minute(clock_time: str) -> int:
    return 60 * int(clock_time[:2]) + int(clock_time[3:5])


class Calendar(NamedTuple):
    """Open on the first `days` of each week, in the same minutes of each."""

    days: int
    opens: int
    closes: int


class Moment(NamedTuple):
    clock: Any  # minutes since time 0, a Monday's midnight
    open: Any  # the open minutes among those
    price: Any  # the sum of their prices


@dataclass
class Step:
    job: str
    fields: Fields
    start: Moment
    end: Moment
    length: cp_model.IntVar
    chosen: dict[str, cp_model.IntVar]  # by machine


_ALWAYS = Calendar(7, 0, DAY)


class PlantModel:
    def __init__(self, problem: Problem, horizon: int) -> None:
        self.model, self._horizon = cp_model.CpModel(), horizon
        plant = problem.model_dump(mode="json", exclude_defaults=True)
        [crew], energy = plant["resources"], plant["energy"]
        [shift] = crew["shifts"]
        self._attended = Calendar(len(shift["days"]), _minute(shift["start"]), _minute(shift["end"]))
        self._prices = {
            _minute(step["start"]): round(100 * step["value"]) for step in energy["price"]["daily"]
        }
        self._most_price = horizon * max(self._prices.values())
        self._routes = {
            job["id"]: [self._step(job, each) for each in job["operations"]] for job in plant["jobs"]
        }
        self._steps = [step for route in self._routes.values() for step in route]
        self._arcs: dict[str, dict[tuple[int, int], cp_model.IntVar]] = {}

        makespan, lateness = self._moment(_ALWAYS, is_end=True), []
        legs = {(leg["from_machine"], leg["to_machine"]): int(leg["duration"]) for leg in plant["transport"]}
        for job in plant["jobs"]:
            self._add_route(job, legs)
            end, late = self._routes[job["id"]][-1].end.clock, self.model.new_int_var(0, horizon, "")
            self.model.add(end <= makespan.clock)
            self.model.add(late >= end - int(job["due"]))
            lateness.append(int(job.get("weight", 1)) * late)
        attended = [step for step in self._steps if "needs" in step.fields]
        work = [
            self.model.new_interval_var(step.start.open, step.length, step.end.open, "") for step in attended
        ]
        self.model.add_cumulative(work, [1] * len(work), int(crew["capacity"]))
        self.tardiness: Any = sum(lateness)
        self.cost: Any = round(10 * energy["facility_kw"]) * makespan.price + sum(
            map(self._add_machine, plant["machines"])
        )

    def rows(self, solution: list[int]) -> list[ScheduleRow]:
        """`solution` has a value for every variable, by index."""
        return [
            ScheduleRow(
                job=step.job,
                operation=step.fields["id"],
                machine=machine,
                start=solution[step.start.clock.index],
            )
            for step in self._steps
            for machine, chosen in step.chosen.items()
            if solution[chosen.index]
        ]

    def fixed_to(self, rows: list[ScheduledOperation]) -> cp_model.CpModel:
        """A copy that allows only this schedule. Solving it gives a value for every variable."""
        model, places = self.model.clone(), {(row.job, row.operation): row for row in rows}
        sequences: dict[str, list[tuple[float, int]]] = {}
        for number, step in enumerate(self._steps, start=1):
            row = places[step.job, step.fields["id"]]
            model.add(step.start.clock == round(row.start))
            model.add(step.chosen[row.machine] == 1)
            sequences.setdefault(row.machine, []).append((row.start, number))
        for machine, arcs in self._arcs.items():
            for arc in pairwise([0, *(number for _, number in sorted(sequences.get(machine, []))), 0]):
                model.add(arcs[arc] == 1)
        return model

    def _moment(self, calendar: Calendar, *, is_end: bool) -> Moment:
        """Work ends at closing time but does not start then, and the reverse at opening time."""
        model, (days, opens, closes) = self.model, calendar
        week, day = model.new_int_var(0, self._horizon // (7 * DAY), ""), model.new_int_var(0, days - 1, "")
        minute = model.new_int_var(opens + is_end, closes - 1 + is_end, "")
        moment = Moment(
            *(model.new_int_var(0, most, "") for most in (self._horizon, self._horizon, self._most_price))
        )
        model.add(moment.clock == DAY * (7 * week + day) + minute)
        model.add(moment.open == (closes - opens) * (days * week + day) + minute - opens)
        # The day's open time is split at the price steps, which fill up in their order.
        edges = sorted({opens, closes, *(start for start in self._prices if opens < start < closes)})
        today: Any = 0
        whole_day, earlier_price = 0, 0
        for start, end in pairwise(edges):
            price = self._prices[max(each for each in self._prices if each <= start)]
            since = model.new_int_var(0, closes - start, "")
            model.add_max_equality(since, [0, minute - start])
            today, whole_day = today + (price - earlier_price) * since, whole_day + price * (end - start)
            earlier_price = price
        model.add(moment.price == whole_day * (days * week + day) + today)
        return moment

    def _step(self, job: Fields, fields: Fields) -> Step:
        model, calendar = self.model, self._attended if "needs" in fields else _ALWAYS
        durations = {option["machine"]: int(option["duration"]) for option in fields["options"]}
        chosen = {machine: model.new_bool_var("") for machine in durations}
        length = model.new_int_var_from_domain(cp_model.Domain.from_values(list(durations.values())), "")
        start, end = self._moment(calendar, is_end=False), self._moment(calendar, is_end=True)
        model.add_exactly_one(chosen.values())
        model.add(length == sum(durations[machine] * chosen[machine] for machine in chosen))
        model.add(end.open == start.open + length)
        return Step(job["id"], fields, start, end, length, chosen)

    def _add_route(self, job: Fields, legs: dict[tuple[str, str], int]) -> None:
        model, route = self.model, self._routes[job["id"]]
        model.add(route[0].start.clock >= int(job.get("release", 0)))
        for part in job.get("after", []):
            model.add(route[0].start.clock >= self._routes[part][-1].end.clock)
        for earlier, later in pairwise(route):
            ready = earlier.end.clock + int(earlier.fields.get("wait_after", 0))
            travels = {
                (one, other): legs.get((one, other), 0) for one in earlier.chosen for other in later.chosen
            }
            model.add(later.start.clock >= ready + min(travels.values()))
            for (one, other), travel in travels.items():
                if travel > min(travels.values()):
                    model.add(later.start.clock >= ready + travel).only_enforce_if(
                        earlier.chosen[one], later.chosen[other]
                    )
            if "needs" in earlier.fields and "needs" in later.fields:  # implied, but propagates far better
                model.add(later.start.open >= earlier.end.open)

    def _add_machine(self, machine: Fields) -> Any:
        """Returns its cost. It idles from its first start to its last end, and draws more while it works."""
        model, name = self.model, machine["id"]
        steps = {number: step for number, step in enumerate(self._steps, start=1) if name in step.chosen}
        on, off = (model.new_int_var(0, self._most_price, "") for _ in range(2))
        intervals, work = [], []
        for step in steps.values():
            chosen, price = step.chosen[name], model.new_int_var(0, self._most_price, "")
            duration = next(
                int(each["duration"]) for each in step.fields["options"] if each["machine"] == name
            )
            intervals.append(
                model.new_optional_fixed_size_interval_var(step.start.open, duration, chosen, "")
            )
            model.add(price == step.end.price - step.start.price).only_enforce_if(chosen)
            model.add(price == 0).only_enforce_if(~chosen)
            model.add(price >= min(self._prices.values()) * duration * chosen)
            model.add(on <= step.start.price).only_enforce_if(chosen)
            model.add(off >= step.end.price).only_enforce_if(chosen)
            work.append(price)
        model.add_no_overlap(intervals)
        model.add(off - on >= sum(work))
        if "setups" in machine:
            self._add_changeovers(machine, steps)
        idle = round(10 * machine["idle_kw"])
        return idle * (off - on) + (round(10 * machine["processing_kw"]) - idle) * sum(work)

    def _add_changeovers(self, machine: Fields, steps: dict[int, Step]) -> None:
        """A circuit through the machine's work, from node 0 and back."""
        model, name = self.model, machine["id"]
        times = {(row["from_family"], row["to_family"]): int(row["duration"]) for row in machine["setups"]}
        arcs = self._arcs[name] = {
            arc: model.new_bool_var("") for arc in [(0, 0), *permutations([0, *steps], 2)]
        }
        for (one, earlier), (other, later) in permutations(steps.items(), 2):
            setup = times.get((earlier.fields["family"], later.fields["family"]), 0)
            model.add(later.start.open >= earlier.end.open + setup).only_enforce_if(arcs[one, other])
        skipped = [(number, number, ~step.chosen[name]) for number, step in steps.items()]
        model.add_circuit([*((*arc, used) for arc, used in arcs.items()), *skipped])
