"""Reads a table of operations, in either layout, into jobs or products, and machines."""

import re
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from wattshop.formats.problems.draft import Draft
from wattshop.formats.problems.layout import ON_MACHINE, STANDING_IN
from wattshop.formats.problems.steps import Route, RouteStep
from wattshop.formats.source import Place
from wattshop.formats.tables.cells import CellReader
from wattshop.formats.tables.context import ProblemContext
from wattshop.formats.tables.headers import Header, column_for
from wattshop.formats.tables.records import Record, nested, read_records
from wattshop.formats.tables.sheets import (
    JOB_FIELDS,
    MACHINE_FIELDS,
    MACHINES,
    OPTION_FIELDS,
    PRODUCT_FIELDS,
    STEP_FIELDS,
)
from wattshop.formats.tables.table import Row, has_no_value, key_of, says_total, text_of
from wattshop.model.fields import shown

_PROCESSING_KW, *_OTHER_POWER = MACHINE_FIELDS


class Routing:
    """`jobs` and `machines` hold those of the side sheets, and gain the ones that only this table names.

    On the sheet of products, those stand in for the jobs.
    """

    def __init__(
        self,
        header: Header,
        context: ProblemContext,
        jobs: dict[str, Draft],
        machines: dict[str, Draft],
        *,
        machines_are_listed: bool,
    ) -> None:
        self.header, self.context, self.reading = header, context, context.reading
        self.jobs, self.machines = jobs, machines
        self.routes: dict[str, Route] = {}
        self._kind = "job" if "job" in header.fields else "product"
        self._machines_are_listed = machines_are_listed
        self._has_steps = bool({"operation", "sequence"} & header.fields)
        self._route: Route | None = None
        # Whether the row above belongs to a step of the same job.
        self._follows_its_job = False
        # By machine: each option, with the processing_kw that its row gives.
        self._draws: defaultdict[str, list[tuple[Record, dict[str, Any]]]] = defaultdict(list)
        self._rows_of_options: dict[tuple[int, str, str | None], Place] = {}

    def read(self, is_wide: bool) -> None:
        fields = [column.field.name for column in self.header.columns if column.field]
        columns = {
            name: self._machine(name.removeprefix(ON_MACHINE), self.header.place)
            for name in fields
            if name.startswith(ON_MACHINE)
        }
        if not self._has_steps:
            self.reading.note(self.header.table.place, "there is no operation column, so each row is a step")
        rows = (row for row in self._rows() if not (is_wide and self._read_power_row(row, columns)))
        for record in read_records(self.header, self.context, rows):
            options = self._wide_options(record, columns) if is_wide else self._long_options(record)
            if step := self._step(record, bool(options)):
                step.draft.absorb(record, STEP_FIELDS, self.reading)
                self._add_options(step, record, options)
        self._settle_power()
        if not self._machines_are_listed:
            self._check_machine_names()

    def _rows(self) -> Iterator[Row]:
        """Without the totals, and the remarks under the table."""
        filled = [[cell for cell in row.cells if cell != ""] for row in self.header.body]
        end = max((n for n, cells in enumerate(filled) if len(cells) > 1), default=len(filled))
        kinds = {column.position: column.field.kind for column in self.header.columns if column.field}
        machine = next((position for position, kind in kinds.items() if kind == "machine"), None)
        step = next((position for position, kind in kinds.items() if kind == "id"), None)
        centre = next(
            (c.position for c in self.header.columns if c.field and c.field.name == "any_machine_of"), None
        )
        # A job may be called Total, but then its row names a machine, or a step and is not the last.
        telling = step if machine is None else machine
        for index, (row, cells) in enumerate(zip(self.header.body, filled, strict=True)):
            first = text_of(cells[0])
            is_unnamed = (telling is None or row.cell(telling) in ("", first)) and (
                centre is None or row.cell(centre) == ""
            )
            is_total = says_total(first) and (is_unnamed or (machine is None and 0 < index == end))
            is_remark = len(cells) == 1 and (first.startswith("# ") or (index > end and " " in first))
            if is_total or is_remark:
                self.reading.note(self.header.table.place.at(row.number), f"skipped {shown(first)}")
            else:
                yield row

    def _machine(self, name: str, place: Place) -> str:
        name = self.context.spelling("machine", name, place)
        # With a list of machines, validation reports any other as misspelt.
        if name not in self.machines and not self._machines_are_listed:
            self.machines[name] = Draft("machine", name, place)
        return name

    def _read_power_row(self, row: Row, columns: dict[str, str]) -> bool:
        """In the wide layout, a row named processing_kw or idle_kw gives that for each machine."""
        title = text_of(next(cell for cell in row.cells if cell != ""))
        field = column_for(0, title, MACHINES, {}).field if "kw" in title.lower() else None
        if field is None or field.kind != "power":
            return False
        reader, place = CellReader(self.header, self.context), self.header.table.place.at(row.number)
        for column in self.header.columns:
            machine = self.machines.get(columns.get(column.field.name, "")) if column.field else None
            if machine and not has_no_value(cell := row.cell(column.position)):
                value = reader.read(column._replace(field=field, unit=""), cell, place)
                machine.absorb(Record(place, {field.name: value}, row), [field], self.reading)
        return True

    def _long_options(self, record: Record) -> list[dict[str, Any]]:
        values = record.values
        missing = [name for name, other in STANDING_IN.items() if name not in values and other not in values]
        if len(missing) == len(STANDING_IN):
            return []
        for name in missing:
            self.reading.report(record.place, f"has no {name}")
        if (machine := values.get("machine")) is not None and self._machine(
            machine, record.place
        ) in self.machines:
            self.machines[machine].absorb(record, _OTHER_POWER, self.reading)
        return [nested(values, OPTION_FIELDS)]

    def _wide_options(self, record: Record, columns: dict[str, str]) -> list[dict[str, Any]]:
        durations = {
            machine: record.values[name] for name, machine in columns.items() if name in record.values
        }
        meaning = self.reading.options.zero_means
        if meaning == "cannot_run":
            durations = {machine: duration for machine, duration in durations.items() if duration != 0}
        elif meaning is None and 0 in durations.values() and any(durations.values()):
            cause = "has a 0, which can mean that the machine cannot do the step or that it takes no time"
            self.reading.ask(record.place, cause, "zero_means", ["cannot_run", "no_time"])
        kw = record.values.pop("processing_kw", None)
        power = nested({"kw": kw} | record.values, OPTION_FIELDS)
        return [
            {"machine": machine, "duration": duration, **power} for machine, duration in durations.items()
        ]

    def _step(self, record: Record, has_options: bool) -> RouteStep | None:
        values, place = record.values, record.place
        if (job := values.get(self._kind)) is not None:
            if job not in self.routes:
                self.routes[job] = Route(self.jobs.setdefault(job, Draft(self._kind, job, place)))
            if self._route is not self.routes[job]:
                self._route = self.routes[job]
                self._follows_its_job = False
        route = self._route
        if route is None:
            if values and self._kind not in values:
                self.reading.report(place, f"has no {self._kind}")
            return None
        route.owner.absorb(record, JOB_FIELDS if self._kind == "job" else PRODUCT_FIELDS, self.reading)
        name, sequence = values.get("operation"), values.get("sequence")
        if name is None and sequence is not None:
            name = self._sequence_as_written(record)
        if name is None and has_options and not self._has_steps:
            name = str(len(route.steps) + 1)
        if name is not None:
            self._follows_its_job = True
            return route.step(name, sequence, place, self.context.exact)
        if self._follows_its_job:
            if has_options:
                note = "a row without an operation is another machine for the operation above it"
                self.reading.note(place._replace(row=None), note)
            return route.last
        if has_options and place not in self.reading.spoilt:
            self.reading.report(place, f"{route.name}: has no operation")
        return None

    def _sequence_as_written(self, record: Record) -> str:
        position = next(c.position for c in self.header.columns if c.field and c.field.name == "sequence")
        return text_of(record.row.cell(position))

    def _add_options(self, step: RouteStep, record: Record, options: list[dict[str, Any]]) -> None:
        for option in options:
            machine = option.get("machine", "")
            first = self._rows_of_options.setdefault((id(step), machine, option.get("id")), record.place)
            if machine and first != record.place:
                cause = f"machine {shown(machine)} is already in row {first.row}"
                hint = "delete one, or name the two ways in an `option` column"
                self.reading.report(record.place, f"{step.draft.kind} {step.draft.id}: {cause}; {hint}")
                continue
            step.draft.add("options", record.place, option)
            if "processing_kw" in self.header.fields:
                self._draws[machine].append((record, option))

    def _settle_power(self) -> None:
        """One processing_kw for a machine is the machine's. Several belong to their rows."""
        for name, rows in self._draws.items():
            given = [
                (record, option) for record, option in rows if record.values.get("processing_kw") is not None
            ]
            if not given or (machine := self.machines.get(name)) is None:
                continue
            has_own = "processing_kw" in machine.values
            if not has_own:
                machine.absorb(given[0][0], [_PROCESSING_KW], self.reading)
            others = [
                (r, option)
                for r, option in given
                if r.values["processing_kw"] != machine.values["processing_kw"]
            ]
            for record, option in others:
                option.setdefault("kw", record.values["processing_kw"])
            for record, option in rows if others and not has_own else ():
                if "processing_kw" not in record.values and "kw" not in option:
                    cause = (
                        f"has no processing_kw, and the other rows of machine {shown(name)} differ in theirs"
                    )
                    self.reading.report(record.place, cause)

    def _check_machine_names(self) -> None:
        """Every spelling makes a machine, and with it capacity that the shop may not have."""
        first_by_key: dict[str, str] = {}
        for name, machine in self.machines.items():
            parts = [part.strip() for part in re.split("[,;|/]", name)]
            if len(parts) > 1 and all(part in self.machines for part in parts):
                self.reading.report(machine.place, f"{shown(name)} names several machines; give each a row")
            elif (first := first_by_key.setdefault(key_of(name), name)) != name:
                self.reading.note(
                    machine.place, f"{shown(name)} is taken to be another machine than {shown(first)}"
                )
