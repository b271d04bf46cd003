"""The operator's limits count a problem as it is planned, and not as it is written."""

import pytest

from wattshop_service.api.limits import problem_faults
from wattshop_worker.config import Config


def problem(jobs, **step):
    return {
        "machines": [{"id": n, "work_centre": "saw"} for n in range(5)],
        "resources": [{"id": n, "capacity": 1, "skills": ["cut"]} for n in range(3)],
        "products": [
            {
                "id": 1,
                "operations": [{"id": n, "options": [{"work_centre": "saw"}], **step} for n in range(2)],
            }
        ],
        "jobs": [{"id": n, "product": "1"} for n in range(jobs)],
    }


@pytest.mark.parametrize(
    ("given", "words"),
    [
        (problem(4), []),
        (problem(5), ["the problem has 50 options"]),
        (problem(2, needs={"cut": 1}), ["the problem has 60 options"]),
        (problem(6), ["the problem has 12 operations", "the problem has 60 options"]),
        (
            problem(1) | {"energy": {"generation_kw": {"steps": [{}] * 4}}},
            ["the problem has 4 generation_kw steps"],
        ),
        (
            {
                "jobs": [{"product": []}, 3],
                "products": [{"operations": [{"options": [{"work_centre": {}}], "needs": 1}]}],
            },
            [],
        ),
    ],
)
def test_products_work_centres_and_skills_are_expanded(given, words):
    config = Config(max_operations=10, max_options=40, max_series_steps=3)
    assert [fault.message.partition(";")[0] for fault in problem_faults(given, config, "")] == words
