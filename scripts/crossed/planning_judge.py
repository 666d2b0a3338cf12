"""Compares what a run with priorities, soft rows, changes or alternatives claims with the truth.

Each level is enumerated under the run's own values at the levels above, so one level's gap is no fault in the next.
"""

import itertools
from collections.abc import Iterator, Sequence
from fractions import Fraction

import mipheur
from scripts.crossed.case import Case, Point, Row, activity
from scripts.crossed.duals import fault_in_duals
from scripts.crossed.enumeration import TooManyNodesError, Truth, enumerate_exactly
from scripts.crossed.feasibility import violations
from scripts.crossed.generator import SolvedCase, with_truth
from scripts.crossed.judge import (
    Fault,
    Outcome,
    Remark,
    Verdict,
    beats,
    exactly,
    explains_itself,
    failed_worker,
    is_ordinary,
    may_be_unbounded,
    resolution_at,
)
from scripts.crossed.planning import PlainForm, Rank


def judge_planned(solved: SolvedCase, result: mipheur.Result) -> Verdict:
    case, detail = solved.case, f"got {result.status} {result.objective}, {result.stop_reason}"
    try:
        inquest = _Inquest(case, result)
        if fault := next(inquest.faults(), None) or failed_worker(result):
            return Verdict(Outcome.WRONG, (fault[0],), f"{fault[1]}; {detail}")
        if result.stop_reason == "proved":
            return Verdict(Outcome.AGREES, (), detail)
        proves = case.method in ("auto", "exact")
        applies = {
            Remark.SILENT: proves and "limit" not in result.stop_reason and not explains_itself(result),
            Remark.PROOF_OWED: proves and inquest.is_ordinary(),
        }
    except TooManyNodesError:
        return Verdict(Outcome.UNDECIDED, (), "the enumeration does not end")
    return Verdict(Outcome.UNDECIDED, tuple(remark for remark, holds in applies.items() if holds), detail)


