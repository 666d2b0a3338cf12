"""Final gap and primal integral of several contenders at equal time.

    python -m scripts.quality DATA/mip runs/quick.jsonl --quick "exact" "auto" "auto --solver scip"

A contender is a method, followed by any options of ``mipheur solve``. The first is the baseline. Each run is
appended to the log as it ends, and the same command goes on where it stopped.
"""

import argparse
import itertools
import json
import statistics
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

from scripts.measures import primal_gap, primal_integral, shifted_geometric_mean
from scripts.running import print_row, read_index, run_solve

Key = tuple[str, str, int, float]  # model, contender, seed, time limit
Runs = dict[Key, dict[str, Any]]


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("folder", type=Path, help="holds NAME.mps.gz and an index.csv with best_known")
    parser.add_argument("log", type=Path)
    parser.add_argument("contenders", nargs="+")
    parser.add_argument("--quick", action="store_true", help="only the models that the index marks as quick")
    parser.add_argument("--models", nargs="+", help="only these models")
    parser.add_argument("--time-limit", type=float, default=30.0)
    parser.add_argument("--seeds", type=int, default=1)
    parser.add_argument("--threads", type=int, default=2)
    parser.add_argument(
        "--jobs", type=int, default=1, help="runs at once; keep jobs x threads within the cores"
    )
    given = parser.parse_args()

    index = read_index(given.folder)
    names = given.models or [name for name, row in index.items() if not given.quick or row["quick"] == "yes"]
    contenders = [
        f"{contender} --threads {given.threads}" if "--threads" not in contender else contender
        for contender in given.contenders
    ]
    keys = [
        (n, c, seed, given.time_limit)
        for seed, n, c in itertools.product(range(given.seeds), names, contenders)
    ]
    runs = complete(given.log, given.folder, keys, given.jobs)
    best_known = {name: float(index[name]["best_known"]) for name in names}
    print_tables({key: runs[key] for key in keys}, contenders, best_known)


def complete(log: Path, folder: Path, keys: list[Key], jobs: int) -> Runs:
    """The runs in the log, after making those that it lacks."""
    log.parent.mkdir(parents=True, exist_ok=True)
    log.touch()
    runs: Runs = {tuple(run["key"]): run for run in map(json.loads, log.read_text().splitlines())}

    def make(key: Key) -> dict[str, Any]:
        name, contender, seed, time_limit = key
        options = f"--method {contender} --seed {seed} --time-limit {time_limit}"
        return run_solve(folder / f"{name}.mps.gz", options) | {"key": key}

    with ThreadPoolExecutor(jobs) as pool:
        for run in pool.map(make, [key for key in keys if key not in runs]):
            runs[run["key"]] = run
            with log.open("a") as file:
                print(json.dumps(run), file=file)
    return runs


def print_tables(runs: Runs, contenders: list[str], best_known: dict[str, float]) -> None:
    """Markdown, in percent. A model's figure is its mean over the seeds."""

    def final_gap(run: dict[str, Any], best: float) -> float:
        return primal_gap(run["objective"], best)

    def integral(run: dict[str, Any], best: float) -> float:
        return primal_integral(
            [(step["seconds"], step["objective"]) for step in run["trace"]], best, run["key"][3]
        )

    def by_model(measure: Callable[[dict[str, Any], float], float], contender: str) -> list[float]:
        return [
            statistics.mean(measure(run, best) for key, run in runs.items() if key[:2] == (name, contender))
            for name, best in best_known.items()
        ]

    gaps = [by_model(final_gap, contender) for contender in contenders]
    integrals = [by_model(integral, contender) for contender in contenders]
    print_row("gap / integral", *contenders)
    print_row(*["---"] * (1 + len(contenders)))
    for at, name in enumerate(best_known):
        print_row(
            f"{name:<22}",
            *(f"{100 * g[at]:6.2f} / {100 * i[at]:5.1f}" for g, i in zip(gaps, integrals, strict=True)),
        )

    print()
    print_row(
        "contender", "final gap", "ratio", "primal integral", "ratio", "wins, ties, losses", "no solution"
    )
    print_row(*["---"] * 7)
    for contender, gap, area in zip(contenders, gaps, integrals, strict=True):
        cells = []
        for own, baseline in ((gap, gaps[0]), (area, integrals[0])):
            mean = shifted_geometric_mean(own)
            cells += [f"{100 * mean:.2f}", f"{mean / max(shifted_geometric_mean(baseline), 1e-12):.2f}"]
        leads = [theirs - ours for ours, theirs in zip(gap, gaps[0], strict=True)]
        wins, losses = sum(lead > 1e-6 for lead in leads), sum(lead < -1e-6 for lead in leads)
        empty = sum(run["objective"] is None for key, run in runs.items() if key[1] == contender)
        print_row(contender, *cells, f"{wins}, {len(leads) - wins - losses}, {losses}", str(empty))


if __name__ == "__main__":
    main()
