import numpy as np
import pytest

from mipheur import check
from mipheur.search.heuristics.slope_scaling import FixedCharges, SlopeScaling
from mipheur.search.state.effort import Effort
from mipheur.search.state.search_state import SearchState
from tests.search.plans import lots
from tests.search.support import optimum, repeatable_run, scipy_optimum, set_cover
from tests.support import SOLVERS


@pytest.mark.parametrize("solver", SOLVERS)
def test_it_comes_far_nearer_to_the_optimum_than_rounding_the_lp_up(solver):
    model = lots(0, items=4, periods=10)
    state = SearchState(repeatable_run(model, solver), Effort(5.0))
    state.lp.solve(5.0, 5.0)
    rounded_up = model.objective(state.run.refit(np.ceil(state.root.x - 1e-6), 5.0))
    SlopeScaling(state, "slopes").step()
    best = scipy_optimum(model, integer=model.integer)
    assert check(model, state.incumbent.x).feasible
    assert state.value - best < 0.5 * (rounded_up - best)


def test_at_a_plans_own_flows_the_lp_charges_what_the_plan_costs():
    model = lots(3)
    plan, charges = optimum(model).x, FixedCharges(model)
    flows = charges.flows @ plan
    lp = charges.lp(np.where(flows > 1e-6, flows, 1.0))
    without_binaries = np.where(model.integer, 0.0, plan)
    assert check(lp, without_binaries).feasible
    assert lp.objective(without_binaries) == pytest.approx(model.objective(plan))
    assert charges.switched_on(without_binaries) == pytest.approx(plan)


def test_it_leaves_out_a_model_without_fixed_charges():
    assert not SlopeScaling(SearchState(repeatable_run(set_cover()), Effort(1.0)), "slopes").ready
