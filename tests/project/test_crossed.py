import itertools
import math
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest
from scipy.optimize import Bounds, LinearConstraint, linprog, milp

import mipheur
from scripts.crossed import report
from scripts.crossed.case import Case, Column, Disjunction, Piece, Row, activity, sum_of_products
from scripts.crossed.enumeration import enumerate_exactly
from scripts.crossed.feasibility import breaks, objective_at, violations
from scripts.crossed.features import FEATURES
from scripts.crossed.generator import generate, with_truth
from scripts.crossed.judge import Outcome, Remark, judge
from scripts.crossed.trial import run_trial

INF = math.inf


@pytest.mark.parametrize("seed", range(80))
def test_mipheur_agrees_with_enumeration(seed, workers):
    trial = run_trial(seed, workers, seconds=8)
    assert not trial.verdict.fails, "\n".join(report.in_full(trial))


def exact(value):
    return value if math.isinf(value) else Fraction(str(value))


def column(cost, lower=0, upper=INF, **kinds):
    return Column(exact(cost), exact(lower), exact(upper), **kinds)


def row(entries, lower=-INF, upper=INF, **kinds):
    return Row({j: exact(a) for j, a in enumerate(entries) if a}, exact(lower), exact(upper), **kinds)


@pytest.fixture(scope="module")
def generated():
    return [generate(seed) for seed in range(400)]


def test_a_seed_always_gives_the_same_model(generated):
    assert repr(generate(7)) == repr(generated[7])


def test_the_models_have_every_feature_and_every_status(generated):
    names = {name for each in generated for name in each.case.features}
    assert names == {feature.name for feature in FEATURES if feature.share < 1}
    assert {each.truth.status for each in generated} == {"optimal", "infeasible", "unbounded"}


def test_the_point_of_each_truth_is_a_solution_with_its_value(generated):
    for case, truth, _ in generated:
        if truth.status != "infeasible":
            assert list(violations(case, truth.x)) == []
        if truth.status == "optimal":
            assert objective_at(case, truth.x) == truth.objective


def is_boxed(case):
    return all(max(abs(each.lower), abs(each.upper)) <= 20 for each in case.columns)


def meets_everything(case, x):
    def is_on(each):
        return each.indicator is None or x[each.indicator[0]] == each.indicator[1]

    nonzeros = [(kind, [at for at, j in enumerate(members) if x[j]]) for kind, members in case.sets]
    return all(not places or places[-1] - places[0] < kind for kind, places in nonzeros) and all(
        each.lower <= activity(each.terms, x) <= each.upper for each in case.rows if is_on(each)
    )


def test_enumeration_matches_trying_every_point_of_integer_models(generated):
    compared = 0
    for case, truth, _ in generated:
        if is_boxed(case) and len(case.columns) <= 5 and all(each.integer for each in case.columns):
            ranges = [[*range(int(c.lower), int(c.upper) + 1), *[0] * c.semi] for c in case.columns]
            points = (x for x in itertools.product(*ranges) if meets_everything(case, x))
            values = [
                activity(case.cost, x) + sum_of_products(case.products, x) + case.offset for x in points
            ]
            assert truth.objective == (max if case.maximise else min)(values, default=None)
            compared += 1
    assert compared >= 20


def big_m_optimum(case):
    """By SciPy, on a textbook formulation with a binary for each column that says whether it may be nonzero."""
    count, big = len(case.columns), 1000
    unit, limits = np.eye(2 * count), []
    for j, each in enumerate(case.columns):
        limits.append((unit[j] - float(each.lower) * unit[count + j], 0, INF))
        limits.append((unit[j] - float(each.upper) * unit[count + j], -INF, 0))
        if not each.semi:
            limits.append((unit[j], float(each.lower), float(each.upper)))
    for kind, members in case.sets:
        for (first, j), (second, k) in itertools.combinations(enumerate(members), 2):
            if second - first >= kind:
                limits.append((unit[count + j] + unit[count + k], 0, 1))
    for each in case.rows:
        entries = sum(float(a) * unit[j] for j, a in each.terms.items())
        slope, constant = 0, 0
        if each.indicator is not None:
            switch, value = each.indicator
            slope, constant = big * (1 - 2 * value) * unit[switch], big * value
        limits.append((entries + slope, float(each.lower) - constant, INF))
        limits.append((entries - slope, -INF, float(each.upper) + constant))
    answer = milp(
        [float(case.sign * each.cost) for each in case.columns] + [0] * count,
        constraints=LinearConstraint(*map(np.array, zip(*limits, strict=True))),
        integrality=[each.integer for each in case.columns] + [True] * count,
        bounds=Bounds([-20] * count + [0] * count, [20] * count + [1] * count),
        options={"mip_rel_gap": 0, "presolve": False},
    )
    return None if answer.x is None else case.sign * answer.fun + float(case.offset)


