import numpy as np
import pytest
from hypothesis import given, settings

import mipheur
from mipheur.core.budget import Budget, WorkClock
from mipheur.search.heuristics.annealing import moves
from mipheur.search.heuristics.annealing.network import HARD
from mipheur.search.heuristics.annealing.search import AnnealingSearch
from mipheur.search.structure.decisions import recover_decisions
from tests.search.formulations import FORMULATIONS, school, sites, tournament
from tests.search.support import optimum
from tests.search.textbook import damaged, with_rule
from tests.support import seeds

WORK = 100_000


def walk(model, advances, start=None):
    """The search after each advance, with its best point so far."""
    budget, best = Budget(0.01 * advances, WorkClock()), None
    search = AnnealingSearch(recover_decisions(model), budget, np.random.default_rng(0), start)
    for _ in range(advances):
        budget.spend(0.01)
        best = best if (x := search.advance(WORK)) is None else x
        yield search, best
        if search.is_cold:
            search.reheat(best)


def assert_reaches_optimum(model):
    wanted = optimum(model).objective + 1e-4
    best = next(x for _, x in walk(model, 300) if x is not None and model.objective(x) <= wanted)
    assert mipheur.check(model, best).feasible
    return best


@pytest.mark.parametrize("seed", [0, 1])
@pytest.mark.parametrize("name", FORMULATIONS)
def test_it_reaches_the_solvers_optimum_and_also_with_a_rule_that_forbids_that(name, seed):
    model = FORMULATIONS[name](seed)
    ruled = with_rule(model, assert_reaches_optimum(model))
    if optimum(ruled).x is not None:
        assert_reaches_optimum(ruled)


@pytest.mark.parametrize("name", FORMULATIONS)
def test_the_running_totals_agree_with_the_model(name):
    model, constants = FORMULATIONS[name](2), []
    for search, _ in walk(model, 30):
        verdict = mipheur.check(model, search.present_point())
        if search.is_feasible:
            assert verdict.feasible
            constants.append(verdict.objective - search.objective)
    assert len(constants) > 1 and np.ptp(constants) < 1e-5


@pytest.mark.parametrize("name", FORMULATIONS)
def test_a_start_is_taken_over_as_it_is(name):
    model = FORMULATIONS[name](0)
    start = optimum(model)
    search = AnnealingSearch(recover_decisions(model), Budget(1.0), np.random.default_rng(0), start.x)
    assert search.is_feasible
    assert model.objective(search.present_point()) == pytest.approx(start.objective, abs=1e-3)


@pytest.mark.parametrize("kind", [moves.KEMPE_CHAIN, moves.SWAP_SLOTS])
@pytest.mark.parametrize("model", [school(0, classes=4), tournament(0, teams=8)])
def test_moves_between_slots_change_a_timetable_and_make_no_clash(model, kind):
    start = optimum(model.replace(cost=0 * model.cost)).x
    search = AnnealingSearch(recover_decisions(model), Budget(1.0), np.random.default_rng(0), start)
    search._net.rows["weight"][search._net.rows["owner"] == HARD] = 0.0  # so that a clash would be accepted
    for _ in range(3):
        search.repertoire.moves["share"] = np.array(moves.KINDS) == kind
        search.advance(WORK)
        assert mipheur.check(model, search.present_point()).feasible
    assert model.objective(search.present_point()) < model.objective(start)


def test_replacing_places_alone_closes_the_sites_that_do_not_pay():
    model = sites(0, customers=30, count=8)
    model = model.replace(cost=np.where(np.diff(model.matrix.tocsc().indptr) == 1, 200.0, model.cost))
    start = optimum(model.replace(cost=model.cost * (model.cost < 200))).x
    search = AnnealingSearch(recover_decisions(model), Budget(1.0), np.random.default_rng(0), start)
    for _ in range(5):
        search.repertoire.moves["share"] = np.array(moves.KINDS) == moves.REPLACE_PLACE
        search.advance(WORK)
    opened = [x[model.cost == 200].sum() for x in (start, search.present_point(), optimum(model).x.round())]
    assert opened[0] > opened[1] == opened[2]


@settings(max_examples=100)
@given(seeds)
def test_a_damaged_model_can_still_be_searched(seed):
    rng = np.random.default_rng(seed)
    model = damaged(list(FORMULATIONS.values())[seed % len(FORMULATIONS)](seed), rng)
    for search, _ in walk(model, 2):
        x = search.present_point()
        assert x.shape == (model.num_columns,) and np.isfinite(x).all()
        search.move_to(rng.integers(0, 2, model.num_columns).astype(float))
