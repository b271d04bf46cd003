"""The table of objectives, and the few places that must list them again."""

from typing import get_args

import pytest

from tests.support.builders import shop, steps
from wattshop import Problem
from wattshop.engine import arrays
from wattshop.formats.schedules.figures import value_labels
from wattshop.model.objectives import OBJECTIVES, Objective, default_objectives
from wattshop.model.result import Values


def test_the_names_the_result_and_the_engine_follow_the_table():
    assert list(OBJECTIVES) == list(get_args(Objective)) == list(Values.model_fields)[: arrays.OVERRUN]
    assert len(Values.model_fields) == arrays.CHANGES == arrays.OBJECTIVE_COUNT - 1
    optional = [name for name, field in Values.model_fields.items() if not field.is_required()]
    # Results of the first release have no `late_jobs` among their values.
    assert set(optional) == {
        "late_jobs",
        "overrun",
        *(name for name, spec in OBJECTIVES.items() if spec.needs),
    }


@pytest.mark.parametrize(("series", "third"), [("carbon", "energy_kwh"), ("price", "cost")])
def test_a_price_makes_cost_a_default_in_place_of_energy(series, third):
    problem = Problem.model_validate(shop(energy={series: steps((0, 1))}))
    assert default_objectives(problem) == ["makespan", "tardiness", third]


def test_headings_have_the_unit():
    labels = value_labels(Values(makespan=1, tardiness=1, energy_kwh=1, cost=1, carbon_kg=1), "hour")
    assert list(labels.values()) == ["Makespan (h)", "Tardiness (h)", "Energy (kWh)", "Cost", "Carbon (kg)"]
