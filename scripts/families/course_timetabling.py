"""Curriculum-based course timetabling, as in the competition of 2007, in a model like that of Burke and others (2010).

Lectures of one curriculum or teacher must not clash. Penalties are for students without a seat, courses spread over too
few days, lectures with no neighbour in their curriculum, and each further room that a course uses.
"""

from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from mipheur import ModelBuilder
from scripts.families.annealing import Progress, accepts, cooling, copy, kernel, pick
from scripts.families.modelling import Array, Reference, masked, one_hot, reference

MISSING_DAY, ISOLATED = 5, 2
_CLASH = 30  # in the search only


class Faculty(NamedTuple):
    slots: int  # periods in a day
    lectures: Array
    least_days: Array
    available: Array  # by course and period
    unseated: Array  # by course and room
    teacher: Array
    curricula: Array  # by course, padded with -1


def generate(
    rng: Generator, progress: Progress, courses: int = 70, rooms: int = 12, days: int = 5, slots: int = 5
) -> Reference:
    data, member = _draw(rng, courses, rooms, days, slots)
    periods = np.arange(days * slots)
    in_day = one_hot(periods // slots, days)
    adjacent = (abs(periods[:, None] - periods) == 1) * (in_day @ in_day.T)

    mip = ModelBuilder()
    x = masked(mip, "x", np.repeat(data.available[..., None], rooms, 2))
    meets, uses = mip.binaries("meets", courses, days), mip.binaries("uses", courses, rooms)
    isolated = mip.binaries("isolated", len(member), len(periods))
    missing, extra = mip.variables("missing_days", courses), mip.variables("extra_rooms", courses)
    taught = x.sum(2)
    busy = member @ taught
    mip.minimize(
        (x.sum(1) * data.unseated).sum()
        + MISSING_DAY * missing.sum()
        + ISOLATED * isolated.sum()
        + extra.sum()
    )
    mip.require("lectures", taught.sum(1) == data.lectures)
    mip.require("room", x.sum(0) <= 1)
    mip.require("teacher", one_hot(data.teacher, courses).T @ taught <= 1)
    mip.require("curriculum", busy <= 1)
    mip.require("day", meets <= taught @ in_day)
    mip.require("spread", meets.sum(1) + missing >= data.least_days)
    mip.require("compact", busy - busy @ adjacent <= isolated)
    mip.require("room_used", x.sum(1) <= data.lectures[:, None] * uses)
    mip.require("stable", uses.sum(1) - extra <= 1)

    course = np.repeat(np.arange(courses), data.lectures)
    cells = rng.permutation(len(periods) * rooms)[: len(course)]
    best, cost = cells.copy(), np.inf
    for temperature in cooling(progress, 7, 0.3):
        cost = _sweep(data, course, cells, best, cost, temperature, rng)
    held = np.zeros(x.shape)
    held[course, best // rooms, best % rooms] = 1
    met, used, attended = held.sum(2) @ in_day > 0, held.any(1), member @ held.sum(2)
    values = [
        (x, held),
        (meets, met),
        (uses, used),
        (isolated, attended > attended @ adjacent),
        (missing, np.maximum(0, data.least_days - met.sum(1))),
        (extra, used.sum(1) - 1),
    ]
    return reference(mip, values, cost, "annealing on lectures")


def _draw(rng: Generator, courses: int, rooms: int, days: int, slots: int) -> tuple[Faculty, Array]:
    """The data, and which courses each curriculum has. Those have close numbers, as if of one department."""
    member = np.zeros((3 * courses // 2, courses), np.int64)
    for row in member:
        nearby = rng.choice(min(12, courses), rng.integers(2, 5), replace=False)
        row[(rng.integers(courses) + nearby) % courses] = 1
    curricula = np.full((courses, member.sum(0).max() + 1), -1)
    for row, column in zip(curricula, member.T, strict=True):
        row[: column.sum()] = np.flatnonzero(column)
    lectures, students = rng.integers(2, days + 1, courses), rng.integers(20, 200, courses)
    seats = np.quantile(np.repeat(students, lectures), np.arange(1, rooms + 1) / rooms).astype(np.int64)
    least_days = lectures - (rng.random(courses) < 0.3)
    available = rng.random((courses, days * slots)) < 0.75
    unseated, teacher = np.maximum(0, students[:, None] - seats), rng.integers(0, courses, courses)
    return Faculty(slots, lectures, least_days, available, unseated, teacher, curricula), member


@kernel
def _sweep(
    data: Faculty, course: Array, cells: Array, best: Array, least: float, temperature: float, rng: Generator
) -> float:
    """Moves lectures to other cells, which are a period and a room, and swaps them with the lectures there.

    Returns the least cost so far of a timetable without clashes, which is kept in ``best``.
    """
    slots, _, least_days, available, unseated, teacher, curricula = data
    (courses, periods), rooms = available.shape, unseated.shape[1]
    days = periods // slots
    teaching = np.zeros((courses, periods), np.int64)
    busy = np.zeros((curricula.max() + 1, days, slots + 4), np.int64)  # two free slots at each end of a day
    on_day, in_room = np.zeros((courses, days), np.int64), np.zeros((courses, rooms), np.int64)
    days_short, occupant = least_days.copy(), np.full(periods * rooms, -1)
    totals = np.array([MISSING_DAY * least_days.sum() - courses, 0])  # the cost and the clashes

    def count(lecture: int, cell: int, sign: int) -> None:
        """Adds a lecture to the tables and the totals, or with a sign of -1 takes it out."""
        c, period, room, own = course[lecture], cell // rooms, cell % rooms, int(sign < 0)
        day, slot = period // slots, period % slots + 2
        cost = unseated[c, room] + int(in_room[c, room] == own)
        clashes = int(not available[c, period]) + int(teaching[teacher[c], period] > own)
        if on_day[c, day] == own:
            cost -= MISSING_DAY * int(days_short[c] + own > 0)
            days_short[c] -= sign
        for at in range(curricula.shape[1]):
            q = curricula[c, at]
            if q < 0:
                break
            if busy[q, day, slot] > own:
                clashes += 1
            else:
                before, after = busy[q, day, slot - 1] > 0, busy[q, day, slot + 1] > 0
                joined = int(before & (busy[q, day, slot - 2] == 0))
                joined += int(after & (busy[q, day, slot + 2] == 0))
                cost += ISOLATED * (int(not (before | after)) - joined)
            busy[q, day, slot] += sign
        teaching[teacher[c], period] += sign
        on_day[c, day] += sign
        in_room[c, room] += sign
        totals[0] += sign * cost
        totals[1] += sign * clashes

    def hopeless(old: int, new: int) -> bool:
        """Whether the lecture in one cell fits the other so badly that the move is not worth pricing."""
        if occupant[old] < 0:
            return False
        c = course[occupant[old]]
        standing = unseated[c, new % rooms] - unseated[c, old % rooms]
        return standing > _CLASH or not available[c, new // rooms]

    for lecture, cell in enumerate(cells):
        occupant[cell] = lecture
        count(lecture, cell, 1)
    for _ in range(40 * len(cells)):
        here = cells[pick(rng, len(cells))]
        room = here % rooms if rng.random() < 0.3 else pick(rng, rooms)
        there = pick(rng, periods) * rooms + room
        if there == here or hopeless(here, there) or hopeless(there, here):
            continue
        energy = totals[0] + _CLASH * totals[1]
        for _ in range(2):  # a second exchange undoes the first
            for old, new in ((here, there), (there, here)):
                lecture = occupant[old]
                if lecture >= 0:
                    count(lecture, old, -1)
                    count(lecture, new, 1)
                    cells[lecture] = new
            occupant[here], occupant[there] = occupant[there], occupant[here]
            if accepts(rng, totals[0] + _CLASH * totals[1] - energy, temperature):
                break
        if totals[1] == 0 and totals[0] < least:
            least = totals[0]
            copy(cells, best)
    return least
