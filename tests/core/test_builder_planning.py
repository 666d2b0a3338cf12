"""The builder's objectives, soft rows and functions."""

import itertools

import numpy as np
import pytest

import mipheur
from mipheur import InputError
from mipheur.core.check import is_feasible
from mipheur.core.levels import levels
from mipheur.core.picks import pick_columns, with_picks


def test_objectives_of_either_sense_keep_their_own_values():
    plan = mipheur.ModelBuilder()
    x = plan.variables("x", 2)
    plan.minimize(x[0], name="cost")
    plan.maximize(x.sum() + 5, name="cover", priority=2, rel_tol=0.1)
    plan.minimize(3 * x[1] + plan.variables("later"), name="cost", weight=2)
    model, point = plan.build(), np.array([1, 2, 4])
    assert mipheur.check(model, point).objectives == {"cover": 8, "cost": 10}
    assert model.sense == "max"
    assert [(level.value(point), level.rel_tol) for level in levels(model)] == [(8, 0.1), (-20, 0)]


def test_a_plain_objective_replaces_a_plain_one_and_joins_ranked_ones():
    plan = mipheur.ModelBuilder()
    x = plan.variables("x", 2)
    plan.maximize(x[0])
    plan.minimize(x[1])
    assert (plan.build().cost.tolist(), plan.build().objectives) == ([0, 1], ())
    plan.minimize(x[0], priority=1)
    assert [level.cost.tolist() for level in levels(plan.build())] == [[1, 0], [0, 1]]


def test_a_penalty_makes_its_rows_soft():
    plan = mipheur.ModelBuilder()
    x = plan.variables("x", 2, 2)
    plan.require("hard", x.sum() <= 9)
    plan.require("soft", x >= 1, penalty=[5, np.inf])
    assert plan.build().row_penalty.tolist() == [np.inf, 5, np.inf, 5, np.inf]


FUNCTIONS = [
    (lambda plan, x, z: plan.abs("f", x - 1), lambda x, z: np.abs(x - 1)),
    (lambda plan, x, z: plan.max("f", x), lambda x, z: x.max()),
    (lambda plan, x, z: plan.max("f", x, z[::-1], 0.5), lambda x, z: np.maximum(np.maximum(x, z[::-1]), 0.5)),
    (lambda plan, x, z: plan.min("f", [x.sum(), z[0]]), lambda x, z: min(x.sum(), z[0])),
    (lambda plan, x, z: plan.min("f", x - [[0], [2]] * z, axis=1), lambda x, z: (x - [[0], [2]] * z).min(1)),
    (lambda plan, x, z: plan.and_("f", z, axis=-1), lambda x, z: z.all()),
    (lambda plan, x, z: plan.and_("f", z[0], 1 - z[1]), lambda x, z: z[0] and not z[1]),
    (lambda plan, x, z: plan.or_("f", z, 1 - z[0]), lambda x, z: np.logical_or(z, 1 - z[0])),
]


@pytest.mark.parametrize(("function", "truth"), FUNCTIONS)
def test_a_function_allows_its_true_value_and_no_other(function, truth):
    plan = mipheur.ModelBuilder()
    result = function(plan, plan.variables("x", 2, lower=-np.inf), plan.binaries("z", 2))
    model, size = plan.build(), result.constant.size
    picks = list(itertools.product([0, 1], repeat=int(pick_columns(model).sum())))
    for x, z in zip(
        np.array([[-3, 2], [2, 2], [0, -1], [5, 1.5]]), np.indices((2, 2)).reshape(2, 4).T, strict=True
    ):
        own = np.concatenate([x, z, np.ravel(truth(x, z))])
        assert result.shape == np.shape(truth(x, z))
        assert is_feasible(model, with_picks(model, np.append(own, picks[0])))
        for error in (-1, 1):
            wrong = own + error * (np.arange(4 + size) == 4)
            assert not any(
                is_feasible(model, np.append(wrong, each)) for each in picks if sum(each) in (0, size)
            )


def test_a_function_keeps_labels_and_is_exact_against_the_objective():
    plan = mipheur.ModelBuilder()
    x = plan.variables("x", ["ann", "bob"], 2, lower=-np.inf)
    plan.require("range", x >= -4)
    plan.require("total", x.sum(axis=1) <= [3, -6])
    most = plan.max("most", plan.abs("size", x), axis=1)
    plan.maximize(most.sum())
    result = mipheur.solve(plan.build(), threads=1, method="exact")
    assert result.status == "optimal"
    assert most.table(result).to_dict() == pytest.approx({"ann": 7, "bob": 4})


@pytest.mark.parametrize(
    ("slip", "cause"),
    [
        (lambda plan, x: plan.require("r", x <= 1, penalty=-1), "penalty of 'r' must be at least 0"),
        (lambda plan, x: plan.require("r", x <= 1, penalty=np.nan), "at least 0, not nan"),
        (lambda plan, x: plan.require("r", x <= 1, penalty=[1, 2, 3]), r"has the shape \(3,\)"),
        (lambda plan, x: plan.minimize(x[0], priorty=1), "did you mean 'priority'"),
        (lambda plan, x: plan.minimize(x[0], priority=0.5), "whole number"),
        (lambda plan, x: (plan.minimize(x[0], priority=1), plan.minimize(x[1])), "a name or a priority"),
        (lambda plan, x: plan.max("f", x, x, axis=0), "either several operands"),
        (lambda plan, x: plan.max("f", x, axis=1), "no axis 1"),
        (lambda plan, x: plan.max("f", x[:0]), "no operands"),
        (lambda plan, x: plan.max("f", x, np.inf), "must be finite"),
        (lambda plan, x: plan.min("f", 1, 2), "must be expressions"),
        (lambda plan, x: plan.abs("x", x), "already"),
        (lambda plan, x: plan.or_("f", x), "must be z or 1 - z"),
    ],
)
def test_a_slip_is_named_and_leaves_no_rows_or_columns(slip, cause):
    plan = mipheur.ModelBuilder()
    with pytest.raises(InputError, match=cause):
        slip(plan, plan.variables("x", 2))
    assert (plan.build().num_rows, plan.build().num_columns) == (0, 2)
