"""What the generated plants are built from. Times are minutes from midnight on a Monday."""

import math
from collections.abc import Sequence
from random import Random
from typing import Any

Json = dict[str, Any]

HOUR, DAY = 60, 1440
WEEKDAYS = ["mon", "tue", "wed", "thu", "fri"]
EARLY, LATE, NIGHT = (
    {"start": a, "end": b} for a, b in (("06:00", "14:00"), ("14:00", "22:00"), ("22:00", "06:00"))
)
TWO_SHIFTS = [{"start": "06:00", "end": "22:00"}]


def plant(machines: list[Json], jobs: list[Json], energy: Json, **more: Any) -> Json:
    return {"start": "2027-06-07T00:00+02:00", "machines": machines, "jobs": jobs, "energy": energy, **more}


def centre(
    name: str, kws: Sequence[float], idle: float = 0.1, restart_hours: float | None = None, **more: Any
) -> list[Json]:
    """A machine for each power. `idle` is a share of it, and a restart takes so many hours of idling."""
    machines = []
    for number, kw in enumerate(kws, 1):
        machine = {
            "id": f"{name}-{number}",
            "work_centre": name,
            "processing_kw": kw,
            "idle_kw": round(idle * kw, 2),
        }
        if restart_hours is not None:
            machine["switch_off"] = {"restart_kwh": round(restart_hours * idle * kw, 2), "min_off": 15}
        machines.append(machine | more)
    return machines


def step(name: str, minutes: float, **more: Any) -> Json:
    """On any machine of the work centre with that name."""
    return {"id": name, "options": [{"work_centre": name, "duration": round(minutes)}], **more}


def graded_changeovers(families: Sequence[str], up: int, down: int) -> list[Json]:
    """Going on to a later family is quick, as from light to dark. Going back needs a long cleaning."""
    return [
        {"from_family": source, "to_family": target, "duration": up if later > earlier else down}
        for earlier, source in enumerate(families)
        for later, target in enumerate(families)
        if later != earlier
    ]


def dates(draw: Random, number: int, count: int, days: int, lead_days: tuple[int, int]) -> Json:
    """Orders come in evenly over the days, and each is due at the end of a day."""
    day = number * days // count
    return {"release": day * DAY, "due": (day + draw.randint(*lead_days)) * DAY}


def daily(*points: tuple[str, float]) -> Json:
    return {"daily": [{"start": start, "value": value} for start, value in points]}


def flat_price() -> Json:
    """The night is a tenth cheaper."""
    return daily(("06:00", 0.2), ("22:00", 0.18))


def time_of_use_price() -> Json:
    return daily(
        ("06:00", 0.17), ("08:00", 0.26), ("12:00", 0.17), ("17:00", 0.34), ("21:00", 0.17), ("23:00", 0.09)
    )


def spot_price(draw: Random, grid_fee: float = 0, days: int = 14) -> Json:
    """Hourly, with morning and evening peaks. Sun and wind vary by the day, and can take it below 0."""

    def bump(hour: int, peak: float, width: float) -> float:
        return math.exp(-(((hour - peak) / width) ** 2))

    steps = []
    for day in range(days):
        sun, wind = draw.uniform(0.02, 0.16), draw.uniform(0.6, 1.3)
        for hour in range(24):
            usual = 0.08 + 0.06 * bump(hour, 7.5, 2) + 0.14 * bump(hour, 19.5, 2)
            value = grid_fee + wind * usual - sun * bump(hour, 13, 3) + draw.gauss(0, 0.006)
            steps.append({"start": day * DAY + hour * HOUR, "value": round(value, 4)})
    return {"steps": [*steps, {"start": days * DAY, "value": 0.2}]}


def solar_roof(peak_kw: float) -> Json:
    hours = (
        (f"{hour:02}:00", round(peak_kw * math.sin(math.pi * (hour - 5.5) / 15) ** 2))
        for hour in range(6, 20)
    )
    return daily(*hours, ("20:00", 0))
