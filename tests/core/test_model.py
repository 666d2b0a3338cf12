import pickle

import numpy as np
import pytest
from scipy import sparse

from mipheur import InputError, Model
from mipheur.core.structure import describe
from tests.support import workshop


def test_scalars_stand_for_every_row_and_column():
    model = Model([1, 2, 3], np.ones((2, 3)), row_upper=4, upper=1, integer=True)
    assert model.row_upper.tolist() == [4, 4]
    assert model.binary.all()
    assert (model.column_names, model.row_names) == (("x0", "x1", "x2"), ("r0", "r1"))


def test_a_model_keeps_its_own_copy_of_the_arrays():
    cost, matrix = np.ones(2), sparse.csr_array(np.ones((1, 2)))
    model = Model(cost, matrix)
    cost[0] = matrix.data[0] = 9
    assert model.cost[0] == model.matrix.data[0] == 1


@pytest.mark.parametrize("model", [workshop(), pickle.loads(pickle.dumps(workshop()))])
def test_a_model_cannot_be_changed(model):
    with pytest.raises(ValueError, match="read-only"):
        model.cost[0] = 1
    with pytest.raises(AttributeError, match="replace"):
        model.sense = "min"


def test_repeated_entries_add_up_and_huge_limits_are_infinite():
    model = Model([1], sparse.coo_array(([2, 3], ([0, 0], [0, 0]))), upper=1e30, row_lower=-1e20)
    assert model.matrix.toarray().tolist() == [[5]]
    assert (model.upper[0], model.row_lower[0]) == (np.inf, -np.inf)


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"cost": [1, np.nan]}, "cost holds nan"),
        ({"cost": ["a", "b"]}, "cost must hold numbers"),
        ({"matrix": [[1, 2, 3]]}, "matrix has shape"),
        ({"matrix": [[1, np.inf], [1, 1]]}, "matrix holds inf"),
        ({"lower": [0, 0, 0]}, "lower must be one number or 2"),
        ({"row_upper": [1, np.nan]}, r"row_upper\[1\] is not a number"),
        ({"integer": [0, 2]}, "True or False"),
        ({"sense": "maximum"}, "choose from: min, max"),
        ({"column_names": ["a", "a"]}, "duplicate name 'a'"),
        ({"row_names": ["a"]}, "1 names where 2"),
    ],
)
def test_bad_arrays_are_refused_with_their_cause(changes, cause):
    with pytest.raises(InputError, match=cause):
        workshop(**changes)


def test_structure_counts_kinds_of_rows_and_blocks():
    matrix = [[1, 1, 0, 0], [1, 1, 0, 0], [3, 5, 0, 0], [0, 0, 1, -9]]
    model = Model(
        [2, 4, 0, 6], matrix, row_lower=[1, 1, -np.inf, -np.inf], row_upper=[1, np.inf, 6, 0],
        upper=[1, 1, 9, 1], integer=[1, 1, 0, 1],
    )  # fmt: skip
    facts = describe(model)
    assert facts.column_kinds == {"binary": 3, "general_integer": 0, "continuous": 1}
    assert {kind for kind, count in facts.row_kinds.items() if count} == {
        "set_partitioning",
        "set_covering",
        "variable_bound",
    }
    assert (facts.blocks, facts.objective_step) == (2, 2)
