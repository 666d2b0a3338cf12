"""Counts the wrong answers of mipheur, and of each solver alone, on generated models with hard numbers.

    python -m scripts.wrong_answers --models 2000

A contender is METHOD/SOLVER, or a solver's name for its own unchecked answer. Every run asks for a gap of 0.
"""

import argparse
import math
import sys
from collections import Counter
from typing import NamedTuple

import mipheur
from mipheur.backends import SOLVERS, load_backend
from mipheur.backends.base import Ending, SolverBackend
from mipheur.backends.protocol import Call
from mipheur.core.arrays import Floats
from mipheur.core.errors import SolverError
from mipheur.core.problem import model_of
from scripts.hard_numbers import FAMILIES, Case, case
from scripts.running import print_row

_SAME = 1e-6  # relative
VERDICTS = ("right and proved", "right, unproved", "short, unproved", "wrong solution", "false claim")


class Answer(NamedTuple):
    """``proved`` claims that ``x`` is optimal, or without one that there is no solution."""

    x: Floats | None
    bound: float | None
    proved: bool

    @classmethod
    def of(cls, result: mipheur.Result) -> "Answer":
        return cls(result.x, result.bound, result.status not in ("feasible", "unknown"))


def judge(case: Case, answer: Answer) -> str:
    model = model_of(case.problem)
    sign = 1 if model.sense == "min" else -1

    def beats(value: float | None, other: float | None) -> bool:
        if value is None or other is None:
            return value is not None
        return sign * (other - value) > _SAME * max(abs(value), abs(other), 1e-9)

    value = None if answer.x is None else model.objective(answer.x)
    if answer.x is not None and beats(value, case.worth(answer.x)):
        return "wrong solution"
    short = beats(case.optimum, value)
    if (short and answer.proved) or (answer.bound is not None and beats(case.optimum, answer.bound)):
        return "false claim"
    return "right and proved" if answer.proved else "short, unproved" if short else "right, unproved"


def solver_alone(case: Case, name: str, seconds: float) -> Answer:
    model, solver = model_of(case.problem), load_backend(name)
    assert isinstance(solver, SolverBackend)
    sign = 1 if model.sense == "min" else -1
    try:
        report = solver.optimize(
            model.replace(cost=sign * model.cost, sense="min"), Call(seconds=seconds), math.inf
        )
    except SolverError:
        return Answer(None, None, False)
    return Answer(report.x, None, report.ending in (Ending.COMPLETE, Ending.MAYBE_UNBOUNDED))


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("contenders", nargs="*", default=["auto/highs", "auto/scip", *SOLVERS])
    parser.add_argument("--models", type=int, default=2000)
    parser.add_argument("--first-seed", type=int, default=0)
    parser.add_argument("--threads", type=int, default=1)
    parser.add_argument("--time-limit", type=float, default=5.0)
    given = parser.parse_args()

    counts: Counter[tuple[str, str]] = Counter()
    with mipheur.Workers() as workers:
        for seed in range(given.first_seed, given.first_seed + given.models):
            drawn = case(seed)
            for contender in given.contenders:
                method, _, solver = contender.rpartition("/")
                if method:
                    settings = {"time_limit": given.time_limit, "threads": given.threads, "gap": 0}
                    result = mipheur.solve(
                        drawn.problem, method=method, solver=solver, workers=workers, **settings
                    )
                verdict = judge(
                    drawn, Answer.of(result) if method else solver_alone(drawn, solver, given.time_limit)
                )
                counts[contender, verdict] += 1
                if method and verdict != VERDICTS[0]:
                    print(seed, FAMILIES[seed % len(FAMILIES)].__name__, contender, verdict, file=sys.stderr)
    print_row("", *VERDICTS)
    print_row(*["---"] * (1 + len(VERDICTS)))
    for contender in given.contenders:
        print_row(contender, *(str(counts[contender, verdict]) for verdict in VERDICTS))


if __name__ == "__main__":
    main()
