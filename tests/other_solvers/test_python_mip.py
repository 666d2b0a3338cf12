import sys

import numpy as np
import pytest

from mipheur import InputError
from tests.support import brute_force, random_mip

mip = pytest.importorskip("mip")

from mipheur.integrations.mip import solve  # noqa: E402

only_cbc = pytest.mark.parametrize("empty", ["CBC"], indirect=True)


@pytest.fixture(params=["CBC", "HIGHS"])
def empty(request):
    if "ortools" in sys.modules:
        pytest.skip("the CBC of python-mip does not load beside that of OR-Tools: run this file alone")
    if request.param == "HIGHS" and not pytest.importorskip("mip.highs").has_highs:
        pytest.skip("python-mip finds no HiGHS")
    model = mip.Model(solver_name=request.param)
    model.verbose = 0
    return model


def shop(model, kind=mip.INTEGER):
    chairs, tables = (model.add_var(name, ub=10, var_type=kind) for name in ("chairs", "tables"))
    model += chairs + tables <= 6
    model += 45 - 5 * chairs >= 9 * tables
    model.objective = mip.maximize(5 * chairs + 8 * tables + 100)
    return chairs, tables


def test_the_answer_is_on_the_model_until_it_is_optimised_again(empty, solve_calls):
    chairs, tables = shop(empty)
    empty.start = [(tables, 2)]
    solve(empty, max_seconds=17)
    assert (chairs.x, tables.x, empty.objective_value, empty.constrs[0].slack) == (0, 5, 140, 1)
    assert (empty.status, empty.num_solutions, empty.gap) == (mip.OptimizationStatus.OPTIMAL, 1, 0)
    assert solve_calls[0]["time_limit"] == 17 and list(solve_calls[0]["start"]) == [0, 2]
    assert (tables.lb, tables.ub) == (0, 10)
    empty += tables <= 2
    empty.optimize()
    assert (chairs.x, empty.objective_value) == (4, 136)
    empty += chairs >= 7
    assert solve(empty).status == "infeasible" and chairs.x is None and empty.num_solutions == 0


@pytest.mark.parametrize("seed", range(6))
def test_random_models_agree_with_brute_force(empty, seed):
    model = random_mip(seed)
    kinds = np.where(model.integer, "I", "C").tolist()
    x = [
        empty.add_var(lb=lb, ub=ub, var_type=k)
        for lb, ub, k in zip(model.lower, model.upper, kinds, strict=True)
    ]

    def total(factors):
        return mip.xsum(float(a) * each for a, each in zip(factors, x, strict=True))

    for terms, lower, upper in zip(model.matrix.toarray(), model.row_lower, model.row_upper, strict=True):
        for row in [total(terms) >= lower] * int(lower > -np.inf) + [total(terms) <= upper] * int(
            upper < np.inf
        ):
            empty += row
    empty.objective = (mip.minimize if model.sense == "min" else mip.maximize)(
        total(model.cost) + model.offset
    )
    assert not solve(empty, threads=1, gap=0).warnings
    assert empty.objective_value == pytest.approx(brute_force(model), abs=1e-5)


def test_an_lp_has_the_duals_of_the_library(empty):
    shop(empty, mip.CONTINUOUS)
    empty.optimize()
    theirs = [row.pi for row in empty.constrs]
    solve(empty)
    assert [row.pi for row in empty.constrs] == pytest.approx(theirs)


@only_cbc
def test_a_lazy_row_is_never_dropped_in_silence(empty):
    _, tables = shop(empty)
    empty.add_lazy_constr(tables <= 2)
    with pytest.raises(InputError, match="add_lazy_constr"):
        solve(empty)
    assert tables.x is None


@only_cbc
@pytest.mark.parametrize(
    ("spoil", "named"),
    [
        (lambda model, x, y: model.add_sos([(x, 1), (y, 2)], 1), "SOS"),
        (lambda model, x, y: setattr(model, "cutoff", 120), "cutoff"),
        (lambda model, x, y: setattr(model, "lazy_constrs_generator", mip.ConstrsGenerator()), "generator"),
    ],
)
def test_what_is_not_carried_over_is_refused_by_name(empty, spoil, named):
    spoil(empty, *shop(empty))
    with pytest.raises(InputError, match=named):
        solve(empty)
