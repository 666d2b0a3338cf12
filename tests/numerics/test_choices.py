import itertools

import numpy as np
import pytest

from mipheur import Model
from mipheur.core.pieces import hull
from mipheur.numerics.choices import bounded_hull
from mipheur.reformulations.linear_form import LinearForm
from tests.formats.support import optimum

POINTS = np.array(list(itertools.product(range(-3, 4), range(-25, 26), [0, 1], [0, 1], [0, 1])))


def with_a_choice(seed):
    """A bounded column, a free one, and three switches with a row each, of which the last row may ask for one."""
    rng = np.random.default_rng(seed)
    branches = np.column_stack([rng.integers(-2, 3, 3), rng.choice([1, 1, 1, 2, -1, 0], 3), np.zeros((3, 3))])
    sides = rng.integers(-4, 5, 3)
    return Model(
        np.zeros(5),
        np.vstack([branches, [0, 0, 1, 1, rng.choice([1, 1, 0, 2])]]),
        row_lower=[*(sides - rng.choice([0, 3, 3, np.inf], 3)), rng.choice([1, 1, 1, 0])],
        row_upper=[*(sides + rng.choice([0, 0, 0, np.inf], 3)), np.inf],
        lower=[-3, -np.inf, 0, 0, 0],
        upper=[3, np.inf, 1, 1, 1],
        integer=[True, seed % 2, True, True, True],
        indicators=[(0, 2, 1), (1, 3, 1), (2, 4, int(rng.random() < 0.8))],
    )


def test_no_solution_is_cut_off():
    gains = 0
    for model in map(with_a_choice, range(150)):
        activity = POINTS @ model.matrix.toarray().T
        holds = (activity >= model.row_lower) & (activity <= model.row_upper)
        for row, column, value in model.indicators:
            holds[:, row] |= POINTS[:, column] != value
        solutions, bounded = POINTS[holds.all(axis=1)], bounded_hull(model)
        assert ((solutions >= bounded.lower) & (solutions <= bounded.upper)).all()
        gains += bounded is not hull(model)
    assert gains > 20


@pytest.mark.parametrize("integer", [False, True])
def test_the_linear_form_of_a_maximum_is_exact(integer):
    """r = max(x, 5) for x up to 3. The bound r <= 5 makes the row that it comes from redundant."""
    model = Model(
        [0, 1, 0, 0],
        [[-1, 1, 0, 0], [0, 1, 0, 0], [0, 0, 1, 1]],
        row_lower=[-np.inf, -np.inf, 1],
        row_upper=[0, 5, 1],
        upper=[3, np.inf, 1, 1],
        integer=[integer, integer, True, True],
        sense="max",
        indicators=[(0, 2, 1), (1, 3, 1)],
    )
    form = LinearForm(model)
    assert (form.is_exact, optimum(form.model)) == (True, pytest.approx(5))
