"""SCIP as a back end."""

import math
from collections.abc import Callable, Mapping
from dataclasses import replace
from difflib import get_close_matches
from typing import Any

import numpy as np
import pyscipopt
from pyscipopt import (
    SCIP_EVENTTYPE,
    SCIP_HEURTIMING,
    SCIP_PARAMEMPHASIS,
    SCIP_PARAMSETTING,
    SCIP_RESULT,
)

from mipheur.backends import scip_tree
from mipheur.backends.base import Ending, Hooks, Report, SolverBackend, exceeds
from mipheur.backends.protocol import Basis, Call, Emphasis, Reduction, Relaxed
from mipheur.backends.scip_loading import LoadedModel
from mipheur.backends.scip_lp import ScipRelaxation
from mipheur.core.errors import InputError, SolverError
from mipheur.core.model import Model
from mipheur.core.parameters import convert
from mipheur.core.transform import Block
from mipheur.core.validation import INFINITE

_ENDINGS = {
    "optimal": Ending.COMPLETE,
    "gaplimit": Ending.COMPLETE,
    "infeasible": Ending.COMPLETE,
    "unbounded": Ending.MAYBE_UNBOUNDED,
    "inforunbd": Ending.MAYBE_UNBOUNDED,
}

_LARGE_ENTRY = 1e6
_LEAN = {
    "misc/usesymmetry": 0,
    "presolving/maxrestarts": 0,
    "estimation/restarts/restartpolicy": "n",
    "branching/pscost/priority": 100_000,
    "separating/maxrounds": 0,
    "conflict/enable": False,
}


class ScipBackend(SolverBackend):
    """Each call gets a fresh SCIP model. SCIP searches on one core, whatever ``threads`` allows."""

    def __init__(self, threads: int, options: Mapping[str, object]) -> None:
        self._options = {name: _checked_option(name, value) for name, value in options.items()}

    def optimize(self, model: Model, call: Call, cutoff: float) -> Report:
        scip = pyscipopt.Model()
        try:
            scip.hideOutput()
            loaded = LoadedModel(scip, model)
            if np.abs(model.matrix.data).max(initial=0.0) >= _LARGE_ENTRY:
                # It steps through the values of an equation one by one, and never looks at the clock.
                scip.setParam("constraints/linear/rangedrowpropagation", False)
            self._configure(scip, call)
            if call.start is not None:
                scip.addSol(loaded.solution(call.start))
            if math.isfinite(cutoff):
                scip.setObjlimit(cutoff)
            callbacks = _Callbacks(scip, loaded, call)
            if call.strategy is not None:
                scip_tree.install(scip, loaded.variables, call.strategy, callbacks.hooks)
            try:
                scip.optimizeNogil()
            except Exception as error:  # pyscipopt raises nothing more specific
                raise SolverError(str(error)) from error
            callbacks.hooks.raise_kept()
            x = loaded.best_point() if scip.getNSols() else None
            bound = _dual_bound(scip) if scip.getStage() >= pyscipopt.SCIP_STAGE.TRANSFORMED else -math.inf
            return Report(_ENDINGS.get(scip.getStatus(), Ending.LIMIT), x, bound)
        finally:
            scip.free()  # a model with a plug-in would otherwise wait for the cycle collector

    def alters(self, model: Model) -> bool:
        options: dict[str, Any] = {"numerics/epsilon": 1e-9, "numerics/infinity": INFINITE} | self._options
        infinity = options["numerics/infinity"]
        epsilon, quadratic = options["numerics/epsilon"], model.quadratic
        drops_products = quadratic is not None and bool(np.abs(quadratic.data).min() <= 2 * epsilon)
        return drops_products or exceeds(model, epsilon, infinity, infinity)

    def relax(self, model: Model, basis: Basis | None = None) -> ScipRelaxation:
        return ScipRelaxation(model, basis)

    def solve_lp(
        self,
        model: Model,
        poll: Callable[[int], bool],
        interior_point: bool = False,
        basis: Basis | None = None,
    ) -> Relaxed:
        """SCIP has no interior point method. That of HiGHS stands in, and proves nothing."""
        if not interior_point:
            return ScipRelaxation(model, basis).solve_polling(poll)
        from mipheur.backends.highs import HighsBackend

        return replace(HighsBackend(1, {}).solve_lp(model, poll, interior_point), bound=-math.inf)

    def root_cuts(self, model: Model, call: Call) -> Block | None:
        """SCIP's are in the columns of its own presolved model, so HiGHS makes them."""
        from mipheur.backends.highs import HighsBackend

        return HighsBackend(1, {}).root_cuts(model, call)

    def presolve(self, model: Model, seconds: float, must_prove: bool = False) -> Reduction | None:
        """SCIP hands out no presolved model, so HiGHS makes it."""
        from mipheur.backends.presolve import presolve

        return None if self._options.get("presolving/maxrounds") == 0 else presolve(model, seconds, threads=1)

    def _configure(self, scip: pyscipopt.Model, call: Call) -> None:
        if call.emphasis is Emphasis.FEASIBILITY:
            scip.setEmphasis(SCIP_PARAMEMPHASIS.FEASIBILITY)
        elif call.emphasis is not Emphasis.DEFAULT:
            scip.setPresolve(SCIP_PARAMSETTING.FAST)
            scip.setParams(_LEAN | {"separating/maxroundsroot": 5 if call.emphasis is Emphasis.LEAN else 0})
        if not call.presolve:
            scip.setPresolve(SCIP_PARAMSETTING.OFF)
        if call.strict:
            scip.setParam("numerics/feastol", 1e-9)
        settings = {
            "misc/catchctrlc": False,
            "limits/time": min(call.seconds, INFINITE),
            "limits/gap": call.gap,
            "limits/bestsol": 1 if call.first else -1,
            "limits/totalnodes": -1 if call.nodes is None else call.nodes,
            "randomization/randomseedshift": call.seed,
        }
        scip.setParams(settings | self._options)


