"""The auction's inner loops. Each agent packs its own knapsack, at the going prices of the tasks."""

from typing import NamedTuple

from mipheur.core.arrays import Floats, Indices, Mask
from mipheur.jit.compiling import kernel
from mipheur.jit.primitives import RandomState, draw
from mipheur.problems.gap.knapsack import Workspace, pack
from mipheur.problems.gap.prices import Core


class Market(NamedTuple):
    """``holders[j]`` counts the pairs of task j that are ``held``. Every agent's pairs fit its capacity, and they
    are the best that it can hold unless it is ``stirred``."""

    prices: Floats
    held: Mask
    holders: Indices
    stirred: Mask
    turns: Indices
    profits: Floats
    chosen: Mask
    random_state: RandomState


@kernel
def relax(core: Core, prices: Floats, shortage: Floats, market: Market, space: Workspace) -> float:
    """The Lagrangian bound of the core at these prices. ``shortage`` gets 1 less the holders of each task."""
    bound = prices.sum()
    shortage[:] = 1.0
    for agent in range(len(core.capacities)):
        first, end = core.starts[agent], core.starts[agent + 1]
        for pair in range(first, end):
            market.profits[pair - first] = prices[core.tasks[pair]] - core.costs[pair]
        profits = market.profits[: end - first]
        bound -= pack(profits, core.needs[first:end], core.capacities[agent], 0.0, market.chosen, space)[1]
        for pair in range(first, end):
            shortage[core.tasks[pair]] -= market.chosen[pair - first]
    return bound


@kernel
def trade(
    core: Core, market: Market, space: Workspace, pressure: float, growth: float, step: float, rounds: int
) -> tuple[int, float]:
    """Rounds of bids under rising pressure, until each task has one holder. Returns the number of tasks that
    do not, and the pressure."""
    conflicts = 0
    for _ in range(rounds):
        for at in range(len(market.turns)):
            other = at + draw(market.random_state, len(market.turns) - at)
            agent = market.turns[other]
            market.turns[other], market.turns[at] = market.turns[at], agent
            if market.stirred[agent]:
                _bid(core, market, space, agent, pressure)
        conflicts = 0
        for task in range(len(market.prices)):
            if market.holders[task] != 1:
                conflicts += 1
                jitter = 0.5 + draw(market.random_state, 1024) / 1024
                market.prices[task] += step * pressure * jitter * (1 - market.holders[task])
                _stir(core, market, task)
        if conflicts == 0:
            break
        pressure *= growth
    return conflicts, pressure


@kernel
def _bid(core: Core, market: Market, space: Workspace, agent: int, pressure: float) -> None:
    """Repack one agent. A task is worth ``pressure`` more if nobody else holds it, and that much less otherwise."""
    first, end = core.starts[agent], core.starts[agent + 1]
    present = 1e-6 * pressure
    for pair in range(first, end):
        task = core.tasks[pair]
        wanted = pressure if market.holders[task] == market.held[pair] else -pressure
        market.profits[pair - first] = market.prices[task] - core.costs[pair] + wanted
        present += market.held[pair] * market.profits[pair - first]
    profits, floor = market.profits[: end - first], present + 1e-12 * abs(present)
    if pack(profits, core.needs[first:end], core.capacities[agent], floor, market.chosen, space)[0] > floor:
        for pair in range(first, end):
            if market.chosen[pair - first] != market.held[pair]:
                market.held[pair] = not market.held[pair]
                market.holders[core.tasks[pair]] += 1 if market.held[pair] else -1
                _stir(core, market, core.tasks[pair])
    market.stirred[agent] = False


@kernel
def _stir(core: Core, market: Market, task: int) -> None:
    for at in range(core.task_starts[task], core.task_starts[task + 1]):
        market.stirred[core.agents[at]] = True
