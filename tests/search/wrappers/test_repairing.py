import numpy as np
from scipy import sparse

from mipheur import Model
from mipheur.search.wrappers.repairing import after_repairing, after_reusing
from tests.support import RecordedRun

LENGTH = 2000


def spaced_ones():
    """Of two neighbours at least one is 1, and at a price."""
    path = sparse.eye_array(LENGTH - 1, LENGTH) + sparse.eye_array(LENGTH - 1, LENGTH, k=1)
    return Model(np.ones(LENGTH), path, row_lower=1, upper=1, integer=True)


def test_a_repair_frees_the_columns_near_the_damage_and_leaves_the_rest():
    plan = np.ones(LENGTH)
    plan[1000:1002] = 0
    run = RecordedRun(spaced_ones().replace(cost=np.where(plan == 1, -1, 1)))
    sizes, solve = [], run.solve
    run.solve = lambda model, call: sizes.append(model.num_columns) or solve(model, call)
    after_repairing(lambda run: None, run, plan)
    assert np.flatnonzero(run.incumbent.x != plan).tolist() in ([1000], [1001])
    assert sizes == [0, 30, 90]


def test_a_repair_widens_until_it_has_a_solution():
    model = Model(np.ones(500), np.ones((1, 500)), row_lower=200, upper=1, integer=True)
    after_repairing(lambda run: None, run := RecordedRun(model), np.zeros(500))
    assert run.incumbent.objective == 200


def test_starts_that_are_all_infeasible_are_mixed_where_they_disagree():
    starts = np.ones((2, LENGTH))
    starts[0, 10:12] = starts[1, 1500:1502] = 0
    after_reusing(lambda run: None, run := RecordedRun(spaced_ones()), list(starts), worker=1, workers=2)
    assert run.incumbent.objective == LENGTH - 2
