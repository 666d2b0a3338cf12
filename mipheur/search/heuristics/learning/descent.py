"""The main loop of the learning search."""

from mipheur.jit.compiling import inner_kernel, lean_kernel
from mipheur.search.heuristics.learning.bounds import backtrack, propagate, raise_bound, rank, watch
from mipheur.search.heuristics.learning.conflicts import blame, blame_reason, learn
from mipheur.search.heuristics.learning.records import NONE, Tree

# Why a descent ends: out of work; back at the root; every integer column fixed; or no leaf left.
PAUSED, RESTARTED, AT_LEAF, EXHAUSTED = range(4)


@lean_kernel
def descend(tree: Tree, conflicts: int, work: int, rejects_leaf: bool) -> int:
    """Decide, propagate and learn, until the counts of conflicts or of work reach these."""
    now = tree.progress[0]
    if rejects_leaf:
        for at in range(now.length):
            if tree.trail[at].reason == NONE:
                blame(tree, at)
        if not learn(tree):
            return EXHAUSTED
    while True:
        conflict = propagate(tree)
        if conflict != NONE and now.level == 0:
            return EXHAUSTED
        if now.level == 0:
            _settle_root(tree)
        elif now.conflicts >= conflicts or _is_full(tree):
            backtrack(tree, 0)
            return RESTARTED
        if conflict != NONE:
            blame_reason(tree, conflict, NONE)
            if not learn(tree):
                return EXHAUSTED
        elif now.work >= work:
            return PAUSED
        elif not _decide(tree):
            return AT_LEAF


@lean_kernel
def watch_all(tree: Tree) -> None:
    for clause in range(tree.progress[0].clauses):
        watch(tree, clause, 0)
        watch(tree, clause, 1)


@inner_kernel
def _settle_root(tree: Tree) -> None:
    """Bounds at the root hold for good, and need no explaining."""
    now = tree.progress[0]
    for at in range(now.length):
        tree.variables[tree.trail[at].variable].latest = NONE
    now.length = now.watched = 0


@inner_kernel
def _is_full(tree: Tree) -> bool:
    now = tree.progress[0]
    return (
        now.length == len(tree.trail)
        or now.clauses + 2 >= len(tree.clauses)
        or tree.clauses[now.clauses].start + len(tree.variables) >= len(tree.literals)
    )


@inner_kernel
def _decide(tree: Tree) -> bool:
    """Move a bound of the most active open column to its target. False if none is open."""
    leaves = len(tree.ranking) // 2
    while tree.ranking[1] >= 0:
        node = 1
        while node < leaves:
            node = 2 * node + (tree.ranking[2 * node] < tree.ranking[2 * node + 1])
        column = node - leaves
        lower, upper = tree.variables[2 * column].lower, -tree.variables[2 * column + 1].lower
        tree.progress[0].work += 20
        if lower < upper:
            target = min(tree.columns[column].target, upper)
            tree.progress[0].level += 1
            if target > lower:
                raise_bound(tree, 2 * column, target, NONE, NONE)
            else:
                raise_bound(tree, 2 * column + 1, -lower, NONE, NONE)
            return True
        rank(tree, column, -1.0)
    return False
