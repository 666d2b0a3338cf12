"""Putting a solution on a Pyomo model, in place of all that an earlier solve left there."""

from collections.abc import Sequence
from typing import Any

from pyomo.common.collections import ComponentMap
from pyomo.contrib.solver.common import solution_loader
from pyomo.contrib.solver.common.util import NoSolutionError
from pyomo.core.base.PyomoModel import ModelSolutions

from mipheur.core.result import Result
from mipheur.integrations._common import unsupported
from mipheur.integrations.pyomo.components import suffixes

# Pyomo 6.10.1 renamed this class, and get_primals to get_vars.
_Base: Any = getattr(solution_loader, "SolutionLoader", None) or solution_loader.SolutionLoaderBase


class Loader(_Base):  # type: ignore[misc]
    def __init__(self, model: Any, variables: Sequence[Any], result: Result) -> None:
        self._pyomo_model, self._variables, self._result = model, variables, result

    def get_number_of_solutions(self) -> int:
        return int(self._result.x is not None)

    def get_vars(self, vars_to_load: Sequence[Any] | None = None) -> Any:
        if self._result.x is None:
            raise NoSolutionError(f"there is no solution: {self._result.status}")
        values = ComponentMap(zip(self._variables, self._result.x.tolist(), strict=True))
        return values if vars_to_load is None else ComponentMap((each, values[each]) for each in vars_to_load)

    get_primals = get_vars

    def load_vars(self, vars_to_load: Sequence[Any] | None = None) -> None:
        super().load_vars(vars_to_load)
        forget_earlier_solves(self._pyomo_model)

    def get_duals(self, cons_to_load: object = None) -> Any:
        raise unsupported("dual values")

    def get_reduced_costs(self, vars_to_load: object = None) -> Any:
        raise unsupported("reduced costs")

    def load_import_suffixes(self) -> None:
        """There are none to load, and a model that declares them should still get its solution."""
        forget_earlier_solves(self._pyomo_model)


class ClassicLoader(Loader):
    """The classic interface asks for these whenever the model has a suffix for them."""

    def get_duals(self, cons_to_load: object = None) -> Any:
        return {}

    def get_reduced_costs(self, vars_to_load: object = None) -> Any:
        return {}


def forget_earlier_solves(model: Any) -> None:
    """Their duals, reduced costs and slacks would pass for those of this one."""
    for suffix in suffixes(model):
        if suffix.import_enabled():
            suffix.clear()
    if isinstance(getattr(model, "solutions", None), ModelSolutions):
        model.solutions.clear(clear_symbol_maps=False)
