"""Small models with answers from brute force, and stand-ins for the solver and the clock."""

import itertools
import math
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from hypothesis import strategies as st

from mipheur import Model
from mipheur.backends import load_backend
from mipheur.backends.protocol import Outcome, Verdict
from mipheur.backends.setup import SolverSetup
from mipheur.core.budget import Budget
from mipheur.reformulations.minimisation import Minimisation
from mipheur.search.run import Counted, Run

ROOT = Path(__file__).parents[1]
DATA = ROOT.parent / "shared" / "data"
SAMPLE = ROOT / "instances" / "lot-sizing.mps"
SOLVERS = ["highs", "scip"]
FATES = ["solved", "first", "nothing"]  # of a call to ``TimingOut``

needs_data = pytest.mark.skipif(
    not DATA.is_dir(), reason="the public benchmark data is not beside the checkout"
)


def workshop(**changes):
    """max 5 chairs + 8 tables. The optimum is 40, at (0, 5); the LP gives 41.25."""
    model = Model(
        [5, 8],
        [[1, 1], [5, 9]],
        row_upper=[6, 45],
        upper=10,
        integer=True,
        sense="max",
        column_names=["chairs", "tables"],
        row_names=["hours", "wood"],
    )
    return model.replace(**changes)


def knapsack(columns=12, rows=2, seed=0):
    """A minimisation with negative costs, so that 0 is a poor solution."""
    rng = np.random.default_rng(seed)
    weights = rng.integers(10, 100, (rows, columns))
    cost = -(weights.mean(axis=0).round() + rng.integers(0, 30, columns))
    return Model(cost, weights, row_upper=weights.sum(axis=1) // 2, upper=1, integer=True)


def market_split(rows=6, seed=0):
    """Solutions are easy to find, and no solver proves the best one in hours."""
    weights = np.random.default_rng(seed).integers(0, 100, (rows, 10 * (rows - 1)))
    integer = np.arange(weights.shape[1] + rows) < weights.shape[1]
    halves = weights.sum(axis=1) // 2
    matrix = np.hstack([weights, np.eye(rows)])
    return Model(
        ~integer,
        matrix,
        row_lower=halves,
        row_upper=halves,
        upper=np.where(integer, 1, np.inf),
        integer=integer,
    )


def random_mip(seed, continuous=True):
    """Binaries, general integers and continuous columns, any sense, an offset, and all kinds of rows."""
    rng = np.random.default_rng(seed)
    counts = rng.integers(3, 7), rng.integers(0, 3), rng.integers(0, 3) * continuous
    lower, upper = np.repeat([0, -1, -2.0], counts), np.repeat([1, 1, 3.5], counts)
    integer = np.repeat([True, True, False], counts)
    rows = rng.integers(1, 5)
    matrix = rng.integers(-6, 10, (rows, len(lower))) * (rng.random((rows, len(lower))) < 0.8)
    inside = matrix @ np.where(
        integer, rng.integers(lower, np.floor(upper) + 1), rng.uniform(lower, upper).round(1)
    )
    inside += rng.integers(-9, 10, rows) * (rng.random() < 0.2)  # which may leave no solution
    return Model(
        rng.integers(-20, 21, len(lower)) / rng.choice([1, 1, 4, 7, 5000]),
        matrix,
        row_lower=inside - rng.choice([0, 3, np.inf, np.inf], rows),
        row_upper=inside + rng.choice([0, 2, 5, np.inf], rows),
        lower=lower,
        upper=upper,
        integer=integer,
        sense=rng.choice(["min", "max"]).item(),
        offset=rng.choice([0, -12.5, 1000]),
    )


def roomy_mip(seed, continuous=True):
    """Like ``random_mip``, but with many solutions, among which a search has a way to go. It comes with the worst
    of some of them."""
    rng = np.random.default_rng(seed)
    counts = rng.integers(3, 6), rng.integers(1, 3), rng.integers(0, 2) * continuous
    lower, upper = np.repeat([0, -1, -2.0], counts), np.repeat([1, rng.integers(1, 4), 3.5], counts)
    points = rng.integers(lower, np.floor(upper) + 1, (40, len(lower))).astype(float)
    cost = rng.integers(1, 21, len(lower)) * rng.choice([-1, 1], len(lower))
    # The rows work against the costs, so that the best corner of the box is no solution.
    matrix = -np.sign(cost) * rng.integers(-2, 10, (2, len(lower)))
    limits = np.sort(points @ matrix.T, axis=0)[27]
    points = points[(points @ matrix.T <= limits).all(axis=1)]
    sign = rng.choice([1, -1])
    model = Model(
        sign * cost / rng.choice([1, 4, 7]),
        matrix,
        row_upper=limits,
        lower=lower,
        upper=upper,
        integer=np.repeat([True, True, False], counts),
        sense="min" if sign > 0 else "max",
        offset=rng.choice([0, -12.5, 1000]),
    )
    return model, points[(points @ cost).argmax()]


seeds = st.integers(0, 2**20)


def brute_force(model):
    """The optimum, or None. Each integer point is tried with each vertex of the polytope that it leaves for the
    continuous columns. All bounds must be finite."""
    assert np.isfinite([model.lower, model.upper]).all()
    sign, whole, matrix = 1 if model.sense == "min" else -1, model.integer, model.matrix.toarray()
    lowest, highest = np.ceil(model.lower[whole]), np.floor(model.upper[whole])
    sizes = np.maximum(highest - lowest + 1, 0).astype(int)
    points = lowest + np.indices(sizes).reshape(len(sizes), sizes.prod()).T

    # The continuous columns y must meet sides @ y <= limits, with a row of limits for each integer point.
    count, used = int((~whole).sum()), points @ matrix[:, whole].T
    sides = np.vstack([matrix[:, ~whole], -matrix[:, ~whole], np.eye(count), -np.eye(count)])
    bounds = np.tile(np.append(model.upper[~whole], -model.lower[~whole]), (len(points), 1))
    limits = np.hstack([model.row_upper - used, used - model.row_lower, bounds])

    best = np.inf
    for tight in map(list, itertools.combinations(np.flatnonzero(np.isfinite(limits).all(axis=0)), count)):
        if abs(np.linalg.det(sides[tight])) > 1e-9:
            y = np.linalg.solve(sides[tight], limits[:, tight].T).T
            values = sign * (points @ model.cost[whole] + y @ model.cost[~whole])
            best = values[(y @ sides.T <= limits + 1e-9).all(axis=1)].min(initial=best)
    return None if np.isinf(best) else sign * best + model.offset


class RecordedRun(Run):
    """A run in this process that keeps its messages."""

    def __init__(self, model, backend="highs", seconds=60.0, clock=None, guarded=False, **fields):
        self.messages = []
        form = Minimisation(model)
        budget = Budget(seconds) if clock is None else Budget(seconds, clock)
        if guarded:
            backend = SolverSetup.of(backend).open(form.model, budget, self.warn)
        backend = load_backend(backend) if isinstance(backend, str) else backend
        super().__init__(
            form.model, budget, backend, links=(form,), send=self.messages.append, **{"gap": 0.0} | fields
        )

    def statistics(self, source):
        totals = {}
        for message in self.messages:
            if isinstance(message, Counted) and message.source == source:
                for name, amount in message.amounts.items():
                    totals[name] = amount + (0 if message.replace else totals.get(name, 0))
        return totals


class TimingOut:
    """A real solver whose calls with a time limit of their own may end early, as they do on a hard model.

    ``fates`` has a word for each such call: "solved", "first" (it stops at its first solution) or "nothing".
    """

    def __init__(self, run, fates):
        self.solver, self.budget, self.fates = run.backend, run.budget, iter(fates)

    def __getattr__(self, name):
        return getattr(self.solver, name)

    def solve(self, model, call):
        fate = next(self.fates, "solved") if call.seconds < self.budget.remaining else "solved"
        if fate == "nothing":
            return Outcome(Verdict.NO_SOLUTION)
        if fate == "solved":
            return self.solver.solve(model, call)
        outcome = self.solver.solve(model, replace(call, first=True))
        return (
            replace(outcome, verdict=Verdict.FEASIBLE, bound=-math.inf) if outcome.x is not None else outcome
        )


class ScriptedBackend:
    """Answers each call with the next (verdict, point) of a script, and runs the clock out after the last."""

    def __init__(self, *script):
        self.script = list(script)
        self.calls = []

    def clock(self):
        return 0.0 if self.script else math.inf

    def solve(self, model, call):
        self.calls.append((model, call))
        verdict, x = self.script.pop(0)
        if x is None:
            return Outcome(verdict, bound=call.better_than if verdict.name == "INFEASIBLE" else -math.inf)
        x = np.array(x, dtype=float)
        return Outcome(verdict, x, model.objective(x))

    def cuts(self, references):
        """For each call, its model's rows as (name of the reference, least distance, most distance)."""

        def describe(model, i):
            coefficients = model.matrix[[i]].toarray()[0]
            name = next(
                name for name, x in references.items() if np.array_equal(coefficients < 0, np.array(x) > 0)
            )
            ones = (coefficients < 0).sum()
            return name, max(model.row_lower[i] + ones, 0), model.row_upper[i] + ones

        return [[describe(model, i) for i in range(model.num_rows)] for model, _ in self.calls]


class Clock:
    """It moves only when a test says so."""

    now = 0.0

    def __call__(self):
        return self.now
