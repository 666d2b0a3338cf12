"""Small textbook formulations, with their rows and columns shuffled, their rows scaled, and no names."""

import collections
import itertools
import math

import numpy as np
from scipy import sparse

from mipheur import Model
from mipheur.core.transform import Row, with_rows

M = 1000


class Sheet:
    def __init__(self, seed):
        self.rng = np.random.default_rng(seed)
        self._columns, self._rows = [], []

    def column(self, cost=0, lower=0, upper=math.inf, integer=False):
        self._columns.append((cost, lower, upper, integer))
        return len(self._columns) - 1

    def binary(self, cost=0):
        return self.column(cost, 0, 1, True)

    def row(self, terms, lower=-math.inf, upper=math.inf):
        self._rows.append((terms, lower, upper))

    def one_of(self, columns):
        self.row(dict.fromkeys(columns, 1), 1, 1)

    def binaries(self, *sizes, cost=0):
        costs = np.broadcast_to(cost, sizes)
        return np.reshape([self.binary(each) for each in costs.flat], sizes)

    def sum(self, *parts, lower=-math.inf, upper=math.inf):
        """A row. Each part is some columns, or a pair of columns and their coefficients."""
        terms = collections.Counter()
        for part in parts:
            for column, value in np.broadcast(*(part if isinstance(part, tuple) else (part, 1))):
                terms[column] += value
        self.row(terms, lower, upper)

    def equal(self, value, *parts):
        self.sum(*parts, lower=value, upper=value)

    def model(self):
        rng = self.rng
        entries = [(i, j, value) for i, row in enumerate(self._rows) for j, value in row[0].items()]
        *places, values = np.transpose(entries)
        matrix = sparse.csr_array((values, tuple(np.int64(places))), (len(self._rows), len(self._columns)))
        scale = rng.choice([1, -1, 2], len(self._rows))[:, np.newaxis]
        limits = np.sort(scale * np.array([row[1:] for row in self._rows], dtype=float), axis=1)
        rows, columns = rng.permutation(len(scale)), rng.permutation(len(self._columns))
        cost, lower, upper, integer = np.array(self._columns, dtype=float)[columns].T
        return Model(
            cost,
            matrix.multiply(scale).tocsr()[rows][:, columns],
            row_lower=limits[rows, 0],
            row_upper=limits[rows, 1],
            lower=lower,
            upper=upper,
            integer=integer.astype(bool),
        )


def job_shop(seed, jobs=4, machines=3, two_binaries=False, ends=False):
    sheet = Sheet(seed)
    length = sheet.rng.integers(1, 20, (jobs, machines))
    start = np.array([[sheet.column() for _ in range(machines)] for _ in range(jobs)])
    end, rest = start, length
    if ends:
        end, rest = np.array([[sheet.column() for _ in range(machines)] for _ in range(jobs)]), 0 * length
        for task in np.ndindex(jobs, machines):
            sheet.row({end[task]: 1, start[task]: -1}, length[task], length[task])
    makespan = sheet.column(1)
    for job in range(jobs):
        route = sheet.rng.permutation(machines)
        for machine, following in zip(route, [*start[job, route[1:]], makespan], strict=True):
            sheet.row({following: 1, end[job, machine]: -1}, rest[job, machine])
    for (a, b), m in itertools.product(itertools.combinations(range(jobs), 2), range(machines)):
        first = sheet.binary()
        sheet.row({start[b, m]: 1, end[a, m]: -1, first: -M}, rest[a, m] - M)
        if two_binaries:
            sheet.one_of([first, second := sheet.binary()])
            sheet.row({start[a, m]: 1, end[b, m]: -1, second: -M}, rest[b, m] - M)
        else:
            sheet.row({start[a, m]: 1, end[b, m]: -1, first: M}, rest[b, m])
    return sheet.model()


def flexible_shop(seed, jobs=4, steps=2, machines=3):
    """Each step of a job may take either of two machines."""
    sheet = Sheet(seed)
    makespan, tasks = sheet.column(1), []
    for _ in range(jobs):
        starts = [sheet.column() for _ in range(steps)]
        for start, following in zip(starts, [*starts[1:], makespan], strict=True):
            modes = {
                m: (sheet.binary(), sheet.rng.integers(1, 20)) for m in sheet.rng.permutation(machines)[:2]
            }
            sheet.one_of(on for on, _ in modes.values())
            sheet.row({following: 1, start: -1} | {on: -length for on, length in modes.values()}, 0)
            tasks.append((start, modes))
    for (a, modes), (b, others) in itertools.combinations(tasks, 2):
        first = sheet.binary()
        for m in modes.keys() & others.keys():
            both = {modes[m][0]: -M, others[m][0]: -M}
            sheet.row({b: 1, a: -1, first: -M} | both, modes[m][1] - 3 * M)
            sheet.row({a: 1, b: -1, first: M} | both, others[m][1] - 2 * M)
    return sheet.model()


