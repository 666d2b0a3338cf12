"""The solver objects of Pyomo's new interface and of its classic one."""

import copy
import datetime
from typing import Any

from pyomo.common.config import ConfigValue
from pyomo.contrib.solver.common.base import Availability, LegacySolverWrapper, SolverBase
from pyomo.contrib.solver.common.config import BranchAndBoundConfig
from pyomo.contrib.solver.common.factory import SolverFactory
from pyomo.contrib.solver.common.results import Results, SolutionStatus, TerminationCondition
from pyomo.contrib.solver.common.util import NoOptimalSolutionError
from pyomo.core.staleflag import StaleFlagManager

from mipheur.core.result import Result
from mipheur.core.status import Status, StopReason
from mipheur.integrations._common import run, start_from, unsupported
from mipheur.integrations.pyomo.loading import ClassicLoader, Loader, forget_earlier_solves
from mipheur.integrations.pyomo.translation import translate
from mipheur.version import __version__

_CONDITIONS: dict[str, Any] = {
    Status.OPTIMAL: TerminationCondition.convergenceCriteriaSatisfied,
    Status.INFEASIBLE: TerminationCondition.provenInfeasible,
    Status.UNBOUNDED: TerminationCondition.unbounded,
    Status.INFEASIBLE_OR_UNBOUNDED: TerminationCondition.infeasibleOrUnbounded,
    StopReason.TIME_LIMIT: TerminationCondition.maxTimeLimit,
    StopReason.TARGET: TerminationCondition.objectiveLimit,
    StopReason.INTERRUPTED: TerminationCondition.interrupted,
    StopReason.CANCELLED: TerminationCondition.interrupted,
    StopReason.FAILED: TerminationCondition.error,
}


class MipHeur(SolverBase):  # type: ignore[misc]
    """Its ``solver_options`` are the arguments of ``mipheur.solve``. ``result`` holds the last run's."""

    CONFIG = BranchAndBoundConfig()
    CONFIG.declare("warmstart", ConfigValue(False, bool, "Start from the values that the variables have."))
    CONFIG.get("raise_exception_on_nonoptimal_result").set_default_value(False)
    CONFIG.raise_exception_on_nonoptimal_result = False

    result: Result | None = None
    _loader = Loader

    def available(self) -> Any:
        return Availability.FullLicense

    def version(self) -> tuple[int, ...]:
        return tuple(int(part) for part in __version__.split(".") if part.isdigit())

    def solve(self, model: Any, **settings: Any) -> Any:
        started, self.result = datetime.datetime.now(datetime.UTC), None
        config = self.config(value=settings, preserve_implicit=True)
        if config.abs_gap is not None:
            raise unsupported("absolute gaps")
        linear, variables = translate(model)
        options = {"time_limit": config.time_limit, "threads": config.threads, "gap": config.rel_gap}
        options["start"] = start_from(each.value for each in variables) if config.warmstart else None
        StaleFlagManager.mark_all_as_stale()
        self.result = result = run(linear, options | dict(config.solver_options.items()), bool(config.tee))

        results = Results()
        results.solver_name, results.solver_version, results.solver_config = "mipheur", self.version(), config
        results.timing_info.start_timestamp, results.timing_info.wall_time = started, result.seconds
        results.termination_condition = _CONDITIONS.get(result.status) or _CONDITIONS.get(
            result.stop_reason, TerminationCondition.iterationLimit
        )
        results.incumbent_objective, results.objective_bound = result.objective, result.bound
        results.solution_loader = self._loader(model, variables, result)
        if result.x is None:
            results.solution_status = SolutionStatus.noSolution
        else:
            results.solution_status = SolutionStatus[result.status]
        if config.load_solutions:
            forget_earlier_solves(model)
        if config.raise_exception_on_nonoptimal_result and result.status is not Status.OPTIMAL:
            raise NoOptimalSolutionError
        if config.load_solutions and result.x is not None:
            results.solution_loader.load_vars()
        return results


class _Classic(LegacySolverWrapper, MipHeur):  # type: ignore[misc]
    """Pyomo's wrapper lacks ``warmstart``, and keeps one call's settings for the next."""

    _loader = ClassicLoader

    def warm_start_capable(self) -> bool:
        return True

    def solve(self, model: Any, warmstart: bool | None = None, **settings: Any) -> Any:
        # The wrapper writes its arguments into the solver's config, so it gets a solver for this call alone.
        once = copy.copy(self)
        object.__setattr__(once, "config", self.config(preserve_implicit=True))  # = would write into ours
        if warmstart is not None:
            once.config.warmstart = warmstart
        for keyword in ("options", "solver_options"):
            if settings.get(keyword) is not None:
                settings[keyword] = {**self.options, **settings[keyword]}
        try:
            return LegacySolverWrapper.solve(once, model, **settings)
        finally:
            self.result = once.result


SolverFactory.register("mipheur", doc="The best checked solution within a time budget")(MipHeur, _Classic)
