import numpy as np
import pytest

from mipheur import Model
from mipheur.search.state.effort import Effort
from mipheur.search.state.search_state import SearchState
from mipheur.search.structure.switches import find_switches, with_implied_bounds
from tests.search.plans import depots, lots, reserves
from tests.search.support import repeatable_run, scipy_optimum


@pytest.mark.parametrize("seed", range(5))
def test_implied_bounds_keep_the_optimum_and_raise_the_bound_that_a_run_proves(seed):
    model = reserves(seed)
    stronger, optimum = with_implied_bounds(model), scipy_optimum(model, integer=model.integer)
    assert model.num_rows + 15 <= stronger.num_rows <= 1.5 * model.num_rows
    assert scipy_optimum(stronger, integer=model.integer) == pytest.approx(optimum)
    state = SearchState(repeatable_run(model), Effort(1.0))
    state.lp.solve(5.0, 5.0)
    assert 1.3 * scipy_optimum(model, integer=False) < state.run.bound <= optimum


@pytest.mark.parametrize("model", [lots(0), depots(0)])
def test_a_model_that_has_those_rows_already_gets_none(model):
    assert len(find_switches(model).rows) >= model.integer.sum() - 8
    assert with_implied_bounds(model) is model


@pytest.mark.parametrize(
    "change",
    [
        {},
        {"lower": [-1, 0, 0]},
        {"row_upper": 1},
        {"upper": [1, 1, 2]},
        {"integer": False},
        {"row_lower": -1},
    ],
)
def test_a_row_is_a_switch_only_if_a_binary_at_zero_holds_all_its_columns_at_zero(change):
    model = Model(np.ones(3), [[1, 2, -9]], row_upper=0, upper=1, integer=[0, 0, 1]).replace(**change)
    assert find_switches(model).binary.tolist() == ([] if change else [2])
