import importlib

import numpy as np
import pytest

import mipheur
from mipheur.problems.gap.generator import generate
from models.deliveries import deliveries
from models.lot_sizing import lot_sizing
from tests.support import ROOT, SAMPLE


@pytest.mark.parametrize(("name", "make"), [(SAMPLE.name, lot_sizing), ("deliveries.mps.gz", deliveries)])
def test_a_sample_is_what_its_formulation_writes(name, make):
    stored, made = mipheur.read(SAMPLE.with_name(name)), make()
    assert stored.column_names == made.column_names
    assert np.array_equal(stored.cost, made.cost)
    assert (stored.matrix != made.matrix).nnz == 0


@pytest.mark.parametrize("method", ["auto", "lns", "locbra", "vnsbra", "jump"])
def test_every_method_improves_on_making_each_lot_when_it_is_due(method, workers):
    model = mipheur.read(SAMPLE)
    setups = {name: 1 for name in model.column_names if name.startswith("setup")}
    plain = mipheur.solve(
        model, method="exact", start=setups, target=1e12, threads=1, workers=workers
    ).objective
    result = mipheur.solve(model, method=method, target=0.9 * plain, threads=2, workers=workers)
    assert (result.stop_reason, result.warnings) == ("target", ())
    assert mipheur.check(model, result.x).feasible
    assert [step.objective for step in result.trace] == sorted(
        {step.objective for step in result.trace}, reverse=True
    )


def test_the_assignment_sample_is_what_its_generator_makes():
    stored, made = mipheur.read(SAMPLE.with_name("assignment.csv")), generate("d", 5, 60, seed=1)
    for field in ("costs", "needs", "capacities"):
        assert np.array_equal(getattr(stored, field), getattr(made, field))


@pytest.mark.usefixtures("short_examples")
@pytest.mark.parametrize("example", sorted((ROOT / "models").glob("*.py")), ids=lambda path: path.stem)
def test_each_example_finds_a_solution(example):
    result = importlib.import_module(f"models.{example.stem}").main()
    assert result.status in ("optimal", "feasible")
    assert result.warnings == ()
