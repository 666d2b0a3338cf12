"""A model in a new HiGHS object."""

from collections.abc import Mapping

import highspy
import numpy as np
from highspy import HighsStatus

from mipheur.backends.own_thread import on_own_thread
from mipheur.core.errors import InputError, SolverError
from mipheur.core.model import Model

SLOW_PRESOLVE_RULES = 1 << 15 | 1 << 16  # probing and enumeration


class _Highs(highspy.Highs):  # type: ignore[misc]
    """Its calls that need HiGHS's pool of threads never meet the pool of a user's own HiGHS."""

    def run(self) -> HighsStatus:
        return on_own_thread(super().run, self.getOptionValue("threads")[1])

    def presolve(self) -> HighsStatus:
        return on_own_thread(super().presolve, self.getOptionValue("threads")[1])


def load(model: Model, threads: int) -> highspy.Highs:
    if not model.is_linear:
        raise SolverError("HiGHS takes only linear rows and a linear objective")
    highs = _Highs()
    set_options(highs, {"output_flag": False, "threads": threads, "large_matrix_value": 1e20})
    matrix = model.matrix
    if np.abs(matrix.data).min(initial=1.0) <= 1e-9:
        set_options(highs, {"small_matrix_value": 1e-12})  # by default HiGHS drops these entries
    row_wise, minimise = 2, 1
    status = highs.passModel(
        model.num_columns, model.num_rows, model.num_nonzeros, row_wise, minimise, model.offset,
        model.cost, model.lower, model.upper, model.row_lower, model.row_upper,
        matrix.indptr, matrix.indices, matrix.data, model.integer.astype(np.int32),
    )  # fmt: skip
    if status == HighsStatus.kError:
        raise SolverError("HiGHS refuses the model")
    return highs


def set_options(highs: highspy.Highs, options: Mapping[str, object]) -> None:
    for name, value in options.items():
        # HiGHS reports a bad value by status alone, and keeps the old one.
        if highs.setOptionValue(name, value) != HighsStatus.kOk:
            raise InputError(f"HiGHS does not take {value!r} for its option {name}")
