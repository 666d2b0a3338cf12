"""The features. Each is a function that changes a case, and they apply in the order of this file.

To add one, write such a function under ``@feature``. Each draws from a random stream of its own, so the seeds
that a new one skips keep their models.
"""

import math
from collections.abc import Callable
from fractions import Fraction
from random import Random
from typing import NamedTuple

from scripts.crossed.case import ZERO, Case, Column, Goal, Row, Terms, activity, largest_entry

Change = Callable[[Case, Random], bool | None]  # False if the case has no place for it


class Feature(NamedTuple):
    name: str
    share: float
    is_hard: bool
    apply: Change


FEATURES: list[Feature] = []


def feature(share: float, *, hard: bool = False) -> Callable[[Change], Change]:
    """It is tried on this share of the models. ``hard`` numbers allow a proof to be withheld, with a warning."""

    def register(change: Change) -> Change:
        FEATURES.append(Feature(change.__name__, share, hard, change))
        return change

    return register


def _whole(rng: Random, least: int, most: int) -> Fraction:
    return Fraction(rng.randint(least, most))


def _signed(rng: Random, most: int) -> Fraction:
    return rng.choice((-1, 1)) * _whole(rng, 1, most)


def _power(rng: Random, *exponents: int) -> Fraction:
    return Fraction(10) ** rng.choice(exponents)


def _some(rng: Random, count: int, least: int, most: int) -> list[int]:
    return rng.sample(range(count), min(count, rng.randint(least, most)))


def _random_terms(case: Case, rng: Random) -> Terms:
    return {j: _signed(rng, 6) for j in sorted(_some(rng, len(case.columns), 2, 4))}


def _row_around_planted(case: Case, rng: Random, terms: Terms, equations: float = 0.0) -> Row:
    value = activity(terms, case.planted)
    if rng.random() < equations:
        return Row(terms, value, value)
    lower, upper = value - rng.randint(0, 6), value + rng.randint(0, 6)
    return rng.choice([Row(terms, lower=lower), Row(terms, upper=upper)] * 3 + [Row(terms, lower, upper)])


def _add_binary(case: Case, rng: Random, planted: int) -> int:
    return case.add_column(Column(_signed(rng, 20), ZERO, Fraction(1), True, planted=Fraction(planted)))


def _add_set(case: Case, rng: Random, kind: int) -> bool:
    members = _some(rng, len(case.columns), kind + 1, kind + 2)
    if len(members) <= kind:
        return False
    first = rng.randrange(len(members) - kind + 1)
    for j in members[:first] + members[first + kind :]:
        case.columns[j].planted = ZERO
    case.sets.append((kind, tuple(members)))
    return True


# Columns


@feature(1)
def columns(case: Case, rng: Random) -> None:
    integer_share = rng.choice((0, 0.3, 0.5, 0.5, 0.7, 1))
    for _ in range(rng.randint(2, 5)):
        lower, upper = rng.choice((0, 0, 0, 0, -3)), rng.choice((1, 3, 4, 7, 10))
        cost = _whole(rng, -9, 9) / rng.choice((1, 1, 1, 10))
        integer, planted = rng.random() < integer_share, _whole(rng, lower, upper)
        case.add_column(Column(cost, Fraction(lower), Fraction(upper), integer, planted=planted))


@feature(0.04, hard=True)
def huge_knapsack(case: Case, rng: Random) -> None:
    """An equation that makes mipheur split the model, into parts whose costs share a factor that the whole lacks."""
    size, step, terms = _power(rng, 9, 12, 12, 12), _whole(rng, 300, 500), {}
    case.columns.clear()
    for is_huge in (True, True, False, False, False):
        cost, upper = _whole(rng, 1, 400) if is_huge else step, rng.randint(3, 4)
        j = case.add_column(Column(-cost, ZERO, Fraction(upper), True, planted=_whole(rng, 1, upper - 1)))
        terms[j] = _whole(rng, 1, 8) + size * is_huge
    case.rows.append(_row_around_planted(case, rng, terms, equations=1))


@feature(0.1, hard=True)
def wide_integers(case: Case, rng: Random) -> bool:
    integers = [column for column in case.columns if column.integer][:2]
    for column in integers:
        column.upper = _power(rng, 5, 7, 9)
        column.planted = _whole(rng, 0, rng.choice((10, int(column.upper))))
    return bool(integers)


