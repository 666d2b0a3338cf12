"""The moves of the covering search: add a column, drop one, or swap two.

The score is the guide of the chosen columns plus the rows' penalties. Each move takes the best way to serve one missed
row, even if that raises the score. Then the search is stuck, and the weights of all missed rows grow.
"""

from typing import Any

from mipheur.core.arrays import signed
from mipheur.jit.compiling import inline_kernel, inner_kernel, lean_kernel
from mipheur.jit.primitives import draw, mark
from mipheur.search.heuristics.covering.records import CoverState, Matrix

NONE = -1
TOLERANCE = 1e-7
BARRED = 1e200  # the score of a move that is tabu
STAYS_IN, STAYS_OUT = 1, 3  # moves for which a column may not change back
MOST_TRIALS = 200  # columns in one move
FADING = 0.99  # decay is applied once it has built up to this factor
MULTIPLIER_PACE = 0.1  # of the pace of a weight


@inline_kernel
def penalty(row: Any, activity: float) -> float:
    missing = max(row.under * (row.lower - activity), row.over * (activity - row.upper), 0.0)
    return missing + row.multiplier * activity


@inline_kernel
def change(row: Any, activity: float, amount: float) -> float:
    return penalty(row, activity + amount) - penalty(row, activity)


@inline_kernel
def refresh(row: Any) -> None:
    row.rise, row.fall = change(row, row.activity, 1.0), change(row, row.activity, -1.0)


@inner_kernel
def flip(matrix: Matrix, cover: CoverState, j: int) -> None:
    column, progress = cover.columns[j], cover.progress[0]
    column.chosen, column.moved_at = not column.chosen, progress.moves
    sign = 1 if column.chosen else -1
    progress.cost += sign * column.cost
    mark(cover.chosen, j, column.chosen)
    for entry in range(matrix.start[j], matrix.start[j + 1]):
        i = signed(matrix.row[entry])
        row = cover.rows[i]
        row.activity += sign * matrix.value[entry]
        row.holders += sign
        row.owner ^= j
        refresh(row)
        mark(cover.missed, i, max(row.lower - row.activity, row.activity - row.upper) > TOLERANCE)


@inner_kernel
def reweigh(cover: CoverState) -> tuple[float, float, int]:
    """Raise the weights of the missed rows if the search is stuck, and list those that a move should serve.

    It returns the point's value; that value if only the rows whose weights are at their prices stay missed; and the
    length of the list.
    """
    progress = cover.progress[0]
    value, hope, count = progress.cost, progress.cost, 0
    growth = progress.growth if progress.is_stuck else 0.0
    for place in range(1, cover.missed[0] + 1):
        i = cover.missed[place]
        row, terms = cover.rows[i], cover.terms[i]
        is_under = row.activity < row.lower
        if is_under:
            row.under = min(row.under + growth * terms.unit, terms.under_price)
            is_paid, due = row.under == terms.under_price, terms.under_price * (row.lower - row.activity)
        else:
            row.over = min(row.over + growth * terms.unit, terms.over_price)
            is_paid, due = row.over == terms.over_price, terms.over_price * (row.activity - row.upper)
        refresh(row)
        value += due
        if is_paid:
            hope += due
        if is_under or not is_paid:
            cover.open_rows[count] = i
            count += 1
    progress.work += 4 * cover.missed[0]
    return value, hope, count


@inner_kernel
def steer_balances(cover: CoverState) -> None:
    """A multiplier pushes a balance back within its limits, and fades while it is there."""
    for i in cover.balances:
        row, step = cover.rows[i], MULTIPLIER_PACE * cover.progress[0].growth * cover.terms[i].unit
        row.under = row.over = 0.0
        if row.activity > row.upper:
            row.multiplier += step
        elif row.activity < row.lower:
            row.multiplier -= step
        else:
            row.multiplier -= min(max(row.multiplier, -step), step)
        refresh(row)


@inner_kernel
def fade(cover: CoverState) -> None:
    """Lower the weights, so that the costs count for more. A cheap slack stays at its price."""
    progress = cover.progress[0]
    progress.fading *= 1 - progress.decay
    if progress.fading > FADING:
        return
    for i in range(len(cover.rows)):
        row, terms = cover.rows[i], cover.terms[i]
        row.under *= progress.fading if terms.under_price > terms.unit else 1.0
        row.over *= progress.fading if terms.over_price > terms.unit else 1.0
        row.multiplier *= progress.fading
        refresh(row)
    progress.fading = 1.0
    progress.work += 4 * len(cover.rows)


@inner_kernel
def score_drops(matrix: Matrix, cover: CoverState) -> tuple[float, int]:
    """Set ``dropping`` for every chosen column, and return the least with its column."""
    progress = cover.progress[0]
    least, best = BARRED, NONE
    for place in range(1, cover.chosen[0] + 1):
        k = cover.chosen[place]
        column = cover.columns[k]
        score = -column.guide
        for entry in range(matrix.start[k], matrix.start[k + 1]):
            row, value = cover.rows[matrix.row[entry]], matrix.value[entry]
            score += row.fall if value == 1 else change(row, row.activity, -value)
        progress.work += matrix.start[k + 1] - matrix.start[k]
        column.dropping = 2 * BARRED if progress.moves - column.moved_at <= STAYS_IN else score
        if column.dropping < least:
            least, best = column.dropping, k
    return least, best


