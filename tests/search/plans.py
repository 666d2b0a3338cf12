"""Small plans with continuous columns, shuffled like those of ``textbook``."""

import numpy as np

from tests.search.textbook import Sheet


def lots(seed, items=3, periods=6):
    """Lot sizing on one machine, with set-up times and overtime."""
    sheet = Sheet(seed)
    demand = sheet.rng.integers(5, 40, (items, periods))
    setups = sheet.binaries(items, periods, cost=sheet.rng.integers(60, 200, (items, 1)))
    make = np.reshape([sheet.column() for _ in demand.flat], demand.shape)
    for item in range(items):
        carried = []
        for period in range(periods):
            stock = sheet.column(1 + item / 2)
            sheet.equal(demand[item, period], [make[item, period], *carried], (stock, -1))
            sheet.sum(make[item, period], (setups[item, period], -demand[item].sum()), upper=0)
            carried = [stock]
    for period in range(periods):
        sheet.sum(make[:, period], (setups[:, period], 4), (sheet.column(9), -1), upper=35 * items)
    return sheet.model()


def reserves(seed, units=5, hours=3):
    """A unit's reserve has a bound of its own, and shares a switch with its output."""
    sheet = Sheet(seed)
    for _ in range(hours):
        on = sheet.binaries(units, cost=sheet.rng.integers(100, 200, units))
        output = [sheet.column(cost) for cost in sheet.rng.integers(1, 5, units)]
        reserve = [sheet.column(upper=10) for _ in range(units)]
        for unit in range(units):
            sheet.sum([output[unit], reserve[unit]], (on[unit], -100), upper=0)
        sheet.equal(sheet.rng.integers(50, 90), output)
        sheet.sum(reserve, lower=25)
        for unit in range(units):
            sheet.sum(output[unit], (on[unit], -5), lower=0)
    return sheet.model()


def depots(seed, count=8, customers=40):
    """Each customer has one source, and each such choice a row that ties it to its site."""
    sheet = Sheet(seed)
    sites, homes = sheet.rng.uniform(0, 100, (count, 2)), sheet.rng.uniform(0, 100, (customers, 2))
    opened = sheet.binaries(count, cost=sheet.rng.integers(300, 500, count))
    x = sheet.binaries(count, customers, cost=np.linalg.norm(sites[:, None] - homes, axis=2).round())
    demand = sheet.rng.integers(5, 20, customers)
    for column in x.T:
        sheet.one_of(column)
    for site in range(count):
        sheet.sum((x[site], demand), (opened[site], -(demand.sum() // 2.6)), upper=0)
        for column in x[site]:
            sheet.sum(column, (opened[site], -1), upper=0)
    return sheet.model()
