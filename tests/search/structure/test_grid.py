from itertools import permutations, product

import numpy as np
import pytest

from mipheur import Model, check, solve
from mipheur.search.heuristics.lns.slices import Slices, some_slices
from mipheur.search.portfolio.table import _NAMES
from mipheur.search.structure.grid import find_axes
from tests.search.support import repeatable_state, set_cover


def slices_of(names):
    axes = find_axes(names, np.ones(len(names), dtype=bool))
    return [[[names[j] for j in np.flatnonzero(row)] for row in axis.slices.toarray()] for axis in axes]


@pytest.mark.parametrize("pattern", ["x_{}_{}", "x({},{})", "x[{},{}]", "x_('{}',_{})"])
def test_each_index_is_an_axis_whose_numbers_are_in_their_natural_order(pattern):
    people, days = ["ann", "bo", "cy", "di"], range(12)
    by_person, by_day = slices_of([pattern.format(*key) for key in product(people, days)])
    assert by_person == [[pattern.format(person, day) for day in days] for person in people]
    assert by_day == [[pattern.format(person, day) for person in people] for day in days]


def test_families_share_an_axis_and_a_pair_is_in_the_slices_of_both_its_items():
    names = [f"{family}_{i}_{j}" for family in ("left", "above") for i, j in permutations(range(5), 2)]
    either, first, second = slices_of(names)
    assert sorted(either[3]) == sorted(name for name in names if "3" in name) == sorted(first[3] + second[3])


@pytest.mark.parametrize("pattern", ["x{}", "C_{}", "{}"])
def test_serial_numbers_make_no_grid(pattern):
    assert slices_of([pattern.format(number) for number in range(100)]) == []


def test_whole_slices_are_freed_with_the_columns_that_depend_on_them():
    names = [f"x_{i}_p{j}" for i, j in product(range(6), range(4))] + [f"used{i}" for i in range(6)]
    links = np.hstack([np.kron(np.eye(6), np.ones(4)), -4 * np.eye(6)])
    covers = np.hstack([np.tile(np.eye(4), 6), np.zeros((4, 6))])
    model = Model(
        np.ones(30),
        np.vstack([links, covers]),
        row_lower=[-np.inf] * 6 + [1] * 4,
        row_upper=[0] * 6 + [np.inf] * 4,
        upper=1,
        integer=True,
    )
    state = repeatable_state(model, np.ones(30), seconds=0.1)
    free = some_slices(state, np.ones(30), 1 / 3, find_axes(names, model.integer)[0]).free
    assert free[24:].sum() == 2 and np.array_equal(free[:24], np.repeat(free[24:], 4))

    assert not Slices(state, "slices").ready
    state.run.column_names = "\n".join(names)
    search = Slices(state, "slices")
    for _ in range(8):
        search.step()
    assert state.value == 5 and check(model, state.incumbent.x).feasible


@pytest.mark.parametrize(("pattern", "is_used"), [("x_{}_p{}", True), ("x{}p{}", False)])
def test_a_run_has_the_users_names(pattern, is_used):
    model = set_cover(rows=150, columns=200)
    model = model.replace(column_names=[pattern.format(*divmod(column, 10)) for column in range(200)])
    others = ",".join(name for name in _NAMES if name not in ("slices", "jump"))
    result = solve(model, method="lns", params={"without": others}, threads=1, work_limit=0.5)
    assert ("slices" in result.statistics) == is_used
