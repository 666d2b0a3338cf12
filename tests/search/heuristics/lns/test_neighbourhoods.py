"""Which columns each neighbourhood frees.

Most tests use a ring of columns, in which each row joins two neighbours. The columns are shuffled, so that neighbours
in the constraint graph are not neighbours in the model. Sets of columns are given by their places on the ring.
"""

from dataclasses import fields

import numpy as np
import pytest

from mipheur import Model
from mipheur.backends.protocol import LpStatus, Relaxed
from mipheur.core.solution import Solution
from mipheur.search.heuristics.lns import neighbourhoods
from mipheur.search.heuristics.lns.step import NeighbourhoodSearch
from mipheur.search.portfolio.table import HEURISTICS
from mipheur.search.state.effort import Effort
from mipheur.search.state.search_state import SearchState
from tests.search.support import repeatable_run
from tests.search.textbook import job_shop

CHOOSERS = {
    each.name: each.make.keywords["choose"]
    for each in HEURISTICS
    if getattr(each.make, "func", None) is NeighbourhoodSearch
}
SIZE = 200
COLUMN_AT = np.random.default_rng(0).permutation(SIZE)
PLACES = set(range(SIZE))
EVEN, ODD = set(range(0, SIZE, 2)), set(range(1, SIZE, 2))
TWO_PAIRS = {20, 22, 120, 122}


def point(places, value=1.0, elsewhere=0.0):
    return np.where(np.isin(np.arange(SIZE), COLUMN_AT[sorted(places)]), value, elsewhere)


def places_of(mask):
    return set(np.flatnonzero(mask[COLUMN_AT]).tolist())


def ring(ones, **changes):
    """A search whose incumbent has ones at these places. No two neighbours may both be 1."""
    matrix = [point({place, (place + 1) % SIZE}) for place in range(SIZE)]
    model = Model(np.ones(SIZE), matrix, row_upper=1, upper=1, integer=True).replace(**changes)
    state = SearchState(repeatable_run(model), Effort(1.0))
    assert state.offer(point(ones), "test")
    return state


def lp_at(x, cheap=PLACES, dear=1.0):
    """An LP solution of value 0, with almost no reduced cost at the ``cheap`` places."""
    return Relaxed(LpStatus.OPTIMAL, x, point(cheap, 1e-6, dear), 0.0)


def regions(name, state, share, count=20):
    return [CHOOSERS[name](state, state.incumbent.x, share) for _ in range(count)]


def restrictions(region):
    """The fields, other than ``free``, that do not have their defaults."""
    return {each.name for each in fields(region)[1:] if getattr(region, each.name) is not each.default}


def freed(name, state, share, count=20, restricted=()):
    """The free places in each of many draws."""
    drawn = regions(name, state, share, count)
    assert all(restrictions(region) == set(restricted) for region in drawn)
    return [places_of(region.free) for region in drawn]


def stretches(places, step=1):
    """The number of unbroken stretches of the ring that the places make up."""
    return sum((place + step) % SIZE not in places for place in places)


def around(place, radius):
    return set(range(place - radius, place + radius + 1))


def test_every_neighbourhood_has_a_test_of_its_own():
    for name in CHOOSERS:
        assert any(test.startswith(f"test_{name.replace('-', '_')}_") for test in globals()), name


def test_mutation_frees_columns_uniformly_and_independently():
    draws = freed("mutation", ring({50}), 0.25, count=200)
    assert {len(free) for free in draws} == {50}
    masks = np.array([point(free) for free in draws])
    assert 0.1 < masks.mean(axis=0).min() < masks.mean(axis=0).max() < 0.4
    for order in (np.arange(SIZE), COLUMN_AT):  # neighbours in the model, and in the graph
        both = masks[:, order] * np.roll(masks[:, order], 1, axis=1)
        assert both.mean() == pytest.approx(0.25**2, abs=0.01)


def test_window_frees_columns_that_are_adjacent_in_the_model():
    draws = [set(COLUMN_AT[sorted(free)]) for free in freed("window", ring({50}), 0.25)]
    assert {(len(columns), stretches(columns)) for columns in draws} == {(50, 1)}
    assert len({frozenset(columns) for columns in draws}) > 10


