"""Ejection chains with adaptive penalties on overload, after Yagiura, Ibaraki and Glover (2004)."""

from typing import NamedTuple

import numpy as np

from mipheur.core.arrays import Floats, Indices, Mask
from mipheur.core.budget import Budget
from mipheur.jit.compiling import kernel
from mipheur.problems.gap.data import GapSearch
from mipheur.problems.gap.prices import Core, Prices

_LONGEST = 6  # links in a chain
_PAIRS_A_CALL = 500_000
_MOST_GROWTH = 1e6  # of a penalty, unless the overload is a mere sliver of the capacity


class Layout(NamedTuple):
    """``overload[i]`` is the load of the tasks with ``agent_of`` i, less its capacity. Each unit of it above 0
    costs ``penalty[i]``. ``cost`` and ``need`` are by task, then agent."""

    cost: Floats
    need: Floats
    agent_of: Indices
    overload: Floats
    penalty: Floats


class Chains:
    def __init__(self, search: GapSearch, prices: Prices, core: Core) -> None:
        self._search = search
        self._core = core
        self._prices = prices
        usual = prices.on_capacity.mean() or float(np.ptp(core.costs) or 1.0) / (core.needs.mean() or 1.0)
        self._first_penalty = prices.on_capacity + 0.3 * usual
        self.layout = Layout(
            cost=search.cost.T.copy(),
            need=search.need.T.copy(),
            agent_of=np.zeros(len(search.tasks), np.int64),
            overload=np.zeros(len(search.capacity)),
            penalty=self._first_penalty.copy(),
        )

    def search(self, start: Indices, budget: Budget) -> None:
        """Descend again and again: penalties rise where there is overload, and fall after a solution."""
        search, layout, rng = self._search, self.layout, self._search.run.rng
        layout.agent_of[:] = np.where(start < 0, self._prices.reduced.argmin(axis=0), start)
        layout.penalty[:] = self._first_penalty * rng.uniform(1.0, 2.0)
        batches = 1 + _LONGEST * len(search.tasks) * int(np.diff(self._core.starts).max()) // _PAIRS_A_CALL
        while budget.remaining > 0 and search.run.active:
            used = search.need[layout.agent_of, search.tasks]
            layout.overload[:] = np.bincount(layout.agent_of, used, len(search.capacity)) - search.capacity
            gains = 0
            for tasks in np.array_split(rng.permutation(search.tasks), batches):
                if budget.remaining > 0:
                    budget.spend(0.003)
                    gains += improve(self._core, layout, self._prices.on_tasks, tasks)
            overloaded = layout.overload > 0
            if overloaded.any():
                self._raise_penalties(overloaded, 1.1 if gains else 1.5)
            else:
                search.submit(layout.agent_of, "chains")
                layout.penalty[:] *= 1.0 if gains else rng.uniform(0.5, 1.0, len(overloaded))

    def _raise_penalties(self, overloaded: Mask, growth: float) -> None:
        """An overload of 1 in 1e12 must come to cost as much as a large one, and soon."""
        layout = self.layout
        slivers = self._search.capacity[overloaded] / layout.overload[overloaded]
        raised = layout.penalty[overloaded] * np.where(slivers > _MOST_GROWTH, 10.0, growth)
        most = np.maximum(_MOST_GROWTH, 10 * slivers) * self._first_penalty[overloaded]
        layout.penalty[overloaded] = np.minimum(raised, most)


@kernel
def improve(core: Core, layout: Layout, prices: Floats, tasks: Indices) -> int:
    """Try a chain from each of the tasks, and count those that lower the penalised cost."""
    links, origins = np.zeros(_LONGEST, np.int64), np.zeros(_LONGEST, np.int64)
    gains = 0
    for task in tasks:
        gains += _chain(core, layout, prices, task, links, origins)
    return gains


@kernel
def _chain(core: Core, layout: Layout, prices: Floats, task: int, links: Indices, origins: Indices) -> bool:
    """Eject a task, and fill each hole with the task that suits it best, until the first one finds a place.

    While a chain grows, the tasks in it have no ``agent_of``, so that none moves twice.
    """
    home = hole = layout.agent_of[task]
    change = _shift(layout, task, home, -1) + 1e-9 * (1 + abs(layout.cost[task, home]))
    layout.agent_of[task] = -1
    length, place = 0, -1
    while place < 0:
        least = -change
        for agent in core.agents[core.task_starts[task] : core.task_starts[task + 1]]:
            added = layout.cost[task, agent] + _fine(layout, agent, layout.need[task, agent])
            if added < least:
                least, place = added, agent
        if place >= 0 or length == _LONGEST:
            break
        link, rank = -1, np.inf
        for pair in range(core.starts[hole], core.starts[hole + 1]):
            other = core.tasks[pair]
            origin = layout.agent_of[other]
            if origin == hole or origin < 0:
                continue
            filled = core.costs[pair] + _fine(layout, hole, core.needs[pair])
            closed = layout.cost[task, origin] - layout.cost[other, origin]
            closed += _fine(layout, origin, layout.need[task, origin] - layout.need[other, origin])
            if change + filled + closed < 0:
                link, place = other, origin
                break
            if filled - prices[other] < rank:
                link, rank = other, filled - prices[other]
        if link < 0:
            break
        links[length], origins[length] = link, layout.agent_of[link]
        change += _shift(layout, link, origins[length], -1) + _shift(layout, link, hole, 1)
        layout.agent_of[link], hole = -1, origins[length]
        length += 1

    for at in range(length):
        link, filled_hole = links[at], origins[at - 1] if at else home
        layout.agent_of[link] = filled_hole if place >= 0 else origins[at]
        if place < 0:
            _shift(layout, link, filled_hole, -1)
            _shift(layout, link, origins[at], 1)
    layout.agent_of[task] = place if place >= 0 else home
    _shift(layout, task, layout.agent_of[task], 1)
    return place >= 0


@kernel
def _fine(layout: Layout, agent: int, added: float) -> float:
    """The change in an agent's penalty from that much more load."""
    overload = layout.overload[agent]
    return layout.penalty[agent] * (max(overload + added, 0.0) - max(overload, 0.0))


@kernel
def _shift(layout: Layout, task: int, agent: int, sign: int) -> float:
    """Add a task to an agent's load or take it off, and return the change in the penalised cost."""
    change = sign * layout.cost[task, agent] + _fine(layout, agent, sign * layout.need[task, agent])
    layout.overload[agent] += sign * layout.need[task, agent]
    return change
