"""The three objectives as a CP-SAT model, with idling between operations and transfers."""

from typing import Any

import numpy as np
from ortools.sat.python import cp_model

from benchmarks.harness.trials import Point
from benchmarks.peers.routing import Integers, Routing, Schedule

# Objectives count in hundredths, which is exact for the generator's due dates and powers.
SCALE = 100


class ShopModel:
    """Helper variables are bounded on one side only, and minimising tightens them. `values` tightens all."""

    def __init__(self, routing: Routing) -> None:
        self.routing, self.model = routing, cp_model.CpModel()
        # This cuts off no optimum: some machine works at every moment of a best schedule.
        self._horizon = int(np.maximum.reduceat(routing.duration, routing.first_option[:-1]).sum())
        self._owner = np.repeat(np.arange(len(routing.job)), np.diff(routing.first_option))
        self._last = routing.first_operation[1:] - 1
        self._due = np.rint(SCALE * routing.due).astype(np.int64)
        self._starts, self._ends = self._times(len(routing.job)), self._times(len(routing.job))
        self._chosen = [self.model.new_bool_var("") for _ in routing.machine]
        self._makespan = self._times(1)[0]
        self._add_routes()
        machine_energy = self._add_machines()
        transfers = self._add_transfers()
        self._lateness = [self.model.new_int_var(0, SCALE * self._horizon, "") for _ in self._last]
        for lateness, last, due in zip(self._lateness, self._last, self._due.tolist(), strict=True):
            self.model.add(lateness >= SCALE * self._ends[last] - due)
        energy = (
            machine_energy
            + round(SCALE * routing.facility_kw) * self._makespan
            + round(SCALE * routing.transfer_kwh) * transfers
        )
        self.objectives: list[Any] = [SCALE * self._makespan, sum(self._lateness), energy]

    def schedule(self, solution: Integers) -> Schedule:
        """`solution` has a value for every variable, by index."""
        chosen = solution[[variable.index for variable in self._chosen]]
        return Schedule(np.flatnonzero(chosen), solution[[variable.index for variable in self._starts]])

    def values(self, schedule: Schedule) -> Point:
        solution = self._solution(schedule)
        flat = [cp_model.FlatIntExpr(objective) for objective in self.objectives]
        makespan, tardiness, energy = (
            float(solution[[variable.index for variable in terms.vars]] @ terms.coeffs + terms.offset) / SCALE
            for terms in flat
        )
        return makespan, tardiness, energy

    def start_from(self, schedule: Schedule) -> None:
        """Hints every variable, so that the solver takes the schedule as its first solution."""
        self.model.clear_hints()  # type: ignore[no-untyped-call]
        solution = self._solution(schedule).tolist()
        self.model.proto.solution_hint.vars.extend(range(len(solution)))
        self.model.proto.solution_hint.values.extend(solution)

    def _times(self, count: int) -> list[cp_model.IntVar]:
        return [self.model.new_int_var(0, self._horizon, "") for _ in range(count)]

    def _options(self, operation: int) -> range:
        return range(*self.routing.first_option[operation : operation + 2])

    def _add_routes(self) -> None:
        model, durations = self.model, self.routing.duration.tolist()
        self._lengths = []
        for operation, (start, end) in enumerate(zip(self._starts, self._ends, strict=True)):
            options = self._options(operation)
            possible = cp_model.Domain.from_values([durations[option] for option in options])
            length = model.new_int_var_from_domain(possible, "")
            self._lengths.append(length)
            model.new_interval_var(start, length, end, "")
            model.add_exactly_one(self._chosen[option] for option in options)
            model.add(length == sum(durations[option] * self._chosen[option] for option in options))
            model.add(end <= (self._makespan if operation in self._last else self._starts[operation + 1]))

    def _add_machines(self) -> Any:
        """Returns processing and idle energy. A machine is on from its first start to its last end."""
        model, routing, energy = self.model, self.routing, []
        self._on, self._off, self._idle = (self._times(len(routing.idle_kw)) for _ in range(3))
        for machine, (on, off, idle) in enumerate(zip(self._on, self._off, self._idle, strict=True)):
            intervals, work = [], []
            for option in np.flatnonzero(routing.machine == machine):
                operation, chosen = self._owner[option], self._chosen[option]
                start, end, duration = (
                    self._starts[operation],
                    self._ends[operation],
                    int(routing.duration[option]),
                )
                intervals.append(model.new_optional_interval_var(start, duration, end, chosen, ""))
                model.add(on <= start).only_enforce_if(chosen)
                model.add(off >= end).only_enforce_if(chosen)
                work.append(duration * chosen)
            model.add_no_overlap(intervals)
            model.add(off - on == sum(work) + idle)
            model.add(off <= self._makespan)
            energy.append(round(SCALE * routing.processing_kw[machine]) * sum(work))
            energy.append(round(SCALE * routing.idle_kw[machine]) * idle)
        return sum(energy)

    def _add_transfers(self) -> Any:
        """Returns their number: every step to a next operation, less those that stay on their machine."""
        machine, followed = self.routing.machine, np.setdiff1d(np.arange(len(self._starts)), self._last)
        self._stays = [
            (self.model.new_bool_var(""), earlier, later)
            for operation in followed
            for earlier in self._options(operation)
            for later in self._options(operation + 1)
            if machine[earlier] == machine[later]
        ]
        for stays, earlier, later in self._stays:
            self.model.add_bool_and(self._chosen[earlier], self._chosen[later]).only_enforce_if(stays)
        return len(followed) - sum(stays for stays, _, _ in self._stays)

    def _solution(self, schedule: Schedule) -> Integers:
        solution = np.zeros(len(self.model.proto.variables), np.int64)

        def assign(variables: list[cp_model.IntVar], values: Any) -> None:
            solution[[variable.index for variable in variables]] = values

        lengths, machines = self.routing.duration[schedule.option], self.routing.machine[schedule.option]
        ends, chosen = schedule.start + lengths, np.isin(np.arange(len(self._chosen)), schedule.option)
        assign(self._starts, schedule.start)
        assign(self._lengths, lengths)
        assign(self._ends, ends)
        assign(self._chosen, chosen)
        assign([self._makespan], ends.max())
        assign(self._lateness, np.maximum(0, SCALE * ends[self._last] - self._due))
        for stays, earlier, later in self._stays:
            solution[stays.index] = chosen[earlier] and chosen[later]
        for machine in np.unique(machines):
            here = machines == machine
            on, off = schedule.start[here].min(), ends[here].max()
            assign(
                [self._on[machine], self._off[machine], self._idle[machine]],
                [on, off, off - on - lengths[here].sum()],
            )
        return solution
