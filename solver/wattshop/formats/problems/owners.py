"""Finds the machines or the resource that a row of a side sheet is about."""

from wattshop.formats.problems.draft import Draft
from wattshop.formats.source import Reading
from wattshop.formats.tables.records import Record
from wattshop.formats.tables.sheets import EVERY_MACHINE
from wattshop.model.suggestions import Suggestions


class Owners:
    def __init__(self, machines: dict[str, Draft], resources: dict[str, Draft], reading: Reading) -> None:
        self._known, self._reading = {"machine": machines, "resource": resources}, reading
        self._suggestions = Suggestions()

    def of(self, record: Record) -> list[Draft]:
        owners: list[Draft] = []
        for kind, known in self._known.items():
            name = record.values.get(kind)
            if name in known:
                owners.append(known[name])
            elif name == EVERY_MACHINE and kind == "machine":
                owners += known.values()
            elif name is not None:
                self._reading.report(record.place, self._suggestions.undefined(kind, name, known))
        if not self._known.keys() & record.values:
            self._reading.report(record.place, f"has no machine; write {EVERY_MACHINE} for all of them")
        return owners
