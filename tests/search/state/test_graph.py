import numpy as np
from scipy import sparse

from mipheur import Model
from mipheur.search.state.graph import ConstraintGraph


def test_growth_and_diffusion_stay_near_their_seed_on_a_chain():
    graph = ConstraintGraph(Model(np.zeros(50), sparse.eye_array(49, 50) + sparse.eye_array(49, 50, k=1)))
    reached = np.flatnonzero(
        np.isfinite(graph.grow(np.array([20]), np.ones(50, bool), 7, np.random.default_rng(0)))
    )
    assert 20 in reached
    assert reached.tolist() == list(range(reached[0], reached[0] + len(reached)))
    assert set(np.argsort(-graph.diffuse(np.array([20]), 5))[:5]) == set(range(18, 23))
    assert graph.apart(np.array([3, 4, 5, 9]), 3).tolist() == [3, 5, 9]
