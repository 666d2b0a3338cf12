"""All patterns of a block as a decision diagram: a layered graph in which each path is one that obeys its rules."""

from typing import NamedTuple

import numpy as np

from mipheur.core.arrays import Floats, Indices

DEAD = -1
_ROUNDING = 1e-7


class Layer(NamedTuple):
    """By node and choice: the node of the next layer, or DEAD; and what the rules that may be broken cost there."""

    child: Indices
    penalty: Floats


def diagram(stages: list[Floats], limits: Floats, price: Floats, widest: int) -> list[Layer] | None:
    """A stage has the coefficients of its choices in the rules, by choice and rule. None if a layer gets too wide.

    A node stands for the sums so far in the rules that are open. Sums that the later stages cannot tell apart are
    made equal, which is what keeps the layers narrow.
    """
    least, most = (np.array([pick(stage, axis=0) for stage in stages]) for pick in (np.min, np.max))
    least_to_come, most_to_come = (each.sum(axis=0) - each.cumsum(axis=0) for each in (least, most))
    has_begun = (most - least).cumsum(axis=0) + np.abs(least).cumsum(axis=0) > 0
    is_open = has_begun & (np.abs(least_to_come) + np.abs(most_to_come) + np.abs(least) + np.abs(most) > 0)
    sums, rules, layers = np.zeros((1, 0), np.float32), np.zeros(0, np.int64), []
    for stage, now_open, least_left, most_left in zip(
        stages, is_open, least_to_come, most_to_come, strict=True
    ):
        earlier, rules = rules, np.flatnonzero(now_open)
        carried = np.zeros((len(sums), len(rules)), np.float32)
        carried[:, np.isin(rules, earlier)] = sums[:, now_open[earlier]]
        sums = (carried[:, np.newaxis] + stage[:, rules].astype(np.float32)).reshape(
            len(sums) * len(stage), len(rules)
        )
        safe, doomed = ((limits - left)[rules].astype(np.float32) for left in (most_left, least_left))
        excess, is_hard = np.maximum(sums - doomed, 0), np.isinf(price[rules])
        is_alive = excess @ is_hard.astype(np.float32) <= _ROUNDING
        sums, child = np.clip(sums[is_alive], safe, doomed), np.full(len(sums), DEAD)
        first, child[is_alive] = _distinct(sums)
        if not 0 < len(first) <= widest:
            return None
        penalty = excess @ np.where(is_hard, 0.0, price[rules]).astype(np.float32)
        sums = sums[first]
        layers.append(Layer(child.reshape(-1, len(stage)), penalty.reshape(-1, len(stage))))
    return _reduced(layers)


def _reduced(layers: list[Layer]) -> list[Layer]:
    """From the last layer up, drop the nodes that lead nowhere, and merge those with the same ways on."""
    number, reduced = np.zeros(layers[-1].child.max() + 1, np.int64), []
    for child, penalty in reversed(layers):
        child = np.append(number, DEAD)[child]
        penalty, is_alive = penalty * (child != DEAD), (child != DEAD).any(axis=1)
        child, penalty, number = child[is_alive], penalty[is_alive], np.full(len(child), DEAD)
        first, number[is_alive] = _distinct(np.hstack([child, penalty]))
        reduced.append(Layer(child[first], penalty[first]))
    return reduced[::-1]


def _distinct(rows: Floats) -> tuple[Indices, Indices]:
    """One of each distinct row, and each row's number among those. Rows are compared by a random hash."""
    odd = np.random.default_rng(0).integers(0, 2**62, rows.shape[1]) * 2 + 1
    bits = (rows.astype(np.float32) + np.float32(0)).view(np.int32)
    return np.unique((bits ^ (bits >> 16)) @ odd, return_index=True, return_inverse=True)[1:]
