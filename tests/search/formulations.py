"""Textbook formulations that need the search on decisions. Like those of ``textbook``, they are shuffled."""

from functools import partial
from itertools import combinations, pairwise, permutations, product

import numpy as np

from tests.search.textbook import M, Sheet, routing


def _distances(rng, count):
    points = rng.uniform(0, 30, (count, 2))
    return np.ceil(np.linalg.norm(points[:, None] - points, axis=2))


def _arcs(sheet, cost):
    return {arc: sheet.binary(cost[arc]) for arc in permutations(range(len(cost)), 2)}


def _into(arcs, stop):
    return [column for arc, column in arcs.items() if arc[1] == stop]


def _out_of(arcs, stop):
    return [column for arc, column in arcs.items() if arc[0] == stop]


def _rise(sheet, arcs, times, lag, big=M):
    for (a, b), column in arcs.items():
        if a and b:
            sheet.row({times[b]: 1, times[a]: -1, column: -big}, lag[a, b] - big)


def mixed_fleet(seed, stops=5, vehicles=2):
    """Arcs for each vehicle, which has its own depot and a fixed cost."""
    sheet = Sheet(seed)
    distance, demand = _distances(sheet.rng, stops + vehicles), sheet.rng.integers(1, 6, stops + 1)
    layers = []
    for k in range(vehicles):
        places, room = [stops + k, *range(stops)], demand.sum() // vehicles + 5 + 2 * k
        layers.append(arcs := _arcs(sheet, distance[np.ix_(places, places)]))
        sheet.equal(0, _out_of(arcs, 0), (sheet.binary(10 + k), -1))
        for stop in range(stops + 1):
            sheet.equal(0, _into(arcs, stop), (_out_of(arcs, stop), -1))
        loads = {stop: sheet.column(lower=demand[stop], upper=room) for stop in range(1, stops + 1)}
        _rise(sheet, arcs, loads, np.broadcast_to(demand, (stops + 1, stops + 1)), room)
    for stop in range(1, stops + 1):
        sheet.equal(1, *(_into(arcs, stop) for arcs in layers))
    return sheet.model()


def flow_routing(seed, stops=6, room=10):
    """Gavish and Graves: each stop takes its demand from a flow."""
    sheet = Sheet(seed)
    arcs, demand = _arcs(sheet, _distances(sheet.rng, stops + 1)), sheet.rng.integers(1, 6, stops + 1)
    flows = {arc: sheet.column() for arc in arcs}
    for stop in range(1, stops + 1):
        sheet.one_of(_into(arcs, stop))
        sheet.one_of(_out_of(arcs, stop))
        sheet.equal(demand[stop], _into(flows, stop), (_out_of(flows, stop), -1))
    for arc in arcs:
        sheet.row({flows[arc]: 1, arcs[arc]: -room}, upper=0)
    return sheet.model()


def paired_stops(seed, pairs=2, vehicles=2):
    """Stop i is picked up, and delivered at stop ``pairs + i`` by the same vehicle."""
    sheet, stops = Sheet(seed), range(1, 2 * pairs + 1)
    distance, layers = _distances(sheet.rng, 2 * pairs + 1), []
    for _ in range(vehicles):
        layers.append(arcs := _arcs(sheet, distance))
        times = {stop: sheet.column(upper=150) for stop in stops}
        _rise(sheet, arcs, times, distance)
        sheet.sum(_out_of(arcs, 0), upper=1)
        for stop in stops:
            sheet.equal(0, _into(arcs, stop), (_out_of(arcs, stop), -1))
        for stop in stops[:pairs]:
            sheet.equal(0, _out_of(arcs, stop), (_out_of(arcs, stop + pairs), -1))
            sheet.row({times[stop + pairs]: 1, times[stop]: -1}, distance[stop, stop + pairs])
    for stop in stops[:pairs]:
        sheet.equal(1, *(_out_of(arcs, stop) for arcs in layers))
    return sheet.model()


