"""Results as JSON."""

from collections.abc import Iterator

from wattshop.model.result import Result


def result_json(result: Result) -> Iterator[bytes]:
    """The document in pieces of one solution each, since the whole can take hundreds of megabytes."""
    head = result.model_dump_json(exclude={"solutions"}, exclude_defaults=True)
    yield head.removesuffix("}").encode() + b',"solutions":['
    for index, solution in enumerate(result.solutions):
        yield (b",\n" if index else b"\n") + solution.model_dump_json(exclude_defaults=True).encode()
    yield b"\n]}\n"
