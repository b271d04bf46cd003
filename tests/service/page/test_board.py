"""Working on a plan: dragging, pinning, news, promises and searching."""

import pytest
from playwright.sync_api import expect

from tests.service.page.planner import changes, fill_in, report
from tests.service.page.workshop import CHANGE, PROBLEM, PROGRESS, at, drag, replan


@pytest.fixture(scope="module")
def run(server):
    return server.solve(PROBLEM, algorithm="fcfs")


@pytest.fixture
def board(planner, run):
    planner.open_run(run)
    return planner


def test_a_drag_shows_what_gets_late_and_a_replan_keeps_to_it(board, server, run):
    drag(board, (1, 0), (2, 1))
    expect(changes(board)).to_have_text(["Pin J, operation 1 on B at Mon 1 Mar 07:00"])
    expect(board.region("Your changes")).to_contain_text("J: 1 h late")
    expect(board.figure("Cost")).to_have_text(["45", "▼ 10% cheaper", "against 50"])
    row = replan(board, server, run)["operations"][0]
    assert (row["machine"], row["start"], row["fixed"]) == ("B", 1, "pinned")
    board.region("What moved").get_by_role("button", name="J").click()
    expect(board.spoken).to_contain_text("moved from A")

    board.button("Unpin").click()
    expect(changes(board)).to_have_text(["Unpin J, operation 1"])


def test_a_drag_that_breaks_a_rule_is_refused_with_the_cause(board):
    board.expected_refusals = {"422"}
    drag(board, (5, 1), (2, 1))
    expect(board.region("Your changes").get_by_role("alert")).to_contain_text(
        "operation 1 must come before it"
    )
    expect(changes(board)).to_have_count(0)
    board.button("Close").click()
    expect(board.region("Trade-offs")).to_be_visible()


def test_a_drag_stays_on_the_machines_that_can_do_the_work(board):
    drag(board, (3, 0), (3.5, 1))
    expect(changes(board)).to_have_text(["Pin K, operation 1 on A at Mon 1 Mar 08:30"])


def test_the_keyboard_moves_pins_and_undoes(board):
    keys = board.page.keyboard
    board.chart.press("ArrowRight")
    for key in ("Shift+ArrowDown", "Shift+ArrowRight", "Shift+ArrowRight", "Shift+ArrowLeft"):
        keys.press(key)
    expect(board.spoken).to_contain_text("B, Mon 1 Mar 06:01, 1 min later")
    keys.press("Enter")
    pin = "Pin J, operation 1 on B at Mon 1 Mar 06:01"
    expect(changes(board)).to_have_text([pin])
    expect(board.spoken).to_contain_text("1 more late job")
    keys.press(" ")
    expect(changes(board)).to_have_count(0)
    keys.press("Control+z")
    expect(changes(board)).to_have_text([pin])
    keys.press("Control+z")
    expect(board.region("Your changes")).to_be_hidden()
    keys.press("Shift+ArrowRight")
    keys.press("Escape")
    keys.press(" ")
    expect(changes(board)).to_have_text(["Pin J, operation 1 on A at Mon 1 Mar 06:00"])


# The kind, its fields, how the change reads, and something that it does.
NEWS = [
    (
        "A breakdown or an absence",
        {"What is down": "A", "Expected back": "09:00"},
        "A is down from Mon 1 Mar 06:30 until Mon 1 Mar 09:00",
        "cut it off",
    ),
    (
        "A breakdown or an absence",
        {"What is down": "crew (resource)", "How many": "2", "Expected back": "10:00"},
        "2 of crew is away from Mon 1 Mar 06:30 until Mon 1 Mar 10:00",
        "2 h later",
    ),
    ("A repair that ends early", {"What is back": "B"}, "B is back at Mon 1 Mar 06:30", "is not unavailable"),
    (
        "Overtime",
        {"From": "22:00", "Until": "23:00"},
        "Overtime for A from Mon 1 Mar 22:00 until Mon 1 Mar 23:00",
        "No different",
    ),
    (PROGRESS, {"Order": "J", "Ends": "09:30"}, "J, operation 1 ends Mon 1 Mar 09:30", "J: 30 min late"),
    (
        PROGRESS,
        {"Order": "J", "How it stands": "Part of the quantity is done", "Units done": "1"},
        "J, operation 1 has 1 of its units done as of Mon 1 Mar 06:30",
        "No job gets late",
    ),
    (
        PROGRESS,
        {"Order": "J", "How it stands": "It is paused for other work"},
        "J, operation 1 is paused as of Mon 1 Mar 06:30",
        "a pause cut it off",
    ),
    (
        PROGRESS,
        {"Order": "J", "How it stands": "It has not started"},
        "J, operation 1 has not started as of Mon 1 Mar 06:30",
        "30 min later",
    ),
    (
        PROGRESS,
        {"Order": "J", "How it stands": "The wait after it ends", "Parts are ready": "11:00"},
        "J, operation 1 has its parts ready Mon 1 Mar 11:00",
        "J: 2 h late",
    ),
    (
        PROGRESS,
        {"Order": "J", "How it stands": "Its energy was metered", "Began": "06:15", "Metered kWh": "1"},
        "J, operation 1 began Mon 1 Mar 06:15 and has used 1 kWh as of Mon 1 Mar 06:30",
        "15 min later",
    ),
    (
        CHANGE,
        {"Order": "K", "What changes": "Material", "Material arrives": "11:00"},
        "Material of K: Mon 1 Mar 11:00",
        "K: 1 h late",
    ),
    (
        CHANGE,
        {"Order": "K", "What changes": "Route", "Steps not begun as in": "J"},
        "Route of K: as in J",
        "2 h sooner",
    ),
    ("A cancelled order", {"Order": "K"}, "K is cancelled as of Mon 1 Mar 06:30", "4 h sooner"),
    (
        "A rush order",
        {"Name of the order": "<R>", "Made like": "bolt", "Wanted by": "20:00"},
        "New order <R>: like bolt, due Mon 1 Mar 20:00",
        "2 h later",
    ),
    (
        "New prices or forecasts",
        {"New value": "2", "From": "10:00"},
        "Price per kWh: 2 from Mon 1 Mar 10:00",
        "20% more expensive",
    ),
    (
        "A fixed place for an operation",
        {"Order": "K", "Start": "11:00"},
        "Pin K, operation 1 on A at Mon 1 Mar 11:00",
        "K: 1 h late",
    ),
    ("None, but look for a better plan", {}, "Look for a better plan", "No different"),
]


