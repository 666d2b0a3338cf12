"""Long runs on one core each, two at a time: the final gap, the bound's distance, and the time to a proof.

    python -m scripts.long_runs DATA runs/long exact auto

The models are the quick ones of ``mip``, and every fourth of ``hard`` that the search was not tuned on. Each run is
stored as it ends, and is not repeated. The last row gives each method's means as multiples of the first one's.

On risky numbers ``exact`` withholds the solver's bound and proof. Such a model is left out of the bounds' means, and
the time of the solver's own proof stands.
"""

import argparse
import json
from concurrent.futures import ThreadPoolExecutor
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np

from mipheur.experiments.measures import primal_gap, shifted_geometric_mean
from scripts.running import Table, print_row, read_index, run_solve

UNSEEN = (
    "brazil3",
    "fhnw-binpack4-48",
    "mad",
    "neos-3004026-krka",
    "neos-4300652-rahue",
    "nursesched-sprint02",
    "timtab1",
    "unitcal_7",
)
NO_BOUND = 0.9999  # a distance beyond this is that of the columns' limits alone
COLUMNS = ("gap %", "bound %", "proved, s")


def measures(result: dict[str, Any], best_known: float) -> tuple[float, float, float]:
    objective, bound = result["objective"], result["bound"]
    return (
        1.0 if objective is None else float(primal_gap(np.array(objective), best_known)),
        1.0 if bound is None else min(1.0, max(best_known - bound, 0) / max(abs(best_known), abs(bound), 1)),
        result["seconds"] if result["stop_reason"] in ("proved", "finished") else np.nan,
    )


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("data", type=Path, help="holds the folders mip and hard")
    parser.add_argument("out", type=Path)
    parser.add_argument("methods", nargs="+")
    parser.add_argument("--models", nargs="+", help="names")
    parser.add_argument("--seeds", type=int, default=1)
    parser.add_argument("--time-limit", type=float, default=180.0)
    parser.add_argument(
        "--gap-only", action="store_true", help="end a run within 0.01%% of the best known value"
    )
    parser.add_argument("--csv", type=Path, help="a file for the rows of the models")
    given = parser.parse_args()
    given.out.mkdir(parents=True, exist_ok=True)

    index = {
        name: row | {"folder": folder}
        for folder in ("mip", "hard")
        for name, row in read_index(given.data / folder).items()
    }
    names = given.models or [*(name for name, row in index.items() if row.get("quick") == "yes"), *UNSEEN]

    def measure(seed: int, name: str, method: str) -> tuple[float, float, float]:
        stored = given.out / f"{name}.{method}.{given.time_limit:g}s.{seed}.json"
        best_known = float(index[name]["best_known"])
        if not stored.exists():
            options = f"--method {method} --time-limit {given.time_limit} --threads 1 --seed {seed}"
            options += f" --target={best_known + 1e-4 * abs(best_known)}" * given.gap_only
            result = run_solve(given.data / index[name]["folder"] / f"{name}.mps.gz", options)
            stored.write_text(json.dumps(result | {"pool": None, "column_names": None}))
        return measures(json.loads(stored.read_text()), best_known)

    runs = list(product(range(given.seeds), names))
    with ThreadPoolExecutor(2) as pool:
        futures = [[pool.submit(measure, seed, name, each) for each in given.methods] for seed, name in runs]
    table = np.array([[future.result() for future in row] for row in futures])
    shown = Table("model", "seed", *(f"{method}: {what}" for method in given.methods for what in COLUMNS))
    for (seed, name), row in zip(runs, table, strict=True):
        shown.add(name, str(seed), *(row * (100, 100, 1)).flat)
    shown.write(given.csv)
    has_bound = table[:, 0, 1] < NO_BOUND
    means = np.transpose([shifted_geometric_mean(each) for each in (table[:, :, 0], table[has_bound, :, 1])])
    for label, values in (("mean", 100 * means), ("ratio", means / means[0])):
        print_row(label, "", *(cell for gap, bound in values for cell in (f"{gap:.2f}", f"{bound:.2f}", "")))


if __name__ == "__main__":
    main()
