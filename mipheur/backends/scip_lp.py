"""A model's LP relaxation in SCIP's LP solver."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np
import pyscipopt
from pyscipopt import SCIP_LPPARAM

from mipheur.backends.protocol import ANY_NUMBER, Basis, LpStatus, Relaxed
from mipheur.core.arrays import Floats, Indices
from mipheur.core.errors import SolverError
from mipheur.core.model import Model
from mipheur.core.validation import INFINITE

_ITERATIONS_A_POLL = 300


class ScipRelaxation:
    """SoPlex, through SCIP's LP interface."""

    def __init__(self, model: Model, basis: Basis | None = None) -> None:
        if model.quadratic is not None:
            raise SolverError("an LP cannot have a quadratic objective")
        self._lp = lp = pyscipopt.LP()
        self._model = model
        lp.addCols(
            [[] for _ in range(model.num_columns)],
            model.cost.tolist(),
            self._finite(model.lower),
            self._finite(model.upper),
        )
        entries = list(zip(model.matrix.indices.tolist(), model.matrix.data.tolist(), strict=True))
        starts = model.matrix.indptr.tolist()
        if model.num_rows:
            rows = [entries[starts[i] : starts[i + 1]] for i in range(model.num_rows)]
            lp.addRows(rows, self._finite(model.row_lower), self._finite(model.row_upper))
        if basis is not None:
            lp.setBase(basis.columns.tolist(), basis.rows.tolist())

    def set_bounds(self, columns: Indices, lower: Floats, upper: Floats) -> None:
        for bounds in zip(columns.tolist(), self._finite(lower), self._finite(upper), strict=True):
            self._lp.chgBound(*bounds)

    def solve(self, seconds: float, iterations: int = ANY_NUMBER) -> Relaxed:
        lp = self._lp
        lp.setRealParam(SCIP_LPPARAM.LPTILIM, min(max(seconds, 1e-3), INFINITE))
        lp.setIntParam(SCIP_LPPARAM.LPITLIM, iterations)
        try:
            lp.solve()
        except Exception:  # numerical trouble; pyscipopt raises nothing more specific
            return Relaxed(LpStatus.UNSOLVED)
        done = lp.getNIterations()
        if not lp.isOptimal():
            return Relaxed.without_point(lp.getDualRay() is not None, done)
        x = np.array(lp.getPrimal())
        value = self._model.objective(x)
        return Relaxed(
            LpStatus.OPTIMAL, x, np.array(lp.getRedcost()), value, done, value, np.array(lp.getDual())
        )

    def solve_polling(self, poll: Callable[[int], bool]) -> Relaxed:
        """See ``Backend.solve_lp``. SoPlex has no callback, but it resumes after a limit."""
        while (relaxed := self.solve(math.inf, _ITERATIONS_A_POLL)).status is LpStatus.UNSOLVED:
            if relaxed.iterations < _ITERATIONS_A_POLL or poll(relaxed.iterations):
                return relaxed
        if relaxed.status is not LpStatus.OPTIMAL:
            return relaxed
        return replace(relaxed, basis=Basis(*(np.array(side, np.int8) for side in self._lp.getBase())))

    def basis(self) -> Indices:
        places = np.array(self._lp.getBasisInds(), dtype=np.int64)
        return np.where(places >= 0, places, self._model.num_columns - places - 1)

    def _finite(self, limits: Floats) -> list[float]:
        return np.clip(limits, -self._lp.infinity(), self._lp.infinity()).tolist()
