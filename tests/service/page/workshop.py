"""A small plant whose plans can be worked out on paper, for the tests of the board."""

from playwright.sync_api import expect

from tests.support.builders import job, shop, step, steps

BREAKDOWN, PROGRESS, CHANGE = "A breakdown or an absence", "Progress on an operation", "A changed order"
EITHER = {"options": [{"machine": "A", "duration": 2}, {"machine": "B", "duration": 3}]}
SHIFTS = [{"start": "06:00", "end": "14:00"}, {"start": "14:00", "end": "22:00"}]
# First come, first served: J and then K take A from 06:00 to 10:00, and K's second step takes B until 12:00.
PROBLEM = shop(
    job("J", EITHER, due=3),
    {"id": "K", "product": "bolt", "quantity": 2, "due": 8},
    products=[{"id": "bolt", "operations": job("", step(needs={"crew": 1}), step("B"))["operations"]}],
    a={"shifts": SHIFTS},
    b={"unavailable": [{"start": 20, "end": 22}]},
    resources=[{"id": "crew", "capacity": 2}],
    start="2027-03-01T06:00",
    timezone="Europe/Berlin",
    energy={"price": steps((0, 1))},
)


def at(time):
    return f"Mon 1 Mar {time}"


def place(board, hour, row):
    """Of the fitted chart, whose axis ends just after 6 h, and whose rows are 60 pixels high."""
    box = board.chart.bounding_box()
    return box["x"] + 47 + (box["width"] - 85) * hour / 6.06, box["y"] + 70 + 60 * row


def drag(board, source, target):
    mouse = board.page.mouse
    mouse.move(*place(board, *source))
    mouse.down()
    mouse.move(*place(board, *target), steps=4)
    mouse.up()


def replan(planner, server, run, click=True):
    if click:
        planner.button("Replan").click()
    expect(planner.page).not_to_have_url(f"{planner.url}/#/runs/{run['id']}")
    planner.region("What moved").wait_for()
    expect(planner.region("Your changes")).to_be_hidden()
    planner.page.locator("[aria-current]", has_text="Replan").wait_for()
    planner.wait_for_plan()
    assert server.run(planner.run_id)["parent_id"] == run["id"]
    return server.get(f"/v1/runs/{planner.run_id}/schedule")