def orienteering(seed, stops=6, length=60, skips=False):
    """Stops are optional. A binary earns the prize for a visit, or loses it for a stop that the tour ``skips``."""
    sheet = Sheet(seed)
    distance = _distances(sheet.rng, stops + 1)
    arcs = _arcs(sheet, 0 * distance)
    for stop in range(1, stops + 1):
        sign = 1 if skips else -1
        flag = sheet.binary(sign * sheet.rng.integers(1, 10))
        sheet.equal(int(skips), _into(arcs, stop), (flag, sign))
        sheet.equal(int(skips), _out_of(arcs, stop), (flag, sign))
    sheet.one_of(_into(arcs, 0))
    sheet.one_of(_out_of(arcs, 0))
    sheet.row({column: distance[arc] for arc, column in arcs.items()}, upper=length)
    positions = {stop: sheet.column(lower=1, upper=stops) for stop in range(1, stops + 1)}
    _rise(sheet, arcs, positions, 1 + 0 * distance, stops)
    return sheet.model()


def flow_shop(seed, jobs=5, machines=3):
    """Wilson: each job takes a position."""
    sheet = Sheet(seed)
    length, x = sheet.rng.integers(1, 20, (machines, jobs)), sheet.binaries(jobs, jobs)
    done = {at: sheet.column(at == (machines - 1, jobs - 1)) for at in np.ndindex(machines, jobs)}
    for line in (*x, *x.T):
        sheet.one_of(line)
    for machine, position in done:
        earlier = [(done[at], -1) for at in ((machine - 1, position), (machine, position - 1)) if at in done]
        for part in earlier or [[]]:
            sheet.sum(done[machine, position], part, (x[:, position], -length[machine]), lower=0)
    return sheet.model()


def layout(seed, size=4):
    """Quadratic assignment, with a column for each product."""
    sheet = Sheet(seed)
    distance, x = _distances(sheet.rng, size), sheet.binaries(size, size)
    for line in (*x, *x.T):
        sheet.one_of(line)
    for a, b in combinations(range(size), 2):
        flow = sheet.rng.integers(1, 5)
        for p, q in permutations(range(size), 2):
            sheet.sum(sheet.column(flow * distance[p, q]), ([x[a, p], x[b, q]], -1), lower=-1)
    return sheet.model()


