"""One seed, from its model to its verdict."""

from collections.abc import Iterable
from typing import NamedTuple

import mipheur
from scripts.crossed.generator import SolvedCase, generate
from scripts.crossed.judge import Outcome, Remark, Verdict, judge
from scripts.crossed.planning_judge import judge_planned
from scripts.crossed.solving import SECONDS, solve


class Trial(NamedTuple):
    """``result`` is None if mipheur raised an exception."""

    seed: int
    solved: SolvedCase
    result: mipheur.Result | None
    verdict: Verdict


def run_trial(seed: int, workers: mipheur.Workers, seconds: float = SECONDS) -> Trial:
    solved = generate(seed)
    try:
        result = solve(solved.case, workers, seconds)
    except Exception as error:
        return Trial(seed, solved, None, Verdict(Outcome.WRONG, (Remark.EXCEPTION,), repr(error)))
    if result.stop_reason == "interrupted":
        raise KeyboardInterrupt  # mipheur takes the signal, and would end only this one run
    return Trial(seed, solved, result, (judge_planned if solved.case.is_planned else judge)(solved, result))


def run_trials(seeds: Iterable[int], seconds: float = SECONDS) -> list[Trial]:
    with mipheur.Workers() as workers:
        return [run_trial(seed, workers, seconds) for seed in seeds]