class _Callbacks(pyscipopt.Heur):  # type: ignore[misc]
    """Serves a call's hooks. It is a heuristic, since that is how a running SCIP takes a solution."""

    def __init__(self, scip: pyscipopt.Model, loaded: LoadedModel, call: Call) -> None:
        self.hooks = Hooks()
        self._loaded = loaded
        self._call = call
        if call.on_solution:
            scip.attachEventHandlerCallback(self._on_solution, [SCIP_EVENTTYPE.BESTSOLFOUND])
        self._time_limit, self._has_lp = scip.getParam("limits/time"), False
        if call.on_bound or call.fetch or call.on_nodes:
            timing = SCIP_HEURTIMING.BEFORENODE | SCIP_HEURTIMING.DURINGLPLOOP | SCIP_HEURTIMING.AFTERLPNODE
            scip.includeHeur(
                self, "mipheur", "solutions found elsewhere", "Y", priority=10**7, timingmask=timing
            )

    def _on_solution(self, scip: pyscipopt.Model, event: object) -> None:
        self.hooks.guard(self._call.on_solution, self._loaded.best_point())
        if self.hooks.error is not None:
            scip.interruptSolve()

    def heurexec(self, heurtiming: int, nodeinfeasible: bool) -> dict[str, int]:
        scip = self.model
        self._has_lp = self._has_lp or heurtiming != SCIP_HEURTIMING.BEFORENODE
        if self._has_lp:
            self.hooks.guard(self._call.on_nodes, max(scip.getNNodes() - 1, 0))
        if self.hooks.guard(self._call.on_bound, _dual_bound(scip)) or self.hooks.error is not None:
            scip.interruptSolve()
        if self._call.lp_patience < math.inf:
            # SCIP never calls back within an LP, but gives the LP its time left. So that is short until it is solved.
            patience = math.inf if self._has_lp else self._call.lp_patience
            scip.setParam("limits/time", min(self._time_limit, scip.getSolvingTime() + patience))
        x = self.hooks.guard(self._call.fetch)
        taken = x is not None and scip.trySol(self._loaded.solution(x, self), printreason=False)
        return {"result": SCIP_RESULT.FOUNDSOL if taken else SCIP_RESULT.DIDNOTFIND}


def _dual_bound(scip: pyscipopt.Model) -> float:
    bound = scip.getDualbound()
    return bound if -0.99 * INFINITE < bound < INFINITE else math.copysign(math.inf, bound)


def _checked_option(name: str, value: object) -> object:
    scip = pyscipopt.Model()
    scip.hideOutput()
    defaults = scip.getParams()
    if name not in defaults:
        nearest = ", ".join(get_close_matches(name, defaults, n=5, cutoff=0.3))
        raise InputError(f"unknown SCIP option {name!r}; the nearest of its {len(defaults)} are: {nearest}")
    value = convert(f"the SCIP option {name}", value, type(defaults[name]))
    try:
        scip.setParam(name, value)
    except (ValueError, OverflowError, TypeError):
        raise InputError(f"SCIP does not take {value!r} for its option {name}") from None
    return value
