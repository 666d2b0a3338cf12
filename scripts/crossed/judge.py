"""Compares what a run claims with the truth.

A claim is false only if an exact solution refutes it, and a plan is wrong only beyond the documented tolerance. So
a plan that beats the exact optimum within that tolerance is no fault, though it is counted apart.
"""

import math
from collections.abc import Iterable, Iterator
from enum import StrEnum
from fractions import Fraction
from typing import NamedTuple

import mipheur
from scripts.crossed.case import Case, Point, largest_entry
from scripts.crossed.duals import fault_in_duals
from scripts.crossed.enumeration import TooManyNodesError, Truth, enumerate_exactly
from scripts.crossed.feasibility import objective_at, violations, widened
from scripts.crossed.generator import SolvedCase

_DEFAULT_GAP = 1e-4


class Outcome(StrEnum):
    AGREES = "agrees"
    UNDECIDED = "undecided"
    WRONG = "wrong"


class Remark(StrEnum):
    BY_TOLERANCE = "beats the exact model within the tolerance"

    SHORT = "short of the optimum"
    SILENT = "stopped early without a warning"
    PROOF_OWED = "no proof where one is promised"
    NO_DUALS = "duals withheld"

    BROKEN_PLAN = "broken plan"
    WRONG_OBJECTIVE = "objective is not the plan's"
    FALSE_OPTIMAL = "false optimal"
    FALSE_INFEASIBLE = "false infeasible"
    FALSE_UNBOUNDED = "false unbounded"
    FALSE_BOUND = "bound cuts off the optimum"
    LOST_START = "feasible start lost"
    WRONG_REPORT = "changes, misses or levels are not the plan's"
    WRONG_ALTERNATIVES = "wrong alternatives"
    WRONG_DUALS = "wrong duals"
    EXCEPTION = "exception"


class Verdict(NamedTuple):
    outcome: Outcome
    remarks: tuple[Remark, ...] = ()
    detail: str = ""

    @property
    def fails(self) -> bool:
        """Whether the run breaks a promise of the documentation."""
        return self.outcome is Outcome.WRONG or bool({Remark.SILENT, Remark.PROOF_OWED} & set(self.remarks))


Fault = tuple[Remark, str]


def judge(solved: SolvedCase, result: mipheur.Result) -> Verdict:
    case, truth, _ = solved
    # The other checks read the plan, so they wait until it is known to be a solution.
    fault = next(_faults_in_plans(case, result), None) or next(_false_claims(case, truth, result), None)
    if fault := fault or _lost_start(case, result) or _wrong_duals(case, result) or failed_worker(result):
        return Verdict(Outcome.WRONG, (fault[0],), fault[1])

    detail = _summary(truth, result)
    is_proved = result.status in ("optimal", "infeasible", "unbounded")
    lacks_duals = case.solve_arguments.get("duals", False) and result.x is not None and result.duals is None
    if is_proved and not lacks_duals:
        is_same = result.status == truth.status and not beats(
            case, result.objective, truth.objective, truth.x
        )
        return Verdict(Outcome.AGREES, () if is_same else (Remark.BY_TOLERANCE,), detail)

    is_short = truth.status == "optimal" and (
        result.objective is None or beats(case, truth.objective, result.objective, truth.x)
    )
    proves = case.method in ("auto", "exact")
    # A method that promises no proof may end quietly once it has the optimum, or where there is none.
    stopped_early = result.stop_reason not in ("time_limit", "work_limit") and (proves or is_short)
    applies = {
        Remark.SHORT: is_short,
        Remark.SILENT: (stopped_early or lacks_duals) and not explains_itself(result),
        Remark.PROOF_OWED: not is_proved and proves and is_ordinary(solved),
        Remark.NO_DUALS: lacks_duals,
    }
    return Verdict(Outcome.UNDECIDED, tuple(remark for remark, holds in applies.items() if holds), detail)


def _faults_in_plans(case: Case, result: mipheur.Result) -> Iterator[Fault]:
    plans = [(each.x, each.objective) for each in result.pool]
    if result.x is not None and result.objective is not None:
        plans.insert(0, (result.x, result.objective))
    elif result.status in ("optimal", "feasible"):
        yield Remark.BROKEN_PLAN, f"{result.status} without a plan"
    for values, objective in plans:
        if len(values) != len(case.columns) or not all(map(math.isfinite, values)):
            yield Remark.BROKEN_PLAN, f"{values.tolist()} is not a number for each column"
        elif broken := next(violations(case, x := exactly(values)), None):
            yield Remark.BROKEN_PLAN, f"{values.tolist()} breaks {broken}"
        elif abs((value := objective_at(case, x)) - objective) > resolution_at(case, objective, x):
            yield Remark.WRONG_OBJECTIVE, f"{objective:.12g} for a plan of {float(value):.12g}"


