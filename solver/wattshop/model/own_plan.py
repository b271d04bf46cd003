"""A plan against one that its user made."""

from wattshop.model.faults import Fault
from wattshop.model.fields import OutputModel
from wattshop.model.result import SolutionSummary
from wattshop.model.saving import Saving


class OwnPlanVerdict(OutputModel):
    """The rules that your own plan breaks, its figures, and what the run's plan saves against it."""

    valid: bool
    violations: list[Fault]
    """Each with the file and row of its operation."""
    warnings: list[str]
    own_plan: SolutionSummary | None = None
    """Its figures, even if it breaks rules. Left out, like the saving, if an operation has no place."""
    saving: Saving | None = None
