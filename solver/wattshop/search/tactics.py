"""The search's tuned constants. They are private; the ablation benchmark turns parts off through them."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Tactics:
    dispatch_rules: bool = True
    retiming: bool = True
    tabu: float = 1.0
    """Scales tabu search's share of the effort."""
    cooling: float = 0.7
    """The part of an epoch in which chains cool. Short searches from the archive fill the rest."""
    around_sparse: float = 0.3
    crossover: float = 1.0
    """Scales the chance that a search starts from a child."""
    job_shifts: float = 0.05
    exchanges: float = 0.23
    holds: float = 0.3
    population: int = 12
