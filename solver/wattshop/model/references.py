"""Finds duplicate and unknown ids. It reads raw JSON too, so a malformed problem gets them listed as well."""

from collections.abc import Collection, Iterator, Mapping
from typing import Any

from wattshop.model.faults import Fault
from wattshop.model.places import Path, fault_at, fields_of, id_of
from wattshop.model.suggestions import Suggestions

Fields = Mapping[str, Any]


def reference_faults(problem: object) -> list[Fault]:
    check = _References(problem)
    check.run()
    return check.faults


def _rows(owner: Fields, key: str) -> Iterator[tuple[int, Fields]]:
    rows = owner.get(key)
    return enumerate(map(fields_of, rows if isinstance(rows, list | tuple) else ()))


class _References:
    def __init__(self, problem: object) -> None:
        self.problem = problem
        self.faults: list[Fault] = []
        self.suggestions = Suggestions()
        root = fields_of(problem)
        self.known = {kind: self.unique_ids(root, (), kind) for kind in ("machine", "resource", "job")}
        # Without a readable list of machines every option would be reported, which helps nobody.
        self.has_machines = bool(self.known["machine"])

    def report(self, path: Path, cause: str, **ids: str) -> None:
        self.faults.append(fault_at(self.problem, path, cause, **ids))

    def unique_ids(self, owner: Fields, path: Path, kind: str) -> Collection[str]:
        seen: dict[str, int] = {}
        for index, row in _rows(owner, kind + "s"):
            name = id_of(row.get("id"))
            if name is not None and seen.setdefault(name, index) != index:
                cause = (
                    f" {name!r} is a duplicate: {kind}s number {seen[name] + 1} and {index + 1} both have it"
                )
                self.report((*path, kind + "s", index, "id"), cause)
        return seen

    def refer(self, path: Path, kind: str, value: object) -> None:
        name = id_of(value)
        if name is not None and name not in self.known[kind] and (kind != "machine" or self.has_machines):
            ids = {} if kind == "job" else {kind: name}
            self.report(path, self.suggestions.undefined(kind, name, self.known[kind]), **ids)

    def run(self) -> None:
        root = fields_of(self.problem)
        for index, machine in _rows(root, "machines"):
            self.unique_pairs(machine, ("machines", index), "setups", "from_family", "to_family")
        self.unique_pairs(root, (), "transport", "from_machine", "to_machine")
        for index, leg in _rows(root, "transport"):
            for key in ("from_machine", "to_machine"):
                self.refer(("transport", index, key), "machine", leg.get(key))
        for index, job in _rows(root, "jobs"):
            after = job.get("after")
            for position, other in enumerate(after if isinstance(after, list | tuple) else ()):
                self.refer(("jobs", index, "after", position), "job", other)
            self.unique_ids(job, ("jobs", index), "operation")
            for position, operation in _rows(job, "operations"):
                self.operation(("jobs", index, "operations", position), operation)

    def unique_pairs(self, owner: Fields, path: Path, key: str, source: str, target: str) -> None:
        seen: dict[tuple[str | None, str], int] = {}
        for index, row in _rows(owner, key):
            start, end = id_of(row.get(source)), id_of(row.get(target))
            if end is not None and seen.setdefault((start, end), index) != index:
                change = f"from {start!r} to {end!r}" if start else f"to {end!r}"
                self.report(
                    (*path, key, index), f" is a duplicate: {key}[{seen[start, end]}] also goes {change}"
                )

    def operation(self, path: Path, operation: Fields) -> None:
        machines = self.known["machine"]
        ids_on: dict[str, dict[object, None]] = {}
        for index, option in _rows(operation, "options"):
            machine = option.get("machine")
            if not isinstance(machine, str) or machine not in machines:
                self.refer((*path, "options", index, "machine"), "machine", machine)
                if (machine := id_of(machine)) is None:
                    continue
            name = id_of(option.get("id"))
            others = ids_on.setdefault(machine, {})
            if others and (name is None or None in others):
                self.report((*path, "options", index), "options that share a machine each need an `id`")
            elif name in others:
                self.report((*path, "options", index, "id"), f"option id {name!r} is a duplicate")
            others[name] = None
        for resource in fields_of(operation.get("needs")):
            self.refer((*path, "needs", str(resource)), "resource", resource)
        for key in ("pinned", "actual"):
            if operation.get(key):
                self.placement((*path, key), fields_of(operation[key]), ids_on)

    def placement(self, path: Path, placed: Fields, ids_on: Mapping[str, Collection[object]]) -> None:
        machine, option = id_of(placed.get("machine")), id_of(placed.get("option"))
        if machine is None or machine not in self.known["machine"]:
            self.refer((*path, "machine"), "machine", machine)
            return
        offered = [name for name in ids_on.get(machine, ()) if isinstance(name, str)]
        choices = ", ".join(map(repr, offered[:10]))
        if path[-1] == "pinned" and machine not in ids_on:
            cause = f"is pinned to machine {machine!r}, which is not among its options"
            self.report((*path, "machine"), cause, machine=machine)
        elif option is not None and option not in offered:
            cause = f"has no option {option!r} on machine {machine!r}" + (
                f", only {choices}" if offered else ""
            )
            self.report((*path, "option"), cause, machine=machine)
        elif path[-1] == "pinned" and option is None and len(offered) > 1:
            cause = f"has several options on machine {machine!r}; set `pinned.option` to one of {choices}"
            self.report(path, cause, machine=machine)
