"""What programs rely on besides the routes. Run as a script, it prints a release's surface.json."""

import inspect
import json
import os
import re
import subprocess
import sys
from pathlib import Path

import wattshop

MANUAL = Path("docs/operations.md")


def commands(*words):
    """Each command, and each of its flags, as `--help` lists them."""
    program = Path(sys.executable).with_name("wattshop")
    environment = os.environ | {"COLUMNS": "300", "TYPER_USE_RICH": "0"}
    text = subprocess.check_output([program, *words, "--help"], env=environment, text=True)
    options, _, below = text.partition("Options:")[2].partition("Commands:")
    for line in re.findall(r"^  (-\S.*?)(?:  |$)", options, re.MULTILINE):
        yield from (" ".join([*words, flag]) for flag in re.findall(r"--?[a-z][a-z-]*", line))
    for name in re.findall(r"^  (\w+)", below, re.MULTILINE):
        yield from commands(*words, name)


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
    return sorted({*(f"wattshop {line}" for line in commands()), *python_names(), *settings})


if __name__ == "__main__":
    print(json.dumps(surface(Path()), indent=0))
