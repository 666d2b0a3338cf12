"""How levels share the time, with a scripted search and clock; and whole runs."""

from types import SimpleNamespace

import numpy as np
import pytest

import mipheur
from mipheur import Model, Objective, StopReason
from mipheur.core.budget import Budget
from mipheur.run.features import Features
from mipheur.run.planning.formulation import Formulation
from mipheur.run.planning.priorities import Priorities
from mipheur.run.planning.stages import Stages
from mipheur.run.planning.standings import Standings
from mipheur.run.settings import Settings
from tests.support import SOLVERS, Clock, market_split, workshop


def scripted_run(script, **tolerances):
    """100 s on two levels, one for each column. Each second, ``script(level, second, board)`` plays the workers."""
    objectives = [Objective([1, 0], "high", 1, **tolerances), Objective([0, 1], "low")]
    model, clock, stages_seen = Model([0, 0], upper=1000, integer=True, objectives=objectives), Clock(), []
    settings = Settings(threads=1, time_limit=100)
    standings = Standings(model, None, settings, Budget(100, clock), Formulation.of(model), model.integer)

    def search(board, features):
        stages_seen.append((board.stage.level, clock.now, board.stage.weights))
        while board.stop_reason is None:
            clock.now += 1
            script(board.stage.level, clock.now, board)
        return board.stop_reason

    stages = Stages(standings, Features(), SimpleNamespace(in_time=lambda work: work(), search=search))
    return standings.result(Priorities(stages, standings.ranking).pursue(stages.budget)), stages_seen


def offer(board, *x):
    board.offer(np.array(x, dtype=float), "script")


def test_a_level_that_keeps_gaining_still_leaves_time_for_the_next():
    _, stages = scripted_run(lambda level, now, board: offer(board, 500 - now, 9))
    assert [stage[:2] for stage in stages] == [(0, 0), (1, 81)]


def test_a_level_that_stalls_gives_way_and_its_later_gain_is_taken():
    def script(level, now, board):
        offer(board, *{40: (50, 2), 60: (49, 4)}.get(now, (50, 9)))

    result, stages = scripted_run(script)
    assert stages == [(0, 0, ()), (1, 31, (3.0,))]
    assert (result.status, result.objectives) == ("feasible", {"high": 49, "low": 4})
    assert [[step[:2] for step in level.trace] for level in result.levels] == [
        [(1, 50), (60, 49)],
        [(1, 9), (40, 2), (60, 4)],
    ]


def test_the_bound_of_a_blend_is_not_taken_for_that_of_its_level():
    def script(level, now, board):
        offer(board, 50, 9)
        board.raise_bound(3 * 50 + 7 if level else 10)

    assert [level.bound for level in scripted_run(script)[0].levels] == [10, 7]


def test_time_that_a_lower_level_leaves_goes_back_to_the_higher():
    def script(level, now, board):
        offer(board, 50, 9)
        board.raise_bound(9 if level else 50 * (now > 60))

    result, stages = scripted_run(script, abs_tol=1)
    assert stages == [(0, 0, ()), (1, 31, (0.0,)), (0, 32, ())]
    assert (result.status, result.stop_reason) == ("optimal", StopReason.PROVED)


def test_the_first_level_keeps_the_time_until_there_is_a_solution():
    _, stages = scripted_run(lambda level, now, board: now >= 90 and offer(board, 50, 9))
    assert [stage[:2] for stage in stages] == [(0, 0), (1, 98)]


@pytest.mark.parametrize("solver", SOLVERS)
def test_a_lower_level_is_optimised_under_one_that_cannot_be_proved(solver, workers):
    hard = market_split()
    wider = Model(
        np.append(hard.cost, 0),
        np.hstack([hard.matrix.toarray(), np.zeros((hard.num_rows, 1))]),
        row_lower=hard.row_lower,
        row_upper=hard.row_upper,
        upper=np.append(hard.upper, 7),
        integer=np.append(hard.integer, True),
    )
    objectives = [
        Objective(wider.cost, "split", 1),
        Objective(np.eye(wider.num_columns)[-1], "spare", weight=-1),
    ]
    result = mipheur.solve(
        wider.replace(objectives=objectives), work_limit=0.4, solver=solver, workers=workers
    )
    assert (result.status, result.stop_reason, result.objectives["spare"]) == ("feasible", "work_limit", 7)


RANKED = workshop(objectives=[Objective([1, 1], "pieces", 1), Objective([5, 8], "profit")])


def test_a_method_of_the_users_sees_the_users_columns_at_every_level(workers):
    def whole_model(problem, search):
        assert len(search.submit({"chairs": 1}).x if search.best is None else search.best.x) == 2
        search.solve()

    result = mipheur.solve(RANKED, soft={"wood": 0.5}, method=whole_model, threads=1, workers=workers)
    assert (result.status, result.objectives) == ("optimal", {"pieces": 6, "profit": 39})


def test_a_start_function_and_a_neighbourhood_go_with_soft_rows(workers):
    def two_chairs(problem, rng):
        return [2, 0]

    result = mipheur.solve(
        workshop(),
        soft={"wood": 0.5},
        start=two_chairs,
        neighbourhoods=[lambda *_: "chairs"],
        workers=workers,
    )
    assert (result.start.status, result.objective) == ("completed", 43.5)
    assert [(row.name, row.amount) for row in result.violations] == [("wood", 9)]


def test_duals_of_several_levels_are_refused():
    with pytest.raises(mipheur.InputError, match="duals cannot be had with objectives of several priorities"):
        mipheur.solve(RANKED, duals=True)


@pytest.mark.usefixtures("quick_studies")
def test_a_study_counts_the_prices_and_knows_a_model_by_them(tmp_path):
    def study(price):
        model = workshop(row_penalty=[np.inf, price])
        return mipheur.compare([model], methods=["exact"], time_limits=5, seeds=1, threads=1, out=tmp_path)

    assert list(study(0.5).runs["objective"]) == [43.5]
    with pytest.raises(mipheur.InputError):
        study(0.25)
