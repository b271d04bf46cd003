"""Stock, lots, tools and a furnace on the page, for a problem that can be worked out on paper."""

import pytest
from playwright.sync_api import expect

from tests.service.page.planner import changes, fill_in, report
from tests.service.page.workshop import at

ORE, DASH = "<b>ore</b>", "\N{EN DASH}"
MELT = {
    "id": 1,
    "consumes": {ORE: 1},
    "produces": {"melt": 1},
    "options": [{"machine": "furnace", "duration": 1}],
}
CAST = {
    "id": 1,
    "consumes": {"melt": 1},
    "needs": {"die": 1},
    "options": [{"machine": "press", "setup": 0.5, "duration_per_unit": 0.1}],
}
# The furnace is hot at 07:00. It melts the ore in stock, at 09:00 the delivery, and at 12:00 a purchase.
# Each melt is cast in the hour after it, so the third lot of C ends at 14:00, two hours late.
PROBLEM = {
    "start": "2027-03-01T06:00",
    "timezone": "Europe/Berlin",
    "time_unit": "hour",
    "machines": [
        {"id": "furnace", "processing_kw": 100, "idle_kw": 10, "warm_up": {"duration": 1, "kw": 50}},
        {"id": "press", "processing_kw": 20, "kw_profile": [{"duration": 0.25, "kw": 60}]},
    ],
    "resources": [{"id": "die", "tool": True}],
    "items": [
        {"id": ORE, "on_hand": 10, "receipts": [{"at": "2027-03-01T09:00", "quantity": 10}], "lead_time": 6},
        {"id": "melt", "capacity": 10},
    ],
    "products": [{"id": "alloy", "operations": [MELT]}, {"id": "part", "operations": [CAST]}],
    "jobs": [
        {"id": "M", "product": "alloy", "quantity": 30, "lot_size": 10},
        {"id": "C", "product": "part", "quantity": 30, "lot_size": 10, "due": 6},
    ],
    "energy": {
        # 07:00 in UTC is 08:00 in the plant.
        "price": {
            "timezone": "UTC",
            "daily": [{"start": "00:00", "value": 1}, {"start": "07:00", "value": 2, "months": [3]}],
        },
        "demand_charge": {"per_kw": 1, "windows": [{"start": "08:00", "end": "09:00"}]},
    },
}


@pytest.fixture(scope="module")
def run(server):
    return server.solve(PROBLEM, algorithm="fcfs")


@pytest.fixture
def shown(planner, run):
    planner.open_run(run)
    return planner


def test_a_result_a_pin_and_a_promise_show_orders_stock_tools_and_heat(shown):
    expect(shown.figure("Late jobs").first).to_have_text("1 of 2 orders")
    expect(shown.region("Why jobs are late")).to_contain_text("1 of its 3 lots is late: C/3")
    assert shown.rows("To buy") == [[ORE, "10", at("06:00"), at("12:00"), "M/3"]]
    assert shown.rows("Items") == [["melt", "", "0", "0", "10"], [ORE, "", "0", "10", DASH]]
    assert shown.rows("Tools")[0][:3] == ["die", "not used yet", f"onto press, {at('07:30')}"]
    assert shown.tab("Orders")[1][:6] == ["C", "3 lots", at("08:00"), at("14:00"), at("12:00"), "2 h"]
    assert shown.tab("Tool changes") == [["die", "press", at("07:30"), at("14:00"), DASH, "C/1", "1"]]
    assert [ORE, at("09:00"), "10", DASH, "0"] in shown.tab("Stock")
    assert [row[1:3] for row in shown.tab("Standstills")][:2] == [
        ["Warming up", at("06:00")],
        ["Held hot", at("08:00")],
    ]
    # Plant, processing, warming up, holding heat, from the grid, price, and whether the peak counts.
    power = {row[0]: row[1:] for row in shown.tab("Power")}
    assert power[at("06:00")] == ["50", "0", "50", "0", "50", "1", DASH]
    assert power[at("08:00")] == ["70", "60", "0", "10", "70", "2", "yes"]
    expect(shown.figure("Peak demand").first).to_have_text("70 kW")

    shown.region("Stock").get_by_role("button", name=ORE).click()
    expect(shown.page.get_by_label("Stock shown")).to_have_value(ORE)
    search = shown.page.get_by_role("searchbox", name="Find an order, product or machine")
    search.fill("c")
    expect(shown.region("Schedule").get_by_role("status")).to_have_text("3 operations")
    search.press("Enter")
    for words in (
        "60 kW for 15 min, then 20 kW",
        "order C, which is 2 h late",
        "takes 10 of melt",
        f"{ORE}: 0",
    ):
        expect(shown.spoken).to_contain_text(words)

    for key in ("Shift+ArrowRight", "Enter"):
        shown.chart.press(key)
    expect(changes(shown)).to_contain_text([f"Pin C/1, operation 1 on press at {at('08:0')}"])

    shown.button("New order").click()
    order = {"Name of the order": "N", "Made like": "part", "Quantity": "20"}
    fill_in(shown, {**order, "Also make": "alloy, for melt", "How much of that": "20", "Time now": "06:00"})
    shown.button("Ask").click()
    assert [row[:2] for row in shown.rows("To buy for it")] == [[ORE, "20"]]
    steps = {row[0]: row[-1] for row in shown.rows("Its steps")}
    assert set(steps) == {"N/1", "N/2", "alloy for N/1", "alloy for N/2"}
    last = max(steps["N/1"], steps["N/2"])[-5:]
    expect(shown.region("Answer")).to_contain_text(f"It can be done by {at(last)}")