def test_rows_frees_whole_rows_all_over_the_model():
    for free in freed("rows", ring({50}), 0.25):
        alone = [place for place in free if not {(place - 1) % SIZE, (place + 1) % SIZE} & free]
        assert len(free) == 50 and len(alone) <= 1  # the share may cut the last row short
        assert stretches(free) > 10


def test_growth_frees_one_connected_set_around_a_nonzero():
    draws = freed("growth", ring({100}), 0.375)
    assert all(len(free) == 75 and stretches(free) == 1 and 100 in free for free in draws)
    assert len({min(free) for free in draws}) > 3


def test_diffusion_frees_the_columns_nearest_to_a_nonzero():
    assert freed("diffusion", ring({50}), 10.5 / SIZE) == [around(50, 5)] * 20


def test_diffusion_in_a_descent_starts_where_the_shake_changed_the_solution():
    state = ring({50, 150})
    state = state.for_descent(Solution(point({50, 90, 150}), 3.0), None)
    assert freed("diffusion", state, 10.5 / SIZE) == [around(90, 5)] * 20


def test_box_frees_the_nearest_columns_and_limits_how_far_they_move():
    state = ring({50}, upper=9)
    assert freed("box", state, 10.5 / SIZE, restricted={"reach"}) == [around(50, 5)] * 20
    assert {region.reach for region in regions("box", state, 0.1)} == {1, 2, 4}


def test_local_learn_gives_the_nearest_columns_to_the_conflict_driven_search():
    assert freed("local-learn", ring({50}), 10.5 / SIZE, restricted={"by_cdcl"}) == [around(50, 5)] * 20


def test_patch_frees_only_the_near_continuous_columns_and_more_of_them_than_integer_ones():
    draws = freed("patch", ring({50}, integer=point(EVEN)), 0.049, restricted={"closed"})
    assert draws == [(around(50, 4) & EVEN) | (around(50, 7) & ODD)] * 20


@pytest.mark.parametrize(("dear", "zeros"), [(99.0, ODD), (101.0, ODD & around(50, 20))])
def test_support_frees_scattered_nonzeros_and_the_zeros_that_reduced_costs_allow(dear, zeros):
    state = ring(EVEN)  # 100 above the LP
    state.lp.solution = lp_at(point(set()), around(50, 20), dear)
    draws = freed("support", state, 0.049)
    assert all(free & ODD == zeros and len(free & EVEN) == 5 for free in draws)
    assert np.mean([stretches(free & EVEN, step=2) for free in draws]) > 4


def test_related_support_frees_neighbouring_nonzeros_and_every_zero():
    state = ring(EVEN)
    for _ in range(20):
        free = places_of(neighbourhoods.related_support(state, state.incumbent.x, 0.049).free)
        assert free >= ODD and len(free & EVEN) == 5 and stretches(free & EVEN, step=2) == 1


def test_core_frees_neighbouring_nonzeros_and_the_zeros_of_lowest_reduced_cost():
    state, cheap = ring(TWO_PAIRS), around(70, 24)
    state.lp.solution = lp_at(point(set()), cheap)
    draws = {frozenset(free) for free in freed("core", state, 0.25)}
    assert draws == {frozenset(cheap | {20, 22}), frozenset(cheap | {120, 122})}


def test_redive_dives_among_neighbouring_nonzeros_and_twenty_cheap_zeros_for_each_nonzero():
    state, cheap = ring(TWO_PAIRS), set(range(30, 110))
    state.lp.solution = lp_at(point(set()), cheap)
    draws = {frozenset(free) for free in freed("redive", state, 0.5, restricted={"diving"})}
    assert draws == {frozenset(cheap | {20, 22}), frozenset(cheap | {120, 122})}


def test_rins_frees_where_the_lp_disagrees_and_resizes_that_by_the_share():
    state, halves, cheap = ring({20, 120}), around(60, 9), set(range(150, 190))
    state.lp.solution = lp_at(point(halves, 0.5) + point({20}), cheap)
    differing = halves | {120}
    assert freed("rins", state, 0.5) == [differing] * 20
    assert freed("rins", state, 0.75) == [differing | cheap] * 20
    assert all(free < differing and len(free) == 5 for free in freed("rins", state, 0.2))