def _false_claims(case: Case, truth: Truth, result: mipheur.Result) -> Iterator[Fault]:
    summary = _summary(truth, result)

    def is_refuted(value: float | None, gap: float | None) -> bool:
        is_beaten = truth.status == "unbounded" or beats(case, truth.objective, value, truth.x, gap)
        return value is not None and is_beaten

    if result.status == "infeasible" and truth.status != "infeasible":
        yield Remark.FALSE_INFEASIBLE, summary
    if result.status == "unbounded" and truth.status != "unbounded" and not may_be_unbounded(case):
        yield Remark.FALSE_UNBOUNDED, summary
    if (
        result.status == "infeasible_or_unbounded"
        and truth.status == "optimal"
        and not may_be_unbounded(case)
    ):
        yield Remark.FALSE_UNBOUNDED, summary
    if result.status == "optimal" and is_refuted(result.objective, gap=None):
        yield Remark.FALSE_OPTIMAL, summary
    if is_refuted(result.bound, gap=0):
        yield Remark.FALSE_BOUND, summary


def _lost_start(case: Case, result: mipheur.Result) -> Fault | None:
    start, planted = case.solve_arguments.get("start", []), [float(value) for value in case.planted]
    if planted not in (start, *start) or "unbounded" in result.status:
        return None
    if any(violations(case, x := case.planted)):
        return None
    value = objective_at(case, x)
    if result.objective is None or beats(case, value, result.objective, x, gap=0):
        return Remark.LOST_START, f"the start has {float(value):.12g}, and the result {result.objective}"
    return None


def _wrong_duals(case: Case, result: mipheur.Result) -> Fault | None:
    if result.duals is None or result.x is None or result.objective is None:
        return None
    x = exactly(result.x)
    reduced_costs = [] if result.reduced_costs is None else result.reduced_costs.tolist()
    resolution = resolution_at(case, result.objective, x)
    fault = fault_in_duals(case, x, result.duals.tolist(), reduced_costs, resolution)
    return None if fault is None else (Remark.WRONG_DUALS, fault)


def failed_worker(result: mipheur.Result) -> Fault | None:
    """An exception in a worker reaches the caller only as a warning. A solver's crash is no fault if it is overcome."""
    about_workers = (warning for warning in result.warnings if warning.startswith("a worker "))
    failures = (warning for warning in about_workers if "was replaced by one on" not in warning)
    return next(((Remark.EXCEPTION, warning) for warning in failures), None)


def beats(
    case: Case,
    value: Fraction | float | None,
    other: Fraction | float | None,
    x: Point,
    gap: float | None = None,
) -> bool:
    """Whether ``value`` is better by more than the ``gap``, which is the run's own unless given."""
    if value is None or other is None:
        return False
    size = max(abs(float(value)), abs(float(other)))
    allowed = case.solve_arguments.get("gap", _DEFAULT_GAP) if gap is None else gap
    return case.sign * (other - value) > allowed * size + resolution_at(case, size, x)


def resolution_at(case: Case, value: float, x: Point) -> float:
    """Objective values this close are equal: twice what docs/usage.md says, and the error of the sum at ``x``."""
    largest_cost = float(largest_entry(case.cost)) or 1.0
    terms = sum(abs(cost * x[j]) for j, cost in case.cost.items()) if x else 0
    return 2 * max(1e-5 * min(1.0, 10 * largest_cost), 1e-9 * abs(value)) + 1e-13 * float(terms)


def may_be_unbounded(case: Case) -> bool:
    """Whether the tolerance opens a piece that has a ray."""
    try:
        return enumerate_exactly(widened(case)).status == "unbounded"
    except TooManyNodesError:
        return False


def is_ordinary(solved: SolvedCase) -> bool:
    """Whether the documentation gives no reason to withhold a proof."""
    case = solved.case
    # Two changes of units, each harmless alone, can multiply to a tiny entry.
    has_tiny_entry = any(0 < abs(entry) <= 1e-5 for row in case.rows for entry in row.terms.values())
    return not (case.has_hard_numbers or has_tiny_entry or solved.needs_lazy_rows_to_be_bounded)


def explains_itself(result: mipheur.Result) -> bool:
    """The notice about risky numbers comes before the search, so it does not say why that ended."""
    return any("numbers that solvers can get wrong" not in warning for warning in result.warnings)


def exactly(values: Iterable[float]) -> Point:
    return [Fraction(value) for value in values]


def _summary(truth: Truth, result: mipheur.Result) -> str:
    expected = truth.status if truth.objective is None else f"{float(truth.objective):.12g}"
    return f"truth {expected}; got {result.status} {result.objective}, bound {result.bound}, {result.stop_reason}"
