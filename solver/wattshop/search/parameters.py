"""Every tuned constant of the default search. They are private; the ablation benchmark changes them."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Parameters:
    # How the effort is shared.
    dispatch_rules: bool = True
    tabu: float = 1.0
    """Scales tabu search's share."""
    least_tabu: float = 0.08
    rules_until: float = 0.15
    patience: float = 0.5
    sweep_scale: float = 1
    sweep_iterations: float = 1.0
    cooling: float = 0.75
    """The part of an epoch in which chains cool. Short searches from the archive fill the rest."""
    epoch_growth: float = 8
    breadth: float = 0.2
    """Chains number this times the root of the moves that there is time for, over the operations."""
    around_sparse: float = 0.3
    """The share of short searches that start from a solution with few neighbours, as in the paper."""
    crossover: float = 1.0
    """Scales the chance that a search starts from a child."""
    population: int = 12
    retiming: bool = True
    tardiness_bias: float = 1.0
    """Planners choose at the low-tardiness end, so this scales the share of tardiness in all weights."""

    # Temperatures, in the fine or coarse grain of `Scales`.
    chain_start_coarse: float = 0.8
    chain_end_fine: float = 0.08
    polish_heat: float = 0.5
    simple_movable: float = 0.8
    moves_to_cool: float = 2000
    """For each operation. A chain that has fewer runs colder throughout, or it would only undo its start."""

    ruled_start: float = 0.2
    ruled_end: float = 0.01
    ruled_exchanges: float = 0.2
    ruled_hope: float = 0.3
    # Windows.
    window: int = 120
    """Operations, where calendars, resources or prices make timing dear."""
    simple_window: int = 400
    pull: float = 0.6
    most_chains: int = 2
    window_per_machine: float = 4
    tabu_window: int = 400
    tabu_window_per_machine: float = 15
    least_moves: float = 5
    """For each operation of a window, to be worth opening it."""

    # The shares of the moves: see `Moves`.
    restores: float = 0.1
    holds: float = 0.25
    gap_fills: float = 0.3
    jumps: float = 0.1
    expedites: float = 0.0
    defers: float = 0.0
    picky: float = 0.8
    priorities: float = 0.05
    job_shifts: float = 0.05
    resequences: float = 0.42
    exchanges: float = 0.42
    on_urgent: float = 0.3

    # Judging a move before it is timed: see `Screening` and `Prices`.
    caution: float = 2.5
    hope: float = 0.4
    idle_hope: float = 0.15
    places: int = 8
    trust: float = 0.0
    foresight: float = 0.0
    cheap_starts: float = 0.5
    steepest: float = 8
    on_heavy: float = 0.2
    movable: float = 0.5
    accepted_a_slack: int = 6
    blur: float = 0.5
    """In average durations."""
    per_finish: float = 0.2
    """Where resources are short, the share of the makespan's weight that all machines' ends get too."""
    late_start: float = 0.4
    """In the idling of an average machine for an average duration."""

    # Tabu search.
    tenure: float = 1.0
    thrifts: tuple[float, ...] = (0.0, 0.3, 0.6, 1.0)
    """How much added work counts against a move. A busy, flexible shop needs much; a job shop none."""
    tabu_length: float = 0.25
    """The iterations of one search within the population, over the squared number of operations."""
    least_tabu_length: int = 10_000