def test_local_rins_compares_with_the_lp_of_a_sub_mip_and_not_with_the_root(monkeypatch):
    state, halves, asked = ring(EVEN), around(60, 9), []
    x = state.incumbent.x
    state.lp.solution = lp_at(point(PLACES, 0.5))

    def local_lp(free, fixed_at):
        asked.append(free.mean())
        assert fixed_at is x
        return lp_at(np.where(point(halves), 0.5, x))

    monkeypatch.setattr(state, "local_lp", local_lp)
    assert freed("local-rins", state, 0.5) == [halves] * 20
    assert 0.2 <= min(asked) < max(asked) < 0.9


def test_rens_frees_the_fractional_columns_and_fixes_the_others_as_in_the_lp():
    state, halves = ring({20, 120}), around(60, 9)
    state.lp.solution = lp_at(point(halves, 0.4) + point({150}))
    for share in (0.1, 0.5):
        assert freed("rens", state, share, restricted={"centre"}) == [halves] * 20
    assert places_of(regions("rens", state, 0.5)[0].centre) == {150}


def test_crossover_frees_where_the_pool_differs_and_then_the_columns_next_to_those():
    state, first, second = ring({20, 120}), {40, 50, 60, 70, 80}, {140, 150, 160, 170}
    for parent in ({20, 120} | first, {20} | second):
        assert state.run.submit(point(parent), "test")
    differing = first | second | {120}
    assert freed("crossover", state, 0.5) == [differing] * 20
    near = set().union(*(around(place, 2) for place in differing))
    assert all(differing < free < near and len(free) == 30 for free in freed("crossover", state, 0.75))


def test_on_a_huge_model_support_frees_only_the_zeros_of_lowest_reduced_cost(monkeypatch):
    monkeypatch.setattr(neighbourhoods, "_MOST_ZEROS", 50)
    state, cheap = ring(TWO_PAIRS), set(range(40, 90))
    state.lp.solution = lp_at(point(set()), cheap)
    assert freed("support", state, 1.0) == [cheap | TWO_PAIRS] * 20


def freed_orders(monkeypatch, by_window, share):
    """Random times for a job shop, its search, and in each of many draws the columns that ``tasks`` frees."""
    monkeypatch.setattr(neighbourhoods, "_BY_WINDOW", by_window)
    state = SearchState(repeatable_run(job_shop(0, jobs=6, machines=4)), Effort(1.0))
    x = np.where(state.model.integer, 0.0, state.rng.permutation(state.model.num_columns))
    return x, state, [CHOOSERS["tasks"](state, x, share).free for _ in range(10)]


def test_tasks_frees_the_orders_of_the_tasks_around_one_moment(monkeypatch):
    x, state, draws = freed_orders(monkeypatch, 1.0, 0.15)
    gates = state.structure.gates
    reaches = [np.maximum(abs(x[gates.earlier] - moment), abs(x[gates.later] - moment)) for moment in x]
    for free in (each[gates.binary] for each in draws):
        assert free.mean() == pytest.approx(0.15, abs=0.02)
        assert any(reach[free].max() <= reach[~free].min() for reach in reaches)


def test_tasks_frees_all_the_orders_of_a_few_tasks(monkeypatch):
    _, state, draws = freed_orders(monkeypatch, 0.0, 0.24)
    gates = state.structure.gates
    for free in (each[gates.binary] for each in draws):
        loose = [task for task in np.unique(gates.earlier) if free[gates.earlier == task].all()]
        of_others = free & ~np.isin(gates.earlier, loose) & ~np.isin(gates.later, loose)
        # The share may cut one task short, which has five orders of two rows each.
        assert len(loose) >= 3 and of_others.sum() < 10


@pytest.mark.parametrize("name", sorted(CHOOSERS.keys() - {"tasks"}))
def test_no_neighbourhood_frees_a_column_that_its_bounds_fix(name):
    state = ring(TWO_PAIRS, upper=point(around(50, 20), 0.0, 1.0))
    state.lp.solution = lp_at(point(around(150, 9), 0.5))
    for region in regions(name, state, 0.3, count=5):
        assert region.free.any() and not places_of(region.free) & around(50, 20)
