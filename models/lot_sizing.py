"""Capacitated lot sizing with setup times: when to make each item on one machine, and how much.

python models/lot_sizing.py             solves it
python models/lot_sizing.py OUT.mps     writes it
"""

import sys

import numpy as np
from scipy import sparse

import mipheur


def lot_sizing(items: int = 24, periods: int = 16, seed: int = 1) -> mipheur.Model:
    rng = np.random.default_rng(seed)
    demand = rng.integers(20, 180, (items, periods)) * (rng.random((items, periods)) < 0.85)
    setup_cost, holding_cost = rng.integers(400, 1600, items), rng.integers(1, 6, items)
    setup_time = rng.integers(20, 80, items)
    capacity = round(demand.sum() / periods + 0.35 * setup_time.sum())
    overtime_cost = 40

    # A lot is never larger than the demand that is still to come.
    largest_lot = demand[:, ::-1].cumsum(axis=1)[:, ::-1].ravel()
    lots, each_period = sparse.eye_array(items * periods), sparse.eye_array(periods)
    carried = sparse.kron(sparse.eye_array(items), sparse.eye_array(periods, k=-1) - each_period)
    machine_use = sparse.kron(np.ones((1, items)), each_period)
    setup_use = sparse.kron(setup_time[np.newaxis], each_period)
    # The columns are: make, stock, setup, overtime.
    matrix = sparse.block_array(
        [
            [lots, carried, None, None],  # make + last stock - stock = demand
            [lots, None, sparse.diags_array(-1.0 * largest_lot), None],  # no lot without a setup
            [machine_use, None, setup_use, -each_period],  # work + setups - overtime <= capacity
        ]
    )

    def names(*blocks: str) -> list[str]:
        return [f"{block}_{i}_{t}" for block in blocks for i in range(items) for t in range(periods)]

    size = items * periods
    is_setup = np.repeat([False, False, True, False], [size, size, size, periods])
    unit_costs = [
        np.zeros(size),
        holding_cost.repeat(periods),
        setup_cost.repeat(periods),
        np.full(periods, overtime_cost),
    ]
    return mipheur.Model(
        np.concatenate(unit_costs),
        matrix,
        row_lower=np.concatenate([demand.ravel(), np.full(size + periods, -np.inf)]),
        row_upper=np.concatenate([demand.ravel(), np.zeros(size), np.full(periods, capacity)]),
        upper=np.where(is_setup, 1, np.inf),
        integer=is_setup,
        column_names=names("make", "stock", "setup") + [f"overtime_{t}" for t in range(periods)],
        row_names=names("balance", "link") + [f"capacity_{t}" for t in range(periods)],
        name="lot-sizing",
    )


if __name__ == "__main__":
    if len(sys.argv) > 1:
        mipheur.write(lot_sizing(), sys.argv[1])
    else:
        print(mipheur.solve(lot_sizing(), time_limit=10))
