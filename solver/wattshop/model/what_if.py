"""A what-if: the changes as users write them, and what the comparison finds."""

from collections.abc import Callable
from typing import Annotated, Any, Literal, TypeVar

from pydantic import Field, create_model

from wattshop.model.fields import Flag, Id, InputModel, OutputModel, Text
from wattshop.model.orders import Job, Operation, Product
from wattshop.model.plant import Machine, Resource, SwitchOff, Transport, WarmUp
from wattshop.model.problem import DemandCharge, Energy
from wattshop.model.stock import Item


class Patch(InputModel):
    """Only the fields that are given change, and null brings back the default."""


Kind = TypeVar("Kind", bound=Patch)


def _with_fields_of(model: type[InputModel]) -> Callable[[type[Kind]], type[Kind]]:
    """Adds the model's other fields, each optional. So a new field of the problem can be changed at once."""

    def extend(patch: type[Kind]) -> type[Kind]:
        fields: dict[str, Any] = {}
        for name, field in model.model_fields.items():
            checked: Any = (
                Annotated[field.annotation, *field.metadata] if field.metadata else field.annotation
            )
            if name not in patch.model_fields:
                fields[name] = (checked | None, Field(default=None, description=field.description))
        return create_model(
            patch.__name__, __base__=patch, __module__=__name__, __doc__=patch.__doc__, **fields
        )

    return extend


class RowPatch(Patch):
    """Of one row of a list."""

    remove: Flag | None = None
    """Takes it out of the problem."""


class NamedPatch(RowPatch):
    id: Id
    """Which one is changed. With an id that the problem does not have, one is added."""
    like: Id | None = None
    """The new one begins as a copy of the one with this id."""


@_with_fields_of(SwitchOff)
class SwitchOffPatch(Patch):
    """The fields of `switch_off` that change."""


@_with_fields_of(WarmUp)
class WarmUpPatch(Patch):
    """The fields of `warm_up` that change."""


@_with_fields_of(Machine)
class MachinePatch(NamedPatch):
    """A machine to add, alter or remove. One that is `like` another also gets its options and transport."""

    switch_off: SwitchOffPatch | None = None
    warm_up: WarmUpPatch | None = None


@_with_fields_of(Resource)
class ResourcePatch(NamedPatch):
    """A resource to add, alter or remove."""


@_with_fields_of(Item)
class ItemPatch(NamedPatch):
    """An item to add, alter or remove."""


@_with_fields_of(Transport)
class TransportPatch(RowPatch):
    """A move between two machines to add, alter or remove."""

    from_machine: Id
    to_machine: Id


@_with_fields_of(Operation)
class OperationPatch(NamedPatch):
    """A step to alter, remove, or add at the end of its route."""


@_with_fields_of(Product)
class ProductPatch(NamedPatch):
    """A product to add, alter or remove."""

    operations: list[OperationPatch] | None = None


@_with_fields_of(Job)
class JobPatch(NamedPatch):
    """A job to add, alter or remove. One that is `like` another has none of its pins or reported work."""

    operations: list[OperationPatch] | None = None


@_with_fields_of(DemandCharge)
class DemandChargePatch(Patch):
    """The fields of `demand_charge` that change."""


@_with_fields_of(Energy)
class EnergyPatch(Patch):
    """The fields of `energy` that change. A series replaces the old one whole."""

    demand_charge: DemandChargePatch | None = None


class Changes(Patch):
    """What is to be different, in the problem's own field names.

    Only the fields that are given change, and null brings back a field's default. These lists, and a route's
    `operations`, are matched by id. Any other list, such as `shifts`, replaces the old one.
    """

    name: Text | None = None
    """A label for the what-if. Default: the problem's."""
    machines: list[MachinePatch] | None = None
    resources: list[ResourcePatch] | None = None
    transport: list[TransportPatch] | None = None
    items: list[ItemPatch] | None = None
    products: list[ProductPatch] | None = None
    jobs: list[JobPatch] | None = None
    energy: EnergyPatch | None = None


Finding = Literal["lower", "higher", "same", "unclear"]
Verdict = Literal["better", "worse", "mixed", "no_gain", "same", "unclear"]


class Difference(OutputModel):
    """One figure of the best plan without the changes, and of the best with them."""

    without_changes: float
    with_changes: float
    difference: float
    """With the changes, less without. Below 0 is better."""
    least: float
    """The range of the difference, over the pairs of searches and the best plans."""
    most: float
    finding: Finding
    """`unclear`: too small to tell from the noise of the search."""


class WhatIf(OutputModel):
    """How much better or worse the changes are than none, and how sure that is."""

    verdict: Verdict
    """By the run's own priorities: by default deadlines, then due dates, then the bill. `mixed`: one weighed
    objective gains and another loses. `no_gain`: the changes only add open hours, which are better left
    unworked. `unclear`: too small to tell."""
    summary: str
    """The verdict and the main differences, in words."""
    notes: list[str]
    """What the figures cover, and what they leave out."""
    changes: list[str]
    """What was changed, in words."""
    solution: int
    """The plan that `with_changes` is about. It is the one that the run chose."""
    pairs: int
    """How many pairs of searches were finished."""
    until: float
    """The site's other load and its generation count from time 0 to this moment. Plans count in full."""
    until_at: str | None = None
    """`until` as a timestamp, if the problem has a `start`."""
    bill: Difference | None = None
    """Of the whole site. Only if there is a cost both with the changes and without."""
    carbon_kg: Difference | None = None
    """Of the whole site. Only if there is a carbon series both with the changes and without."""
    tardiness: Difference
    late_jobs: Difference
    overrun: Difference | None = None
    """Only if a job has a `latest_end`."""
    energy_kwh: Difference
    """Of the plan alone."""
    makespan: Difference
    demand_kw: Difference | None = None
    """Only with a demand charge."""
    bill_if_plan_is_kept: float | None = None
    """The difference in the bill if the best plan without the changes is kept, where they allow that."""


# The differences of a `WhatIf`, in the order in which they are shown.
FIGURES = {
    "bill": "Whole bill",
    "carbon_kg": "Carbon",
    "tardiness": "Weighted lateness",
    "late_jobs": "Late jobs",
    "overrun": "Past deadlines",
    "energy_kwh": "Energy of the plan",
    "makespan": "Makespan",
    "demand_kw": "Peak demand",
}
