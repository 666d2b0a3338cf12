"""Check that easy models are proved optimal, and that the deadline holds on large ones.

    python -m scripts.promises DATA

The exit status is 1 if a promise is broken.
"""

import argparse
import math
import sys
from pathlib import Path

from scripts.running import read_index, run_solve

SOLVERS = ("highs", "scip")
LARGE_MODELS = ("van", "nsr8k", "netdiversion")


def easy_models_are_proved(folder: Path) -> bool:
    index = read_index(folder)
    kept = True
    for solver in SOLVERS:
        for method in ("auto", "exact"):
            proved, seconds = 0, 0.0
            for name, row in index.items():
                result = run_solve(
                    folder / f"{name}.mps.gz", f"--method {method} --solver {solver} --gap 1e-7"
                )
                optimum = float(row["best_known"])
                if result["status"] == "optimal" and math.isclose(
                    result["objective"], optimum, rel_tol=1e-6, abs_tol=1e-6
                ):
                    proved += 1
                else:
                    print(
                        f"  {name}: {result['status']} at {result['objective']}, where {optimum} is optimal"
                    )
                seconds += result["seconds"]
            print(
                f"{method} on {solver}: {proved} of {len(index)} optima proved, in {seconds:.1f} s together"
            )
            kept &= proved == len(index)
    return kept


def deadline_holds(folder: Path, time_limit: float = 3.0) -> bool:
    walls = []
    for solver in SOLVERS:
        for name in LARGE_MODELS:
            result = run_solve(folder / f"{name}.mps.gz", f"--solver {solver} --time-limit {time_limit}")
            walls.append(result["wall"])
            print(
                f"{name} on {solver}: the command took {result['wall']:.2f} s, with objective {result['objective']}"
            )
    return max(walls) <= time_limit + 1


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("data", type=Path, help="holds the folders mip and mip-easy")
    data = parser.parse_args().data
    sys.exit(0 if all([easy_models_are_proved(data / "mip-easy"), deadline_holds(data / "mip")]) else 1)


if __name__ == "__main__":
    main()
