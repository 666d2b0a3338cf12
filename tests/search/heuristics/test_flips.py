import numpy as np
import pytest

from mipheur import Model, check
from mipheur.reformulations.minimisation import Minimisation
from mipheur.search.heuristics.flips import search as flips
from mipheur.search.heuristics.flips.heuristic import Flips
from mipheur.search.heuristics.flips.moves import PRICED_CHAIN, SLACK_CHAIN, SWAP, TREE
from mipheur.search.heuristics.flips.search import FlipSearch
from tests.search.plans import lots
from tests.search.support import repeatable_run, repeatable_state, scipy_optimum
from tests.support import brute_force, roomy_mip


def searched(model, x, advances, work=100_000):
    search = FlipSearch(model, np.random.default_rng(0))
    search.move_to(np.asarray(x, dtype=float))
    gain = sum(search.advance(work) for _ in range(advances))
    point = search.present_point()
    assert check(model, point).feasible
    assert model.objective(x) - gain == pytest.approx(model.objective(point))
    return model.objective(point)


def all_set_up(model):
    return repeatable_run(model).refit(1.0 * model.integer, 10.0)


@pytest.mark.parametrize("seed", range(25))
def test_the_warm_lp_reaches_the_optimum_of_an_lp_with_every_kind_of_bound(seed, monkeypatch):
    """Its one integer column has no cost, and is no help. The bases are dense enough to have spikes."""
    monkeypatch.setattr(flips, "_SIZES", (200, 200, 200, 200))
    rng = np.random.default_rng(seed)
    matrix = rng.integers(-5, 9, (14, 20)) * (rng.random((14, 20)) < 0.3) * 10.0 ** rng.integers(-1, 3, 20)
    matrix[:, 0], matrix[0] = np.arange(14) == 0, 1
    x, kinds = np.append(0, rng.uniform(-3, 3, 19)), rng.integers(0, 4, 20)
    level, duals = matrix @ x, rng.normal(size=14) * (np.arange(14) > 0)
    model = Model(
        np.append(0, (duals @ matrix + np.choose(kinds, [0, 1, -1, rng.normal(size=20)]))[1:]),
        matrix,
        row_lower=np.where(duals > 0, level - rng.choice([0, 4], 14), -np.inf),
        row_upper=np.append(1e6, np.where(duals < 0, level + rng.choice([0, 4], 14), level + 9)[1:]),
        lower=np.append(0, np.where(kinds % 2, -4, -np.inf)[1:]),
        upper=np.append(1, np.where(kinds > 1, 4, np.inf)[1:]),
        integer=np.arange(20) == 0,
    )
    assert searched(model, x, 10) == pytest.approx(scipy_optimum(model, integer=False), rel=1e-6, abs=1e-3)


@pytest.mark.parametrize("seed", range(20))
def test_it_finds_the_optimum_of_a_tiny_model(seed):
    original, start = roomy_mip(seed)
    model = Minimisation(original).model
    assert searched(model, start, 5) == pytest.approx(brute_force(model), abs=1e-5)


@pytest.mark.parametrize("move", [(SWAP, 1), (PRICED_CHAIN, 3), (SLACK_CHAIN, 3), (TREE, 12)])
def test_each_kind_of_move_solves_a_lot_sizing_problem(move, monkeypatch):
    monkeypatch.setattr(flips, "_MOVES", (move,))
    model = lots(1)
    optimum = scipy_optimum(model, integer=model.integer)
    assert model.objective(all_set_up(model)) > 1.3 * optimum
    assert searched(model, all_set_up(model), 30, 500_000) < 1.02 * optimum


def test_a_chain_repairs_the_rows_of_integer_columns_that_its_first_step_breaks(monkeypatch):
    monkeypatch.setattr(flips, "_MOVES", ((PRICED_CHAIN, 5),))
    all_alike = np.eye(4, 5) - np.eye(4, 5, 1)
    model = Model([-9, 1, 1, 1, 1], all_alike, row_lower=0, row_upper=0, upper=1, integer=True)
    assert searched(model, np.zeros(5), 3) == -5


def test_the_work_of_a_step_does_not_grow_with_the_model():
    moves = []
    for periods in (100, 1000):
        model = lots(0, periods=periods)
        search = FlipSearch(model, np.random.default_rng(0))
        search.move_to(all_set_up(model))
        assert sum(search.advance() for _ in range(5)) > 0
        moves.append(search.moves / search.seconds)
    assert moves[1] > moves[0] / 2


def test_as_a_subsolver_it_hands_in_its_gains_and_counts_its_moves():
    model = lots(2)
    state = repeatable_state(model, all_set_up(model), seconds=0.1)
    Flips(state, "flips").step()
    assert state.run.incumbent_value < 1.02 * scipy_optimum(model, integer=model.integer)
    assert state.run.messages[-2].amounts["moves"] > 100


def test_it_leaves_out_a_model_whose_arrays_would_be_too_large(monkeypatch):
    model = lots(2)
    flips = Flips(repeatable_state(model, all_set_up(model)), "flips")
    assert flips.ready
    monkeypatch.setattr("mipheur.search.heuristics.flips.heuristic._MOST_NONZEROS", model.num_nonzeros - 1)
    assert not flips.ready
