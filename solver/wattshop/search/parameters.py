"""Every tuned constant of the default search. They are private; the ablation benchmark changes them.

Times are in the duration of an average operation. Temperatures are in the score of one: see `Scales`.
"""

from dataclasses import dataclass, replace


@dataclass(frozen=True)
class Annealing:
    """How one kind of problem is annealed."""

    first_temperature: float = 1.0
    last_temperature: float = 0.08

    # The share of each move, of what those before it leave. The rest reassign. A move that the problem
    # has no use for is left out.
    restores: float = 0.1
    loads: float = 0.35
    holds: float = 0.12
    gap_fills: float = 0.0
    priorities: float = 0.05
    jumps: float = 0.1
    expedites: float = 0.0
    resequences: float = 0.42
    exchanges: float = 0.42

    # The shares of the moves that take the most urgent of a few operations, or the most energy-hungry.
    on_urgent: float = 0.3
    on_heavy: float = 0.0

    on_loads: float = 0.85
    """The share of a batch operation's moves that know of loads."""
    load_heat: float = 2.0
    """Multiplies the temperature of those moves, which shift far more energy than the others."""
    per_moment: float = 0.0
    """The mean time of using resources gets this share of the makespan's weight, so that none idles."""

    # Which moves are worth timing: see `Screening`.
    caution: float = 2.5
    foresight: float = 0.0
    hope: float = 0.4
    idle_hope: float = 0.15
    places: int = 8
    cheap_starts: float = 0.5
    urgent_jumps: float = 0.8
    steadiness: float = 0.5
    pushes: float = 3
    accepted_a_slack: int = 6
    """Slack and urgency are measured again after this many accepted moves."""


@dataclass(frozen=True)
class Aiming:
    """How the search aims at the plan that will be chosen. Scores and temperatures are in changes."""

    # The shares of a run.
    opening: float = 0.35
    """When replanning, aimed searches come first, so that an early stop has a steady plan."""
    whole_front_when_steady: float = 0.15
    whole_front: float = 0.55
    """When the choice is by weights, or a better plan is asked for."""
    whole_front_with_bounds: float = 0.6
    last_look: float = 0.12
    """This long after that, it sees whether the plan that would be chosen is still near the old one."""
    given_up: float = 0.5
    """It is not if this share of the operations has changed. Then only a better plan is left to gain."""
    starting_over: float = 0.92
    """So the whole front is searched again, until this share."""

    moves: float = 40
    """For each operation, in one search."""
    whole: float = 12
    """In a shop of up to this many windows, it takes the whole order."""
    first_temperature: float = 0.6
    last_temperature: float = 0.03
    least_penalty: float = 1
    most_penalty: float = 20
    """For passing a limit by 2%, or by `least_size` to one average operation if that is more."""
    least_size: float = 0.03
    hopeful: float = 0.5
    """The share of searches that try for less tardiness than would count at present."""
    settling: float = 0.1
    """The share that take needless changes out of some other plan of the front."""
    last_hopes: float = 0.85
    """Both end at this share of the run, which leaves time to steady what they found."""
    tie_break: float = 0.01
    pushed_changes: float = 2
    """The changes that it is taken to cause to push the work behind a window by an average operation."""


@dataclass(frozen=True)
class Mending:
    """How a delayed plan is brought back to its old times. Scores and temperatures are in changes.

    Each search draws from the pairs, which are a least and a most.
    """

    tasks: float = 0.7
    """The share of the aimed effort that mends, once the opening is over."""
    last_start: float = 0.8
    """The share of the run after which none begins."""
    share: float = 0.09
    """Of a run's effort, for one search."""
    first_share: float = 0.2
    """Of that, for the first, so that an early stop has a mended plan."""
    moves: float = 1000
    """The most for each operation, in one search."""
    dearer: float = 1.4
    """A move takes this many times as long as usual, since it pushes more work."""
    first_tries: float = 0.15
    """Until this share of the run they start from a repair."""
    afresh: float = 0.1
    """The share that do so later."""
    forward: float = 0.6
    """The share of those that are sure to take the repair that puts new jobs first."""
    window: tuple[float, float] = (0.9, 1.5)
    first_temperature: float = 0.5
    last_temperature: float = 0.05
    push: tuple[float, float] = (15, 40)
    """For handing on a delay of an average operation."""
    tardiness: tuple[float, float] = (8, 60)
    makespan: float = 0.3
    thrift: tuple[float, float] = (0.03, 0.2)
    """The share of its weight that energy keeps. With more, windows reshuffle for passing savings."""
    restores: float = 0.3
    steadiness: float = 0.8


