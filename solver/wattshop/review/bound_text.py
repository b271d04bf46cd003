"""A lower bound in words."""

import math

from wattshop.model.saving import LowerBounds
from wattshop.shop.types import Shop


def bound_text(shop: Shop, bounds: LowerBounds, horizon: int) -> str | None:
    """The one that says most about the bill."""
    by = f"that ends by {shop.clock.moment_text(horizon)}"
    if bounds.cost_on_time is not None and any(job.due is not None for job in shop.jobs):
        is_within = all(job.due is not None and job.weight and job.due <= horizon for job in shop.jobs)
        plan = "on-time plan" if is_within else f"on-time plan {by}"
        return f"No {plan} can cost less than {_figure(bounds.cost_on_time)}."
    if bounds.cost is not None:
        return f"No plan {by} can cost less than {_figure(bounds.cost)}."
    if bounds.carbon_kg is not None:
        return f"No plan {by} can add less than {_figure(bounds.carbon_kg)} kg CO2e."
    if bounds.energy_kwh is not None:
        return f"No plan {by} can use less than {_figure(bounds.energy_kwh)} kWh."
    return None


def _figure(bound: float) -> str:
    """Rounded down, so that the sentence stays true."""
    decimals = 0 if abs(bound) >= 100 else 2
    return f"{math.floor(bound * 10**decimals) / 10**decimals:,.{decimals}f}"
