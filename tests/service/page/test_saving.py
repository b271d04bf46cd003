"""The panel of the saving and the bound."""

from playwright.sync_api import expect

from tests.service.api.test_saving import PROBLEM


def test_the_saving_is_split_against_the_fair_baseline_and_an_own_plan(planner, server):
    planner.open_run(server.solve(PROBLEM, generations=20, seed=1))
    panel = planner.region("Questions")
    expect(panel).to_contain_text("This plan costs 4, 16 (80%) less than the fair baseline.")
    expect(panel).to_contain_text("No on-time plan can cost less than 3.99.")
    assert planner.rows("Saving against the fair baseline") == [
        ["Cheaper hours", "", "16"],
        ["In all", "", "16"],
    ]

    planner.expected_refusals.add("422")
    planner.upload("erp.csv", "Order,Machine,Wann\n=J,A,2\nK,A,3\n", "Your own plan")
    expect(panel).to_contain_text("set “Columns”")
    panel.get_by_label("Columns").fill("Wann=start")
    assert planner.rows("Saving against your plan")[-1] == ["In all", "", "12"]
    expect(panel.get_by_label("Columns")).to_be_focused()
    planner.open()  # The first screen deletes the files that it has no use for.
    planner.page.get_by_label("Orders file").wait_for(state="attached")
    planner.page.go_back()
    planner.page.reload()
    assert planner.rows("Saving against your plan")[-1] == ["In all", "", "12"]
    assert planner.rows("Faults")[0][:2] == ["3", "erp.csv"]
    assert planner.download("Download this comparison").suggested_filename == "saving.xlsx"
    planner.button("Remove erp.csv").click()
    expect(panel).not_to_contain_text("your plan")
    planner.button("Clear the settings").click()
    expect(panel.get_by_label("Columns")).to_have_value("")