@dataclass(frozen=True)
class Parameters:
    # The kinds of problem.
    with_energy: Annealing = Annealing(
        first_temperature=0.9,
        last_temperature=0.11,
        jumps=0.16,
        exchanges=0.46,
        resequences=0.35,
        accepted_a_slack=5,
    )
    with_tariff: Annealing = Annealing(
        first_temperature=0.5,
        last_temperature=0.008,
        holds=0.22,
        gap_fills=0.25,
        priorities=0.03,
        jumps=0.05,
        expedites=0.03,
        resequences=0.36,
        exchanges=0.36,
        on_heavy=0.1,
        caution=3.5,
        foresight=0.5,
        hope=0.3,
        accepted_a_slack=12,
    )
    for_tardiness: Annealing = Annealing(
        first_temperature=3.0,
        last_temperature=0.25,
        jumps=0.12,
        expedites=0.05,
        on_urgent=0.82,
        caution=5,
        foresight=0.45,
        accepted_a_slack=10,
    )
    for_makespan: Annealing = Annealing(
        first_temperature=0.2, last_temperature=0.04, priorities=0.3, jumps=0.3
    )
    after_relaxed: Annealing = Annealing(
        first_temperature=0.03,
        last_temperature=0.008,
        priorities=0.6,
        jumps=0.3,
        on_urgent=0.7,
        per_moment=1.0,
        caution=0.7,
        urgent_jumps=0.0,
    )

    aiming: Aiming = Aiming()
    mending: Mending = Mending()

    # How the effort is shared.
    rules: float = 0.07
    """The part of a large shop's run that dispatch rules get at its start, while they add to the front."""
    rules_tardiness: float = 4
    """Among rules tardiness counts this many times, since local search reorders jobs only slowly."""
    rules_makespan: float = 0.15
    """And the makespan this many, since local search soon mends a few operations that end a day late."""
    rules_peak: float = 0.3
    """And the demand charge this many."""
    rules_overrun: float = 1
    """An average operation's time past a deadline counts as much as this many operations."""
    tabu: float = 1.0
    """Scales tabu search's share, which grows with the number of chains from `least_tabu` to `most_tabu`."""
    least_tabu: float = 0.08
    least_simple_tabu: float = 0.22
    """For a small shop with simple timing, where annealing alone misses the best makespan."""
    most_tabu: float = 0.3
    epoch_growth: float = 8
    cooling: float = 0.85
    """The part of an epoch in which chains cool. Short searches from the archive fill the rest."""
    quick_cooling: float = 0.38
    """Likewise with several objectives in a small shop with simple timing."""
    polish_heat: float = 0.85
    """The hottest that a short search begins, as a share of a chain's first temperature."""
    polish_moves: float = 130
    """For each operation, in a short search of a small shop."""
    job_moves: float = 0.4
    """Scales the share of the effort that goes to moving whole jobs."""
    around_sparse: float = 0.3
    """The share of short searches that start from a solution with few neighbours, as in the paper."""
    crossover: float = 1.0
    """Scales the chance that a search starts from a child."""
    population: int = 12
    retiming: bool = True

    # Chains.
    breadth: float = 0.2
    """Chains number this times the root of the moves that there is time for, over the operations."""
    single_breadth: float = 0.5
    """Likewise with one objective."""
    trades: tuple[tuple[float, float, float], ...] = ((0.25, 2, 0.12), (0.5, 10, 0.07))
    """Where there is time for only a few chains, each weighs alike these shares of the best makespan,
    tardiness and energy. Both lie at the low-tardiness end of the front, where planners choose."""
    follows_best: float = 1
    """Once this much of its cooling is done, a chain goes on from the archive's best for its weights."""
    moves_to_cool: float = 2000
    """For each operation. A chain that has fewer runs colder throughout, or it would only undo its start."""
    halvings: int = 2
    """With one objective, the worse half of the chains is dropped this many times."""
    steepest: float = 30
    """The most that the makespan's weight is raised when a little less work would save a night."""
    early_makespan: float = 5
    """In a small shop with calendars the makespan counts this many times as a chain begins, since a cool
    chain can no longer gain a night."""
    scouting_makespan: float = 10
    """Likewise for the whole of one chain in each epoch but the last."""
    per_finish: float = 0.12
    """Where resources are short, the share of the makespan's weight that all machines' ends get too."""
    late_start: float = 0.4
    """What a later start may win back, in the idling of an average machine."""
    blur: float = 0.5
    """Paths that differ by less share their urgency."""

    # Loads.
    plans_loads: bool = False
    """Whether dispatch rules and chains are aimed at full loads, even at the price of a few late jobs."""
    aimed_rules: float = 0.85
    """The share of rules that are then bred for the first of the `trades`."""
    late_push: float = 1
    """The first chain mends those: by its end, tardiness counts this many times."""
    aimed_polish: float = 0.7
    """The share of short searches that go on with that."""
    near_best: float = 0.12
    """Neither takes up a plan that is worse by more without the push. That is about 4% of the cost."""
    late_extent: float = 10
    """The least range of tardiness that weights reckon with, in an average operation for every 20 jobs."""
    branching: float = 0.45
    """Once this much of the cooling is done, the second chain gives way to one for each of `end_trades`."""
    end_trades: tuple[tuple[float, float, float], ...] = ()
    """Like `trades`, for the fastest plan and the cheapest."""
    half_empty: float = 0.5
    """What a load's kWh count besides, times the share of it that is filled and the share that is not."""
    early_arrival: float = 0.007
    """What it counts to reach a batch machine one average operation sooner, in that operation's energy."""

    # The peak demand.
    least_shave: float = 0.02
    most_shave: float = 0.25
    """A search tries to take a share between these off the peak."""
    peak_push: float = 4
    """It counts that up to this many times, since lowering some intervals pays only once all are lowered."""
    peak_rises: float = 0.2
    """The share of a small shop's searches in which the peak may grow."""

    # Breeding, for tardiness alone.
    child_moves: float = 140
    """For each operation. It grows once there is time for more than `fewest_children`."""
    fewest_children: float = 400
    """With time for fewer, a population has not settled by the end, and chains do better."""
    child_heat: float = 0.33
    """As a share of a chain's first temperature."""
    job_mutations: float = 0.4
    """The share of children that have one parent, in which a job or two are moved."""
    breeding_breadth: float = 0.75
    """The population is this times the root of the number of children."""

    # Windows, in operations.
    window: int = 130
    """Where calendars, resources or prices make timing dear."""
    simple_window: int = 400
    window_per_machine: float = 5
    movable: float = 0.65
    """The part of a window that moves start in. The rest shows what they do."""
    passes: float = 12
    """Through the windows, while a chain cools. Each upsets the work behind it, so few long ones do best."""
    least_moves: float = 10
    most_moves: float = 150
    """For each operation, in one pass."""
    window_cooling: float = 0.3
    """In a pass, each window cools from the chain's temperature to this share of it."""
    early_tardiness: float = 1.5
    """Tardiness counts this many times in the first pass, since slack that is used up is hard to regain."""
    large_polish_heat: float = 3
    """Short searches begin at this many times the last temperature: they could not recover from more."""
    whole_polish: int = 12
    """In a shop of up to this many windows, they take the whole order."""
    pull: float = 0.5
    """How far the urgency of the work behind a window is believed."""
    slack_share: float = 0.65
    slack_reserve: float = 2
    """Slack ignores resources. Where they are short, only that share of what exceeds this is believed."""

    # Tabu search.
    thrifts: tuple[float, ...] = (0.0, 0.3, 0.6, 1.0)
    """How much added work counts against a move. A busy, flexible shop needs much; a job shop none."""
    relaxed: float = 0.3
    """For the makespan alone: the part of an epoch that finds sequences as if no resource were short."""
    tabu_length: float = 0.25
    """The iterations of one search within the population, over the squared number of operations."""
    least_tabu_length: int = 10_000
    tabu_window: int = 400
    tabu_window_per_machine: float = 15
    sweep_iterations: float = 4.0
    """For each operation, in one pass through the windows. A window that keeps improving gets more."""


_USUAL = Parameters()
# A load is a large step that annealing seldom takes. So the start matters more, and the chains stay cooler.
_WITH_LOADS = replace(
    _USUAL,
    plans_loads=True,
    with_tariff=replace(
        _USUAL.with_tariff,
        first_temperature=0.3,
        last_temperature=0.005,
        gap_fills=0.12,
        on_heavy=0.06,
        per_moment=0.15,
    ),
    rules=0.09,
    rules_tardiness=0.4,
    rules_makespan=0.8,
    cooling=0.92,
    trades=((0.25, 2, 0.12), (0.5, 30, 0.07)),
    end_trades=((0.003, 30, 1.5), (5, 2000, 0.05)),
    late_push=8,
    follows_best=0.3,
    early_makespan=1,
    scouting_makespan=1,
    window=220,
    passes=30,
)
_FEW_OPERATIONS = 100  # in a smaller shop, annealing finds the loads by itself


def parameters_for(operations: int, *, has_loads: bool) -> Parameters:
    return _WITH_LOADS if has_loads and operations >= _FEW_OPERATIONS else _USUAL
