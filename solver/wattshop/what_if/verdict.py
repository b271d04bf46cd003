"""From the best plans of each pair of searches to the differences, their ranges and the verdict."""

from collections.abc import Sequence
from typing import NamedTuple

from wattshop.choice.policy import BAND, Policy
from wattshop.model.what_if import FIGURES, Difference, Finding, Verdict
from wattshop.what_if.ranking import Figures, outcome

LEAST_PAIRS = 3  # with fewer, no difference is trusted
# Of the plan's own figure. The search leaves such savings to chance, and a repair may lose more by chance.
_TRIFLE, _TRIFLE_AFTER_REPAIR = 0.001, 0.01
# A difference, the figure that it is of, and the plan's own part of that.
_SOURCES = {name: (name, name) for name in FIGURES} | {
    "bill": ("bill", "cost"),
    "carbon_kg": ("site_carbon_kg", "carbon_kg"),
}


class Pair(NamedTuple):
    without: Figures
    changed: Figures
    is_repaired: bool = False  # the changes rule out the plan of `without`


def differences(best: Pair, pairs: Sequence[Pair]) -> dict[str, Difference]:
    """`best` has the best plans of all pairs together."""
    found = {}
    for name, (source, _) in _SOURCES.items():
        # A problem without deadlines misses none, but one without a price has no bill of 0.
        if sum(source in figures for figures in best[:2]) < (1 if name == "overrun" else 2):
            continue
        gaps = [gap(pair, source) for pair in (best, *pairs)]
        finding: Finding = "same" if pairs and not any(gaps) else "unclear"
        if len(pairs) >= LEAST_PAIRS and not _is_trifle(best, source):
            finding = "lower" if max(gaps) < 0 else "higher" if min(gaps) > 0 else finding
        found[name] = Difference(
            without_changes=best.without.get(source, 0),
            with_changes=best.changed.get(source, 0),
            difference=gaps[0],
            least=min(gaps),
            most=max(gaps),
            finding=finding,
        )
    return found


def verdict_of(policy: Policy, best: Pair, pairs: Sequence[Pair]) -> Verdict:
    """Only what every pair agrees on."""
    verdict, deciding = outcome(policy, best.without, best.changed)
    if not pairs or any(outcome(policy, pair.without, pair.changed)[0] != verdict for pair in pairs):
        return "unclear"
    is_slight = bool(deciding) and all(_is_trifle(best, source) for source in deciding)
    return verdict if verdict == "same" or (len(pairs) >= LEAST_PAIRS and not is_slight) else "unclear"


def gap(pair: Pair, source: str) -> float:
    return round(pair.changed.get(source, 0) - pair.without.get(source, 0), 6) + 0.0


def _is_trifle(pair: Pair, source: str) -> bool:
    own = dict(_SOURCES.values())[source]
    share = BAND if source == "tardiness" else _TRIFLE_AFTER_REPAIR if pair.is_repaired else _TRIFLE
    return abs(gap(pair, source)) <= share * min(abs(figures.get(own, 0)) for figures in pair[:2])
