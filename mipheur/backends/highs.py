"""HiGHS as a back end."""

import math
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

import highspy
import numpy as np
from highspy import HighsModelStatus, HighsStatus
from scipy import sparse

from mipheur.backends.base import Ending, Hooks, Report, SolverBackend, exceeds
from mipheur.backends.highs_loading import SLOW_PRESOLVE_RULES, load, set_options
from mipheur.backends.highs_lp import HighsRelaxation
from mipheur.backends.presolve import presolve
from mipheur.backends.protocol import ANY_NUMBER, Basis, Call, Emphasis, Reduction, Relaxed
from mipheur.core.arrays import Floats
from mipheur.core.errors import InputError, SolverError, unknown_name
from mipheur.core.model import Model
from mipheur.core.objective import improves
from mipheur.core.parameters import convert
from mipheur.core.transform import Block, Row, with_rows

_LEAN: dict[str, object] = {
    "mip_allow_cut_separation_at_nodes": False,
    "mip_allow_restart": False,
    "mip_detect_symmetry": False,
    "mip_find_analytic_centre": False,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_pool_soft_limit": 20,
    "mip_pscost_minreliable": 0,
    "presolve_rule_off": SLOW_PRESOLVE_RULES,
}
_EMPHASIS: dict[Emphasis, dict[str, object]] = {
    Emphasis.DEFAULT: {},
    Emphasis.FEASIBILITY: {
        "mip_heuristic_effort": 0.8,
        "mip_heuristic_run_shifting": True,
        "mip_heuristic_run_zi_round": True,
        "mip_pscost_minreliable": 0,
    },
    Emphasis.LEAN: _LEAN,
    Emphasis.BARE: _LEAN
    | {
        "mip_pool_soft_limit": 1,
        "mip_pool_age_limit": 1,
        "mip_lp_age_limit": 1,
        "mip_heuristic_run_rins": False,
        "mip_heuristic_run_rens": False,
        "mip_heuristic_run_root_reduced_cost": False,
    },
}

_ENDINGS = {
    HighsModelStatus.kOptimal: Ending.COMPLETE,
    HighsModelStatus.kInfeasible: Ending.COMPLETE,
    HighsModelStatus.kUnbounded: Ending.MAYBE_UNBOUNDED,
    HighsModelStatus.kUnboundedOrInfeasible: Ending.MAYBE_UNBOUNDED,
    HighsModelStatus.kSolveError: Ending.TROUBLE,
    HighsModelStatus.kPresolveError: Ending.TROUBLE,
    HighsModelStatus.kPostsolveError: Ending.TROUBLE,
    HighsModelStatus.kUnknown: Ending.TROUBLE,
}
_ONLY_CUTS = _LEAN | {
    "presolve": "off",  # or the cuts would be in other columns
    "mip_max_nodes": 1,
    "mip_pool_soft_limit": 10_000,
    "mip_heuristic_effort": 0.0,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_root_reduced_cost": False,
}
# The parallel tree takes turns on one core until this is switched off. The analytic centre would take a second core.
_TAKING_TURNS = "mip_search_simulate_concurrency"
_ON_ONE_CORE = {
    _TAKING_TURNS: True,
    "mip_find_analytic_centre": False,
    # Its threads spin on each other in every query, so on a shared core presolve would all but stand still.
    "mip_min_cliquetable_entries_for_parallelism": ANY_NUMBER,
}
_INTO_A_ROUND = 0.002  # seconds
_STRICT = {"mip_feasibility_tolerance": 1e-9, "primal_feasibility_tolerance": 1e-9}


