"""The settings of the comparison with other solvers."""

from dataclasses import dataclass
from pathlib import Path

from benchmarks.harness.instances import Instance
from benchmarks.harness.ours import DEFAULT, run_wattshop
from benchmarks.harness.study import Study
from benchmarks.harness.trials import Trial

MAKESPAN_INSTANCES = ["brandimarte/mk10", "barnes/mt10c1", "hurink/edata/la27"]

# The two with most operations in each family; of equals, the first by name.
REAL_SHOPS = [
    *("setups/sdst-la12", "setups/sdst-la16"),
    *("operators/ta41-10op", "operators/swv06-9kw"),
    *("assembly/YFJS19", "assembly/YFJS15"),
    *("tardiness/la31-f13", "tardiness/la38-f13"),
]


@dataclass(frozen=True)
class PeerStudy(Study):
    seconds: float
    peer_seconds: float  # for CP-SAT and PyJobShop
    makespan_names: list[str]
    best_known: Path | None

    @property
    def limits(self) -> dict[str, float]:
        return {"seconds": self.seconds, "threads": self.runner.cores}

    @property
    def terms(self) -> str:
        return f"{self.seconds:g} s and {self.runner.cores} cores a run; {self.over_seeds}."

    def our_trial(self, instance: Instance, seed: int, **settings: object) -> Trial:
        limits = {"time_limit_s": self.seconds, "threads": self.runner.cores}
        return Trial(DEFAULT, run_wattshop, instance, seed, limits | settings)
