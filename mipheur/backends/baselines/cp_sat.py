"""CP-SAT, through the MathOpt interface of OR-Tools, which passes on each solution as it is found."""

import datetime
import math
from typing import Any

import numpy as np

from mipheur.backends.base import Ending, Hooks, Report
from mipheur.backends.baselines.base import BaselineSolver
from mipheur.backends.protocol import Call
from mipheur.core.arrays import Floats
from mipheur.core.budget import Budget
from mipheur.core.model import Model

_LARGEST_BOUND = 1e7  # it clips the others
_STOPPING_SECONDS, _LONGEST = 0.1, 1e9  # it must end before the run does, to hand over its bound


def load() -> None:
    import highspy  # noqa: F401  (OR-Tools has a HiGHS too, and whichever loads second may fail)
    from ortools.math_opt.python import mathopt  # noqa: F401


class CpSat(BaselineSolver):
    def alters(self, model: Model) -> bool:
        """It rounds continuous columns to a grid, and rows to whole numbers."""
        is_whole = model.integer.all() and (model.matrix.data % 1 == 0).all()
        is_bounded = np.abs([model.lower, model.upper]).max(initial=0) <= _LARGEST_BOUND
        return not (is_whole and is_bounded) or super().alters(model)

    def optimize(self, model: Model, call: Call, cutoff: float) -> Report:
        budget, hooks = Budget(call.seconds), Hooks()
        load()
        from google.protobuf import text_format
        from ortools.math_opt.python import mathopt

        loaded = mathopt.Model.from_model_proto(_as_proto(model))
        nonzeros = mathopt.VariableFilter(skip_zero_values=True)

        def point(values: dict[Any, float]) -> Floats:
            x = np.zeros(model.num_columns)
            x[[variable.id for variable in values]] = list(values.values())
            return x

        def listen(news: Any) -> Any:
            hooks.guard(call.on_solution, point(news.solution))
            return mathopt.CallbackResult(terminate=hooks.error is not None)

        starts = [] if call.start is None else [dict(zip(loaded.variables(), call.start, strict=True))]
        parameters = mathopt.SolveParameters(
            time_limit=datetime.timedelta(seconds=np.clip(budget.remaining - _STOPPING_SECONDS, 0, _LONGEST)),
            threads=self._threads,
            random_seed=call.seed,
            relative_gap_tolerance=call.gap,
        )
        options = {"catch_sigint_signal": "false", **self._options}
        text_format.Merge(" ".join(f"{name}: {value}" for name, value in options.items()), parameters.cp_sat)
        result = mathopt.solve(
            loaded,
            mathopt.SolverType.CP_SAT,
            params=parameters,
            model_params=mathopt.ModelSolveParameters(
                variable_values_filter=nonzeros, solution_hints=list(map(mathopt.SolutionHint, starts))
            ),
            callback_reg=mathopt.CallbackRegistration({mathopt.Event.MIP_SOLUTION}, nonzeros),
            cb=listen,
        )
        hooks.raise_kept()
        ending = result.termination
        if ending.reason.name in ("INFEASIBLE", "INFEASIBLE_OR_UNBOUNDED"):  # it has bounded every column
            return Report(Ending.COMPLETE)
        if ending.reason.name.endswith("ERROR"):
            raise ValueError(ending.detail)
        x = point(result.variable_values()) if result.has_primal_feasible_solution() else None
        bound = -math.inf if x is None else ending.objective_bounds.dual_bound
        return Report(Ending.COMPLETE if ending.reason.name == "OPTIMAL" else Ending.LIMIT, x, bound)


def _as_proto(model: Model) -> Any:
    from ortools.math_opt import model_pb2

    entries, costly = model.matrix.sorted_indices().tocoo(), np.flatnonzero(model.cost)
    return model_pb2.ModelProto(
        variables={
            "ids": range(model.num_columns),
            "lower_bounds": model.lower.tolist(),
            "upper_bounds": model.upper.tolist(),
            "integers": model.integer.tolist(),
        },
        objective={
            "offset": model.offset,
            "linear_coefficients": {"ids": costly.tolist(), "values": model.cost[costly].tolist()},
        },
        linear_constraints={
            "ids": range(model.num_rows),
            "lower_bounds": model.row_lower.tolist(),
            "upper_bounds": model.row_upper.tolist(),
        },
        linear_constraint_matrix={
            "row_ids": entries.row.tolist(),
            "column_ids": entries.col.tolist(),
            "coefficients": entries.data.tolist(),
        },
    )
