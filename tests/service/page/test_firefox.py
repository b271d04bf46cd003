"""The main path in the system's Firefox, which Playwright drives through WebDriver BiDi."""

import json
import shutil

import pytest
from playwright.sync_api import expect

from tests.service.page.browsers import playwright_for
from tests.service.page.planner import changes, report
from tests.service.page.workshop import BREAKDOWN, PROBLEM, at, drag, replan

FIREFOX = shutil.which("firefox-esr") or shutil.which("firefox")


@pytest.fixture(scope="module")
def browser():
    launch, offline = playwright_for("Firefox", FIREFOX).firefox.launch, {"network.dns.disabled": True}
    with launch(channel="moz-firefox", executable_path=FIREFOX, firefox_user_prefs=offline) as firefox:
        yield firefox


def test_from_a_file_to_a_replan_and_its_comparison(planner, server, tmp_path):
    page, file = planner.page, tmp_path / "week.json"
    file.write_text(json.dumps({"problem": PROBLEM, "settings": {"algorithm": "fcfs"}}))
    planner.open()
    page.get_by_label("Orders file").set_input_files(file)
    planner.button("Find plans").wait_for()
    file.unlink()
    page.reload()
    run = server.run(planner.start(1))
    planner.wait_for_plan()
    expect(planner.figure("Cost").first).to_have_text("50")

    drag(planner, (1, 0), (2, 1))
    pin = f"Pin J, operation 1 on B at {at('07:00')}"
    expect(changes(planner)).to_have_text([pin])
    report(planner, BREAKDOWN, {"What is down": "A", "Expected back": "09:00"}, now="06:00")
    expect(changes(planner)).to_have_count(2)
    page.reload()
    planner.button("Undo").click()
    expect(changes(planner)).to_have_text([pin])
    planner.button("Redo").click()
    expect(planner.region("Your changes")).to_contain_text("J: 1 h late")
    row = replan(planner, server, run)["operations"][0]
    assert (row["machine"], row["start"], row["fixed"]) == ("B", 1, "pinned")
    planner.page.get_by_role("link", name="Compare", exact=True).click()
    assert planner.rows("Late jobs")[0][:3] == ["J", "on time", "1 h"]
