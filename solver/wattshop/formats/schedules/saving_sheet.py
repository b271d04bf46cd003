"""The saving and the bound as rows of labels and figures, for the workbook and the command."""

from collections.abc import Iterator

from wattshop.formats.schedules.figures import value_labels
from wattshop.formats.tables.sheet_writer import Book, Value
from wattshop.model.own_plan import OwnPlanVerdict
from wattshop.model.problem import TimeUnit
from wattshop.model.result import ResultSummary, SolutionSummary
from wattshop.model.saving import Saving

PART_LABELS = {
    "loads_and_setups": "Fewer loads and setups",
    "idling": "Less idling, heat and building time",
    "machines": "Cheaper machines",
    "hours": "Cheaper hours",
    "generation": "Own generation",
    "peak": "A lower peak",
    "wages": "Wages and hourly costs",
}
FAIR_BASELINE = "The fair baseline goes by due date, groups families and fills loads, but ignores prices."


def side_by_side(
    plan: SolutionSummary, baseline: SolutionSummary, saving: Saving, unit: TimeUnit
) -> Iterator[tuple[str, float, float]]:
    """Each figure of the plan, and of the baseline."""
    for name, label in (value_labels(baseline.values, unit) | value_labels(plan.values, unit)).items():
        yield label, getattr(plan.values, name), getattr(baseline.values, name)
    yield "Late jobs", plan.late_jobs, baseline.late_jobs
    if plan.values.demand_kw is None:  # Two peaks would confuse, and the metered one is what is paid for.
        yield "Peak (kW)", plan.peak_kw, baseline.peak_kw
    if (bill := saving.site_bill) and bill.without_plan:
        yield "The whole site's bill", bill.with_plan, bill.with_baseline


def add_saving(book: Book, result: ResultSummary, plan: SolutionSummary) -> None:
    """Nothing for a run that an earlier release stored."""
    if result.fair_baseline and plan.saving:
        notes = [FAIR_BASELINE, *filter(None, [result.bound_in_words])]
        _add_comparison(
            book, "Fair baseline", plan, result.fair_baseline, plan.saving, result.time_unit, notes
        )
    if result.lower_bounds:
        labels = value_labels(plan.values, result.time_unit)
        labels |= {"late_jobs": "Late jobs", "cost_on_time": "Cost with no late job"}
        own = dict(plan.values) | {"cost_on_time": None if plan.values.tardiness else plan.values.cost}
        rows = [(labels[name], own[name], least) for name, least in result.lower_bounds if least is not None]
        book.table("Bounds", ["Figure", "This plan", "No plan can have less"], rows, filtered=False)


def own_plan_workbook(verdict: OwnPlanVerdict, plan: SolutionSummary, unit: TimeUnit) -> bytes:
    book = Book()
    if verdict.own_plan and verdict.saving:
        notes = [] if verdict.valid else ["Your plan breaks rules, so it could not be run as it stands."]
        _add_comparison(book, "Your plan", plan, verdict.own_plan, verdict.saving, unit, notes)
    broken = ((each.row, each.rule, each.job, each.operation, each.message) for each in verdict.violations)
    book.table("Broken rules", ["Row", "Rule", "Job", "Operation", "Cause"], broken)
    if verdict.warnings:
        book.table("Warnings", ["Warning"], ([each] for each in verdict.warnings), filtered=False)
    return book.close()


def _add_comparison(
    book: Book,
    name: str,
    plan: SolutionSummary,
    baseline: SolutionSummary,
    saving: Saving,
    unit: TimeUnit,
    notes: list[str],
) -> None:
    figures = side_by_side(plan, baseline, saving, unit)
    rows: list[list[Value]] = [
        [label, ours, theirs, round(theirs - ours, 6)] for label, ours, theirs in figures
    ]
    total = "cost" if saving.measure == "cost" else "kWh"
    rows += [[], [f"The saving in {total}", None, None, saving.total]]
    rows += [[f"  {PART_LABELS[part]}", None, None, value] for part, value in saving.parts]
    rows += [[line] for line in (None, *notes)]
    book.table("Saving", ["Figure", "This plan", name, "Saving"], rows, filtered=False)
