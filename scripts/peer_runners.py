"""One run of another solver, with its default settings. It imports nothing of mipheur, so it can live in an
environment of its own:

    pip install highspy ortools balans localmip
    python scripts/peer_runners.py highspy|cp-sat|balans|local-mip FILE SECONDS SEED

The clock starts with the process, before the imports. Lines that start with @ are JSON: a solution's nonzeros
with its time, the final bound, or the time at which the solver's own log starts.
"""

import gzip
import json
import math
import os
import signal
import sys
import tempfile
import time
from collections.abc import Iterable
from pathlib import Path
from typing import Any

_STARTED = time.monotonic()


class Reporter:
    def __init__(self, seconds: float) -> None:
        self._seconds = seconds

    @property
    def elapsed(self) -> float:
        return time.monotonic() - _STARTED

    @property
    def remaining(self) -> float:
        return max(0.01, self._seconds - self.elapsed)

    def say(self, **news: object) -> None:
        print("\n@", json.dumps({"seconds": self.elapsed, **news}), flush=True)

    def solution(self, values: Iterable[tuple[str, float]], logged: bool, **news: object) -> None:
        """One that is ``logged`` is the last of those in the solver's log."""
        self.say(values={name: float(value) for name, value in values if value}, logged=logged, **news)


def cp_sat(file: Path, seconds: float, seed: int) -> None:
    from ortools.linear_solver.python import model_builder_helper as helper

    reporter = Reporter(seconds)
    model, solver = helper.ModelBuilderHelper(), helper.ModelSolverHelper("sat")
    model.import_from_mps_string(gzip.decompress(file.read_bytes()).decode())
    solver.set_solver_specific_parameters(f"num_workers:8 random_seed:{seed}")
    solver.set_time_limit_in_seconds(reporter.remaining)
    solver.enable_output(True)
    reporter.say(log_starts=True)
    solver.solve(model)
    if solver.has_solution():
        reporter.solution(
            ((model.var_name(j), v) for j, v in enumerate(solver.variable_values())), logged=True
        )


def highspy_alone(file: Path, seconds: float, seed: int) -> None:
    """As a user would write it: with HiGHS's own reader, and every core."""
    import highspy

    reporter, highs, log = Reporter(seconds), highspy.Highs(), []
    highs.setOptionValue("output_flag", False)
    highs.readModel(str(file))
    options = {"threads": len(os.sched_getaffinity(0)), "random_seed": seed, "time_limit": reporter.remaining}
    for name, value in options.items():
        highs.setOptionValue(name, value)

    def on_solution(event: Any) -> None:
        log.append(f"#0 {reporter.elapsed:.3f}s best:{event.data_out.objective_function_value!r}")

    highs.cbMipImprovingSolution.subscribe(on_solution)
    reporter.say(log_starts=True, seconds=0.0)
    highs.run()
    proved = highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    reporter.say(bound=highs.getInfo().mip_dual_bound, proved=proved)
    if log:
        print("\n".join(log))
        reporter.solution(
            zip(highs.getLp().col_names_, highs.getSolution().col_value, strict=True), logged=True
        )


def local_mip(file: Path, seconds: float, seed: int) -> None:
    import localmip_py

    reporter = Reporter(seconds)
    with tempfile.TemporaryDirectory() as folder:
        plain = Path(folder, "model.mps")
        plain.write_bytes(gzip.decompress(file.read_bytes()))
        solver = localmip_py.LocalMIP(
            localmip_py.PreparedModel.from_file(str(plain), localmip_py.ModelPrepareOptions())
        )
    solver.set_random_seed(seed)
    solver.set_time_limit(reporter.remaining)
    solver.set_log_obj(True)
    reporter.say(log_starts=True)
    solver.run()
    if solver.is_feasible():
        model = solver.get_model_manager()
        reporter.solution(((model.var(j).name, v) for j, v in enumerate(solver.get_solution())), logged=True)


def balans(file: Path, seconds: float, seed: int) -> None:
    """Balans has no callback, so this listens to the SCIP inside it."""
    from alns.stop import MaxRuntime
    from balans.solver import Balans
    from balans.solver_scip import _SCIP
    from pyscipopt import SCIP_EVENTTYPE

    create, conclude = _SCIP.__init__, _SCIP.get_index_to_val_and_objective
    reporter, quiet_until = Reporter(seconds), 0.0

    def create_and_listen(self: Any, *arguments: Any, **named: Any) -> None:
        def on_solution(scip: Any, event: Any) -> None:
            nonlocal quiet_until
            if (started := time.monotonic()) >= quiet_until:
                best = scip.getBestSol()
                reporter.solution(((v.name, scip.getSolVal(best, v)) for v in self.variables), logged=False)
                quiet_until = started + 50 * (time.monotonic() - started)  # or listening would slow it down

        create(self, *arguments, **named)
        self.model.attachEventHandlerCallback(on_solution, [SCIP_EVENTTYPE.BESTSOLFOUND])

    def conclude_and_report(self: Any) -> Any:
        values, objective = conclude(self)
        if values:  # the last sub-problem ends at the limit, and its answer still counts
            point = ((v.name, values[v.getIndex()]) for v in self.variables)
            reporter.solution(point, logged=False, seconds=min(reporter.elapsed, seconds))
        return values, objective

    _SCIP.__init__, _SCIP.get_index_to_val_and_objective = create_and_listen, conclude_and_report
    signal.alarm(math.ceil(seconds) + 1)  # its stopping rule does not count the time for the first solution
    Balans(stop=MaxRuntime(seconds), seed=1283 + seed).solve(str(file))


RUNNERS = {"highspy": highspy_alone, "cp-sat": cp_sat, "balans": balans, "local-mip": local_mip}

if __name__ == "__main__":
    RUNNERS[sys.argv[1]](Path(sys.argv[2]), float(sys.argv[3]), int(sys.argv[4]))