def test_news_of_deliveries_counts_scrap_and_whole_orders(shown):
    def discard():
        shown.button("Discard all").click()
        expect(shown.region("Your changes")).to_be_hidden()

    # The delivery is overdue, and the purchase is on order by now. Neither may be counted twice, or be lost.
    report(shown, "A late delivery", {"Now expected": "10:30"}, now="09:30")
    expect(changes(shown)).to_have_text([f"{ORE}, 10 due {at('09:00')}: now {at('10:30')}"])
    delivered = [row[1:3] for row in shown.tab("Stock") if row[2] != DASH]
    assert delivered == [[at("10:30"), "10"], [at("12:00"), "10"]]
    assert shown.tab("Jobs")[1][3] == at("10:30")
    discard()

    report(shown, "A stock count", {"Item": ORE, "Counted": "4"})
    expect(shown.page.get_by_role("list", name="More to buy")).to_contain_text(f"{ORE}: order 6 by")
    discard()

    # Neither quantity can change alone: the melt would run short, or over.
    resized = {"Also change": "M: 30, for melt", "Its new quantity": "10"}
    report(shown, "A changed order", {"Order": "C", "New quantity": "10", **resized})
    expect(changes(shown)).to_have_text(["Quantity of C: 10, and M makes 10"])
    assert [row[0] for row in shown.tab("Jobs")] == ["M/1", "C/1"]
    discard()

    supply = {"Also make": "alloy, for melt", "How much of that": "4"}
    report(shown, "A rush order", {"Name of the order": "N", "Made like": "part", "Quantity": "4", **supply})
    expect(changes(shown)).to_have_count(1)
    report(shown, "A cancelled order", {"Order": "alloy for N", **resized, "Its new quantity": "34"})
    expect(changes(shown)).to_have_count(2)
    assert {row[0] for row in shown.tab("Jobs")} == {*(f"M/{n}" for n in "1234"), "C/1", "C/2", "C/3", "N"}
    discard()

    report(shown, "Scrap", {"Order": "C", "Units lost": "4", **supply}, now="08:30")
    expect(changes(shown)).to_have_count(1)
    report(shown, "Progress on an operation", {"Order": "C/1", "Ends": "09:15"}, now="08:30")
    texts = ["lost 4, to be made again, with 4 of alloy", f"ends {at('09:15')}"]
    expect(changes(shown)).to_have_text([f"C/1, operation 1 {text}" for text in texts])
    assert ["C/1 (remake 1)", "C", "4"] in [row[:3] for row in shown.tab("Jobs")]
