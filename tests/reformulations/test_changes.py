"""The counts are compared with the plain count, at every point of a small box and every setting of the switches."""

import itertools

import numpy as np
import pytest

from mipheur import Model
from mipheur.core.check import is_feasible
from mipheur.reformulations.changes import ChangeCount, Separation

ALL = np.ones(4, dtype=bool)


def box(upper):
    """A binary, a column with two other values, a semi-integer one, and one that reaches ``upper``."""
    return Model(np.zeros(4), lower=[0, 3, 2, -1], upper=[1, 4, 3, upper], integer=True, semi=[0, 0, 1, 0])


POINTS = np.array(list(itertools.product([0, 1], [3, 4], [0, 2, 3], [-1, 0, 2])), dtype=float)


def with_switches(x, binaries):
    for switches in itertools.product([0.0, 1.0], repeat=binaries):
        yield np.append(x, switches)


@pytest.mark.parametrize("upper", [2, np.inf])
@pytest.mark.parametrize("reference", [[1, 3, 0, 0], [0, 4, 3, -1], [2, 4, 1, -5]])
def test_the_least_count_at_a_point_is_its_number_of_changes(upper, reference):
    link = ChangeCount(box(upper), np.array(reference, dtype=float), ALL)
    assert bool(link.model.indicators) == (upper == np.inf and reference[3] >= -1)
    for x in POINTS:
        extensions = with_switches(x, link.model.num_columns - 4)
        least = min(link.level.value(y) for y in extensions if is_feasible(link.model, y))
        assert least == link.level.value(link.project(x)) == (x != reference).sum()
        assert is_feasible(link.model, link.project(x))


@pytest.mark.parametrize("upper", [2, np.inf])
def test_no_setting_of_the_switches_hides_a_shortfall(upper):
    reference = np.array([1.0, 3, 2, 0])
    link = Separation(box(upper), [reference], ALL, 3)
    for x in POINTS:
        shortfall = max(3 - (x != reference).sum(), 0)
        assert link.level.value(link.project(x)) == shortfall
        assert is_feasible(link.model, link.project(x))
        for y in with_switches(x, link.model.num_columns - 5):
            assert not is_feasible(link.model, np.append(y, shortfall - 1))