def bisection(seed, count=10, density=0.5):
    """Half of the nodes go to each side. A cut edge costs, and one within the first side pays."""
    sheet = Sheet(seed)
    x = sheet.binaries(count)
    sheet.equal(count // 2, x)
    for a, b in combinations(x, 2):
        if sheet.rng.random() < density:
            cut, within = sheet.column(sheet.rng.integers(1, 9)), sheet.binary(-sheet.rng.integers(1, 9))
            for one, other in ((a, b), (b, a)):
                sheet.row({cut: 1, one: -1, other: 1}, 0)
                sheet.row({within: 1, one: -1}, upper=0)
    return sheet.model()


def roster(seed, nurses=4, days=7, shifts=3):
    """The cover is soft. No nurse works a single day, four in a row, or early after late."""
    sheet = Sheet(seed)
    x = sheet.binaries(nurses, days, shifts, cost=sheet.rng.integers(0, 4, (nurses, days, shifts)))
    for day, shift in product(range(days), range(shifts)):
        wanted = sheet.rng.integers(1, 2 + nurses // shifts * 2 // 3)
        sheet.equal(wanted, x[:, day, shift], sheet.column(20), (sheet.column(1), -1))
    for line in x:
        sheet.sum(line, upper=days * 2 // 3)
        for day in range(days):
            sheet.sum(line[day], upper=1)
        for today, tomorrow in pairwise(line):
            sheet.sum(today[-1], tomorrow[:-1], upper=1)
        for day in range(1, days - 1):
            sheet.sum(line[day], (line[[day - 1, day + 1]], -1), upper=0)
        for day in range(days - 3):
            sheet.sum(line[day : day + 4], upper=3)
    return sheet.model()


def project(seed, tasks=6, horizon=24, resources=1):
    """Pritsker: a binary for each start, and a row for each resource and period."""
    sheet = Sheet(seed)
    length, use = sheet.rng.integers(2, 5, tasks), sheet.rng.integers(1, 4, (resources, tasks))
    x, end = [np.array(sheet.binaries(horizon - each + 1)) for each in length], sheet.column(1)
    for task, starts in enumerate(x):
        sheet.one_of(starts)
        sheet.sum(end, (starts, -np.arange(len(starts))), lower=length[task])
        if task % 3:
            other = sheet.rng.integers(task)
            moments = (starts, np.arange(len(starts))), (x[other], -np.arange(len(x[other])))
            sheet.sum(*moments, lower=length[other])
    for own, period in product(use, range(horizon)):
        running = ((x[k][max(period - length[k] + 1, 0) : period + 1], own[k]) for k in range(tasks))
        sheet.sum(*running, upper=4)
    return sheet.model()


def exams(seed, count=7, periods=4, density=0.4):
    """Exams with common students may not share a period, and pay for adjacent ones."""
    sheet = Sheet(seed)
    x = sheet.binaries(count, periods)
    for line in x:
        sheet.one_of(line)
    for a, b in combinations(range(count), 2):
        if sheet.rng.random() < density and (a - b) % periods:
            near = sheet.column(sheet.rng.integers(1, 9))
            for p in range(periods):
                sheet.sum(x[[a, b], p], upper=1)
                sheet.sum(x[a, p], x[b, [q for q in (p - 1, p + 1) if 0 <= q < periods]], (near, -1), upper=1)
    return sheet.model()


def school(seed, classes=2, days=2, hours=3):
    """Each class meets each teacher a few times in a full week, and pays for meeting one twice on a day."""
    sheet, teachers = Sheet(seed), classes + 1
    x = sheet.binaries(classes, teachers, days, hours, cost=sheet.rng.integers(0, 3, (teachers, days, hours)))
    lessons = np.zeros((classes, teachers), int)
    for _ in range(days * hours):
        lessons[
            np.arange(classes), (np.arange(classes) + sheet.rng.integers(min(teachers, 8))) % teachers
        ] += 1
    for pair in np.ndindex(classes, teachers):
        sheet.equal(lessons[pair], x[pair])
        for day in range(days):
            sheet.sum(x[pair][day], (sheet.column(5, integer=True), -1), upper=1)
    for day, hour in np.ndindex(days, hours):
        for line in (*x[..., day, hour], *x[..., day, hour].T):
            sheet.sum(line, upper=1)
    return sheet.model()


def tournament(seed, teams=4):
    """A round robin, with a cost for each match and a penalty for two home matches in a row."""
    sheet, rounds = Sheet(seed), range(teams - 1)
    x = {
        pair: sheet.binaries(teams - 1, cost=sheet.rng.integers(1, 20, teams - 1))
        for pair in permutations(range(teams), 2)
    }
    for a, b in combinations(range(teams), 2):
        sheet.equal(1, x[a, b], x[b, a])
    for team in range(teams):
        home, away = np.array(_out_of(x, team)), np.array(_into(x, team))
        for each in rounds:
            sheet.equal(1, home[:, each], away[:, each])
        for each in rounds[1:]:
            sheet.sum(home[:, each - 1 : each + 1], (sheet.binary(5), -1), upper=1)
    return sheet.model()


def sites(seed, customers=7, count=4):
    """Each customer takes one site, which must then be open."""
    sheet = Sheet(seed)
    x = sheet.binaries(customers, count, cost=_distances(sheet.rng, customers + count)[count:, :count])
    demand = sheet.rng.integers(1, 6, customers)
    for line in x:
        sheet.one_of(line)
    for line in x.T:
        sheet.sum((line, demand), (sheet.binary(15), -(3 * demand.sum() // count)), upper=0)
    return sheet.model()


FORMULATIONS = {
    "tour": partial(routing, fleet=(1, 1), capacity=40),
    "capacities": routing,
    "an exact fleet": partial(routing, fleet=(4, 4)),
    "flow balance": partial(routing, balance=True),
    "lifted": partial(routing, lifted=True),
    "time windows": partial(routing, fleet=(0, 5), windows=True),
    "skipped stops": partial(orienteering, skips=True),
} | {
    each.__name__: each
    for each in (
        *(mixed_fleet, flow_routing, paired_stops, orienteering),
        *(flow_shop, layout, bisection, roster, project, exams, school, tournament, sites),
    )
}
