"""The saving and the bound over HTTP."""

import pytest

from tests.solver.formats.reading import opened
from tests.support.builders import job, shop, steps

# The cheapest on-time plan runs from 4 to 8, at 4. The fair baseline runs from 0 to 4, at 20.
PROBLEM = shop(job("=J", due=8), job("K", due=8), energy={"price": steps((0, 0.5), (4, 0.1))})
OWN_PLAN = "Order;Machine;Beginn am\n=J;A;2\nK;A;3\n"


@pytest.fixture(scope="module")
def run(server):
    return f"/v1/runs/{server.solve(PROBLEM, generations=20, seed=1)['id']}"


def rows(response, sheet):
    return {row[0]: list(row[1:]) for row in opened(response.content)[sheet].values}


def test_each_solution_has_its_saving_and_the_workbook_shows_it(server, run):
    front, plan = server.get(f"{run}/solutions"), server.get(f"{run}/schedule")
    assert front["solutions"][front["chosen"]]["saving"] == plan["saving"]
    assert (front["fair_baseline"]["values"]["cost"], plan["saving"]["parts"]["hours"]) == (20, 16)
    assert front["lower_bounds"]["cost_on_time"] == pytest.approx(4, abs=1e-4)
    assert front["lower_bounds"]["carbon_kg"] is None
    book = server.http.get(f"{run}/schedule?format=xlsx")
    assert rows(book, "Saving")["Cost"] == [4, 20, 16]
    assert front["bound_in_words"] in rows(book, "Saving")
    assert rows(book, "Bounds")["Cost with no late job"] == pytest.approx([4, 4], abs=1e-4)


def test_an_own_plan_is_judged_and_compared(server, run):
    def sent(text, query="", **fields):
        return server.http.post(f"{run}/saving{query}", files={"plan": ("erp.csv", text)}, data=fields)

    [fault] = sent(OWN_PLAN.replace("Beginn am", "Wann")).json()["errors"]
    assert (fault["file"], fault["settled_by"]) == ("erp.csv", "columns")
    named = {"columns": ["Beginn am=start"], "sheet": ""}
    verdict = sent(OWN_PLAN, **named).json()
    assert [(each["row"], each["rule"]) for each in verdict["violations"]] == [(3, "overlap")]
    assert (verdict["own_plan"]["values"]["cost"], verdict["saving"]["total"]) == (16, 12)
    assert sent(OWN_PLAN, "?solution=0", **named).json()["saving"]["total"] == -4
    assert sent(OWN_PLAN, "?solution=99", **named).status_code == 404
    book = sent("Order,Machine,Start\nK,A,2\n=J,A,3\n", "?format=xlsx")
    assert rows(book, "Saving")["Cost"] == [4, 16, 12]
    assert rows(book, "Broken rules")[3][:2] == ["overlap", "=J"]