@feature(0.3)
def semi(case: Case, rng: Random) -> None:
    """Semi-continuous columns, or semi-integer ones."""
    for j in _some(rng, len(case.columns), 1, 2):
        column, threshold = case.columns[j], _whole(rng, 2, 6)
        column.semi, column.lower, column.upper = True, threshold, threshold + column.upper
        column.planted = rng.choice((ZERO, threshold + abs(column.planted) % 2))
        if rng.random() < 0.15:
            column.lower, column.upper, column.planted = -column.upper, -threshold, -column.planted


@feature(0.3)
def sos1(case: Case, rng: Random) -> bool:
    return all(_add_set(case, rng, 1) for _ in range(rng.choice((1, 1, 2))))


@feature(0.15)
def sos2(case: Case, rng: Random) -> bool:
    return _add_set(case, rng, 2)


@feature(0.4)
def open_bounds(case: Case, rng: Random) -> None:
    for column in case.columns:
        if rng.random() < (0.3 if column.integer else 0.7):
            opens_below = column.upper < 0 or (not column.semi and rng.random() < 0.2)
            if opens_below:
                column.lower = -math.inf
            if column.upper > 0 and (not opens_below or rng.random() < 0.5):
                column.upper = math.inf
            # Mostly the cost leads away from the open side, or few of these models would have an optimum.
            if rng.random() < 0.6:
                column.cost = abs(column.cost) * (-1 if opens_below else 1)


# Rows


@feature(1)
def rows(case: Case, rng: Random) -> None:
    for _ in range(rng.choice((0, 1, 1, 2, 2, 3))):
        case.rows.append(_row_around_planted(case, rng, _random_terms(case, rng)))


@feature(0.3)
def equation(case: Case, rng: Random) -> None:
    case.rows.append(_row_around_planted(case, rng, _random_terms(case, rng), equations=1))


@feature(0.06)
def piecewise_linear(case: Case, rng: Random) -> None:
    """A cost on one column, as an SOS2 of weights that add up to 1."""
    argument = rng.randrange(len(case.columns))
    steps = sorted([0, *rng.sample([-5, -2, -1, 1, 3, 6], rng.randint(2, 3))])
    link = {argument: Fraction(-1)}
    for step in steps:
        weight = case.add_column(Column(_whole(rng, -20, 20), planted=Fraction(step == 0)))
        link[weight] = case.columns[argument].planted + step
    weights = tuple(link)[1:]
    case.rows.append(Row({j: a for j, a in link.items() if a}, ZERO, ZERO))
    case.rows.append(Row(dict.fromkeys(weights, Fraction(1)), Fraction(1), Fraction(1)))
    case.sets.append((2, weights))


@feature(0.3)
def indicators(case: Case, rng: Random) -> None:
    """One row, or two that the same binary chooses between."""
    all_terms = [_random_terms(case, rng) for _ in range(rng.randint(1, 2))]
    planted, value = rng.randint(0, 1), rng.randint(0, 1)
    switch = _add_binary(case, rng, planted)
    for terms in all_terms:
        row = _row_around_planted(case, rng, terms, equations=0.2)
        shift = 0 if value == planted else _signed(rng, 8)
        case.rows.append(Row(terms, row.lower + shift, row.upper + shift, (switch, value)))
        value = 1 - value


@feature(0.12, hard=True)
def big_m(case: Case, rng: Random) -> None:
    """A link that a binary opens, or a row that it switches off."""
    size = _power(rng, 6, 7, 9, 12)
    for _ in range(rng.randint(1, 2)):
        if rng.random() < 0.5:
            j = rng.randrange(len(case.columns))
            switch = _add_binary(case, rng, 1)
            case.rows.append(Row({j: Fraction(1), switch: -size}, upper=ZERO))
        else:
            terms = _random_terms(case, rng)
            side = activity(terms, case.planted) + rng.randint(0, 3)
            case.rows.append(
                Row(terms | {_add_binary(case, rng, rng.randint(0, 1)): size}, upper=side + size)
            )


@feature(0.1, hard=True)
def huge_entries(case: Case, rng: Random) -> bool:
    """A row in which the last digits of nearly equal coefficients decide, often an equation."""
    narrow = [j for j, c in enumerate(case.columns) if c.integer and c.upper - c.lower <= 20]
    if len(narrow) < 2:
        return False
    size = _power(rng, 7, 9, 12, 12)
    terms = {j: _whole(rng, 1, 9) for j in range(len(case.columns)) if j in narrow or rng.random() < 0.3}
    for j in rng.sample(narrow, 2):
        terms[j] += size
    case.rows.append(_row_around_planted(case, rng, terms, equations=0.6))
    return True


