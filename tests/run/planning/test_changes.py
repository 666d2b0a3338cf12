"""Planning again. ``scripts.crossed`` compares it with enumeration."""

import math

import numpy as np
import pytest

import mipheur
from mipheur import Model
from tests.support import ROOT, SOLVERS, knapsack, workshop


def pick(names, cost, count=2, **more):
    """Choose so many of the names."""
    names = list(names)
    return Model(
        cost,
        [[1] * len(names)],
        row_lower=count,
        row_upper=count,
        upper=1,
        integer=True,
        column_names=names,
        **more,
    )


YESTERDAY = {"a": 1, "b": 1, "c": 0, "d": 0}
TODAY = pick("abcd", [9, 8, 2, 1]).replace(upper=[0, 1, 1, 1])


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize(
    ("wishes", "chosen", "objective"),
    [
        ({}, "bd", 9),
        ({"max_changes": 4}, "cd", 3),
        ({"max_changes": 3}, "bd", 9),
        ({"change_cost": 2}, "cd", 11),
        ({"change_cost": 4}, "bd", 17),
        ({"max_changes": 4, "fix": "d"}, "bc", 10),
    ],
)
def test_a_cap_a_price_or_a_fixing_decides_how_much_changes(wishes, chosen, objective, solver, workers):
    result = mipheur.solve(TODAY, previous=YESTERDAY, solver=solver, threads=1, workers=workers, **wishes)
    assert (result.status, result.objective, result.bound) == ("optimal", objective, objective)
    assert result.changes == {
        name: (old, 1 - old) for name, old in YESTERDAY.items() if old != (name in chosen)
    }


def test_columns_come_and_go(tmp_path, workers):
    before = mipheur.solve(pick("abc", [1, 2, 3]), workers=workers)
    (stored := tmp_path / "before.json").write_text(before.to_json())
    (listed := tmp_path / "before.sol").write_text("=obj= 3\na 1\nb 1\n")
    for previous, changes in [(before, {}), (before.pool[0], {}), (stored, {}), (listed, {"c": (0, 1)})]:
        result = mipheur.solve(pick(["new", "c", "b"], [5, 1, 1]), previous=previous, workers=workers)
        assert (result.changes, result.warnings) == (changes, ())


def test_a_stored_result_of_the_first_release_has_zeros_where_it_names_nothing(workers):
    stored = ROOT / "tests" / "stored" / "result-first-release.json"
    first, *_ = names = mipheur.Result.from_json(stored.read_text()).column_names
    model = Model([0, -1], lower=-1e6, upper=[1e6, 1], integer=True, column_names=[first, "unnamed"])
    assert "unnamed" not in names
    assert mipheur.solve(model, previous=stored, workers=workers).values["unnamed"] == 0


def test_a_cap_that_cannot_be_met_leaves_the_fewest_changes(workers):
    result = mipheur.solve(TODAY, previous=YESTERDAY, max_changes=1, workers=workers)
    assert (result.status, result.x, result.changes) == ("infeasible", None, None)
    assert result.warnings == (
        "max_changes is not met: no plan has at most 1 change(s); the fewest possible are 2",
    )
    miss = mipheur.Result.from_json(result.to_json()).nearest_miss
    assert (len(miss.changes), str(miss.violations[0])) == (2, "row max_changes is 2, above its limit 1")
    assert mipheur.check(TODAY, miss.x).feasible


def test_fixings_that_cannot_be_met_leave_the_plan_that_moves_fewest_of_them(workers):
    result = mipheur.solve(TODAY, previous=YESTERDAY, fix=["a", "b", "d"], workers=workers)
    assert (result.status, result.nearest_miss.changes) == ("infeasible", {"a": (1, 0), "c": (0, 1)})
    assert [each.name for each in result.nearest_miss.violations] == ["a"]
    assert result.warnings[0].startswith("fix cannot be met")


def test_a_new_column_that_fix_names_stays_free_with_a_warning(workers):
    result = mipheur.solve(TODAY, previous={"b": 1, "c": 0}, fix="*", workers=workers)
    assert (result.objective, result.warnings[0][-4:]) == (9, "a, d")


def test_a_previous_plan_that_still_holds_needs_no_time():
    result = mipheur.solve(pick("abcd", [9, 8, 2, 1]), previous=YESTERDAY, time_limit=0)
    assert (result.objective, result.changes, result.levels[0].gap) == (17, {}, 0)


def test_an_assignment_is_planned_again_in_its_own_terms(workers):
    problem = mipheur.Gap([[1, 1, 1], [5, 6, 7]], 1, [2, 3])
    result = mipheur.solve(problem, previous=[0, 0, 0], workers=workers)
    assert (result.assignment, len(result.changes)) == ((1, 0, 0), 2)
    with pytest.raises(mipheur.InputError, match="vdsh knows no previous"):
        mipheur.solve(problem, previous=[0, 0, 0], method="vdsh")


def test_the_best_of_several_starts_is_the_first_incumbent():
    starts = [{"chairs": 1}, [0, 4], [9, 9], np.array([2, 0])]
    result = mipheur.solve(workshop(), start=starts, time_limit=0)
    assert (result.objective, result.start.message) == (32, "3 of 4 starts accepted")


def test_on_solution_hears_the_users_columns_and_ends_every_level(workers):
    heard = []
    result = mipheur.solve(
        workshop(),
        previous=[9, 9],
        on_solution=lambda each: not heard.append(each),
        workers=workers,
        threads=1,
    )
    assert (result.stop_reason, len(heard[0].x), heard[-1].objective) == ("cancelled", 2, result.objective)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"max_changes": 3}, "max_changes needs previous"),
        ({"fix": "x0"}, "fix needs previous"),
        ({"previous": {"x0": 1}, "max_changes": -1}, "cap on changes must be at least 0"),
        ({"previous": {"x0": 1}, "max_changes": 1.5}, "whole number"),
        ({"previous": {"x0": 1}, "change_cost": -1}, "cost of a change must be at least 0"),
        ({"previous": {"x0": 1}, "change_cost": math.inf}, "cost of a change must be at most"),
        ({"previous": {"x0": 1}, "fix": "y*"}, r"fix: no column is called 'y\*'"),
        ({"previous": {"x0": 1}, "fix": "x1"}, "previous has no value for x1"),
        ({"previous": {"y": 1}}, "previous: none of the plan's names"),
        ({"previous": {}}, "previous has no value for any column"),
        ({"previous": {"x0": math.inf}}, "previous value of x0 is not finite"),
        ({"previous": [1, 2]}, "previous: a solution needs 12 values"),
        ({"soft": {"s*": 1}}, r"soft: no row is called 's\*'"),
        ({"soft": {"r0": -1}}, "the price of 'r0' must be at least 0"),
        ({"soft": ["r0"]}, "soft must map names of rows to a price"),
        ({"alternatives": 0}, "number of alternatives must be at least 1"),
        ({"within": 0.1}, "within needs alternatives"),
        ({"alternatives": 2, "min_distance": 0}, "least distance must be at least 1"),
        ({"checkpoint": 3}, "checkpoint must be the path of a folder"),
    ],
)
def test_bad_wishes_get_one_clear_message(arguments, cause):
    with pytest.raises(mipheur.InputError, match=cause):
        mipheur.solve(knapsack(), **arguments)
