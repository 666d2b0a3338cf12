"""Small models with big Ms and with data from 1e-7 to 1e12, whose optima come from enumeration in whole numbers."""

import itertools
import math
from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np

from mipheur import Bmcp, Gap, Model
from mipheur.core.arrays import Floats


class Case(NamedTuple):
    """``worth`` is the true value of the plan in a point's rounded integer columns, or None if that is no plan."""

    problem: Model | Gap | Bmcp
    optimum: float | None
    worth: Callable[[Floats], float | None]


class _Rows:
    def __init__(self, columns: int) -> None:
        self._columns = columns
        self._rows: list[tuple[Floats, float, float]] = []

    def add(self, terms: dict[int, float], lower: float = -math.inf, upper: float = math.inf) -> None:
        row = np.zeros(self._columns)
        row[list(terms)] = list(terms.values())
        self._rows.append((row, lower, upper))

    def model(self, cost: Any, **columns: Any) -> Model:
        matrix, lower, upper = zip(*self._rows, strict=True)
        return Model(cost, np.array(matrix), row_lower=lower, row_upper=upper, **columns)


def _unit_and_big_m(rng: np.random.Generator) -> tuple[float, float]:
    """The data are whole multiples of the unit. Beside M they must still have some digits of their own."""
    exponent = int(rng.choice([-7, -6, -4, 0, 0, 0, 0, 3, 6, 8]))
    return 10.0**exponent, 10.0 ** int(
        rng.integers(exponent + 4, 1 + (12 if exponent >= 0 else exponent + 9))
    )


def _least(values: Iterable[float | None]) -> float | None:
    return min((value for value in values if value is not None), default=None)


def tour(rng: np.random.Generator) -> Case:
    """Arrival times rule out subtours. Deadlines, where there are any, may rule out every tour."""
    stops, (unit, big_m) = int(rng.integers(5, 8)), _unit_and_big_m(rng)
    places = rng.integers(0, 15, (stops, 2))
    length = np.abs(places[:, np.newaxis] - places).sum(axis=2) + 1
    deadline = rng.integers(15, 70, stops) if rng.random() < 0.4 else np.full(stops, math.inf)
    arcs = list(itertools.permutations(range(stops), 2))
    time, rows = len(arcs), _Rows(len(arcs) + stops)
    for stop, end in itertools.product(range(stops), (0, 1)):
        rows.add({k: 1 for k, arc in enumerate(arcs) if arc[end] == stop}, 1, 1)
    for k, (i, j) in enumerate(arcs):
        if j:
            rows.add({time + j: 1, time + i: -1, k: -big_m}, lower=length[i, j] * unit - big_m)
    latest = np.minimum(deadline * unit, rng.choice([math.inf, big_m / 2]))
    model = rows.model(
        [length[arc] * unit for arc in arcs] + [0] * stops,
        upper=np.append(np.ones(time), latest),
        integer=np.arange(time + stops) < time,
    )

    def value(order: Sequence[int]) -> float | None:
        arrivals = np.cumsum(length[order, np.roll(order, -1)])
        return float(arrivals[-1] * unit) if (arrivals[:-1] <= deadline[list(order[1:])]).all() else None

    def worth(x: Floats) -> float | None:
        used = [arc for k, arc in enumerate(arcs) if round(x[k]) == 1]
        following, order = dict(used), [0]
        for _ in range(stops):
            order.append(following.get(order[-1], -1))
        is_tour = len(used) == stops and order.pop() == 0 and sorted(order) == list(range(stops))
        return value(order) if is_tour else None

    return Case(model, _least(value((0, *rest)) for rest in itertools.permutations(range(1, stops))), worth)