@feature(0.06, hard=True)
def tiny_budget(case: Case, rng: Random) -> None:
    """Only a row of tiny entries holds two wide integer columns down."""
    gains = [-_whole(rng, 1, 9) for _ in range(2)]
    wide = [case.add_column(Column(gain, ZERO, _power(rng, 3, 5, 5), True)) for gain in gains]
    size = _power(rng, -6, -7, -7, -8, -10)
    terms = {j: size * rng.randint(1, 3) for j in [rng.randrange(wide[0]), *wide]}
    case.rows.append(Row(terms, upper=activity(terms, case.planted) + size * rng.randint(5, 30)))


@feature(0.08, hard=True)
def tiny_entry(case: Case, rng: Random) -> None:
    """One tiny coefficient among ordinary ones, on a column that is wide enough for it to count."""
    terms, size = _random_terms(case, rng), _power(rng, -6, -7, -10)
    planted = rng.randint(0, 2) / size
    wide = case.add_column(
        Column(_signed(rng, 9) * size, ZERO, 3 / size, rng.random() < 0.3, planted=planted)
    )
    case.rows.append(_row_around_planted(case, rng, terms | {wide: _signed(rng, 5) * size}, equations=0.3))


@feature(0.1)
def ray(case: Case, rng: Random) -> None:
    """Two columns that gain by growing together. A set may make the first exclude a column that gains at once."""
    others = len(case.columns)
    first = Column(-_whole(rng, 2, 9) / 100)
    if rng.random() < 0.5:
        first.semi, first.lower = True, _whole(rng, 2, 6)
    j, k = case.add_column(first), case.add_column(Column(Fraction(1, 100), integer=rng.random() < 0.2))
    for row in case.rows:
        if rng.random() < 0.6:
            entry = _signed(rng, 4)
            row.terms |= {j: entry, k: -entry}
    if rng.random() < 0.7:
        rival = case.add_column(Column(-_power(rng, 1, 3, 4), upper=Fraction(1)))
        case.sets.append((1, (j, rng.choice((rival, rival, rng.randrange(others))))))


@feature(0.08)
def bulk_demand(case: Case, rng: Random) -> None:
    """A demand is cheapest to meet in grams, far above a guessed M, from an unbounded column under a condition."""
    demand, other = 100 * _whole(rng, 1, 9), rng.randrange(len(case.columns))
    grams = case.add_column(Column(Fraction(rng.randint(1, 9), 1000), planted=1000 * demand))
    kilograms = case.add_column(Column(_whole(rng, 10, 30), upper=rng.choice((math.inf, demand / 2))))
    case.rows.append(Row({grams: Fraction(1, 1000), kilograms: Fraction(1)}, lower=demand))
    match rng.choice(("semi", "indicator", "set")):
        case "semi":
            case.columns[grams].semi, case.columns[grams].lower = True, Fraction(50)
        case "indicator":
            case.rows.append(Row({grams: Fraction(1)}, upper=ZERO, indicator=(_add_binary(case, rng, 1), 0)))
        case "set":
            case.sets.append((1, (grams, rng.choice((kilograms, other)))))


@feature(0.1)
def contradiction(case: Case, rng: Random) -> None:
    """Rows that ask for more than a bound allows, or that no point meets, no whole point, or none of a set."""
    integers = [j for j, c in enumerate(case.columns) if c.integer and c.upper - c.lower <= 20]
    kind = rng.choice(("linear", "parity", "set"))
    if rng.random() < 0.35:
        stock = case.add_column(Column(ZERO, upper=_whole(rng, 1, 9)))
        case.rows.append(Row({stock: Fraction(1)}, lower=_whole(rng, 10, 20)))
    elif kind == "parity" and integers:
        odd = 2 * _whole(rng, 0, 4) + 1
        case.rows.append(Row({j: 2 * _whole(rng, 1, 3) for j in integers}, odd, odd))
    elif kind == "set" and case.sets:
        members = rng.choice(case.sets)[1]
        case.rows += [Row({j: Fraction(1)}, lower=Fraction(1, 2)) for j in (members[0], members[-1])]
    else:
        terms = _random_terms(case, rng)
        value = activity(terms, case.planted)
        case.rows += [Row(terms, upper=value), Row({j: 2 * a for j, a in terms.items()}, lower=2 * value + 1)]


@feature(0.25)
def small_units(case: Case, rng: Random) -> bool:
    """An unbounded column counts in grams, so its values are far above every limit, and above a guessed M."""
    unbounded = [j for j, c in enumerate(case.columns) if not c.integer and c.upper == math.inf]
    for j in unbounded[: rng.randint(1, 2)]:
        case.columns[j].cost /= 1000
        case.columns[j].planted *= 1000
        for row in case.rows:
            if j in row.terms:
                row.terms[j] /= 1000
    return bool(unbounded)


