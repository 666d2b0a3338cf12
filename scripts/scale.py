"""Progress, deadline and memory on a generated set covering model with 10 nonzeros a column.

python -m scripts.scale --columns 1000000 --time-limit 120
"""

import argparse
import resource
import time

import numpy as np
from scipy import sparse

import mipheur


def covering(columns: int, seed: int = 0) -> mipheur.Model:
    """Each column covers 10 rows that lie near each other, as a duty covers trips of one region."""
    rng, rows = np.random.default_rng(seed), columns // 10
    covered = (
        rng.integers(rows, size=(columns, 1)) + rng.integers(1, 40, (columns, 10)).cumsum(axis=1)
    ) % rows
    matrix = sparse.csc_array(
        (np.ones(covered.size), covered.ravel(), np.arange(columns + 1) * 10), (rows, columns)
    )
    return mipheur.Model(rng.integers(10, 100, columns), matrix, row_lower=1, upper=1, integer=True)


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--columns", type=int, default=1_000_000)
    parser.add_argument("--time-limit", type=float, default=120.0)
    given = parser.parse_args()

    model = covering(given.columns)
    started = time.monotonic()
    result = mipheur.solve(model, time_limit=given.time_limit, threads=2)
    print(f"{model}\nreturned after {time.monotonic() - started:.2f} s, with warnings {result.warnings}")
    print(f"largest worker: {resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024:.0f} MB")
    for step in [*result.trace[:: 1 + len(result.trace) // 12], *result.trace[-1:]]:
        print(f"{step.seconds:7.1f} s  {step.objective:12.0f}  {step.source}")
    print(result.statistics)


if __name__ == "__main__":
    main()