class _Inquest:
    def __init__(self, case: Case, result: mipheur.Result) -> None:
        self._case, self._result, self._restated = case, result, PlainForm(case)

    def faults(self) -> Iterator[Fault]:
        """The later checks read the plans, so they wait until those are known to be solutions."""
        result = self._result
        for each in (*[result] * (result.x is not None), *result.pool, *result.alternatives):
            yield from self._faults_in_plan(exactly(each.x), each.objective)  # type: ignore[attr-defined]
        if result.x is None:
            yield from self._false_claims_without_plan()
            return
        y = self._restated.extended(exactly(result.x))
        yield from self._faults_in_reports(y)
        yield from self._false_claims(y)
        yield from self._faults_in_alternatives()
        yield from self._faults_in_duals(y)

    def is_ordinary(self) -> bool:
        restated = self._restated
        return all(is_ordinary(with_truth(restated.case_for(rank))) for rank in restated.ranks)

    def _best(self, rank: Rank, rows: Sequence[Row] = (), apart_from: Sequence[Point] = ()) -> Truth:
        return enumerate_exactly(self._restated.case_for(rank, [*self._restated.cap, *rows], apart_from))

    def _differs(self, rank: Rank, claimed: float | None, y: Point) -> bool:
        room = resolution_at(self._restated.case_for(rank), float(rank.value(y)), y)
        return claimed is None or abs(rank.value(y) - Fraction(claimed)) > room

    def _is_refuted(
        self, rank: Rank, claimed: Fraction | float, truth: Truth, gap: float | None = None
    ) -> bool:
        case = self._restated.case_for(rank)
        return truth.status == "unbounded" or beats(case, truth.objective, claimed, truth.x, gap)

    def _faults_in_plan(self, x: Point, objective: float | None) -> Iterator[Fault]:
        restated = self._restated
        y = restated.extended(x)
        if broken := next(violations(restated.case_for(restated.objective, restated.cap), y), None):
            yield Remark.BROKEN_PLAN, f"{[float(value) for value in x]} breaks {broken}"
        if self._differs(restated.objective, objective, y):
            yield (
                Remark.WRONG_OBJECTIVE,
                f"{objective} for a plan of {float(restated.objective.value(y)):.12g}",
            )

    def _faults_in_reports(self, y: Point) -> Iterator[Fault]:
        case, result, restated = self._case, self._result, self._restated
        changes = {
            f"x{j}": (float(old), float(y[j])) for j, old in restated.counted_values.items() if y[j] != old
        }
        if result.changes != (None if case.wishes.previous is None else changes):
            yield Remark.WRONG_REPORT, f"the changes are {changes}, not {result.changes}"
        stated = [row for row in case.rows if not row.lazy]
        missed = {
            f"r{i}" for i, row in enumerate(stated) if row.price is not None and restated.misses(row, y)
        }
        if missed != {each.name for each in result.violations}:
            yield Remark.WRONG_REPORT, f"it misses {missed}, not {result.violations}"
        for at, goal in enumerate(case.wishes.objectives):
            if self._differs(Rank(goal.terms, goal.offset, 1), result.objectives.get(f"goal{at}"), y):
                yield Remark.WRONG_REPORT, f"goal{at} is {float(activity(goal.terms, y) + goal.offset)}"
        if len(restated.ranks) > 1:
            for rank, level in zip(restated.ranks, result.levels, strict=True):
                if self._differs(rank, level.objective, y) or level.trace[-1].objective != level.objective:
                    yield Remark.WRONG_REPORT, f"{level} has the value {float(rank.value(y))}"

    def _false_claims(self, y: Point) -> Iterator[Fault]:
        result, rows = self._result, list[Row]()
        bounds = [level.bound for level in result.levels] or [result.bound]
        if result.status not in ("optimal", "feasible"):
            yield Remark.BROKEN_PLAN, "a plan comes with that status"
        for at, (rank, bound) in enumerate(zip(self._restated.ranks, bounds, strict=True)):
            truth, value = self._best(rank, rows), rank.value(y)
            if bound is not None and self._is_refuted(rank, bound, truth, gap=0):
                yield Remark.FALSE_BOUND, f"level {at} has the bound {bound}, and {_shown(truth)}"
            least = value if truth.objective is None else truth.objective
            limit = least + rank.sign * rank.allowance(least)
            is_last = rank is self._restated.ranks[-1]
            best_claimed = value if is_last else value - (limit - least)
            if result.status == "optimal" and self._is_refuted(rank, best_claimed, truth):
                yield Remark.FALSE_OPTIMAL, f"level {at} is {float(value):.12g}, and {_shown(truth)}"
            # Only a run that has found the least value is known to have had all of the tolerance to use.
            has_least = bound is not None and not beats(self._restated.case_for(rank), bound, least, y, gap=0)
            worst = max(value, limit if has_least else value, key=lambda each: rank.sign * each)
            rows.append(rank.no_worse_than(worst))

    def _false_claims_without_plan(self) -> Iterator[Fault]:
        result, restated, rows = self._result, self._restated, list[Row]()
        if result.status in ("optimal", "feasible"):
            yield Remark.BROKEN_PLAN, f"{result.status} without a plan"
        if result.status == "infeasible":
            if (truth := self._best(restated.ranks[0])).status != "infeasible":
                yield Remark.FALSE_INFEASIBLE, _shown(truth)
            yield from self._false_fewest_changes()
        if result.status == "unbounded":
            for rank in restated.ranks:
                case = restated.case_for(rank, [*restated.cap, *rows])
                if (truth := enumerate_exactly(case)).status == "unbounded" or may_be_unbounded(case):
                    return
                if truth.objective is not None:
                    rows.append(
                        rank.no_worse_than(truth.objective + rank.sign * rank.allowance(truth.objective))
                    )
            yield Remark.FALSE_UNBOUNDED, "no level is"

    def _false_fewest_changes(self) -> Iterator[Fault]:
        result, restated = self._result, self._restated
        if any("the fewest possible" in warning for warning in result.warnings):
            truth, miss = enumerate_exactly(restated.case_for(restated.changes)), result.nearest_miss
            if (
                miss is None
                or miss.changes is None
                or len(miss.changes) > (truth.objective or len(miss.changes))
            ):
                yield Remark.WRONG_REPORT, f"for the fewest changes {_shown(truth)}, not {miss}"

    def _faults_in_alternatives(self) -> Iterator[Fault]:
        wishes, result, restated = self._case.wishes, self._result, self._restated
        if wishes.alternatives is None:
            return
        plans, objective = (
            [restated.extended(exactly(each.x)) for each in result.alternatives],
            restated.objective,
        )
        if not 1 <= len(plans) <= wishes.alternatives or (result.alternatives[0].x != result.x).any():
            yield Remark.WRONG_ALTERNATIVES, "they are too many, or the best is not the first"
        if len(plans) < wishes.alternatives and not any("alternatives" in each for each in result.warnings):
            yield Remark.WRONG_ALTERNATIVES, "they are too few, and no warning says so"
        for a, b in itertools.combinations(plans, 2):
            if sum(a[j] != b[j] for j in wishes.counted) < (wishes.min_distance or 1):
                yield Remark.WRONG_ALTERNATIVES, "two are too near"
        best = objective.value(plans[0])
        worst = None if wishes.within is None else best + objective.sign * wishes.within * abs(best)
        for plan, each in zip(plans, result.alternatives, strict=True):
            if each.changes != {
                f"x{j}": (float(plans[0][j]), float(plan[j]))
                for j in wishes.counted
                if plan[j] != plans[0][j]
            }:
                yield Remark.WRONG_ALTERNATIVES, f"{each.changes} are not its changes"
            if beats(restated.case_for(objective), worst, objective.value(plan), plan, gap=0):
                yield Remark.WRONG_ALTERNATIVES, f"{each.objective} is not within reach of the best"
        if result.stop_reason == "proved":
            yield from self._better_alternatives(plans, worst)

    def _better_alternatives(self, plans: list[list[Fraction]], worst: Fraction | None) -> Iterator[Fault]:
        rank, objective = self._restated.ranks[0], self._restated.objective
        # No row can hold products. They are then in the first rank, so its optimum is compared instead.
        within = [] if worst is None or objective.products else [objective.no_worse_than(worst)]
        for at in range(1, min(len(plans) + 1, self._case.wishes.alternatives or 0)):
            truth = self._best(rank, within, plans[:at])
            if objective.products and worst is not None and truth.objective is not None:
                truth = truth if objective.sign * (truth.objective - worst) <= 0 else Truth("infeasible")
            if at == len(plans):
                if truth.status != "infeasible":
                    yield (
                        Remark.WRONG_ALTERNATIVES,
                        f"there is another: {[float(value) for value in truth.x]}",
                    )
            elif self._is_refuted(
                rank,
                rank.value(plans[at]) - rank.sign * rank.allowance(truth.objective or Fraction(0)),
                truth,
            ):
                yield Remark.WRONG_ALTERNATIVES, f"for number {at + 1} {_shown(truth)}"

    def _faults_in_duals(self, y: Point) -> Iterator[Fault]:
        result, restated = self._result, self._restated
        if result.duals is None or result.reduced_costs is None or result.objective is None:
            return
        case = restated.case_for(restated.objective, plain=restated.without_changes)
        duals, y = result.duals.tolist(), y[: len(case.columns)]
        of_slacks = [
            float(case.columns[j].cost)
            - sum(d * float(row.terms.get(j, 0)) for row, d in zip(case.rows, duals, strict=True))
            for j in range(len(result.reduced_costs), len(y))
        ]
        resolution = resolution_at(case, result.objective, y)
        if fault := fault_in_duals(case, y, duals, [*result.reduced_costs.tolist(), *of_slacks], resolution):
            yield Remark.WRONG_DUALS, fault


def _shown(truth: Truth) -> str:
    return f"the truth is {truth.status if truth.objective is None else f'{float(truth.objective):.12g}'}"