def _scale_a_row(case: Case, rng: Random, factor: Fraction) -> bool:
    ordinary = [row for row in case.rows if all(0.001 <= abs(a) <= 100 for a in row.terms.values())]
    if ordinary:
        row = rng.choice(ordinary)
        row.terms = {j: a * factor for j, a in row.terms.items()}
        row.lower, row.upper = row.lower * factor, row.upper * factor
    return bool(ordinary)


@feature(0.12, hard=True)
def tiny_row(case: Case, rng: Random) -> bool:
    return _scale_a_row(case, rng, _power(rng, -5, -7, -7, -10))


@feature(0.04, hard=True)
def huge_row(case: Case, rng: Random) -> bool:
    return _scale_a_row(case, rng, _power(rng, 6, 8))


@feature(0.35)
def lazy(case: Case, rng: Random) -> bool:
    plain = [row for row in case.rows if row.indicator is None]
    for row in plain:
        is_hard = any(not 1e-4 < abs(a) < 1e5 for a in row.terms.values())
        row.lazy = rng.random() < (0.8 if is_hard else 0.5)
    return any(row.lazy for row in plain)


# The objective


@feature(0.06, hard=True)
def huge_costs(case: Case, rng: Random) -> None:
    size = _power(rng, 8, 9, 11)
    for j in _some(rng, len(case.columns), 1, 4):
        column = case.columns[j]
        # Solvers take 1e20 for infinity, so the objective has to stay below that.
        if abs(column.planted) < 1e5 and not 1e5 < column.upper < math.inf:
            column.cost = column.cost * size + rng.randint(0, 9)


@feature(0.06, hard=True)
def tiny_costs(case: Case, rng: Random) -> None:
    size = _power(rng, -6, -8, -10)
    for column in case.columns:
        column.cost *= size


@feature(0.25)
def offset(case: Case, rng: Random) -> None:
    case.offset = _signed(rng, 99) * _power(rng, -1, 0, 0, 4)


@feature(0.4)
def maximise(case: Case, rng: Random) -> None:
    case.maximise = True
    for column in case.columns:
        column.cost = -column.cost


# Planning


def _choose_counted(case: Case, rng: Random) -> list[int]:
    """The integer columns that count as changes: few enough to enumerate their patterns."""
    integers = [j for j, column in enumerate(case.columns) if column.integer]
    case.wishes.counted = case.wishes.counted or sorted(rng.sample(integers, min(len(integers), 3)))
    return case.wishes.counted


@feature(0.1)
def soft_rows(case: Case, rng: Random) -> bool:
    stated = [row for row in case.rows if not row.lazy]
    for row in rng.sample(stated, min(len(stated), rng.randint(1, 2))):
        row.price = rng.choice((ZERO, Fraction(1, 2), Fraction(2), Fraction(7), Fraction(1000)))
    return bool(stated)


@feature(0.1)
def priorities(case: Case, rng: Random) -> None:
    """The model's own objective among one or two others, which often leave ties for the levels below."""
    all_terms = [(case.cost, case.offset)]
    for _ in range(rng.randint(1, 2)):
        all_terms.append(
            ({j: _signed(rng, 3) for j in _some(rng, len(case.columns), 1, 3)}, _whole(rng, 0, 9))
        )
    for terms, constant in all_terms:
        weight = Fraction(rng.choice((1, 1, 1, 2, -1)))
        abs_tol, rel_tol = rng.choice(
            [(ZERO, ZERO)] * 3 + [(Fraction(3), ZERO), (Fraction(1), Fraction(1, 4))]
        )
        case.wishes.objectives.append(Goal(terms, rng.randint(0, 3), constant, weight, abs_tol, rel_tol))


@feature(0.14)
def previous(case: Case, rng: Random) -> bool:
    """Near the planted point. A value may be out of bounds, and a column may be new."""
    if not _choose_counted(case, rng):
        return False
    new = _some(rng, len(case.columns), 0, 1)
    moves = {j: rng.choice((0, 0, 0, 1, -1, 2)) for j in range(len(case.columns)) if j not in new}
    case.wishes.previous = {j: case.columns[j].planted + move for j, move in moves.items()}
    return True


@feature(0.35)
def max_changes(case: Case, rng: Random) -> bool:
    if case.wishes.previous is not None:
        case.wishes.max_changes = rng.choice((0, 1, 1, 2))
    return case.wishes.previous is not None


