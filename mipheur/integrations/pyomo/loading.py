"""Putting a solution on a Pyomo model, in place of all that an earlier solve left there."""

from collections.abc import Sequence
from typing import Any

from pyomo.common.collections import ComponentMap
from pyomo.contrib.solver.common import solution_loader
from pyomo.contrib.solver.common.util import NoDualsError, NoReducedCostsError, NoSolutionError
from pyomo.core.base.PyomoModel import ModelSolutions

from mipheur.core.arrays import Floats
from mipheur.core.result import Result
from mipheur.integrations.pyomo.components import suffixes
from mipheur.integrations.pyomo.translation import Translation

# Pyomo 6.10.1 renamed this class, and get_primals to get_vars.
_Base: Any = getattr(solution_loader, "SolutionLoader", None) or solution_loader.SolutionLoaderBase
_NO_DUALS = (
    "there are no {}: they need a solution, the time to find them, and duals=True unless the model is an LP"
)


class Loader(_Base):  # type: ignore[misc]
    def __init__(self, model: Any, translation: Translation, result: Result) -> None:
        self._pyomo_model, self._result = model, result
        self._variables, self._constraints = translation.variables, translation.constraints

    def get_number_of_solutions(self) -> int:
        return int(self._result.x is not None)

    def get_vars(self, vars_to_load: Sequence[Any] | None = None) -> Any:
        if self._result.x is None:
            raise NoSolutionError(f"there is no solution: {self._result.status}")
        return _chosen(self._variables, self._result.x, vars_to_load)

    get_primals = get_vars

    def load_vars(self, vars_to_load: Sequence[Any] | None = None) -> None:
        super().load_vars(vars_to_load)
        self.load_import_suffixes()

    def get_duals(self, cons_to_load: Sequence[Any] | None = None) -> Any:
        if self._result.duals is None:
            raise NoDualsError(_NO_DUALS.format("duals"))
        return dict(_chosen(self._constraints, self._result.duals, cons_to_load).items())

    def get_reduced_costs(self, vars_to_load: Sequence[Any] | None = None) -> Any:
        if self._result.reduced_costs is None:
            raise NoReducedCostsError(_NO_DUALS.format("reduced costs"))
        return _chosen(self._variables, self._result.reduced_costs, vars_to_load)

    def load_import_suffixes(self) -> None:
        """Where there are no duals they stay empty: a model that declares them should still get its solution."""
        forget_earlier_solves(self._pyomo_model)
        if self._result.duals is not None:
            for suffix in dual_suffixes(self._pyomo_model):
                suffix.update(self.get_duals() if suffix.local_name == "dual" else self.get_reduced_costs())


class ClassicLoader(Loader):
    """The classic interface asks for these whenever the model has a suffix for them."""

    def get_duals(self, cons_to_load: Sequence[Any] | None = None) -> Any:
        return {} if self._result.duals is None else super().get_duals(cons_to_load)

    def get_reduced_costs(self, vars_to_load: Sequence[Any] | None = None) -> Any:
        return {} if self._result.reduced_costs is None else super().get_reduced_costs(vars_to_load)


def dual_suffixes(model: Any) -> list[Any]:
    """The suffixes through which the model asks for duals and reduced costs."""
    return [each for each in suffixes(model) if each.import_enabled() and each.local_name in ("dual", "rc")]


def _chosen(components: Sequence[Any], values: Floats, wanted: Sequence[Any] | None) -> Any:
    known = ComponentMap(zip(components, values.tolist(), strict=True))
    return known if wanted is None else ComponentMap((each, known[each]) for each in wanted)


def forget_earlier_solves(model: Any) -> None:
    """Their duals, reduced costs and slacks would pass for those of this one."""
    for suffix in suffixes(model):
        if suffix.import_enabled():
            suffix.clear()
    if isinstance(getattr(model, "solutions", None), ModelSolutions):
        model.solutions.clear(clear_symbol_maps=False)