class HighsBackend(SolverBackend):
    """Each call gets a fresh HiGHS object: a used one keeps its clock, its start and its interrupt flag."""

    def __init__(self, threads: int, options: Mapping[str, object]) -> None:
        self._threads = threads
        self._options = {name: _checked_option(name, value) for name, value in options.items()}

    def optimize(self, model: Model, call: Call, cutoff: float) -> Report:
        if call.strategy is not None:
            raise SolverError("HiGHS takes no branching rule")
        start, rows = call.start, model.num_rows
        # HiGHS ignores objective_bound on a MIP. A start that is good enough prunes as well as a row, for free.
        start_prunes = start is not None and not improves(call.better_than, model.objective(start))
        if math.isfinite(cutoff) and (call.first or not start_prunes):
            model = with_rows(model, [Row(model.cost, upper=cutoff - model.offset)])
            start = None

        highs = load(model, self._threads + (call.spare_cores.count if call.spare_cores else 0))
        options: dict[str, object] = {
            "time_limit": float(call.seconds),
            "mip_rel_gap": float(call.gap),
            "random_seed": call.seed,
        }
        if call.first:
            options["mip_max_improving_sols"] = 1
        if call.nodes is not None:
            options["mip_max_nodes"] = call.nodes
        if not call.presolve:
            options["presolve"] = "off"
        if call.interior_point:
            options["mip_lp_solver"] = "ipx"
        if call.spare_cores:
            options |= _ON_ONE_CORE
        if call.strict:
            options |= _STRICT
        set_options(highs, options | _EMPHASIS[call.emphasis] | self._options)
        if start is not None:
            solution = highspy.HighsSolution()
            solution.col_value = start
            highs.setSolution(solution)
        hooks = _subscribe(highs, call, *self._user_scales(model))
        highs.run()
        highs.clearCallbacks()
        hooks.raise_kept()
        report = self._read_report(highs, model)
        is_lp_optimum = report.ending is Ending.COMPLETE and report.x is not None and not model.integer.any()
        if is_lp_optimum and model.num_rows == rows and (solution := highs.getSolution()).dual_valid:
            return report._replace(duals=np.array(solution.row_dual))
        return report

    def alters(self, model: Model) -> bool:
        limits: dict[str, Any] = {"small_matrix_value": 1e-12, "infinite_bound": 1e20, "infinite_cost": 1e20}
        return exceeds(model, *(self._options.get(name, usual) for name, usual in limits.items()))  # type: ignore[arg-type]

    def relax(self, model: Model, basis: Basis | None = None) -> HighsRelaxation:
        return HighsRelaxation(model, self._threads, basis)

    def solve_lp(
        self,
        model: Model,
        poll: Callable[[int], bool],
        interior_point: bool = False,
        basis: Basis | None = None,
    ) -> Relaxed:
        return HighsRelaxation(model, self._threads, basis).solve_polling(poll, interior_point)

    def root_cuts(self, model: Model, call: Call) -> Block | None:
        highs, cuts = load(model, self._threads), []

        def on_cuts(event: Any) -> None:
            pool = event.data_out
            if pool.cutpool_num_cut and pool.cutpool_num_col == model.num_columns:
                entries = tuple(map(np.array, (pool.cutpool_value, pool.cutpool_index, pool.cutpool_start)))
                matrix = sparse.csr_array(entries, (pool.cutpool_num_cut, model.num_columns))
                cuts.append(Block(matrix, np.array(pool.cutpool_lower), np.array(pool.cutpool_upper)))

        def on_bound(bound: float) -> bool:
            # HiGHS hands out its cuts if its time runs out within a round, and not if it is stopped between two.
            if call.on_bound and call.on_bound(bound):
                set_options(highs, {"time_limit": min(highs.getRunTime() + _INTO_A_ROUND, call.seconds)})
            return False

        set_options(highs, _ONLY_CUTS | {"time_limit": float(call.seconds), "random_seed": call.seed})
        highs.cbMipGetCutPool.subscribe(on_cuts)
        hooks = _subscribe(highs, replace(call, on_bound=on_bound), 1.0, np.ones(model.num_columns))
        highs.run()
        highs.clearCallbacks()
        hooks.raise_kept()
        return cuts[-1] if cuts else None

    def presolve(self, model: Model, seconds: float, must_prove: bool = False) -> Reduction | None:
        if self._options.get("presolve") == "off":
            return None
        return presolve(model, seconds, self._threads)

    def _user_scales(self, model: Model) -> tuple[float, Floats]:
        """The factors on the objective values and on the points that callbacks see."""
        options: dict[str, Any] = self._options
        objective, bounds = (2.0 ** options.get(f"user_{name}_scale", 0) for name in ("objective", "bound"))
        return objective * bounds, np.where(model.integer, 1.0, bounds)

    def _read_report(self, highs: highspy.Highs, model: Model) -> Report:
        status, info = highs.getModelStatus(), highs.getInfo()
        if status == HighsModelStatus.kNotset:
            raise SolverError("HiGHS did not run; it may not accept this combination of options")
        ending = _ENDINGS.get(status, Ending.LIMIT)
        x = np.array(highs.getSolution().col_value) if info.primal_solution_status == 2 else None
        if status == HighsModelStatus.kOptimal and x is None:
            return Report(Ending.TROUBLE)  # an optimum that HiGHS itself finds infeasible
        if model.integer.any() and not self._options.get("solve_relaxation"):
            return Report(ending, x, -math.inf if ending is Ending.TROUBLE else info.mip_dual_bound)
        return Report(ending, x, info.objective_function_value if ending is Ending.COMPLETE else -math.inf)


