"""Tells a standard that is off from one that only has noise around it."""

import math
from collections.abc import Mapping, Sequence
from statistics import fmean, median, stdev
from typing import TypeVar

LEAST_RUNS = 5
_LEAST_DEVIATION = 0.05
_LEAST_AGREEMENT = 0.75
# Of the findings, the share that may be chance. With nothing off, it is the chance of any finding at all.
_FALSE_DISCOVERIES = 0.02
# A run that is this many times the median, or that fraction of it, is a booking error or a mishap.
_OUTLIER = 2

Key = TypeVar("Key")


def typical(ratios: Sequence[float]) -> list[float]:
    middle = median(ratios)
    return [ratio for ratio in ratios if ratio > 0 and middle / _OUTLIER <= ratio <= middle * _OUTLIER]


def consistently_off(groups: Mapping[Key, Sequence[float]]) -> list[Key]:
    """Each group has ratios of actual to standard.

    Among many groups some look off by chance, so their t-tests are judged together (Benjamini-Hochberg).
    """
    tested = {key: own for key, ratios in groups.items() if len(own := typical(ratios)) >= LEAST_RUNS}
    chances = {key: _chance([math.log(ratio) for ratio in ratios]) for key, ratios in tested.items()}
    ranked = enumerate(sorted(chances.values()), 1)
    limit = max(
        (each for rank, each in ranked if each <= _FALSE_DISCOVERIES * rank / len(chances)), default=-1
    )
    return [key for key, chance in chances.items() if chance <= limit and _matters(tested[key], groups[key])]


def _matters(ratios: Sequence[float], with_outliers: Sequence[float]) -> bool:
    deviation = median(ratios) - 1
    agreeing = sum((ratio - 1) * deviation > 0 for ratio in with_outliers)
    return abs(deviation) >= _LEAST_DEVIATION - 1e-9 and agreeing >= _LEAST_AGREEMENT * len(with_outliers)


def _chance(values: Sequence[float]) -> float:
    """That values around 0 have a mean as far from it."""
    error = stdev(values) / math.sqrt(len(values))
    return student_tails(abs(fmean(values)) / max(error, 1e-9), len(values) - 1)


def student_tails(t: float, freedom: int) -> float:
    """Both tails of Student's distribution. With whole degrees of freedom, that is a finite sum."""
    angle, is_odd = math.atan(t / math.sqrt(freedom)), freedom % 2
    term, total = math.cos(angle) if is_odd else 1.0, 0.0
    for power in range(is_odd, freedom - 1, 2):
        total += term
        term *= math.cos(angle) ** 2 * (power + 1) / (power + 2)
    within = math.sin(angle) * total
    return max(0, 1 - (2 / math.pi * (angle + within) if is_odd else within))
