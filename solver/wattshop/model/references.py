"""Finds duplicate and unknown ids. It reads raw JSON too, so a malformed problem gets them listed as well."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import Any

from wattshop.model.codes import Code
from wattshop.model.faults import Fault, Unlisted
from wattshop.model.places import FaultWriter, Path, fields_of, id_of
from wattshop.model.suggestions import Suggestions

Fields = Mapping[str, Any]

_MOST_COUNTED = 250_000  # Even counting a fault costs more than passing a right id.


class _EnoughError(Exception):
    pass


def reference_faults(problem: object) -> list[Fault]:
    check = _References(problem)
    try:
        check.run()
    except _EnoughError:
        check.faults.append(Unlisted.of(0, is_exact=False))
    return check.faults


def _items(owner: Fields, key: str) -> Sequence[object]:
    items = owner.get(key)
    return items if isinstance(items, list | tuple) else ()


def _rows(owner: Fields, key: str) -> Iterator[tuple[int, Fields]]:
    return enumerate(map(fields_of, _items(owner, key)))


class _References:
    def __init__(self, problem: object) -> None:
        self.problem = problem
        self.faults: list[Fault] = []
        self._fault_at = FaultWriter(problem)
        self.suggestions = Suggestions()
        root = fields_of(problem)
        self.known = {
            kind: self.unique_ids(root, (), kind)
            for kind in ("machine", "resource", "job", "product", "item")
        }
        self.centres: dict[str, list[str]] = {}
        for _, machine in _rows(root, "machines"):
            if (centre := id_of(machine.get("work_centre"))) and (name := id_of(machine.get("id"))):
                self.centres.setdefault(centre, []).append(name)
        self.skilled: dict[str, set[str | None]] = {}
        for _, resource in _rows(root, "resources"):
            for skill in filter(None, map(id_of, _items(resource, "skills"))):
                self.skilled.setdefault(skill, set()).add(id_of(resource.get("id")))
        self.jobs_and_orders = {*self.known["job"]}
        self.lotted = set[str | None]()
        for _, job in _rows(root, "jobs"):
            self.jobs_and_orders.update(filter(None, (id_of(job.get("order")), id_of(job.get("lot_of")))))
            self.lotted |= {id_of(job.get("id"))} if job.get("lot_size") else set()
        self.known |= {
            "job": self.jobs_and_orders,
            "work centre": self.centres,
            "resource or skill": {*self.known["resource"], *self.skilled},
        }
        # Without a readable list of machines every option would be reported, which helps nobody.
        self.has_machines = bool(self.known["machine"])

    def report(self, path: Path, cause: str, *, code: Code, **ids: str) -> None:
        self.faults.append(self._fault_at(path, cause, code=code, **ids))
        if len(self.faults) >= _MOST_COUNTED:
            raise _EnoughError

    def unique_ids(self, owner: Fields, path: Path, kind: str) -> Collection[str]:
        seen: dict[str, int] = {}
        for index, row in _rows(owner, kind + "s"):
            name = id_of(row.get("id"))
            if name is not None and seen.setdefault(name, index) != index:
                cause = (
                    f" {name!r} is a duplicate: {kind}s number {seen[name] + 1} and {index + 1} both have it"
                )
                self.report((*path, kind + "s", index, "id"), cause, code="duplicate")
        return seen

    def refer(self, path: Path, kind: str, value: object) -> None:
        name = id_of(value)
        if name is not None and name not in self.known[kind] and (kind != "machine" or self.has_machines):
            ids = {kind: name} if kind in ("machine", "resource", "item") else {}
            self.report(
                path, self.suggestions.undefined(kind, name, self.known[kind]), code="undefined", **ids
            )

    def run(self) -> None:
        root = fields_of(self.problem)
        for index, machine in _rows(root, "machines"):
            self.unique_pairs(machine, ("machines", index), "setups", "from_family", "to_family")
            for resource in fields_of(machine.get("setup_needs")):
                self.refer(("machines", index, "setup_needs", str(resource)), "resource", resource)
        self.unique_pairs(root, (), "transport", "from_machine", "to_machine")
        for index, leg in _rows(root, "transport"):
            for key in ("from_machine", "to_machine"):
                self.refer(("transport", index, key), "machine", leg.get(key))
        for index, product in _rows(root, "products"):
            self.route(("products", index), product)
        for index, job in _rows(root, "jobs"):
            for position, other in enumerate(_items(job, "after")):
                # Which lots there are is known only once the jobs are split.
                if (id_of(other) or "").rpartition("/")[0] not in self.lotted:
                    self.refer(("jobs", index, "after", position), "job", other)
            self.refer(("jobs", index, "product"), "product", job.get("product"))
            self.route(("jobs", index), job)

    def route(self, path: Path, owner: Fields) -> None:
        self.unique_ids(owner, path, "operation")
        for position, operation in _rows(owner, "operations"):
            self.operation((*path, "operations", position), operation)

    def unique_pairs(self, owner: Fields, path: Path, key: str, source: str, target: str) -> None:
        seen: dict[tuple[str | None, str], int] = {}
        for index, row in _rows(owner, key):
            start, end = id_of(row.get(source)), id_of(row.get(target))
            if end is not None and seen.setdefault((start, end), index) != index:
                change = f"from {start!r} to {end!r}" if start else f"to {end!r}"
                self.report(
                    (*path, key, index),
                    f" is a duplicate: `{key}[{seen[start, end]}]` also goes {change}",
                    code="duplicate",
                )

    def operation(self, path: Path, operation: Fields) -> None:
        machines = self.known["machine"]
        # The ids of its options on each machine, and in each work centre.
        ids_on: dict[str, dict[object, None]] = {}
        ids_in: dict[str, dict[object, None]] = {}
        needed = self.needs(path, operation)
        for key in ("consumes", "produces"):
            for name in fields_of(operation.get(key)) if operation.get(key) else ():
                self.refer((*path, key, str(name)), "item", name)
        for index, option in _rows(operation, "options"):
            machine, centre = option.get("machine"), option.get("work_centre")
            if option.get("needs"):
                needed = {**needed, **self.needs((*path, "options", index), option)}
            if centre is not None and (centre := id_of(centre)):
                self.refer((*path, "options", index, "work_centre"), "work centre", centre)
                self.option_id((*path, "options", index), option, ids_in.setdefault(centre, {}))
                continue
            if not isinstance(machine, str) or machine not in machines:
                self.refer((*path, "options", index, "machine"), "machine", machine)
                if (machine := id_of(machine)) is None:
                    continue
            self.option_id((*path, "options", index), option, ids_on.setdefault(machine, {}))
        for key in ("pinned", "actual", "setup_begun"):
            if operation.get(key) and path[0] == "products":
                self.report(
                    (*path, key),
                    " cannot stand in a product; give that job its own `operations`",
                    code="conflict",
                )
            elif key == "setup_begun":
                if begun := fields_of(operation.get(key)):
                    self.refer((*path, key, "machine"), "machine", begun.get("machine"))
            elif placed := fields_of(operation.get(key)):
                for centre, names in ids_in.items():
                    for machine in self.centres.get(centre, ()):
                        if None not in ids_on.setdefault(machine, {}):
                            ids_on[machine] |= names
                self.placement((*path, key), placed, ids_on)
                self.assigned((*path, key, "assigned"), fields_of(placed.get("assigned")), needed)

    def option_id(self, path: Path, option: Fields, others: dict[object, None]) -> None:
        name = id_of(option.get("id"))
        if others and (name is None or None in others):
            self.report(path, "options that share a machine each need an `id`", code="missing")
        elif name in others:
            self.report((*path, "id"), f"option id {name!r} is a duplicate", code="duplicate")
        others[name] = None

    def needs(self, path: Path, owner: Fields) -> Fields:
        needs = fields_of(owner.get("needs"))
        for name in needs:
            self.refer((*path, "needs", str(name)), "resource or skill" if self.skilled else "resource", name)
        return needs

    def assigned(self, path: Path, assigned: Fields, needed: Fields) -> None:
        skills = [name for name in map(id_of, needed) if name and name not in self.known["resource"]]
        for key, value in assigned.items():
            skill, who = id_of(key) or "", id_of(value)
            self.refer((*path, str(key)), "resource", who)
            if skill not in skills:
                hint = self.suggestions.suggest(skill, skills, str(path))
                self.report(
                    (*path, str(key)),
                    f"needs no skill {skill!r}, so nobody is assigned to it{hint}",
                    code="undefined",
                )
            elif (
                path[-2] == "pinned"
                and who in self.known["resource"]
                and who not in self.skilled.get(skill, ())
            ):
                cause = (
                    f"is assigned resource {who!r}, which lacks the skill {skill!r}; add it to its `skills`"
                )
                self.report((*path, str(key)), cause, code="conflict", resource=who or "")

    def placement(self, path: Path, placed: Fields, ids_on: Mapping[str, Collection[object]]) -> None:
        machine, option = id_of(placed.get("machine")), id_of(placed.get("option"))
        if machine is None or machine not in self.known["machine"]:
            self.refer((*path, "machine"), "machine", machine)
            return
        offered = [name for name in ids_on.get(machine, ()) if isinstance(name, str)]
        choices = ", ".join(map(repr, offered[:10]))
        if path[-1] == "pinned" and machine not in ids_on:
            cause = f"is pinned to machine {machine!r}, which is not among its options"
            self.report((*path, "machine"), cause, code="conflict", machine=machine)
        elif option is not None and option not in offered:
            cause = f"has no option {option!r} on machine {machine!r}" + (
                f", only {choices}" if offered else ""
            )
            self.report((*path, "option"), cause, code="undefined", machine=machine)
        elif path[-1] == "pinned" and option is None and len(offered) > 1 and None not in ids_on[machine]:
            cause = f"has several options on machine {machine!r}; set `pinned.option` to one of {choices}"
            self.report(path, cause, code="ambiguous", machine=machine)
