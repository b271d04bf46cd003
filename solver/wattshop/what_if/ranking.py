"""Which plan each variant takes, and which of the two is the better.

Both go by one order, which does not depend on what else was found. So a variant that may take every plan of
the other never comes out worse. It may have a higher bill, but only in return for something that comes first.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from wattshop.choice.policy import BAND, Policy, paper_weights
from wattshop.model.what_if import Verdict

# A plan's values by their names in `Values`, with `peak_kw`, `idle_kwh`, `bill` and `site_carbon_kg`.
Figures = Mapping[str, float]

_OF_THE_SITE = {"cost": "bill", "carbon_kg": "site_carbon_kg"}
_TIE_BREAKS = ("tardiness", "bill", "site_carbon_kg", "energy_kwh", "late_jobs", "makespan")


class Offer(NamedTuple):
    """What one variant can choose from."""

    policy: Policy
    plans: Sequence[Figures]


def best_of_each(without: Offer, changed: Offer) -> tuple[int, int]:
    """Each takes the best of its plans that are about as punctual as it can be.

    Unless one is then clearly less late, both are held to the same lateness, so that the bills compare.
    """
    offers = (without, changed)
    rows = [_most_urgent(offer) for offer in offers]
    least = [
        min(offer.plans[row]["tardiness"] for row in own) for offer, own in zip(offers, rows, strict=True)
    ]
    chosen = []
    for offer, own, tardiness in zip(offers, rows, least, strict=True):
        most = tardiness * (1 + BAND) if offer.policy.banded else np.inf
        if offer.policy.banded and max(least) <= most * (1 + BAND):
            most = max(least)
        rates = _rates(offer.policy, offers)
        ranks = {
            row: (
                sum(rate * plan[name] for name, rate in rates.items()),
                *(plan.get(name, 0) for name in _TIE_BREAKS),
                *plan.values(),
            )
            for row in own
            if (plan := offer.plans[row])["tardiness"] <= most
        }
        chosen.append(min(ranks, key=ranks.__getitem__))
    return chosen[0], chosen[1]


def outcome(policy: Policy, without: Figures, changed: Figures) -> tuple[Verdict, list[str]]:
    """Of the changes, with the figures that decide it."""
    if (first := _urgency(policy, without)) != (second := _urgency(policy, changed)):
        return "better" if second < first else "worse", ["overrun"] * (first[0] != second[0])
    sooner, later = sorted((without["tardiness"], changed["tardiness"]))
    tiers = [["tardiness"]] if policy.banded and later > sooner * (1 + BAND) else []
    tiers += [[_OF_THE_SITE.get(name, name) for name in _weighed(policy)], *([name] for name in _TIE_BREAKS)]
    for tier in tiers:
        names = [
            name for name in tier if name in without and name in changed and without[name] != changed[name]
        ]
        if gains := {changed[name] < without[name] for name in names}:
            return "mixed" if len(gains) > 1 else "better" if True in gains else "worse", names
    return "same", []


def _weighed(policy: Policy) -> list[str]:
    if policy.takes_cheapest:
        return ["cost"]
    return [name for name in policy.weights or policy.objectives if name not in policy.banded]


def _urgency(policy: Policy, plan: Figures) -> tuple[float, float]:
    """What nothing makes up for: missed deadlines, and then the run's bounds."""
    excess = (max(0, plan.get(name, most) - most) / max(abs(most), 1) for name, most in policy.bounds.items())
    return plan.get("overrun", 0), sum(excess)


def _most_urgent(offer: Offer) -> list[int]:
    urgencies = [_urgency(offer.policy, plan) for plan in offer.plans]
    return [row for row, urgency in enumerate(urgencies) if urgency == min(urgencies)]


def _rates(policy: Policy, offers: Sequence[Offer]) -> dict[str, float]:
    """What a unit of each figure counts. Its scale is the widest spread within a variant, for both alike."""
    weights: Mapping[str, float] = {
        str(k): v for k, v in (policy.weights or paper_weights(policy.objectives)).items()
    }
    rates = {}
    for name in _weighed(policy):
        spread = max(np.ptp([plan.get(name, 0) for plan in offer.plans]) for offer in offers)
        rates[name] = weights[name] / float(spread) if spread else 0
    return rates
