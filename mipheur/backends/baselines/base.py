"""What the baselines share."""

from collections.abc import Mapping

import numpy as np

from mipheur.backends import load_backend
from mipheur.backends.base import SolverBackend
from mipheur.backends.protocol import Basis, Call, Outcome, Relaxation
from mipheur.backends.reformulated import solve_through
from mipheur.core.arrays import Floats, Indices, Mask
from mipheur.core.model import Model
from mipheur.numerics.risks import is_risky
from mipheur.reformulations.linear_form import LinearForm


class BaselineSolver(SolverBackend):
    """Its bounds count as those of HiGHS alone do: as given, unless the model has risky numbers."""

    takes_products = False
    takes_special_constraints = False  # if not, it gets their linear form

    def __init__(self, threads: int, options: Mapping[str, str]) -> None:
        self._threads, self._options = threads, dict(options)

    def solve(self, model: Model, call: Call) -> Outcome:
        if model.has_special_constraints and not self.takes_special_constraints:
            return solve_through(LinearForm(model), self, call)
        return super().solve(model, call)

    def alters(self, model: Model) -> bool:
        return is_risky(model)

    def relax(self, model: Model, basis: Basis | None = None) -> Relaxation:
        """It only tells an unbounded model from an infeasible one."""
        return load_backend("highs").relax(model, basis)


def column_types(model: Model) -> list[str]:
    """In the letters of Gurobi and CPLEX."""
    letters = np.where(model.semi, np.where(model.integer, "N", "S"), np.where(model.integer, "I", "C"))
    letters[[each.column for each in model.indicators]] = "B"
    letters[model.binary & ~model.semi] = "B"
    return letters.tolist()


def one_sided(model: Model, among: Mask) -> tuple[Indices, list[str], Floats]:
    """Those rows, with the senses E, G and L and their right sides. A range comes twice, and a free row not at all."""
    lower, upper = model.row_lower, model.row_upper
    kinds = (lower == upper, (lower != upper) & (lower > -np.inf), (lower != upper) & (upper < np.inf))
    rows = np.concatenate([np.flatnonzero(kind & among) for kind in kinds])
    senses = np.repeat(list("EGL"), [(kind & among).sum() for kind in kinds])
    order = np.argsort(rows, kind="stable")
    return rows[order], senses[order].tolist(), np.where(senses == "L", upper[rows], lower[rows])[order]


def switched_rows(model: Model) -> Mask:
    return np.isin(np.arange(model.num_rows), [each.row for each in model.indicators])


def row_terms(model: Model, row: int) -> tuple[list[int], list[float]]:
    entries = slice(*model.matrix.indptr[row : row + 2])
    return model.matrix.indices[entries].tolist(), model.matrix.data[entries].tolist()
