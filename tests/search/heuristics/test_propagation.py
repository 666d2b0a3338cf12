import numpy as np
import pytest
from hypothesis import given

import mipheur
from mipheur.core.budget import Budget
from mipheur.core.check import is_feasible
from mipheur.search.heuristics.propagation.fix_and_propagate import FixAndPropagate
from mipheur.search.heuristics.propagation.fixer import Fixer
from mipheur.search.state.effort import Effort
from mipheur.search.state.search_state import SearchState
from tests.support import RecordedRun, brute_force, random_mip, seeds


@given(seeds)
def test_a_fixing_without_conflicts_is_a_solution_and_propagation_keeps_the_optimum(seed):
    model, rng = random_mip(seed, continuous=False), np.random.default_rng(seed)
    fixer, optimum = Fixer(model), brute_force(model)
    if optimum is not None:
        assert brute_force(model.replace(lower=fixer.bounds[0], upper=fixer.bounds[1])) == pytest.approx(
            optimum
        )
        target = rng.integers(model.lower, model.upper + 1).astype(float)
        x, conflicts = fixer.fix(rng.permutation(model.num_columns), target, Budget(60))
        assert is_feasible(model, x) == (conflicts == 0)


def test_it_fills_a_latin_square():
    builder = mipheur.ModelBuilder()
    holds = builder.binaries("holds", 7, 7, 7)
    for axis in range(3):
        builder.require(f"once{axis}", holds.sum(axis) == 1)
    run = RecordedRun(builder.build())
    search = FixAndPropagate(SearchState(run, Effort(1.0)), "propagate")
    for _ in range(20):
        search.step()
    assert run.best.x.sum() == 49