@inline_kernel
def try_adding(
    matrix: Matrix, cover: CoverState, j: int, least: float, partner: int
) -> tuple[float, float, int]:
    """The score of adding j, a lower bound on that of then dropping a partner, and the most promising partner.

    That is the column with the ``least`` score for dropping, or one that alone holds rows which j would take over.
    """
    progress = cover.progress[0]
    progress.trials += 1
    progress.work += 5 + 2 * (matrix.start[j + 1] - matrix.start[j])
    score, shared = cover.columns[j].guide, 0.0
    for entry in range(matrix.start[j], matrix.start[j + 1]):
        row, value = cover.rows[matrix.row[entry]], matrix.value[entry]
        rise, fall = row.rise, row.fall
        if value != 1:
            rise, fall = change(row, row.activity, value), change(row, row.activity, -value)
        score += rise
        if row.holders == 1:
            owner = cover.columns[row.owner]
            owner.relief = rise + fall + (owner.relief if owner.tried_in == progress.trials else 0.0)
            owner.tried_in = progress.trials
            if owner.dropping - owner.relief < least:
                least, partner = owner.dropping - owner.relief, row.owner
        elif row.holders > 1:
            shared += rise + fall
    return score, least - shared, partner


@inner_kernel
def dropping_after(matrix: Matrix, cover: CoverState, j: int, k: int) -> float:
    """The exact score of dropping k once j has been added."""
    score = -cover.columns[k].guide
    for entry in range(matrix.start[j], matrix.start[j + 1]):
        cover.rows[matrix.row[entry]].trial = matrix.value[entry]
    for entry in range(matrix.start[k], matrix.start[k + 1]):
        row = cover.rows[matrix.row[entry]]
        score += change(row, row.activity + row.trial, -matrix.value[entry])
    for entry in range(matrix.start[j], matrix.start[j + 1]):
        cover.rows[matrix.row[entry]].trial = 0.0
    cover.progress[0].work += 4 * (matrix.start[j + 1] - matrix.start[j])
    return score


@inner_kernel
def best_move(
    matrix: Matrix, cover: CoverState, i: int, least: float, cheapest: int
) -> tuple[float, int, int]:
    """The score, the added column and the dropped one of the best move for row i. A drop that gains competes too."""
    progress, row = cover.progress[0], cover.rows[i]
    best, added, dropped = (least, NONE, cheapest) if least < 0 else (BARRED, NONE, NONE)
    raisers = matrix.raiser[matrix.row_start[i] : matrix.row_start[i + 1]]
    if row.activity > row.upper and 2 * len(raisers) > len(cover.columns):
        # Nearly any move may serve so long a row, so one that gains is sought at random.
        best, i = min(best, 0.0), draw(cover.random_state, len(cover.rows))
        raisers = matrix.raiser[matrix.row_start[i] : matrix.row_start[i + 1]]
    elif row.activity > row.upper:
        progress.work += len(raisers) // 2
        for k in raisers:
            if cover.columns[k].chosen and cover.columns[k].dropping < best:
                best, dropped = cover.columns[k].dropping, signed(k)
        return best, added, dropped
    offset = draw(cover.random_state, len(raisers))
    for place in range(offset, offset + min(len(raisers), MOST_TRIALS)):
        j = signed(raisers[place - len(raisers)])
        if cover.columns[j].chosen or progress.moves - cover.columns[j].moved_at <= STAYS_OUT:
            continue
        score, at_best, partner = try_adding(matrix, cover, j, least, cheapest)
        if score < best:
            best, added, dropped = score, j, NONE
        if partner != NONE and score + at_best < best:
            score += dropping_after(matrix, cover, j, partner)
            if score < best:
                best, added, dropped = score, j, partner
    return best, added, dropped


@lean_kernel
def advance(matrix: Matrix, cover: CoverState, work: int) -> bool:
    """Move for that much work, and return whether ``kept`` has improved."""
    progress, has_improved = cover.progress[0], False
    progress.work = 0
    for i in range(len(cover.rows)):
        refresh(cover.rows[i])
    while progress.work < work:
        progress.moves += 1
        progress.work += 20
        value, hope, count = reweigh(cover)
        if value < progress.best - TOLERANCE:
            progress.best, has_improved = value, True
            for j in range(len(cover.columns)):
                cover.kept[j] = cover.columns[j].chosen
            progress.work += len(cover.columns)
        is_too_costly = hope >= progress.best - TOLERANCE
        if progress.is_stuck:
            steer_balances(cover)
            if is_too_costly:
                fade(cover)
        score, dropped = score_drops(matrix, cover)
        added = NONE
        if count and not is_too_costly:
            i = signed(cover.open_rows[draw(cover.random_state, count)])
            score, added, dropped = best_move(matrix, cover, i, score, dropped)
        progress.is_stuck = score >= 0
        for j in (added, dropped):
            if j != NONE:
                flip(matrix, cover, j)
    return has_improved
