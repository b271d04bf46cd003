"""The choice's policy in the engine's terms, so that the search knows which plan will be taken."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from wattshop.choice.policy import Figures, Policy
from wattshop.engine.arrays import CHANGES, OBJECTIVE_COUNT
from wattshop.engine.records import Floats
from wattshop.model.objectives import OBJECTIVES

COLUMNS = {str(name): column for column, name in enumerate(OBJECTIVES)} | {"changes": CHANGES}


class Target(NamedTuple):
    """The least weighted sum is wanted, within limits."""

    weights: Floats
    limits: Floats  # infinite where there is none
    hopes: Floats  # lower limits, which would take the others down with them if they were met


class Aim:
    def __init__(self, policy: Policy, unit_ms: int) -> None:
        self.policy, self._units = policy, np.ones(OBJECTIVE_COUNT)
        self._units[[COLUMNS[name] for name, spec in OBJECTIVES.items() if spec.is_in_time_units]] = unit_ms

    def _figures(self, values: Floats) -> Figures:
        return {name: values[:, column] / self._units[column] for name, column in COLUMNS.items()}

    def _vector(self, by_name: Mapping[str, float], default: float) -> Floats:
        vector = np.full(OBJECTIVE_COUNT, default)
        for name in COLUMNS.keys() & by_name.keys():
            vector[COLUMNS[name]] = by_name[name]
        return vector

    @property
    def bounds(self) -> Floats:
        return self._vector(self.policy.bounds, np.inf) * self._units

    def favourite(self, values: Floats) -> int:
        return self.policy.favourite(self._figures(values))

    def target(self, values: Floats) -> Target:
        policy, figures = self.policy, self._figures(values)
        rows, limits = policy.eligible(figures)
        old_values = policy.steadiness.old_values if policy.steadiness else {}
        hopes = limits | {name: min(limits[name], old_values.get(name, 0)) for name in policy.banded}
        return Target(
            self._vector(policy.rates(figures, rows), 0.0) / self._units,
            self._vector(limits, np.inf) * self._units,
            self._vector(hopes, np.inf) * self._units,
        )