def test_each_kind_of_news_shows_what_it_does(board):
    for kind, fields, text, effect in NEWS:
        report(board, kind, fields)
        expect(changes(board)).to_have_text([text])
        expect(board.region("Your changes")).to_contain_text(effect)
        board.button(f"Remove: {text}").click()
        expect(board.region("Your changes")).to_be_hidden()


def test_several_pieces_of_news_and_a_freeze_are_replanned_together(board, server, run):
    report(board, CHANGE, {"Order": "K", "New quantity": "5"})
    expect(changes(board)).to_have_count(1)
    report(board, CHANGE, {"Order": "K", "What changes": "Due date", "New due date": "09:00"})
    board.button("Freeze a shift").click()
    expect(board.page.get_by_label("Frozen until")).to_have_value("2027-03-01T14:00")
    board.button("See what it does").click()
    expect(changes(board)).to_have_text(
        ["Quantity of K: 5", "Due date of K: Mon 1 Mar 09:00", "Freeze until Mon 1 Mar 14:00"]
    )
    assert replan(board, server, run)["values"]["tardiness"] == 3
    assert server.get(f"/v1/runs/{board.run_id}/problem")["jobs"][1]["quantity"] == 5


def test_a_promise_allows_for_pending_changes_and_is_accepted_as_a_deadline(board, server, run):
    board.button("New order").click()
    fill_in(board, {"Name of the order": "N", "Made like": "J"})
    board.button("Ask").click()
    expect(board.region("Answer")).to_contain_text("It can be done by Mon 1 Mar 09:00")
    expect(board.region("Answer")).to_contain_text("It adds 16 in cost, 16 kWh")
    board.page.get_by_label("Quantity").fill("1")
    expect(board.button("Accept and replan")).to_be_hidden()
    board.page.keyboard.press("Escape")

    report(board, "A breakdown or an absence", {"What is down": "B", "Expected back": "07:00"}, now="06:00")
    expect(changes(board)).to_have_count(1)
    board.button("New order").click()
    board.button("Ask").click()
    expect(board.region("Answer")).to_contain_text(f"It can be done by {at('10:00')}")
    board.button("Accept and replan").click()
    assert replan(board, server, run, click=False)["jobs"][-1]["completion"] == 4
    expect(board.page.get_by_role("dialog")).to_have_count(0)
    problem = server.get(f"/v1/runs/{board.run_id}/problem")
    assert problem["jobs"][-1]["latest_end"] == "2027-03-01T10:00:00+01:00"
    assert len(problem["machines"][1]["unavailable"]) == 2


def test_a_new_order_is_made_like_the_whole_of_one_that_was_cut_off(planner, server, run):
    planner.open_run(server.reschedule(run, now=1, breakdowns=[{"machine": "A", "end": 2}]))
    assert "1 (part 1)" in [row[1] for row in planner.rows("Operations")]
    planner.button("New order").click()
    fill_in(planner, {"Name of the order": "N", "Made like": "J"})
    planner.button("Ask").click()
    assert [row[0] for row in planner.rows("Its steps")] == ["1"]


@pytest.mark.parametrize(
    ("wanted", "found"), [("bolt", "2 operations"), ("j", "1 operation"), ("A", "2 operations")]
)
def test_search_finds_a_product_an_order_or_a_machine_after_a_replan(planner, server, run, wanted, found):
    planner.open_run(server.reschedule(run, now=3))
    search = planner.page.get_by_role("searchbox", name="Find an order, product or machine")
    search.fill(wanted)
    expect(planner.region("Schedule").get_by_role("status")).to_have_text(found)
    search.press("Enter")
    expect(planner.spoken).to_contain_text("K, operation 1" if wanted == "bolt" else "J, operation 1")

    highlight = planner.page.get_by_label("Highlight")
    highlight.select_option(label="Show work of crew")
    expect(search).to_have_value("")
    search.fill(wanted)
    expect(highlight).to_have_value("all")