def parallel_machines(seed, jobs=5, machines=2):
    """Weighted tardiness, with one order binary for a pair on all machines."""
    sheet = Sheet(seed)
    length, due = sheet.rng.integers(3, 20, (jobs, machines)), sheet.rng.integers(5, 20, jobs)
    start = [sheet.column(lower=sheet.rng.integers(5)) for _ in range(jobs)]
    on = [[sheet.binary(sheet.rng.integers(3)) for _ in range(machines)] for _ in range(jobs)]
    for job in range(jobs):
        sheet.one_of(on[job])
        late = sheet.column(sheet.rng.integers(1, 5))
        sheet.row({late: 1, start[job]: -1} | dict(zip(on[job], -length[job], strict=True)), -due[job])
    for a, b in itertools.combinations(range(jobs), 2):
        first = sheet.binary()
        for m in range(machines):
            both = {on[a][m]: -M, on[b][m]: -M}
            sheet.row({start[b]: 1, start[a]: -1, first: -M} | both, length[a, m] - 3 * M)
            sheet.row({start[a]: 1, start[b]: -1, first: M} | both, length[b, m] - 2 * M)
    return sheet.model()


def strip_packing(seed, items=5, width=12, turns=False):
    sheet = Sheet(seed)
    sizes = sheet.rng.integers(2, 9, (items, 2))
    places = [(sheet.column(), sheet.column()) for _ in range(items)]
    turned = [sheet.binary() if turns else None for _ in range(items)]
    height = sheet.column(1)

    def far_side(item, axis):
        """Its terms with a minus sign, and its constant."""
        turn = {turned[item]: sizes[item, axis] - sizes[item, 1 - axis]} if turns else {}
        return {places[item][axis]: -1} | turn, sizes[item, axis]

    for item in range(items):
        (across, wide), (along, high) = far_side(item, 0), far_side(item, 1)
        sheet.row(across, wide - width)
        sheet.row(along | {height: 1}, high)
    for pair in itertools.combinations(range(items), 2):
        ways = []
        for (a, b), axis in itertools.product((pair, pair[::-1]), (0, 1)):
            ways.append(sheet.binary())
            terms, size = far_side(a, axis)
            sheet.row(terms | {places[b][axis]: 1, ways[-1]: -M}, size - M)
        sheet.row(dict.fromkeys(ways, 1), 1)
    return sheet.model()


def routing(seed, stops=6, fleet=(0, 3), capacity=12, windows=False, balance=False, lifted=False):
    """With ``windows``, arcs that cannot be in time are left out."""
    sheet = Sheet(seed)
    rng, customers = sheet.rng, range(1, stops + 1)
    distance, demand = rng.integers(1, 15, (stops + 1, stops + 1)), rng.integers(1, 6, stops + 1)
    opens = rng.integers(0, 30, stops + 1)
    closes = opens + 16 if windows else opens + M
    pairs = itertools.permutations(range(stops + 1), 2)
    arcs = {
        (a, b): sheet.binary(distance[a, b])
        for a, b in pairs
        if not a * b or opens[a] + distance[a, b] <= closes[b]
    }
    load = {stop: sheet.column(lower=demand[stop], upper=capacity) for stop in customers}
    time = {stop: sheet.column(lower=opens[stop], upper=closes[stop]) for stop in customers if windows}
    for stop in range(stops + 1):
        out, into = ([column for arc, column in arcs.items() if arc[end] == stop] for end in (0, 1))
        sheet.row(dict.fromkeys(out, 1), *((1, 1) if stop else fleet))
        if balance and stop:
            sheet.row(dict.fromkeys(out, 1) | dict.fromkeys(into, -1), 0, 0)
        else:
            sheet.row(dict.fromkeys(into, 1), *((1, 1) if stop else fleet))
    for (a, b), column in arcs.items():
        if a and b:
            back = {arcs[b, a]: demand[a] + demand[b] - capacity} if lifted else {}
            sheet.row({load[b]: 1, load[a]: -1, column: -capacity} | back, demand[b] - capacity)
        if windows and a and b:
            sheet.row({time[b]: 1, time[a]: -1, column: -M}, distance[a, b] - M)
        elif windows and b:
            sheet.row({time[b]: 1, column: -distance[a, b]}, 0)
        elif windows:
            sheet.row({time[a]: 1, column: M}, upper=48 - distance[a, b] + M)
    return sheet.model()


def damaged(model, rng):
    """Rows dropped, entries changed, columns fixed or freed."""
    matrix, lower, upper, cost = (
        model.matrix.toarray(),
        model.lower.copy(),
        model.upper.copy(),
        model.cost.copy(),
    )
    for _ in range(rng.integers(3)):
        matrix[rng.integers(model.num_rows), rng.integers(model.num_columns)] = rng.choice(
            [1, -1, 1000, -1000]
        )
    for column in rng.integers(model.num_columns, size=rng.integers(4)):
        lower[column], upper[column] = ((0, 0), (1, 1), (-np.inf, np.inf), (0, 1))[rng.integers(4)]
        cost[column] *= rng.choice([1, -1])
    rows = rng.random(model.num_rows) > rng.choice([0, 0.03, 0.3])
    limits = {"row_lower": model.row_lower[rows], "row_upper": model.row_upper[rows]}
    return Model(cost, matrix[rows], lower=lower, upper=upper, integer=model.integer, **limits)


def with_rule(model, x, seed=0):
    """A budget on half of the binaries, which the point ``x`` breaks by a little."""
    rng = np.random.default_rng(seed)
    weights = rng.integers(1, 5, model.num_columns) * model.binary * (rng.random(model.num_columns) < 0.5)
    return with_rows(model, [Row(weights.astype(float), upper=weights @ x.round() - 1)])
