"""Problems to try, from `examples/`. Their shops, orders, prices and carbon values are made up."""

import json
from importlib.resources import files

from wattshop.model.parse import parse_problem
from wattshop.model.problem import Problem

_DATA = "wattshop_examples"  # pyproject.toml says which files the build copies there


def names() -> list[str]:
    entries = (entry.name for entry in files(_DATA).iterdir())
    return sorted(name.removesuffix(".json") for name in entries if name.endswith(".json"))


def text(name: str) -> str:
    """The example's JSON. Raises KeyError for a name that `names` does not list."""
    if name not in names():
        raise KeyError(name)
    return files(_DATA).joinpath(f"{name}.json").read_text(encoding="utf-8")


def load(name: str) -> Problem:
    return parse_problem(json.loads(text(name)))
