"""A what-if's findings in words."""

from collections.abc import Iterator, Mapping

from wattshop.formats.schedules.figures import figure
from wattshop.model.what_if import Difference, Verdict
from wattshop.shop.clock import DAY, Clock
from wattshop.what_if.ranking import Figures
from wattshop.what_if.verdict import LEAST_PAIRS

_OPENINGS: dict[Verdict, str] = {
    "better": "Better with the changes.",
    "worse": "Worse with the changes.",
    "mixed": "The changes bring a gain and a loss.",
    "no_gain": "The added hours showed no gain, so leave them unworked. The figures are for opening them.",
    "same": "No difference: the best plans found with the changes and without are equally good.",
    "unclear": "The difference is too small to tell.",
}
_SUBJECTS = {
    "overrun": "The time past deadlines",
    "bill": "The whole bill",
    "carbon_kg": "Carbon",
    "tardiness": "Weighted lateness",
    "energy_kwh": "The plan's energy",
    "makespan": "The time to finish",
}
_WIDE = 0.5  # of the difference, by which a pair may be off
_UNITS = {"bill": "", "carbon_kg": " kg", "energy_kwh": " kWh"}


def summary(verdict: Verdict, found: Mapping[str, Difference], pairs: int, clock: Clock) -> str:
    if verdict == "same":
        return _OPENINGS[verdict]
    if pairs < LEAST_PAIRS:
        return (
            f"Too early to tell: the search ended after {pairs} of the {LEAST_PAIRS} pairs that it needs at "
            "least. Give it more time."
        )
    names = ["overrun"] * ("overrun" in found and found["overrun"].finding != "same")
    names += [name for name in ("bill", "carbon_kg", "tardiness") if name in found]
    # Without a clear difference in those, the verdict rests on these.
    if "bill" not in found or not any(found[name].finding in ("lower", "higher") for name in names):
        names += [name for name in ("energy_kwh", "makespan") if found[name].finding in ("lower", "higher")]
    return " ".join([_OPENINGS[verdict], *(_sentence(name, found[name], clock) for name in names)])


def _sentence(name: str, found: Difference, clock: Clock) -> str:
    subject, unit = _SUBJECTS[name], _UNITS.get(name, "")

    def size(value: float) -> str:
        return figure(value) if name in _UNITS else clock.duration_text(clock.ms(value))

    if found.finding == "same":
        return f"{subject} is the same."
    if found.finding == "unclear":
        ends = " to ".join(dict.fromkeys("+" * (each > 0) + size(each) for each in (found.least, found.most)))
        return f"{subject} shows no clear difference ({ends}{unit})."
    ends = " to ".join(dict.fromkeys(map(size, sorted((abs(found.least), abs(found.most))))))
    spread = f" (range {ends})" if " to " in ends else ""
    return f"{subject} is {size(abs(found.difference))}{unit} {found.finding}{spread}."


def notes(
    verdict: Verdict, found: Mapping[str, Difference], kept: Figures, until: int, clock: Clock
) -> Iterator[str]:
    """`kept` has what the changes add to the figures of the best plan without them, if they allow it."""
    yield from _of_the_kept_plan(verdict, found, kept)
    main = [found[name] for name in ("bill", "tardiness") if name in found]
    if any(each.most - each.difference > _WIDE * abs(each.difference) for each in main):
        yield "The pairs of searches differ widely, so a longer time limit may give other figures."
    if "bill" in found or "carbon_kg" in found:
        days = f"{until // DAY:,} day{'s' * (until > DAY)}"
        start = "the plan's start" if clock.zero is None else clock.moment_text(0)
        yield f"The whole site is counted for {days} from {start}, and each plan in full."
    if "bill" not in found:
        yield "No bill is compared, since that needs a cost both with the changes and without."
    yield "Investment is not counted, nor any cost that the problem does not give."


def _of_the_kept_plan(verdict: Verdict, found: Mapping[str, Difference], kept: Figures) -> Iterator[str]:
    """Why a change that only seems to add freedom can show a higher figure."""
    if kept.get("idle_kwh", 0) > 0:
        yield (
            f"The changes add {figure(kept['idle_kwh'])} kWh of idling even if the plan stays as it is. "
            "A machine is on in all the open hours between its operations, unless it has `switch_off`."
        )
    if "bill" in kept and found["bill"].difference > 0:
        if kept["bill"] > 0:
            yield f"If the plan stays as it is, they add {figure(kept['bill'])} to the bill."
        elif verdict in ("better", "mixed", "unclear"):
            bill = f"a bill {figure(-kept['bill'])} lower" if kept["bill"] else "the same bill"
            yield f"The higher bill is a choice: the plan without the changes is still possible, at {bill}."
