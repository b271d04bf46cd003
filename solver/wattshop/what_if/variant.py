"""From a problem and changes to the changed problem, checked like any other. It does not load the engine."""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import NamedTuple

from wattshop.model.faults import Fault, InputError
from wattshop.model.parse import parse_problem
from wattshop.model.places import Path, pointer_to
from wattshop.model.problem import Problem
from wattshop.model.result import ScheduledOperation
from wattshop.model.settings import Settings
from wattshop.model.what_if import Changes, Patch
from wattshop.shop.resolve import resolve
from wattshop.shop.types import Shop
from wattshop.validation.checks import checked_shop
from wattshop.what_if.descriptions import change_warnings, described, shift_warnings
from wattshop.what_if.machines import MachineChanges
from wattshop.what_if.past import keep_the_past
from wattshop.what_if.patching import Document, Patcher, fields_set_by

_MOST_LINES = 20


class Variant(NamedTuple):
    problem: Problem
    shop: Shop
    changes: list[str]  # in words
    warnings: list[str]


def changed(
    problem: Problem,
    plan: Sequence[ScheduledOperation],
    changes: Changes,
    settings: Settings,
    *,
    check_size: Callable[[Document], None] = lambda _: None,
    most_copied: float = math.inf,
) -> Variant:
    """Raises InputError, with pointers that begin with /changes or /settings.

    `most_copied` limits the characters that `like` adds.
    """
    old, patcher = problem.model_dump(mode="json", exclude_defaults=True), Patcher(changes, most_copied)
    machines = MachineChanges(old, changes, patcher)
    old["transport"] = machines.transport(old.get("transport", []))
    # A null list or `energy` says that nothing changes there. Few would mean to remove all of it.
    given = Changes.model_construct(**{name: value for name, value in changes if value is not None})
    new = patcher.patched(old, given, ("changes",))
    if not patcher.faults:
        machines.write_options(new)
    if patcher.faults:
        raise InputError(patcher.faults)
    old_shop = resolve(problem) if changes.machines or changes.resources else None
    with _faults_in_changes(new, changes, patcher):
        check_size(new)
        variant = parse_problem(new)
        if old_shop and keep_the_past(new, old_shop, variant):
            check_size(new)
            variant = parse_problem(new)
        shop, warnings = checked_shop(variant, settings, settings_at="/settings", old_plan=plan)
    lines = list(described(problem, changes))
    more = [f"and {len(lines) - _MOST_LINES:,} more"] * (len(lines) > _MOST_LINES)
    own = [
        *(shift_warnings(old_shop, shop) if old_shop else ()),
        *change_warnings(problem, variant, shop, changes),
    ]
    return Variant(variant, shop, lines[:_MOST_LINES] + more, own[:_MOST_LINES] + warnings)


@contextmanager
def _faults_in_changes(document: Document, changes: Changes, patcher: Patcher) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        fallback = pointer_to(_only_change(changes))
        raise InputError(
            fault
            if (fault.pointer or "").startswith("/settings")
            else fault.model_copy(update={"pointer": _pointer(fault, document, patcher) or fallback})
            for fault in error.faults
        ) from None


def _pointer(fault: Fault, document: Document, patcher: Patcher) -> str | None:
    """To the innermost change on the way to the fault, and on into it as far as that gave the field."""
    steps, found = (fault.pointer or "").split("/")[1:], None
    node: object = document
    for depth, step in enumerate(steps, 1):
        if isinstance(node, list):
            node = node[int(step)] if step.isdigit() and int(step) < len(node) else None
        else:
            node = node.get(step) if isinstance(node, dict) else None
        if id(node) in patcher.origins:
            _, path, patch = patcher.origins[id(node)]
            rest = steps[depth:]
            is_given = rest and rest[0] in patch.model_fields_set and rest[0] != "operations"
            found = pointer_to(path) + ("".join(f"/{each}" for each in rest) if is_given else "")
    return found


def _only_change(changes: Changes) -> Path:
    """For a fault elsewhere, such as work that a lower limit rules out. It goes as far as there is one."""
    path: Path = ("changes",)
    node: object = changes
    parts: list[tuple[str | int, object]]
    while True:
        if isinstance(node, list):
            parts = list(enumerate(node)) if all(isinstance(each, Patch) for each in node) else []
        else:
            names = fields_set_by(node) if isinstance(node, Patch) else []
            parts = [(name, getattr(node, name)) for name in names if name != "name"]
        if len(parts) != 1:
            return path
        [(step, node)] = parts
        path = (*path, step)
