"""The solver objects of Pyomo's new interface and of its classic one."""

import contextlib
import copy
import datetime
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from pyomo.common.config import ConfigValue
from pyomo.common.timing import HierarchicalTimer
from pyomo.contrib.solver.common.base import Availability, LegacySolverWrapper, SolverBase
from pyomo.contrib.solver.common.config import BranchAndBoundConfig
from pyomo.contrib.solver.common.factory import SolverFactory
from pyomo.contrib.solver.common.results import Results, SolutionStatus, TerminationCondition
from pyomo.contrib.solver.common.util import NoFeasibleSolutionError, NoOptimalSolutionError
from pyomo.core.staleflag import StaleFlagManager

from mipheur.core.errors import InputError
from mipheur.core.result import Result
from mipheur.core.status import Status, StopReason
from mipheur.integrations._common import file_stem, run, start_from
from mipheur.integrations._options import is_continuous, merged, with_duals
from mipheur.integrations.pyomo.loading import (
    ClassicLoader,
    ResultLoader,
    forget_earlier_solves,
    import_suffixes,
)
from mipheur.integrations.pyomo.translation import Translation, translate
from mipheur.version import __version__

_TERMINATIONS: dict[str, Any] = {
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


@contextlib.contextmanager
def _timed(timer: Any, step: str) -> Iterator[None]:
    timer.start(step)
    try:
        yield
    finally:
        timer.stop(step)


class MipHeur(SolverBase):  # type: ignore[misc]
    """Its ``solver_options`` are the arguments of ``mipheur.solve``. ``result`` holds the last run's."""

    CONFIG = BranchAndBoundConfig()
    CONFIG.declare("warmstart", ConfigValue(False, bool, "Start from the values that the variables have."))
    CONFIG.get("raise_exception_on_nonoptimal_result").set_default_value(False)
    CONFIG.raise_exception_on_nonoptimal_result = False

    result: Result | None = None
    _is_classic = False

    def available(self) -> Any:
        return Availability.FullLicense

    def version(self) -> tuple[int, ...]:
        return tuple(int(part) for part in __version__.split(".") if part.isdigit())

    def solve(self, model: Any, **settings: Any) -> Any:
        started, self.result = datetime.datetime.now(datetime.UTC), None
        config = self.config(value=settings, preserve_implicit=True)
        timer = config.timer or HierarchicalTimer()
        with _timed(timer, "translate"):
            translation = translate(model)
        StaleFlagManager.mark_all_as_stale()
        options, folder = self._options(model, translation, config), config.working_dir
        stem = None if folder is None else Path(folder, file_stem(translation.model, "pyomo"))
        with _timed(timer, "solve"):
            self.result = result = run(translation.model, options, config.tee, keep=stem)

        results = Results()
        results.solver_name, results.solver_version, results.solver_config = "mipheur", self.version(), config
        results.timing_info.start_timestamp, results.timing_info.wall_time = started, result.seconds
        results.timing_info.timer = timer
        results.termination_condition = _TERMINATIONS.get(result.status) or _TERMINATIONS.get(
            result.stop_reason, TerminationCondition.iterationLimit
        )
        results.incumbent_objective, results.objective_bound = result.objective, result.bound
        if self._is_classic and not config.load_solutions:
            # Pyomo expects classic results to leave these out, and a kernel model refuses to load them.
            translation = translation._replace(fixed=[], free=[])
        results.solution_loader = (ClassicLoader if self._is_classic else ResultLoader)(
            model, translation, result
        )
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
        elif config.load_solutions and not self._is_classic:
            raise NoFeasibleSolutionError(
                f"there is no solution to load: the status is {result.status}; "
                "pass load_solutions=False to get the results all the same"
            )
        return results

    def _options(self, model: Any, translation: Translation, config: Any) -> dict[str, Any]:
        usual = {name: config[name] for name in ("time_limit", "threads", "rel_gap", "abs_gap")}
        usual["start"] = (
            start_from(each.value for each in translation.variables) if config.warmstart else None
        )
        # The new interface can ask its loader for an LP's duals afterwards, and the classic one cannot.
        expected = bool(import_suffixes(model, "dual", "rc")) or (
            is_continuous(translation.model) and not self._is_classic
        )
        return with_duals(merged(usual, dict(config.solver_options.items())), expected)


class _ClassicMipHeur(LegacySolverWrapper, MipHeur):  # type: ignore[misc]
    """Pyomo's wrapper lacks ``warmstart``, and keeps one call's settings for the next."""

    _is_classic = True

    def warm_start_capable(self) -> bool:
        return True

    def solve(self, model: Any, warmstart: bool | None = None, **settings: Any) -> Any:
        # The wrapper writes its arguments into the solver's config, so it gets a solver for this call alone.
        for_this_call = copy.copy(self)
        # Plain assignment would copy the values into the config that both objects share.
        object.__setattr__(for_this_call, "config", self.config(preserve_implicit=True))
        if warmstart is not None:
            for_this_call.config.warmstart = warmstart
        settings = {name: value for name, value in settings.items() if value is not None}
        if "solnfile" in settings:  # which the wrapper would ignore
            raise InputError("solnfile is not supported; keepfiles=True writes the model and its solution")
        if settings.pop("keepfiles", False):
            for_this_call.config.working_dir = for_this_call.config.working_dir or Path.cwd()
        settings["options"] = merged(
            dict(self.options.items()),
            settings.pop("solver_options", {}),
            settings.pop("options", {}),
            {"log_file": settings.pop("logfile", None)},
        )
        try:
            return LegacySolverWrapper.solve(for_this_call, model, **settings)
        finally:
            self.result = for_this_call.result

    def _solution_handler(
        self, load_solutions: bool, model: Any, results: Any, classic: Any, solution: Any
    ) -> Any:
        classic = super()._solution_handler(load_solutions, model, results, classic, solution)
        if len(classic.solution):
            results.solution_loader.store_slacks(solution)
        return classic


SolverFactory.register("mipheur", doc="The best checked solution within a time budget")(
    MipHeur, _ClassicMipHeur
)
