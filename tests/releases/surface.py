"""What programs rely on besides the routes. Run as a script, it prints a release's surface.json."""

import inspect
import json
import re
from pathlib import Path

from typer.main import get_command

import wattshop
from wattshop_service.cli.app import build_app

MANUAL = Path("docs/operations.md")


def commands(command, *words):
    for parameter in command.params:
        flags = (flag for flag in (*parameter.opts, *parameter.secondary_opts) if flag.startswith("-"))
        yield from (" ".join([*words, flag]) for flag in flags)
    yield from (" ".join([*words, flag]) for flag in ("-h", "--help"))
    for name, below in getattr(command, "commands", {}).items():
        yield from commands(below, *words, name)


def python_names():
    for name in wattshop.__all__:
        thing = getattr(wattshop, name)
        yield name
        if inspect.isfunction(thing):
            for place, parameter in enumerate(inspect.signature(thing).parameters.values()):
                by_place = parameter.kind != parameter.KEYWORD_ONLY
                yield f"{name}({parameter.name}{f', at {place}' if by_place else ''})"
        yield from (f"{name}.{field}" for field in getattr(thing, "model_fields", ()))


def surface(root):
    settings = re.findall(r"^\| `(WATTSHOP_\w+)` \|", (root / MANUAL).read_text("utf-8"), re.MULTILINE)
    return sorted({*commands(get_command(build_app()), "wattshop"), *python_names(), *settings})


if __name__ == "__main__":
    print(json.dumps(surface(Path()), indent=0))
