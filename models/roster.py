"""A help desk's roster: planned by priorities, repaired after sick calls, and offered in variants.

python models/roster.py
"""

from collections.abc import Iterable

import numpy as np

import mipheur

STAFF = ["ada", "ben", "cleo", "dev", "eva", "finn"]
DAYS = ["mon", "tue", "wed", "thu", "fri", "sat"]
DUTIES = ["open", "close"]


def roster(absent: Iterable[tuple[str, str]] = ()) -> mipheur.Model:
    """The desk is to be staffed first, then cheaply, and then with the closing duties shared out."""
    demand = np.array([[2, 2], [2, 1], [2, 2], [2, 1], [2, 2], [1, 1]])
    pay = np.array([110, 120, 120, 135, 150, 150])

    plan = mipheur.ModelBuilder("desk", label_rows=True)
    duty, most_closings = plan.binaries("duty", STAFF, DAYS, DUTIES), plan.variables("most_closings", 1)
    days_on, closings = duty.sum(axis=2), duty[:, :, "close"].sum(axis=1)
    plan.require("one_duty", days_on <= 1)
    plan.require("four_days", days_on.sum(axis=1) <= 4)
    plan.require("rest", duty[:, :-1, "close"] + duty[:, 1:, "open"] <= 1)
    plan.require("closings", closings <= most_closings)
    plan.require("demand", duty.sum(axis=0) >= demand, penalty=1)
    for person, day in absent:
        plan.require(f"absent_{person}_{day}", days_on[person, day] == 0)
    # The prices of soft rows count in the highest level, which here has nothing else.
    plan.minimize(0 * most_closings.sum(), name="staffing", priority=3)
    plan.minimize((pay @ days_on).sum(), name="pay", priority=2, rel_tol=0.01)
    plan.minimize(most_closings.sum(), name="fairness", priority=1)
    return plan.build()


def main(time_limit: float = 10) -> mipheur.Result:
    planned = mipheur.solve(roster(), alternatives=2, min_distance=10, within=0, time_limit=time_limit)
    print("planned:", planned.objectives, "or with", len(planned.alternatives[1].changes), "changes")

    # On Monday evening two people call in sick. Monday is past, and nobody wants a new roster.
    today = roster(absent=[("ada", "wed"), ("ada", "thu"), ("ben", "wed")])
    repaired = mipheur.solve(
        today, previous=planned, fix="duty_*_mon_*", change_cost=0.05, time_limit=time_limit
    )
    print("repaired:", repaired.changes, "short:", [row.name for row in repaired.violations])
    return repaired


if __name__ == "__main__":
    print(main())