def machine_order(rng: np.random.Generator) -> Case:
    """Jobs with release times on one machine, for the least weighted sum of their starts."""
    jobs, (unit, big_m) = int(rng.integers(3, 6)), _unit_and_big_m(rng)
    duration, weight, release = rng.integers(1, 10, (3, jobs))
    release *= rng.random() < 0.5
    pairs = list(itertools.combinations(range(jobs), 2))
    rows = _Rows(jobs + len(pairs))
    for k, (i, j) in enumerate(pairs, jobs):
        rows.add({j: 1, i: -1, k: -big_m}, lower=duration[i] * unit - big_m)
        rows.add({i: 1, j: -1, k: big_m}, lower=duration[j] * unit)
    model = rows.model(
        np.append(weight, np.zeros(len(pairs))),
        lower=np.append(release * unit, np.zeros(len(pairs))),
        upper=[rng.choice([math.inf, big_m / 2])] * jobs + [1] * len(pairs),
        integer=[unit >= 1 and rng.random() < 0.3] * jobs + [True] * len(pairs),
    )

    def value(order: Iterable[int]) -> float:
        now = total = 0
        for job in order:
            now = max(now, release[job])
            total, now = total + weight[job] * now, now + duration[job]
        return total * unit

    def worth(x: Floats) -> float | None:
        later = [j if round(x[k]) == 1 else i for k, (i, j) in enumerate(pairs, jobs)]
        place = np.bincount(later, minlength=jobs)
        return value(np.argsort(place)) if len(set(place)) == jobs else None

    return Case(model, _least(map(value, itertools.permutations(range(jobs)))), worth)


def sites(rng: np.random.Generator) -> Case:
    """Customers are served from sites that have a fixed charge."""
    count, customers, (unit, big_m) = int(rng.integers(3, 7)), int(rng.integers(3, 8)), _unit_and_big_m(rng)
    charge, demand = rng.integers(50, 800, count), rng.integers(1, 60, customers)
    price, money = rng.integers(0, 20, (count, customers)), unit if rng.random() < 0.5 else 1.0
    flows = count + np.arange(price.size).reshape(price.shape)
    rows, exactly, together = _Rows(count + price.size), rng.random() < 0.5, rng.random() < 0.5
    for served, amount in zip(flows.T, demand * unit, strict=True):
        rows.add(dict.fromkeys(served, 1), amount, amount if exactly else math.inf)
    for site in range(count):
        for linked in [flows[site]] if together else flows[site, :, np.newaxis]:
            rows.add(dict.fromkeys(linked, 1.0) | {site: -big_m}, upper=0)
    is_site = np.arange(count + price.size) < count
    model = rows.model(
        np.append(charge * money, price * money / unit), upper=np.where(is_site, 1, math.inf), integer=is_site
    )

    def worth(x: Any) -> float | None:
        opened = np.round(x[:count]) == 1
        return float(charge @ opened + price[opened].min(axis=0) @ demand) * money if opened.any() else None

    return Case(model, _least(map(worth, itertools.product((0, 1), repeat=count))), worth)


def lots(rng: np.random.Generator) -> Case:
    """Orders have a fixed charge, and stock has a price."""
    periods, (unit, big_m) = int(rng.integers(4, 9)), _unit_and_big_m(rng)
    demand, charge, holding = rng.integers(1, 9, periods), int(rng.integers(5, 60)), int(rng.integers(1, 5))
    rows = _Rows(3 * periods)
    for t in range(periods):
        order, stock = periods + t, 2 * periods + t
        rows.add({order: 1, stock: -1} | ({stock - 1: 1} if t else {}), demand[t] * unit, demand[t] * unit)
        rows.add({order: 1, t: -big_m}, upper=0)
    model = rows.model(
        np.repeat([charge * unit, 0, holding], periods),
        upper=np.repeat([1, math.inf, math.inf], periods),
        integer=np.repeat([True, False, False], periods),
    )

    def worth(x: Any) -> float | None:
        orders, times = np.round(x[:periods]) == 1, np.arange(periods)
        held = times - np.maximum.accumulate(times * orders)
        return float(charge * orders.sum() + holding * held @ demand) * unit if orders[0] else None

    return Case(model, _least(map(worth, itertools.product((0, 1), repeat=periods))), worth)


def _money(rng: np.random.Generator, shape: Any) -> tuple[Any, int, float]:
    """Whole amounts that are nearly multiples of a step, the step, and the unit in which the model has them."""
    exponent = int(rng.integers(-7, 11))
    step = 10 ** max(exponent, 0)
    amounts = rng.integers(1, 20, shape) * step + rng.integers(0, 3, shape) * (step > 10)
    return amounts, step, 10.0 ** min(exponent, 0)


def _gains(rng: np.random.Generator, shape: Any) -> Floats:
    return (rng.integers(1, 50, shape) + rng.integers(0, 1000, shape) / 1e6) * 10.0 ** rng.integers(-7, 11)