def test_enumeration_matches_a_solver_on_benign_models(generated):
    benign = [each for each in generated if is_boxed(each.case) and not each.case.has_hard_numbers]
    benign = [each for each in benign if not each.case.products]
    assert len(benign) >= 60
    for case, truth, _ in benign:
        expected = big_m_optimum(case)
        assert truth.objective == (None if expected is None else pytest.approx(expected, abs=1e-4))


def test_the_exact_lp_matches_a_solver_on_all_three_endings():
    rng, seen = np.random.default_rng(0), set()
    for _ in range(150):
        matrix, sides, cost = rng.integers(-3, 4, (4, 4)), rng.integers(-4, 5, 4), rng.integers(-3, 4, 4)
        bounds = [[(0, INF), (-INF, INF), (-2, 3), (-INF, 1)][kind] for kind in rng.integers(4, size=4)]
        columns = [column(c, *limits) for c, limits in zip(cost, bounds, strict=True)]
        truth = enumerate_exactly(
            Case(columns, [row(a, upper=b) for a, b in zip(matrix, sides, strict=True)])
        )
        answer = linprog(cost, matrix, sides, bounds=bounds, options={"presolve": False})
        assert truth.status == {0: "optimal", 2: "infeasible", 3: "unbounded"}[answer.status]
        assert truth.status != "optimal" or truth.objective == pytest.approx(answer.fun, abs=1e-7)
        seen.add(truth.status)
    assert len(seen) == 3


def test_a_ray_counts_only_in_a_piece_with_a_whole_point():
    columns = [column(-1), column(-5, upper=3, integer=True)]
    assert enumerate_exactly(Case(columns, sets=[(1, (0, 1))])).status == "unbounded"
    assert enumerate_exactly(Case(columns, [row([0, 1], lower=1)], [(1, (0, 1))])).objective == -15
    assert enumerate_exactly(Case(columns, [row([0, 2], 3, 3)])).status == "infeasible"


def test_a_feature_may_price_its_own_pieces():
    missed = Piece(rows=[row([1], lower=4)], cost={0: Fraction(3)}, offset=Fraction(-12))
    soft_row = Disjunction("x0 <= 4, or 3 a unit", [Piece(rows=[row([1], upper=4)]), missed])
    case = Case([column(-5, upper=6)], disjunctions=[soft_row])
    assert enumerate_exactly(case).objective == objective_at(case, [Fraction(6)]) == -24


@pytest.mark.parametrize(
    ("limit", "integer", "inside", "outside"),
    [
        (row([1, 1], upper=5), False, [5, 9e-7], [5, 2e-6]),
        (row([1e-7, 1e-7], upper=1e-6), True, [5, 5], [5, 6]),
        (row([10**12, 1], upper=10**12), True, [1, 0], [1, 1]),
        (row([1, 1], lower=1e-4), False, [1e-4 - 1e-11, 0], [1e-4 - 1e-8, 0]),
    ],
)
def test_a_row_has_the_tolerance_of_its_own_scale(limit, integer, inside, outside):
    case = Case([column(0, integer=integer)] * 2)
    assert not breaks(case, limit, [*map(Fraction, inside)])
    assert breaks(case, limit, [*map(Fraction, outside)])


# The optimum is 23, at BEST.
WORKSHOP = Case(
    [column(4, upper=5), column(1, upper=5), column(2, 2, 9, semi=True), column(1, upper=1, integer=True)],
    [
        row([1, 1, 1, 0], upper=7),
        row([1, 0, 0, 0], upper=4, lazy=True),
        row([0, 0, 1, 0], upper=3, indicator=(3, 1)),
    ],
    sets=[(1, (0, 1))],
    maximise=True,
)
BEST = [4, 0, 3, 1]
ENDLESS = Case([column(-1)])
IMPOSSIBLE = Case([column(1, upper=1)], [row([1], lower=2)])


def verdict_on(case, status, x=None, **fields):
    if x is not None:
        fields = {"x": np.array(x, dtype=float), "objective": float(activity(case.cost, x))} | fields
    fields = {"stop_reason": "proved", "seconds": 0, "seed": 0, "threads": 1} | fields
    result = mipheur.Result(status=mipheur.Status(status), method="auto", solver="highs", **fields)
    return judge(with_truth(case), result)


@pytest.mark.parametrize(
    ("case", "status", "x"),
    [
        (WORKSHOP, "optimal", BEST),
        (WORKSHOP, "optimal", [4, 0, 2.9999, 1]),
        (ENDLESS, "unbounded", None),
        (IMPOSSIBLE, "infeasible", None),
    ],
)
def test_the_judge_accepts_true_claims(case, status, x):
    assert verdict_on(case, status, x)[:2] == (Outcome.AGREES, ())


def test_a_plan_within_the_tolerance_may_beat_the_exact_model():
    nearly = Case([column(1, upper=1)], [row([1], lower=1.0000005)])
    assert verdict_on(nearly, "optimal", [1])[:2] == (Outcome.AGREES, (Remark.BY_TOLERANCE,))


