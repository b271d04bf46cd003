"""A run's problem with all that is known of its past. What was submitted may lack some of that."""

from typing import NamedTuple

from wattshop.model.problem import Problem
from wattshop.replan.events.posted_records import with_records
from wattshop.replan.events.previous import Terms
from wattshop_store import results
from wattshop_store.database import Database
from wattshop_store.runs import RunRow
from wattshop_store.serialization import Packed, restore


class StoredProblem(NamedTuple):
    """Packed, for a helper process to open."""

    problem: Packed
    terms: Packed | None
    has_parent: bool

    def opened(self) -> Problem:
        problem = restore(Problem, self.problem)
        if not self.has_parent:
            return problem
        return with_records(problem, restore(Terms, self.terms).records if self.terms else None)


def stored_problem(database: Database, run: RunRow) -> StoredProblem:
    terms = results.document(database, run.id, "terms")
    return StoredProblem(results.problem(database, run.id), terms, run.parent_id is not None)