def _choices(count: int) -> Any:
    return np.array(list(itertools.product((0, 1), repeat=count)))


def budgets(rng: np.random.Generator) -> Case:
    """Projects under budgets that many choices miss or meet by a hair."""
    projects = int(rng.integers(5, 13))
    (cost, step, unit), gain = _money(rng, (rng.integers(1, 4), projects)), _gains(rng, projects)
    budget = cost.sum(axis=1) // (2 * step) * step + rng.integers(0, 4) * (step > 10)
    model = Model(gain, cost * unit, row_upper=budget * unit, upper=1, integer=True, sense="max")

    def worth(x: Floats) -> float | None:
        chosen = np.round(x).astype(np.int64)
        return float(gain @ chosen) if (cost @ chosen <= budget).all() else None

    choices = _choices(projects)
    return Case(model, float((choices @ gain)[(choices @ cost.T <= budget).all(axis=1)].max()), worth)


def assignment(rng: np.random.Generator) -> Case:
    agents, tasks = 3, int(rng.integers(5, 9))
    (need, step, unit), cost = _money(rng, (agents, tasks)), _gains(rng, (agents, tasks))
    capacity = need.sum(axis=1) // (4 * step) * step + step
    choices = np.array(list(itertools.product(range(agents), repeat=tasks)))
    given = choices[:, np.newaxis] == np.arange(agents)[:, np.newaxis]
    values = (given * cost).sum(axis=(1, 2))[((given * need).sum(axis=2) <= capacity).all(axis=1)]

    def worth(x: Floats) -> float | None:
        pairs = np.round(x).astype(np.int64).reshape(agents, tasks)
        fits = (pairs.sum(axis=0) == 1).all() and ((pairs * need).sum(axis=1) <= capacity).all()
        return float((pairs * cost).sum()) if fits else None

    return Case(Gap(cost, need * unit, capacity * unit), _least(values), worth)


def coverage(rng: np.random.Generator) -> Case:
    items, elements = int(rng.integers(6, 13)), 25
    (cost, step, unit), weight = _money(rng, items), _gains(rng, elements)
    covers, budget = rng.random((items, elements)) < 0.15, cost.sum() // (3 * step) * step

    def worth(x: Floats) -> float | None:
        chosen = np.round(x[:items]).astype(np.int64)
        return float(weight @ (chosen @ covers > 0)) if cost @ chosen <= budget else None

    choices = _choices(items)
    optimum = ((choices @ covers > 0) @ weight)[choices @ cost <= budget].max()
    return Case(Bmcp(covers, budget=budget * unit, costs=cost * unit, weights=weight), float(optimum), worth)


def mixture(rng: np.random.Generator) -> Case:
    """Counts whose bounds stand for "no limit", and that must meet two totals exactly."""
    content = rng.integers(1, 10, (2, 3)) * 10 ** rng.integers(0, 4, (2, 3))
    totals = content @ rng.integers(0, 10, 3) + (rng.random() < 0.2)
    cost = rng.integers(1, 10, 3) * 10 ** rng.integers(0, 3, 3)
    model = Model(
        cost, content, row_lower=totals, row_upper=totals, upper=10.0 ** rng.integers(7, 13), integer=True
    )

    def worth(x: Any) -> float | None:
        counts = np.round(x).astype(np.int64)
        return float(cost @ counts) if (counts >= 0).all() and (content @ counts == totals).all() else None

    # The count with the least room is tried in full, and the next along with it; the third follows.
    room = (totals[:, np.newaxis] // content).min(axis=0)
    first, second, third = np.argsort(room)
    values: list[float | None] = []
    for count in range(room[first] + 1):
        counts = np.zeros((room[second] + 1, 3), np.int64)
        counts[:, first], counts[:, second] = count, np.arange(len(counts))
        counts[:, third] = (totals[0] - counts @ content[0]) // content[0, third]
        values += map(worth, counts[(counts @ content.T == totals).all(axis=1)])
    return Case(model, _least(values), worth)


FAMILIES = (tour, machine_order, sites, lots, budgets, assignment, coverage, mixture)


def case(seed: int) -> Case:
    return FAMILIES[seed % len(FAMILIES)](np.random.default_rng(seed))
