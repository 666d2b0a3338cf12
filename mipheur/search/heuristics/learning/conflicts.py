"""Kernels that trace a conflict back to a few steps, and learn the clause that rules those out together."""

from mipheur.jit.compiling import inner_kernel
from mipheur.search.heuristics.learning.bounds import TOLERANCE, backtrack, raise_bound, rank, watch
from mipheur.search.heuristics.learning.records import NONE, Tree

_FADING = 0.95  # what is left of a column's activity after one more conflict
_STRICTNESS = 1e-5  # between a continuous bound and its negation


@inner_kernel
def blame(tree: Tree, at: int) -> None:
    now, step = tree.progress[0], tree.trail[at]
    if not step.blamed:
        step.blamed = True
        tree.blamed_on_level[step.level] += 1
        tree.suspects[now.suspects] = at
        now.suspects += 1


@inner_kernel
def blame_reason(tree: Tree, reason: int, forced: int) -> None:
    """Blame the steps that made a reason force a step, or made it fail if ``forced`` is NONE."""
    if reason < len(tree.rows):
        _blame_row(tree, reason, forced)
        return
    clause = tree.clauses[reason - len(tree.rows)]
    for place in range(clause.start, clause.end):
        literal = tree.literals[place]
        if forced == NONE or literal.variable != tree.trail[forced].variable:
            at = tree.variables[literal.variable ^ 1].latest
            while at != NONE and tree.trail[at].before > -literal.bound:
                at = tree.trail[at].previous
            if at != NONE:
                blame(tree, at)
    tree.progress[0].work += 2 * (clause.end - clause.start)


@inner_kernel
def learn(tree: Tree) -> bool:
    """Learn a clause from the blamed steps, and go back to where it forces a bound. False if nothing is left."""
    now = tree.progress[0]
    now.conflicts += 1
    pivot = _resolve(tree)
    if pivot == NONE:
        return False
    _raise_activities(tree)
    _shorten(tree, pivot)
    level = _write_clause(tree, pivot)
    clause = tree.clauses[now.clauses]
    backtrack(tree, level)
    first = tree.literals[clause.start]
    raise_bound(tree, first.variable, first.bound, len(tree.rows) + now.clauses, NONE)
    if clause.end - clause.start > 1:
        watch(tree, now.clauses, 0)
        watch(tree, now.clauses, 1)
        now.clauses += 1
        tree.clauses[now.clauses].start = clause.end
    return True


@inner_kernel
def _blame_row(tree: Tree, index: int, forced: int) -> None:
    """Small terms are let off for as long as the others break the row without them."""
    row, trail = tree.rows[index], tree.trail
    moment = len(trail) if forced == NONE else forced
    victim = NONE if forced == NONE else trail[forced].variable ^ 1
    excess = -row.limit - TOLERANCE
    for place in range(row.start, row.end):
        term = tree.terms[place]
        held = tree.variables[term.variable]
        lower, at = held.lower, held.latest
        while at >= moment:
            lower, at = trail[at].before, trail[at].previous
        excess += term.coefficient * (
            held.integer - trail[forced].after if term.variable == victim else lower
        )
    for place in range(row.end - 1, row.start - 1, -1):
        term = tree.terms[place]
        at = NONE if term.variable == victim else tree.variables[term.variable].latest
        while at >= moment:
            at = trail[at].previous
        while at != NONE and not trail[at].blamed:
            part = term.coefficient * (trail[at].after - trail[at].before)
            if part >= excess:
                blame(tree, at)
            else:
                excess, at = excess - part, trail[at].previous
    tree.progress[0].work += 3 * (row.end - row.start)


@inner_kernel
def _resolve(tree: Tree) -> int:
    """Pass the blame back until one integer step has all of its level's. A continuous bound has no exact negation."""
    for at in range(tree.progress[0].length - 1, -1, -1):
        step = tree.trail[at]
        if step.blamed:
            if tree.blamed_on_level[step.level] == 1 and tree.variables[step.variable].integer:
                return at
            step.blamed = False
            tree.blamed_on_level[step.level] -= 1
            if step.cause == NONE:
                blame_reason(tree, step.reason, at)
            else:
                blame(tree, step.cause)
    return NONE


@inner_kernel
def _raise_activities(tree: Tree) -> None:
    now = tree.progress[0]
    for place in range(now.suspects):
        column = tree.trail[tree.suspects[place]].variable >> 1
        tree.columns[column].activity += now.bump
        if tree.ranking[len(tree.ranking) // 2 + column] >= 0:
            rank(tree, column, tree.columns[column].activity)
    now.bump /= _FADING


@inner_kernel
def _shorten(tree: Tree, pivot: int) -> None:
    """Put a cause in the place of its effects if that saves a literal, and drop a variable's weaker steps."""
    trail, count = tree.trail, tree.progress[0].suspects
    for place in range(count):
        step = trail[tree.suspects[place]]
        if step.blamed and step.cause != NONE and tree.suspects[place] != pivot:
            trail[step.cause].effects += 1
            if trail[step.cause].effects > 1:
                blame(tree, step.cause)
    for place in range(count):
        step = trail[tree.suspects[place]]
        if step.cause != NONE and tree.suspects[place] != pivot:
            trail[step.cause].effects = 0
            step.implied = trail[step.cause].blamed
    for place in range(tree.progress[0].suspects):
        step = trail[tree.suspects[place]]
        at = step.previous if step.blamed and not step.implied else NONE
        while at != NONE:
            trail[at].superseded, at = trail[at].blamed, trail[at].previous


@inner_kernel
def _write_clause(tree: Tree, pivot: int) -> int:
    """The negations of the blamed steps: the pivot's first, and second the one whose level is returned."""
    now = tree.progress[0]
    clause = tree.clauses[now.clauses]
    clause.end, clause.glue, level = clause.start + 1, 0, 0
    for place in range(now.suspects):
        at = tree.suspects[place]
        step = tree.trail[at]
        if step.blamed and not step.implied and not step.superseded:
            position = clause.start
            if at != pivot:
                position, clause.end = clause.end, clause.end + 1
                if step.level > level:
                    tree.literals[position] = tree.literals[clause.start + 1]
                    position, level = clause.start + 1, step.level
            literal = tree.literals[position]
            literal.variable = step.variable ^ 1
            literal.bound = (1.0 if tree.variables[step.variable].integer else _STRICTNESS) - step.after
        clause.glue += tree.blamed_on_level[step.level] > 0
        tree.blamed_on_level[step.level] = 0
        step.blamed = step.implied = step.superseded = False
    now.work += 10 * now.suspects + now.length // 4
    now.suspects = 0
    return level
