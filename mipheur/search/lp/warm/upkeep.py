"""When to invert the basis again."""

import math

from mipheur.jit.compiling import inline_kernel, inner_kernel
from mipheur.search.lp.warm.inversion import Elimination, invert
from mipheur.search.lp.warm.records import PartLp
from mipheur.search.lp.warm.simplex import GIVEN_UP, commit, solve

PIVOTS = 100  # between two inversions in a long solve
_INVERSION_WORK = 10  # for each entry and row


@inline_kernel
def count_waste(lp: PartLp, work: int) -> None:
    """Of this work, an inversion would have saved the share of the etas that pivots have added."""
    tally = lp.tally[0]
    tally.waste += work * (tally.terms - tally.inverted_terms) / (tally.terms + len(lp.rows) / 4 + 1)


@inline_kernel
def is_stale(lp: PartLp) -> bool:
    tally = lp.tally[0]
    is_full = 2 * tally.terms > len(lp.terms) + tally.inverted_terms or tally.etas + 2 * PIVOTS > len(lp.etas)
    return tally.is_unstable or is_full or tally.waste > _INVERSION_WORK * (len(lp.by_row) + len(lp.rows))


@inner_kernel
def solve_afresh(lp: PartLp, space: Elimination, most_pivots: int) -> int:
    """Invert the basis and solve the LP. Nothing before it can be undone, and after GIVEN_UP the state is of no use."""
    verdict = GIVEN_UP
    for _ in range(1 + most_pivots // PIVOTS):
        if verdict != GIVEN_UP or not invert(lp, space):
            break
        verdict = solve(lp, math.inf, PIVOTS)
        commit(lp)
    return verdict
