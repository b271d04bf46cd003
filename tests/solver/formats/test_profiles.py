import json

from tests.support.problems import shop
from wattshop.formats.importing import import_problem
from wattshop.formats.options import ReadOptions
from wattshop.formats.profiles import with_profile
from wattshop.formats.source import File, Files, Reading


def test_a_surcharge_that_is_not_applied_is_noted():
    given = shop(energy={"price": {"steps": [{"start": 0, "value": 0.2}]}})
    reading = Reading(with_profile(File("p.json", b'{"price_surcharge": 0.1}'), ReadOptions()))
    problem = import_problem(Files([File("shop.json", json.dumps(given).encode())]), reading).problem
    assert problem.energy.price.steps[0].value == 0.2
    assert "surcharge are not applied" in reading.notes[0]