def _subscribe(highs: highspy.Highs, call: Call, value_scale: float, scale: Floats) -> Hooks:
    hooks = Hooks()
    watch = _FirstLpWatch(highs, call) if call.on_nodes or call.lp_patience < math.inf else None

    def on_solution(event: Any) -> None:
        hooks.guard(call.on_solution, np.array(event.data_out.mip_solution) / scale)

    def on_poll(event: Any) -> None:
        bound = event.data_out.mip_dual_bound / value_scale
        if watch is None:
            stop = hooks.guard(call.on_bound, bound)
        else:
            stop = hooks.guard(watch.poll, bound, event.data_out.mip_node_count)
        if call.spare_cores:
            set_options(highs, {_TAKING_TURNS: not hooks.guard(call.spare_cores.are_free)})
        event.interrupt(bool(stop) or hooks.error is not None)

    def on_request(event: Any) -> None:
        if (x := hooks.guard(call.fetch)) is not None:
            event.data_in.setSolution(x * scale)

    if call.on_solution:
        highs.cbMipImprovingSolution.subscribe(on_solution)
    if call.on_solution or call.on_bound or call.fetch or watch:  # only this callback can stop the search
        highs.cbMipInterrupt.subscribe(on_poll)
    if call.fetch:
        highs.cbMipUserSolution.subscribe(on_request)
    return hooks


class _FirstLpWatch:
    """HiGHS never calls back within an LP, but gives the LP its time left. So that is kept short until it is solved."""

    def __init__(self, highs: highspy.Highs, call: Call) -> None:
        self._highs, self._call = highs, call
        self._limit = self._lp_limit = highs.getOptionValue("time_limit")[1]
        self._has_lp = False

    def poll(self, bound: float, nodes: int) -> bool:
        """The call's ``on_bound`` may take its time, which does not count against the LP."""
        if not self._has_lp:
            if self._highs.getRunTime() >= self._lp_limit:
                return True
            self._has_lp = bound > -math.inf
        if self._has_lp and self._call.on_nodes:
            self._call.on_nodes(nodes)
        must_stop = self._call.on_bound is not None and self._call.on_bound(bound)
        if not self._has_lp or self._lp_limit < self._limit:
            patience = math.inf if self._has_lp else self._call.lp_patience
            self._lp_limit = min(self._limit, self._highs.getRunTime() + patience)
            set_options(self._highs, {"time_limit": self._lp_limit})
        return must_stop


def _checked_option(name: str, value: object) -> object:
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    status, default = highs.getOptionValue(name)
    if status != HighsStatus.kOk:
        names = [name for name in dir(highspy.HighsOptions) if not name.startswith("_")]
        raise unknown_name("HiGHS option", name, names)
    if name == "threads":
        raise InputError("set the number of threads with the threads setting, not as a solver option")
    value = convert(f"the HiGHS option {name}", value, type(default))
    highs.setOptionValue("log_to_console", False)
    set_options(highs, {name: value})
    return value
