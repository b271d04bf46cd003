"""Numbers in the words that the summary, the workbook and the chart share."""

from wattshop.model.problem import TimeUnit
from wattshop.model.result import Values

UNIT_SYMBOLS = {"second": "s", "minute": "min", "hour": "h"}


def figure(value: float) -> str:
    """Two decimals at most, or more for a value that would otherwise show as 0."""
    text = f"{value:.2g}" if 0 < abs(value) < 0.1 else f"{value + 0.0:,.2f}".rstrip("0").rstrip(".")
    return text or "0"


def value_labels(values: Values, unit: TimeUnit) -> dict[str, str]:
    """A heading for each value that the solution has."""
    labels = {
        "makespan": f"Makespan ({UNIT_SYMBOLS[unit]})",
        "tardiness": f"Tardiness ({UNIT_SYMBOLS[unit]})",
        "energy_kwh": "Energy (kWh)",
        "cost": "Cost",
        "carbon_kg": "Carbon (kg)",
    }
    return {name: label for name, label in labels.items() if getattr(values, name) is not None}
