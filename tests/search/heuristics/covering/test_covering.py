import numpy as np
import pytest

from mipheur import Model, check, solve
from mipheur.search.heuristics.covering.form import covering_form
from mipheur.search.heuristics.covering.heuristic import Covering
from mipheur.search.heuristics.covering.search import CoveringSearch, Style
from mipheur.search.state.effort import Effort
from mipheur.search.state.search_state import SearchState
from tests.search.support import repeatable_run, scipy_optimum, set_cover
from tests.support import knapsack, workshop

STYLE = Style(guidance=0.0, growth=0.02, decay=0.002)


def crews(seed=0, trips=90, duties=400, longest=5):
    """Each trip needs a duty, and pays for a second. Two depots and the balance of hours have costly slacks, and the
    last row caps the objective."""
    rng = np.random.default_rng(seed)
    serves = np.zeros((trips, duties))
    for duty in range(duties):
        serves[[duty % trips, *rng.choice(trips, rng.integers(longest))], duty] = 1
    sides = [np.arange(duties) % 3 == 0, np.arange(duties) % 3 == 1, rng.integers(-8, 12, duties)]
    cost = np.r_[rng.integers(90, 130, duties), np.full(trips, 3), 1e5, 1e5, 1e3]
    matrix = np.vstack([np.hstack([np.vstack([serves, *sides]), -np.eye(trips + 3)]), cost])
    integer = np.arange(len(cost)) < duties
    return Model(
        cost,
        matrix,
        row_lower=np.r_[np.ones(trips), np.full(4, -np.inf)],
        row_upper=np.r_[np.ones(trips), 6, 6, -20, 1e10],
        upper=np.where(integer, 1, np.inf),
        integer=integer,
    )


def walk(model, start=None, seed=0):
    start = np.zeros(model.num_columns) if start is None else start
    return CoveringSearch(covering_form(model), start, 0 * start, STYLE, np.random.default_rng(seed))


def best_value(model, search, advances):
    points = [x for _ in range(advances) if (x := search.advance()) is not None]
    assert check(model, points[-1]).feasible
    return model.objective(points[-1])


def test_a_point_gets_the_least_of_the_cheapest_slacks():
    # Two binaries, a fixed column, and slacks: a dear and a cheap one for too little, and an integer one for too much.
    matrix = [[1, 1, 1, 1, 4, 0], [3, 4, 0, 0, 0, -2]]
    model = Model(
        [1, 1, 0, 5, 8, 1],
        matrix,
        row_lower=[6, 1],
        row_upper=[np.inf, 2],
        lower=[0, 0, 2, 0, 0, 0],
        upper=[1, 1, 2, np.inf, np.inf, 9],
        integer=[1, 1, 0, 0, 0, 1],
    )
    form = covering_form(model)
    assert form.under.price.tolist() == [2, np.inf] and form.over.price.tolist() == [np.inf, 0.5]
    assert form.point(np.array([True, True])).tolist() == [1, 1, 2, 0, 0.5, 3]


def test_a_row_that_caps_the_objective_is_left_out():
    assert covering_form(model := crews()).matrix.shape == (model.num_rows - 1, model.integer.sum())


@pytest.mark.parametrize(
    "model",
    [
        workshop(),
        knapsack(),
        set_cover().replace(cost=0 * set_cover().cost),
        set_cover().replace(cost=set_cover().cost - 2),
        set_cover().replace(integer=np.arange(80) > 20),
    ],
)
def test_other_models_have_no_covering_form(model):
    assert covering_form(model) is None


@pytest.mark.parametrize("seed", range(3))
def test_the_state_agrees_with_a_recomputation(seed):
    model = crews(seed)
    form, search = (
        covering_form(model),
        walk(model, np.random.default_rng(seed).random(model.num_columns) / 6),
    )
    assert len(search.cover.balances) == 1
    for _ in range(20):
        x, cover = search.advance(200_000), search.cover
        chosen, rows = cover.columns["chosen"], cover.rows
        activity, holds = form.matrix @ chosen, (form.matrix.toarray() != 0) & chosen
        assert rows["activity"] == pytest.approx(activity) and (rows["holders"] == holds.sum(axis=1)).all()
        assert (rows["owner"] == holds.argmax(axis=1))[rows["holders"] == 1].all()
        missed = np.flatnonzero((activity < form.lower) | (activity > form.upper))
        assert sorted(cover.missed[1 : cover.missed[0] + 1]) == missed.tolist()
        assert (rows["over"] <= form.over.price).all()
        if x is not None:
            assert check(model, x).feasible and model.objective(x) == pytest.approx(cover.progress["best"][0])


@pytest.mark.parametrize("seed", range(3))
def test_a_walk_reaches_the_optimum_of_a_set_cover(seed):
    model = set_cover(60, 200, seed)
    assert best_value(model, walk(model), 10) == pytest.approx(scipy_optimum(model, model.integer))


def test_one_move_swaps_a_column_for_one_that_covers_more():
    """Dropping either chosen column first would cost more than the swap gains."""
    model = Model([5, 4, 5, 1, 1], [[1, 0, 1, 0, 0], [0, 1, 0, 1, 0], [0, 0, 1, 0, 1]], row_lower=1, upper=1)
    search = walk(model.replace(integer=True), np.array([1.0, 1, 0, 0, 0]))
    search.cover.rows["under"] = 100
    search.cover.columns["guide"][4] = 50
    search.advance(1)
    assert search.cover.columns["chosen"].tolist() == [False, True, True, False, False]


@pytest.mark.parametrize("seed", range(3))
def test_a_walk_avoids_the_costly_slacks_of_depots_and_hours(seed):
    model = crews(seed)
    search = walk(model, np.random.default_rng(seed).random(model.num_columns) / 6)
    best_value(model, search, 15)
    assert not covering_form(model).point(search.cover.kept)[-3:].any()


def test_walks_follow_each_other_and_the_promise_fades_without_gains():
    model = set_cover()
    state = SearchState(repeatable_run(model), Effort(0.3))
    heuristic, promises, walks = Covering(state, "cover"), [], set()
    for _ in range(8):
        heuristic.step()
        promises.append(heuristic.promise)
        walks.add(heuristic._search)
    assert state.value == pytest.approx(scipy_optimum(model, model.integer))
    assert len(walks - {None}) > 1 and promises[-1] < promises[0] / 10


def test_the_portfolio_runs_it():
    assert solve(crews(), method="lns", work_limit=1).statistics["cover"]["gains"] > 0
