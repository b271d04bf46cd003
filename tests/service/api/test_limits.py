"""The operator's limits count a problem as it is planned, and not as it is written."""

import pytest

from wattshop import InputError
from wattshop_service.api import lanes
from wattshop_service.api.limits import check_new_jobs, problem_faults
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
            ["the problem has 4 `generation_kw` steps"],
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


def in_lots(lots, **step):
    given = problem(2, **step)
    given["jobs"][1] |= {"quantity": 10 * lots - 5, "lot_size": 10}
    return given


@pytest.mark.parametrize(
    ("given", "pointer", "words"),
    [
        (
            in_lots(4),
            "/jobs/1/lot_size",
            "job 1: `lot_size` 10 makes 4 lots, so that the problem has 50 options",
        ),
        (in_lots(10**7), "/jobs/1/lot_size", "the problem has 20,000,002 operations"),
        (in_lots(2, consumes=dict.fromkeys("abcdefg", 1)), "/jobs/1/lot_size", "42 amounts in `consumes`"),
        (in_lots(3, metadata={"note": "x" * 2000}), "/jobs/1/lot_size", "bytes in all lots"),
        (problem(1) | {"items": [{}] * 11}, "/items", "11 items"),
        (problem(1) | {"items": [{"receipts": [{}] * 2}] * 2}, "/items", "4 receipts"),
        (problem(1) | {"machines": [{"kw_profile": [{}] * 4}]}, "/machines", "4 `kw_profile` stretches"),
        (
            problem(4)
            | {"machines": [{"work_centre": "saw", "kw_profile": [{}] * 3}, {"work_centre": "saw"}]},
            "/jobs",
            "48 `kw_profile` stretches in all options",
        ),
        (
            problem(1) | {"energy": {"demand_charge": {"windows": [{}] * 4}}},
            "/energy/demand_charge/windows",
            "4 peak windows",
        ),
    ],
)
def test_lots_items_and_profiles_count(given, pointer, words):
    config = Config(max_operations=10, max_options=40, max_series_steps=3, max_unpacked_bytes=10_000)
    (fault,) = problem_faults(given, config, "/problem")
    assert (fault.pointer, words in fault.message) == (f"/problem{pointer}", True), fault.message
    assert list(problem_faults(in_lots(3), config, "")) == []


@pytest.mark.parametrize("odd", [0, -1, "2", True, None, [], float("nan"), 10**400])
def test_a_malformed_lot_size_or_quantity_is_left_to_the_check_of_fields(odd):
    jobs = [{"quantity": 1e6, "lot_size": odd}, {"quantity": odd, "lot_size": 1}]
    assert list(problem_faults({"jobs": jobs}, Config(max_operations=10), "")) == []


def test_the_lots_of_new_jobs_are_counted_though_their_product_is_not_at_hand():
    with pytest.raises(InputError, match="makes 11 lots, so that the new jobs have 11 operations") as caught:
        check_new_jobs(
            [{"product": "1", "quantity": 11, "lot_size": 1}], Config(max_operations=10), "/rush_jobs"
        )
    assert caught.value.faults[0].pointer == "/rush_jobs/0/lot_size"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_a_small_body_with_lots_is_checked_in_a_helper_process(encoding):
    assert lanes.for_problem('{"lot_size": 1}'.encode(encoding)) is lanes.Lane.MEDIUM
    assert lanes.for_problem('{"quantity": 1}'.encode(encoding)) is lanes.Lane.THREAD
