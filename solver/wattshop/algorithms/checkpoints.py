"""The best plans of a search as bytes, so that another process can go on from them.

Another release may have made it, so on loading each plan is decoded again, or checked by the evaluator.
"""

import hashlib
import io
import zipfile
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from wattshop.algorithms.first_schedules import decoded
from wattshop.algorithms.fronts import Candidate, by_start
from wattshop.engine.arrays import Gene, ShopArrays
from wattshop.engine.decoder.decoding import Decoder, new_decoder
from wattshop.engine.records import empty_table
from wattshop.evaluator.report import report
from wattshop.network.flattening import FlatShop

_FORMAT = 1  # raise it when a column changes its meaning
_COLUMNS = ("operation", "option", "duration", "hold", "start", "load")
_DAMAGE = (ValueError, KeyError, EOFError, zipfile.BadZipFile)


class Checkpointing(NamedTuple):
    """`save` is called on the solving thread: about `every_s` seconds, and when the search is stopped."""

    save: Callable[[bytes], None]
    every_s: float
    earlier: bytes | None = None


class Effort(NamedTuple):
    seconds: float = 0
    generations: int = 0
    evaluations: int = 0


class Checkpoint(NamedTuple):
    plans: list[Candidate]
    seed: int
    effort: Effort


def encoded(checkpoint: Checkpoint, shop: ShopArrays) -> bytes:
    genes = [by_start(plan.genes) for plan in checkpoint.plans]
    columns = {name: np.array([each[name] for each in genes]) for name in _COLUMNS}
    content = io.BytesIO()
    np.savez(
        content,
        shop=_fingerprint(shop),
        seed=str(checkpoint.seed),
        regular_crews=True,
        values=np.array([plan.values for plan in checkpoint.plans]),
        effort=np.array(checkpoint.effort, float),
        **columns,  # type: ignore[arg-type]
    )
    return content.getvalue()


def has_every_crew(content: bytes) -> bool:
    """Whether it dates from before `shop.rota`, so that its options count every crew."""
    try:
        with np.load(io.BytesIO(content)) as stored:
            return "regular_crews" not in stored
    except _DAMAGE:
        return False


def is_made_for(content: bytes, shop: ShopArrays) -> bool:
    """Whether its plans have this shop's free operations and options."""
    try:
        with np.load(io.BytesIO(content)) as stored:
            return bool(stored["shop"] == _fingerprint(shop))
    except _DAMAGE:
        return False


def decoded_checkpoint(content: bytes, flat: FlatShop) -> Checkpoint | None:
    """None if it is damaged, or was made for other operations and options."""
    shop = flat.arrays
    if not is_made_for(content, shop):
        return None
    try:
        with np.load(io.BytesIO(content)) as stored:
            seed, (seconds, generations, evaluations) = int(stored["seed"].item()), stored["effort"].tolist()
            columns, values = {name: stored[name] for name in _COLUMNS}, stored["values"]
    except _DAMAGE:
        return None
    decoder, plans = new_decoder(shop), []
    for row, old_values in enumerate(values):
        genes = empty_table(Gene, shop.rules.free_count)
        for name, column in columns.items():
            genes[name][:] = column[row]
        genes["job"][:] = shop.operations["job"][genes["operation"]]
        genes["machine"][:] = shop.options["machine"][genes["option"]]
        plans.append(_checked(flat, decoder, Candidate(old_values, genes)))
    plans = [plan for plan in plans if plan.valid]
    return Checkpoint(plans, seed, Effort(seconds, int(generations), int(evaluations))) if plans else None


def _checked(flat: FlatShop, decoder: Decoder, saved: Candidate) -> Candidate:
    """With maximum waits or loads, decoding a schedule again now and then gives another one."""
    again = decoded(flat.arrays, decoder, saved.genes.copy())
    if again.values.shape != saved.values.shape or np.allclose(again.values, saved.values, 1e-9, 1e-6):
        return again
    return again if report(flat.shop, flat.plan(saved.genes))[1] else saved


def _fingerprint(shop: ShopArrays) -> str:
    """Of what gives a gene's numbers their meaning. The kernels would not notice one that is out of range."""
    operations = [
        shop.operations[name] for name in ("job", "previous", "first_option", "option_count", "load")
    ]
    digest = hashlib.sha256(f"{_FORMAT} {shop.rules.free_count}".encode())
    for column in (*operations, shop.options["machine"], shop.options["duration"]):
        digest.update(column.astype("<i8").tobytes())
    return digest.hexdigest()
