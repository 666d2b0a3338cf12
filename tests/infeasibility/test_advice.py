"""Protected and weighted rows, families of names, and the heuristics."""

import json

import numpy as np
import pytest

import mipheur
from mipheur.core.budget import Budget
from mipheur.infeasibility.inquiry import SolutionFound, inquire
from mipheur.infeasibility.oracle import Feasibility, Oracle
from mipheur.infeasibility.relaxing import Relaxer
from mipheur.run.explaining import search_heuristically
from tests.support import SOLVERS, knapsack


def ward(size=30, ill=25, need=8):
    plan = mipheur.ModelBuilder()
    works = plan.binaries("works", size)
    plan.require("ill", works[:ill] <= 0)
    plan.require("cover", works.sum() >= need)
    return plan.build()


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize(
    ("advice", "changed", "weighted_total"),
    [
        ({"protect": ["ill_*"], "weights": {"cover": 5}}, {"cover"}, 15),
        ({"weights": {"*": 4, "ill_1": 0.5, "ill_2": 1, "cover": 2}}, {"ill_1", "ill_2", "cover"}, 3.5),
    ],
)
def test_the_relaxation_heeds_protection_and_weights(advice, changed, weighted_total, solver, workers):
    why = mipheur.explain(ward(6, 5, 4), solver=solver, workers=workers, **advice)
    assert {each.name for each in why.relaxation.violations} == changed
    assert (why.weighted_total, why.relaxation.total, why.stop_reason) == (weighted_total, 3, "proved")


def test_protected_rows_that_conflict_by_themselves_leave_the_conflict_and_say_so(workers):
    why = mipheur.explain(ward(6, 5, 4), protect="*", workers=workers)
    assert (len(why.rows), why.relaxation, why.stop_reason) == (4, None, "proved")
    assert "the protected rows" in why.warnings[0]


def test_a_large_conflict_is_summed_up_by_families(workers):
    why = mipheur.explain(ward(), workers=workers)
    assert why.families == json.loads(why.to_json())["families"] == {"ill_*": 23, "cover": 1}
    assert "23 of ill_*, such as ill_" in str(why)
    assert len(str(why).splitlines()) < 20


def test_soft_rows_and_objectives_take_no_part(workers):
    model = ward(6, 5, 4).replace(objectives=[mipheur.Objective(np.ones(6))])
    assert (
        mipheur.explain(model.replace(row_penalty=[np.inf] * 5 + [1]), workers=workers).status == "feasible"
    )
    why = mipheur.explain(model.replace(row_penalty=[1, 1] + [np.inf] * 4), workers=workers)
    assert (why.rows, why.relaxation.total) == (("ill_2", "ill_3", "ill_4", "cover"), 1)


def heuristics(*arguments):
    search_heuristically("highs", *arguments)


def test_the_heuristics_find_a_solution_that_the_solver_does_not(monkeypatch):
    monkeypatch.setattr(Oracle, "ask", lambda *_: Feasibility())
    model, findings = knapsack(30).replace(row_lower=500), []
    inquire(model, Budget(60), findings.append, solver="highs", heuristics=heuristics)
    assert [type(each) for each in findings] == [SolutionFound]
    assert mipheur.check(model, findings[0].x).feasible


def test_the_heuristics_improve_the_relaxation():
    budget, findings = Budget(60), []
    relaxer = Relaxer(ward(), Oracle("highs", budget), findings.append)
    relaxer.search(heuristics, budget)
    assert (findings[0].miss.total, relaxer.best.total) == (8, 3)


@pytest.mark.parametrize(
    ("advice", "cause"),
    [
        ({"protect": "sick_*"}, "protect: no row is called 'sick_"),
        ({"weights": {"cover": 0}}, "the weight of cover must be above 0"),
        ({"weights": {"cover": "much"}}, "the weight of 'cover' must be a number"),
    ],
)
def test_bad_advice_is_refused(advice, cause, workers):
    with pytest.raises(mipheur.InputError, match=cause):
        mipheur.explain(ward(), workers=workers, **advice)
