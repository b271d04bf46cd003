"""A linear programme, and a bound on its least value that does not rest on the solver's tolerances."""

from typing import NamedTuple

import highspy
import numpy as np
from numpy.typing import ArrayLike

from wattshop.bounds.indices import Floats, Indices


class Bound(NamedTuple):
    value: float  # infinite if nothing meets the rows
    is_final: bool  # More time would not raise it.


class Programme:
    """Each variable lies between 0 and a finite limit. Each row adds up to its limit, or at most that."""

    def __init__(self) -> None:
        self._variables: list[Floats] = []
        self._rows: list[Floats] = []
        self._entries: list[list[Floats]] = []

    def variables(self, costs: ArrayLike, limits: ArrayLike) -> Indices:
        return _appended(self._variables, costs, limits)

    def rows(self, limits: ArrayLike, *, exact: bool = False) -> Indices:
        return _appended(self._rows, limits, exact)

    def add(self, rows: ArrayLike, variables: ArrayLike, factors: ArrayLike) -> None:
        self._entries.append([each.ravel() for each in np.broadcast_arrays(rows, variables, factors)])

    def least(self, seconds: float, iterations: int) -> Bound:
        """Any prices on the rows give a bound, by weak duality.

        The solver only proposes good ones. So it may be cut short, and its rounding can make the bound lower
        but never wrong.
        """
        (costs, most), (limits, exact) = np.hstack(self._variables), np.hstack(self._rows)
        rows, variables, factors = (np.concatenate(column) for column in zip(*self._entries, strict=True))
        cells, places = np.unique(variables * len(limits) + rows, return_inverse=True)
        (variables, rows), factors = np.divmod(cells, len(limits)), np.bincount(places, factors).astype(float)

        model, highs = highspy.HighsLp(), highspy.Highs()  # type: ignore[no-untyped-call]
        model.num_col_, model.num_row_ = len(costs), len(limits)
        model.col_cost_, model.col_lower_, model.col_upper_ = costs, np.zeros(len(costs)), most
        model.row_lower_, model.row_upper_ = np.where(exact, limits, -np.inf), limits
        model.a_matrix_.start_ = np.searchsorted(variables, np.arange(len(costs) + 1))
        model.a_matrix_.index_, model.a_matrix_.value_ = rows, factors
        highs.setOptionValue("output_flag", False)
        highs.setOptionValue("threads", 1)
        highs.setOptionValue("presolve", "off")  # or a solver that is cut short has no prices to give
        highs.setOptionValue("time_limit", float(seconds))
        highs.setOptionValue("simplex_iteration_limit", iterations)
        highs.passModel(model)
        highs.run()
        solution, status = highs.getSolution(), highs.getModelStatus()
        if status == highspy.HighsModelStatus.kInfeasible:
            return Bound(np.inf, is_final=True)
        if not solution.dual_valid:
            return Bound(-np.inf, is_final=False)

        prices = np.where(exact, solution.row_dual, np.minimum(solution.row_dual, 0))
        reduced = costs - np.bincount(variables, prices[rows] * factors, len(costs))
        value = float(prices @ limits + reduced.clip(max=0) @ most)
        return Bound(value, is_final=status == highspy.HighsModelStatus.kOptimal)


def _appended(blocks: list[Floats], first: ArrayLike, second: ArrayLike) -> Indices:
    """The numbers of the new ones, in the shape that they were given in."""
    before, pair = sum(block.shape[1] for block in blocks), np.broadcast_arrays(first, second)
    blocks.append(np.array([each.ravel() for each in pair], np.float64))
    return np.arange(before, before + pair[0].size).reshape(pair[0].shape)
