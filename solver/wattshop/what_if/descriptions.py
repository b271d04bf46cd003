"""Changes in words, and warnings of those that may not do what was meant."""

from collections.abc import Collection, Iterator

from wattshop.model.fields import amount_text
from wattshop.model.problem import Problem, routes_of
from wattshop.model.suggestions import Suggestions
from wattshop.model.what_if import Changes, Patch
from wattshop.shop.calendar import intersect
from wattshop.shop.types import Shop
from wattshop.what_if.patching import fields_set_by, key_of, title_of

_LISTS = ("machines", "resources", "transport", "items", "products", "jobs")


def described(old: Problem, changes: Changes) -> Iterator[str]:
    for kind in _LISTS:
        rows = {key_of(kind, dict(row)): row for row in getattr(old, kind)} if getattr(changes, kind) else {}
        for patch in getattr(changes, kind) or ():
            key, like = key_of(kind, dict(patch)), getattr(patch, "like", None)
            title = title_of(kind, key)
            if patch.remove:
                yield f"{title} is removed"
            elif key not in rows:
                others = "; ".join(_fields(rows[like,], patch)) if like else ""
                yield f"{title} is added" + (f", like {like}" if like else "") + (others and f": {others}")
            else:
                yield from (f"{title}: {words}" for words in _fields(rows[key], patch))
    if changes.energy:
        yield from _fields(old.energy, changes.energy)


def _fields(old: object, patch: Patch, within: str = "") -> Iterator[str]:
    for name in fields_set_by(patch):
        before, value = getattr(old, name, None), getattr(patch, name)
        field = f"`{within}{name}`"
        if isinstance(value, Patch):
            yield from _fields(before, value, f"{within}{name}.")
        elif value == before:
            yield f"{field} stays as it is"
        elif value is None:
            yield f"{field} is left out"
        elif isinstance(value, float | str):
            yield f"{field} is {_text(value)}" + (f", not {_text(before)}" * isinstance(before, float | str))
        else:
            yield f"{field} {'changed' if before else 'added'}"


def _text(value: object) -> str:
    return amount_text(value) if isinstance(value, float) else str(value)


def change_warnings(old: Problem, new: Problem, shop: Shop, changes: Changes) -> Iterator[str]:
    """A misspelt id adds something new, which then changes nothing."""
    options = [step.options[number] for step in shop.operations for number in step.usable]
    setters = {who for machine in shop.machines for who, _ in machine.setup_needs}
    skills = {skill for option in options for skill, _ in option.skills}
    needed = setters | {who for option in options for who, _ in option.needs}
    used: dict[str, Collection[str | None]] = {
        "machines": {shop.machines[option.machine].id for option in options},
        "resources": {
            each.id for n, each in enumerate(shop.resources) if n in needed or each.skills & skills
        },
        "items": {shop.items[n].id for step in shop.operations for n, _ in (*step.consumes, *step.produces)},
        "products": {job.product for job in new.jobs},
    }
    suggestions = Suggestions()
    for kind, ids in used.items():
        known = dict.fromkeys(row.id for row in getattr(old, kind))
        for patch in getattr(changes, kind) or ():
            if patch.id not in known and patch.id not in ids:
                hint = "" if patch.like else suggestions.suggest(patch.id, known, kind)
                yield f"{title_of(kind, (patch.id,))} is new, and no operation can use it{hint}"
    with_own_power = {
        place
        for route in routes_of(new)
        for step in route
        for option in step.options
        if option.kw is not None
        for place in (("machine", option.machine), ("centre", option.work_centre))
        if place[1]
    }
    centres = {machine.id: machine.work_centre for machine in new.machines}
    for patch in changes.machines or ():
        places = {("machine", patch.id), ("centre", centres.get(patch.id))}
        if "processing_kw" in patch.model_fields_set and places & with_own_power:
            yield f"machine {patch.id}: `processing_kw` does not change the options with their own `kw`"


def shift_warnings(old: Shop, new: Shop) -> Iterator[str]:
    """Whoever means to add a night shift may list that alone."""
    for kind in ("machines", "resources"):
        weeks = {each.id: each.calendar.week for each in getattr(old, kind)}
        for each in getattr(new, kind):
            if each.id in weeks and not intersect(weeks[each.id], each.calendar.week):
                cause = "`shifts` replaces its shifts; to add one, list the present ones too"
                yield f"{title_of(kind, (each.id,))}: {cause}"
