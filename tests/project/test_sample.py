import numpy as np
import pytest

import mipheur
from models.lot_sizing import lot_sizing
from scripts.measures import primal_gap, primal_integral, shifted_geometric_mean
from tests.support import SAMPLE


def test_the_sample_is_what_its_formulation_writes():
    stored, made = mipheur.read(SAMPLE), lot_sizing()
    assert stored.column_names == made.column_names
    assert np.array_equal(stored.cost, made.cost)
    assert (stored.matrix != made.matrix).nnz == 0


@pytest.mark.parametrize("method", ["auto", "lns", "locbra", "vnsbra", "jump"])
def test_every_method_improves_on_making_each_lot_when_it_is_due(method):
    model = mipheur.read(SAMPLE)
    setups = {name: 1 for name in model.column_names if name.startswith("setup")}
    plain = mipheur.solve(model, method="exact", start=setups, target=1e12, threads=1).objective
    result = mipheur.solve(model, method=method, target=0.9 * plain, threads=2)
    assert (result.stop_reason, result.warnings) == ("target", ())
    assert mipheur.check(model, result.x).feasible
    assert [step.objective for step in result.trace] == sorted(
        {step.objective for step in result.trace}, reverse=True
    )


def test_the_benchmark_measures():
    assert [primal_gap(value, 100) for value in (None, 99, 125)] == [1, 0, 0.2]
    assert primal_gap(5, -100) == 1
    assert primal_integral([(2, 125), (7, 100), (11, 90)], 100, time_limit=10) == pytest.approx(0.3)
    assert shifted_geometric_mean([0, 0.099]) == pytest.approx(0.009)