@feature(0.3)
def change_cost(case: Case, rng: Random) -> bool:
    if case.wishes.previous is not None:
        case.wishes.change_cost = rng.choice((ZERO, Fraction(1, 2), Fraction(4), Fraction(15)))
    return case.wishes.previous is not None


@feature(0.3)
def fix(case: Case, rng: Random) -> bool:
    known = sorted(case.wishes.previous or ())
    case.wishes.fix = rng.sample(known, min(len(known), rng.randint(1, 2)))
    return bool(known)


@feature(0.08)
def alternatives(case: Case, rng: Random) -> bool:
    if not _choose_counted(case, rng):
        return False
    case.wishes.alternatives, case.wishes.min_distance = rng.randint(2, 3), rng.randint(1, 2)
    case.wishes.within = rng.choice((None, ZERO, Fraction(1, 10), Fraction(1, 2)))
    return True


@feature(0.05)
def resumed(case: Case, rng: Random) -> None:
    """A first run is stopped at its first solution, and leaves a checkpoint."""
    case.is_resumed = True


# Products come after the planning, since they exclude several objectives.


@feature(0.2)
def products(case: Case, rng: Random) -> bool:
    """One or two integer columns with few values, times themselves and any others."""
    narrow = [j for j, c in enumerate(case.columns) if c.integer and c.upper - c.lower <= 7]
    if case.wishes.objectives or not narrow:
        return False
    wishes = case.wishes
    if wishes.previous is not None and wishes.max_changes is None and wishes.change_cost is None:
        wishes.within = None  # which is refused
    size = min(largest_entry(case.cost), Fraction(1)) or Fraction(1)
    for i in rng.sample(narrow, min(len(narrow), rng.randint(1, 2))):
        for j in _some(rng, len(case.columns), 1, 3):
            if (j, i) not in case.products:
                case.products[i, j] = size * _signed(rng, 5)
    # SCIP's word on an unbounded factor does not count.
    case.has_hard_numbers |= any(
        case.columns[j].upper - case.columns[j].lower == math.inf for _, j in case.products
    )
    return True


# The run


def _start(case: Case, values: list[float] | list[list[float]]) -> bool:
    return case.solve_arguments.setdefault("start", values) is values


@feature(0.08)
def planted_start(case: Case, rng: Random) -> bool:
    """It is feasible, unless a contradiction or overlapping sets have moved the model away."""
    return _start(case, [float(value) for value in case.planted])


@feature(0.08)
def shifted_start(case: Case, rng: Random) -> bool:
    """Whole, and nearly always infeasible."""
    return _start(case, [float(value + rng.randint(-2, 3)) for value in case.planted])


@feature(0.08)
def partial_start(case: Case, rng: Random) -> bool:
    missing = _some(rng, len(case.columns), 1, len(case.columns) - 1)
    return _start(case, [math.nan if j in missing else float(value) for j, value in enumerate(case.planted)])


@feature(0.08)
def fractional_start(case: Case, rng: Random) -> bool:
    return _start(case, [float(value) + rng.choice((0.5, 0.25, -0.3, 1e-7)) for value in case.planted])


@feature(0.06)
def several_starts(case: Case, rng: Random) -> bool:
    """The planted point among others, which may be partial and are seldom feasible."""
    others = [[float(v + rng.choice((0, 0, 1, -1, math.nan))) for v in case.planted] for _ in range(2)]
    return _start(case, rng.sample([*others, [float(value) for value in case.planted]], 3))


@feature(0.25)
def duals(case: Case, rng: Random) -> bool:
    if any(row.lazy for row in case.rows) or len({each.priority for each in case.wishes.objectives}) > 1:
        return False
    case.solve_arguments["duals"] = True
    return True


@feature(0.25)
def zero_gap(case: Case, rng: Random) -> None:
    case.solve_arguments["gap"] = 0.0


@feature(0.5)
def scip(case: Case, rng: Random) -> None:
    case.solve_arguments["solver"] = "scip"


@feature(0.2)
def other_method(case: Case, rng: Random) -> None:
    case.solve_arguments["method"] = rng.choice(("exact", "exact", "lns", "lns", "locbra", "vnsbra"))


@feature(0.15)
def two_threads(case: Case, rng: Random) -> None:
    case.solve_arguments["threads"] = 2


@feature(0.4)
def repeatable(case: Case, rng: Random) -> bool:
    """Under a work limit the solver and the heuristics do not race, so a fault shows however busy the machine is."""
    if "threads" in case.solve_arguments:
        return False
    case.solve_arguments["work_limit"] = 2
    return True
