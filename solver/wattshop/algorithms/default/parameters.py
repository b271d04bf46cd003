"""Every tuned constant of the default search. They are private; the ablation benchmark changes them.

Times are in the duration of an average operation, and scores in a *step*: see `Scales`. Effort is about a
second of one core.
"""

from dataclasses import dataclass, field


@dataclass(frozen=True)
class Parameters:
    rules: float = 0.04
    rules_tardiness: float = 0.1
    epoch_growth: float = 12
    cooling: float = 0.85
    breadth: float = 0.2
    single_breadth: float = 0.5
    moves_to_cool: float = 300
    knee: tuple[float, float, float] = (0.25, 2, 0.12)
    fastest: tuple[float, float, float] = (0.03, 2, 0.3)
    first_temperature: float = 0.3
    last_temperature: float = 0.003
    lateness_heat: float = 1
    makespan_heat: float = 1
    first_strictness: float = 1.2
    last_strictness: float = 15
    drive: float = 1e-4
    half_empty: float = 0.3
    first_shave: float = 0.25
    last_shave: float = 0.04
    peak_push: float = 2
    last_jobs: float = 0.05
    per_last_job: float = 2
    tie_break: float = 0.01
    memory: float = 0.8
    least_share: float = 0.07
    sharpness: float = 4
    left_out: dict[str, tuple[float, ...]] = field(default_factory=dict)
    polish_moves: float = 10
    polish_choice: float = 0.3
    polish_ends: float = 0.2
    polish_heat: float = 0.5
    around_sparse: float = 0.3
    crossover: float = 1.0
    population: int = 12
    task_moves: float = 5
    uses_graph: bool = True
    graph_temperatures: tuple[float, float] = (0.9, 0.1)
    graph_cooling: float = 0.38
    window: float = 400
    windows_by_machine: tuple[float, float] = (5, 15)
    graph_moves: tuple[float, ...] = (0.14, 0.03, 0.31, 0.24, 0.28)
    passes: float = 12
    tabu: float = 0.25
    tabu_length: float = 0.25
    child_moves: float = 140
    schedule_moves: float = 0.4
    opening: float = 0.3
    order_rates: tuple[float, float] = (0.005, 0.0004)
    order_lead: float = 0.4
    a: float = 0.5
    b: float = 0
    e: float = 0
    n: float = 0.4
    l: float = 0.5
    m: float = 50
    per_delay: float = 15
    mending: float = 0.7
    mending_window: float = 6
    mending_task: float = 0.02
    change_heat: float = 1.2
    k: float = 0.3
    steady_start: float = 0.01
    j: float = 0.5
    h: float = 1
    i: float = 0.4
    choice_walk: float = 0.8
    choice_hurrying: float = 0.2
    follows: float = 2
    walk_late: float = 0.1
    walk_last: float = 0.002
    prior: float = 0.25
    g: float = 0.5
    hurrying: float = 0.3
    least_walk: float = 0.1
    most_walk: float = 0.7
    walk_heat: float = 0.25
    met_strictness: float = 0.5
    hurry_heat: float = 3
    time_step: float = 0.1
    d: float = 1
    late_drive: float = 0.1
    late_busy: float = 1
    c: float = 0
