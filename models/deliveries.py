"""Vans deliver from one depot: the textbook model, in which the load on board rules out loops that miss the depot.

python models/deliveries.py             solves it
python models/deliveries.py OUT.mps     writes it
"""

import sys

import numpy as np

import mipheur


def deliveries(customers: int = 80, capacity: int = 100, seed: int = 1) -> mipheur.Model:
    rng = np.random.default_rng(seed)
    places = np.vstack([[50, 50], rng.uniform(0, 100, (customers, 2))])  # the depot is the first
    distance = np.linalg.norm(places[:, np.newaxis] - places, axis=2).round()
    demand = rng.integers(3, 20, customers)
    first, second = np.nonzero(~np.eye(customers, dtype=bool))

    plan = mipheur.ModelBuilder("deliveries")
    drive = plan.variables("drive", *distance.shape, upper=1 - np.eye(len(places)), integer=True)
    unloaded = plan.variables("unloaded", range(1, len(places)), lower=demand, upper=capacity)
    plan.require("arrive", drive[:, 1:].sum(axis=0) == 1)
    plan.require("leave", drive[1:].sum(axis=1) == 1)
    unless_driven = capacity * (1 - drive[first + 1, second + 1])
    plan.require("load", unloaded[second] >= unloaded[first] + demand[second] - unless_driven)
    plan.minimize((distance * drive).sum())
    return plan.build()


def main(time_limit: float = 10) -> mipheur.Result:
    return mipheur.solve(deliveries(), time_limit=time_limit)


if __name__ == "__main__":
    if len(sys.argv) > 1:
        mipheur.write(deliveries(), sys.argv[1])
    else:
        print(main())