@pytest.mark.parametrize(
    ("x", "broken"),
    [
        ([4, 0, 3.00001, 0], "row r0"),
        ([5, 0, 2, 1], "lazy row r1"),
        ([3, 0, 4, 1], "indicator"),
        ([3, 1, 3, 1], "SOS1"),
        ([4, 0, 1, 1], "semi-continuous"),
        ([4, 0, 3, 0.5], "integrality"),
        ([0, 6, 0, 0], "bound"),
    ],
)
def test_the_judge_names_what_a_plan_breaks(x, broken):
    verdict = verdict_on(WORKSHOP, "feasible", x)
    assert verdict.remarks == (Remark.BROKEN_PLAN,)
    assert broken in verdict.detail


@pytest.mark.parametrize(
    ("case", "status", "x", "fields", "remark"),
    [
        (WORKSHOP, "optimal", [4, 0, 3, 0], {}, Remark.FALSE_OPTIMAL),
        (
            replace(WORKSHOP, solve_arguments={"gap": 0}),
            "optimal",
            [4, 0, 2.9999, 1],
            {},
            Remark.FALSE_OPTIMAL,
        ),
        (Case([column(-1e-9, upper=3)]), "optimal", [2], {}, Remark.FALSE_OPTIMAL),
        (ENDLESS, "optimal", [1e9], {}, Remark.FALSE_OPTIMAL),
        (WORKSHOP, "infeasible", None, {}, Remark.FALSE_INFEASIBLE),
        (ENDLESS, "infeasible", None, {}, Remark.FALSE_INFEASIBLE),
        (WORKSHOP, "unbounded", None, {}, Remark.FALSE_UNBOUNDED),
        (IMPOSSIBLE, "unbounded", None, {}, Remark.FALSE_UNBOUNDED),
        (WORKSHOP, "infeasible_or_unbounded", None, {}, Remark.FALSE_UNBOUNDED),
        (WORKSHOP, "unknown", None, {"bound": 22.999}, Remark.FALSE_BOUND),
        (ENDLESS, "feasible", [1], {"bound": -1e9}, Remark.FALSE_BOUND),
        (WORKSHOP, "optimal", [4, 0, 3, 0], {"objective": 23.0}, Remark.WRONG_OBJECTIVE),
        (WORKSHOP, "optimal", BEST, {"pool": [mipheur.Solution(np.ones(4), 8.0)]}, Remark.BROKEN_PLAN),
        (replace(WORKSHOP, solve_arguments={"start": [0.0] * 4}), "unknown", None, {}, Remark.LOST_START),
        (
            WORKSHOP,
            "optimal",
            BEST,
            {"warnings": ["a worker running lns failed (KeyError)"]},
            Remark.EXCEPTION,
        ),
    ],
)
def test_the_judge_catches_false_claims(case, status, x, fields, remark):
    verdict = verdict_on(case, status, x, **fields)
    assert (verdict.outcome, verdict.remarks, verdict.fails) == (Outcome.WRONG, (remark,), True)


@pytest.mark.parametrize(
    ("duals", "reduced_costs", "outcome"),
    [
        ([2, 0], [1, 0], Outcome.AGREES),
        ([2, 0], [0, 0], Outcome.WRONG),
        ([-2, 0], [5, 4], Outcome.WRONG),
        ([3, 0], [0, -1], Outcome.WRONG),
        ([1, 1], [2, 0], Outcome.WRONG),
    ],
)
def test_duals_must_prove_the_plan_optimal(duals, reduced_costs, outcome):
    rows = [row([1, 1], upper=6), row([0, 1], upper=5)]
    case = Case([column(3, upper=4), column(2)], rows, maximise=True)
    arrays = {"duals": np.array(duals, dtype=float), "reduced_costs": np.array(reduced_costs, dtype=float)}
    assert verdict_on(case, "optimal", [4, 2], **arrays).outcome is outcome


@pytest.mark.parametrize(
    ("hard", "x", "fields", "remarks", "fails"),
    [
        (False, BEST, {"stop_reason": "time_limit"}, (Remark.PROOF_OWED,), True),
        (True, BEST, {"stop_reason": "time_limit"}, (), False),
        (
            True,
            [0, 0, 0, 0],
            {"stop_reason": "finished", "warnings": ("no two agree",)},
            (Remark.SHORT,),
            False,
        ),
        (True, [0, 0, 0, 0], {"stop_reason": "finished"}, (Remark.SHORT, Remark.SILENT), True),
    ],
)
def test_a_run_without_a_claim_is_undecided(hard, x, fields, remarks, fails):
    verdict = verdict_on(replace(WORKSHOP, has_hard_numbers=hard), "feasible", x, **fields)
    assert (verdict.outcome, verdict.remarks, verdict.fails) == (Outcome.UNDECIDED, remarks, fails)
