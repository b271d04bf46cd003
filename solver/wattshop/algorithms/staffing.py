"""Narrows down who may do what, to what the search can choose among.

The search gives a pin one crew. So where there are few to choose from, each is tried in a very short search.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import islice

import numpy as np

from wattshop.algorithms.aim import Aim
from wattshop.algorithms.by_name import search
from wattshop.algorithms.first_schedules import flatten_with_baseline
from wattshop.algorithms.fronts import least_overrun
from wattshop.algorithms.search_run import SearchRun
from wattshop.engine.arrays import OBJECTIVE_COUNT
from wattshop.engine.records import Floats
from wattshop.evaluator.pins import with_checked_pins
from wattshop.evaluator.rows import crews_of
from wattshop.model.faults import InputError
from wattshop.model.objectives import Objective
from wattshop.model.result import ScheduledOperation
from wattshop.model.settings import Settings
from wattshop.shop.rota import with_regular_crews
from wattshop.shop.types import Shop, open_skills

# Counted in operations, not timed, so that a seed repeats.
_MOST_WORK, _WORK_OF_A_TRIAL = 3000, 100
_LEAST_TRIALS = 4
_GENERATIONS = 12


def staffed(shop: Shop, old_plan: Sequence[ScheduledOperation] = (), aim: Aim | None = None) -> Shop:
    """Its pins are valid. They keep their people unless others serve `aim` better, or allow a plan."""
    shop = with_regular_crews(shop, crews_of(shop, old_plan))
    if not any(map(open_skills, shop.operations)):
        return shop
    room = _MOST_WORK // (len(shop.operations) + _WORK_OF_A_TRIAL)
    if aim and sum(1 for _ in _other_people(shop)) < room:
        return _best_variant(shop, aim)
    if any(step.max_wait is not None or step.first_fits_at is not None for step in shop.operations):
        for change in islice([None, *_other_people(shop)], max(room, _LEAST_TRIALS)):
            with suppress(InputError):
                flatten_with_baseline(variant := _variant(shop, change), ["makespan"])
                return variant
    return shop


def _other_people(shop: Shop) -> Iterator[tuple[int, str, int]]:
    """Each pin, a skill that it leaves open, and someone else who has that skill."""
    for index, step in enumerate(shop.operations):
        for skill in open_skills(step):
            able = (who for who, resource in enumerate(shop.resources) if skill in resource.skills)
            yield from (
                (index, skill, who) for who in able if step.fixed and (skill, who) not in step.fixed.crew
            )


def _variant(shop: Shop, change: tuple[int, str, int] | None) -> Shop:
    """Other pins get other people too, where that change needs it. The same shop if it cannot be made."""
    if change is None:
        return shop
    (index, skill, who), crews = (
        change,
        {n: step.fixed.crew for n, step in enumerate(shop.operations) if step.fixed},
    )
    # The pins that have that person now must not stand in the way.
    crews = {n: tuple(each for each in crew if each[1] != who) for n, crew in crews.items()}
    crews[index] = tuple((dict(crews[index]) | {skill: who}).items())
    variant, faults = with_checked_pins(shop, crews)
    return shop if faults else variant


def _best_variant(shop: Shop, aim: Aim) -> Shop:
    """One change at a time, each kept if it has the plan that would be chosen."""
    objectives = aim.policy.searched
    known = _trial(shop, objectives)
    for change in list(_other_people(shop)):
        variant = _variant(shop, change)
        if variant is not shop and len(own := _trial(variant, objectives)):
            values = np.concatenate([known, own])
            rows = least_overrun(values)
            if rows[aim.favourite(values[rows])] >= len(known):
                shop, known = variant, own
    return shop


def _trial(shop: Shop, objectives: Sequence[Objective]) -> Floats:
    """The front of a very short search. Each shop gets the same draws."""
    try:
        with SearchRun(shop, Settings(generations=_GENERATIONS, threads=1, seed=0), objectives) as run:
            return np.array([plan.values for plan in search(run)])
    except InputError:
        return np.zeros((0, OBJECTIVE_COUNT))
