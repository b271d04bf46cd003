"""The news of a replan, as its history gives it."""

from tests.support.builders import shop, step, steps
from wattshop import Events
from wattshop.model.parse import parse, parse_problem
from wattshop.replan.news import news_of_events
from wattshop.shop.resolve import resolve

CLOCK = resolve(parse_problem(shop(start="2027-03-01T06:00", timezone="Europe/Berlin"))).clock
STEP = {"job": "j", "operation": "1"}
ORDER = {"id": "R", "operations": [step(id="1")], "due": "2027-03-02", "latest_end": "2027-03-03T11:00Z"}
SAID = {
    "breakdowns": (
        [{"resource": "crew", "amount": 1, "end": 3}],
        "1 of crew away from Mon 1 Mar 07:00 to 09:00",
    ),
    "repairs": ([{"machine": "saw"}], "saw back at Mon 1 Mar 07:00"),
    "overtime": (
        [{"machine": "A", "start": 16, "end": 20}],
        "Overtime for A from Mon 1 Mar 22:00 to Tue 2 Mar 02:00",
    ),
    "rush_jobs": ([ORDER], "New order R, due Tue 2 Mar, deadline Wed 3 Mar 12:00"),
    "cancelled_jobs": (["<b>"], "Order <b> cancelled"),
    "due_dates": ([{"job": "j", "due": None}], "Order j: no due date"),
    "job_changes": (
        [{"job": "j", "quantity": 1200, "release": 2, "latest_end": None}],
        "Order j: quantity 1,200, not before Mon 1 Mar 08:00, no deadline",
    ),
    "stock": (
        [{"item": "tin", "receipts": [{"at": 4, "quantity": 5}]}],
        "Deliveries of tin: 5 at Mon 1 Mar 10:00",
    ),
    "deliveries": (
        [{"item": "tin", "due": 2, "at": 4}],
        "Delivery of tin due Mon 1 Mar 08:00: comes at Mon 1 Mar 10:00",
    ),
    "series_changes": ([steps((0, 1)) | {"series": "price"}] * 2, "New prices"),
    "price": (steps((0, 1)), "New prices"),
    "carbon": (steps((0, 1)), "New carbon values"),
    "generation_kw": (0, "New forecast of the site's generation"),
    "base_load_kw": (5, "New forecast of the site's other load"),
    "freeze_until": (8, "Plan frozen until Mon 1 Mar 14:00"),
    "improve": (True, "A better plan was asked for"),
    "pins": ([STEP | {"machine": "B", "start": 2}], "j, operation 1 pinned to B at Mon 1 Mar 08:00"),
    "unpins": ([STEP], "j, operation 1 unpinned"),
    "progress": ([STEP | {"remaining": 1.5, "scrap": 2}], "j, operation 1: 1 h 30 min left, 2 scrapped"),
}


def news(**events):
    return news_of_events(parse(Events, {"now": 1, **events}), CLOCK)


def test_each_kind_of_event_has_its_sentence():
    assert ({"now", "promised", *SAID}, news()) == (set(Events.model_fields), [])
    for name, (given, sentence) in SAID.items():
        assert news(**{name: given}) == [sentence]
    assert news(job_changes=[{"job": "j", "cancelled": True, "at": 0}]) == [
        "Order j cancelled (as of Mon 1 Mar 06:00)"
    ]


def test_much_news_is_cut_short_and_the_breakdown_stays():
    receipts = [{"at": hour, "quantity": 1} for hour in range(99)]
    lines = news(
        progress=[STEP] * 500,
        stock=[{"item": "tin", "receipts": receipts}],
        breakdowns=[{"machine": "m" * 100, "end": 2}],
    )
    assert lines[0] == "m" * 39 + "… down from Mon 1 Mar 07:00 to 08:00"
    assert (len(lines), len(lines[1]), lines[-1]) == (10, 200, "And 493 more")
