"""``auto`` against SCIP alone on transport problems whose costs are concave and piecewise linear.

    python -m scripts.piecewise --time-limit 30

SCIP alone branches on the sets by itself, and HiGHS alone gets their linear form. Two runs share the two cores.
"""

import argparse
from concurrent.futures import ThreadPoolExecutor

import numpy as np
from scipy import sparse

import mipheur
from scripts.running import print_row

SIZES = ((10, 10, 8), (10, 20, 16), (15, 20, 8), (20, 30, 8))  # sources, sinks, segments
CONTENDERS = (("exact", "scip"), ("exact", "highs"), ("auto", "highs"), ("auto", "scip"))


def transport(sources: int, sinks: int, segments: int, seed: int) -> mipheur.Model:
    """The columns are the weights of each link's breakpoints."""
    rng = np.random.default_rng(seed)
    supply, demand = rng.integers(20, 100, sources) * 1.0, rng.integers(20, 100, sinks) * 1.0
    demand *= supply.sum() / demand.sum()
    links, points = sources * sinks, segments + 1
    flows = np.outer(np.minimum.outer(supply, demand), np.linspace(0, 1, points))
    slopes = -np.sort(-rng.uniform(1, 100, (links, segments)))
    costs = np.pad((slopes * np.diff(flows)).cumsum(axis=1), ((0, 0), (1, 0)))
    weights = sparse.kron(sparse.eye_array(links), np.ones((1, points)), format="csr")
    flow = weights * flows.ravel()
    leaving = sparse.kron(sparse.eye_array(sources), np.ones((1, sinks))) @ flow
    arriving = sparse.kron(np.ones((1, sources)), sparse.eye_array(sinks)) @ flow
    sides = np.concatenate([np.ones(links), supply, demand])
    return mipheur.Model(
        costs.ravel(),
        sparse.vstack([weights, leaving, arriving]),
        row_lower=sides,
        row_upper=sides,
        sos=[mipheur.Sos(2, tuple(range(link * points, (link + 1) * points))) for link in range(links)],
    )


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--time-limit", type=float, default=30.0)
    parser.add_argument("--first-seed", type=int, default=0)
    given = parser.parse_args()

    def value(model: mipheur.Model, method: str, solver: str) -> str:
        result = mipheur.solve(model, method=method, solver=solver, threads=1, time_limit=given.time_limit)
        proof = f", proved in {result.seconds:.0f} s" if result.status == "optimal" else ""
        return "none" if result.objective is None else f"{result.objective:,.0f}{proof}"

    print_row("sources, sinks, segments", *(f"`{method}` on {solver}" for method, solver in CONTENDERS))
    print_row(*["---"] * (1 + len(CONTENDERS)))
    with ThreadPoolExecutor(2) as pool:
        models = {size: transport(*size, seed) for seed, size in enumerate(SIZES, given.first_seed)}
        runs = {
            size: [pool.submit(value, model, *each) for each in CONTENDERS] for size, model in models.items()
        }
        for size, values in runs.items():
            print_row(", ".join(map(str, size)), *(each.result() for each in values))


if __name__ == "__main__":
    main()
