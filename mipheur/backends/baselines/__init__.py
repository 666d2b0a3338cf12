"""Users' own solvers, to compare with. Each runs alone on the whole model, and no heuristic ever calls one."""

from collections.abc import Callable
from importlib.util import find_spec
from typing import NamedTuple

from mipheur.backends.baselines import cbc, cp_sat, cplex, gurobi
from mipheur.backends.baselines.base import BaselineSolver


class Baseline(NamedTuple):
    """``load`` imports the solver, and ``package`` is what to install."""

    title: str
    solver: type[BaselineSolver]
    package: str
    load: Callable[[], object]
    locate: Callable[[str], object] = find_spec

    @property
    def is_installed(self) -> bool:
        return self.locate(self.package) is not None


BASELINES = {
    "cp-sat": Baseline("CP-SAT", cp_sat.CpSat, "ortools", cp_sat.load),
    "cbc": Baseline("CBC", cbc.Cbc, "cbcbox", cbc.find_program, lambda _: cbc.find_program()),
    "gurobi": Baseline("Gurobi", gurobi.Gurobi, "gurobipy", gurobi.load),
    "cplex": Baseline("CPLEX", cplex.Cplex, "cplex", cplex.load),
}
