"""The benchmarks of budgeted maximum coverage.

    python -m scripts.coverage DATA/bmcp records|vdls|ablation|large|methods|memory

Single-core runs go two at a time, and the others alone: it is laid out for two idle cores.
"""

import argparse
import resource
import statistics
import tempfile
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import mipheur
from mipheur.problems.bmcp.generator import grouped, uniform
from scripts.running import print_row, read_index, run_solve

Index = dict[str, dict[str, str]]


def in_pairs(runs: Iterable[tuple[Path, str]]) -> list[dict[str, Any]]:
    with ThreadPoolExecutor(2) as pool:
        return list(pool.map(lambda run: run_solve(run[0], f"{run[1]} --threads 1"), runs))


def shortfall(result: dict[str, Any], reference: str) -> float:
    """In percent."""
    return 100 * (1 - (result["objective"] or 0) / float(reference))


def records(files: dict[str, Path], index: Index) -> None:
    """The time to the best known value, for five seeds."""
    seconds, missed = [], []
    for name, file in files.items():
        for seed in range(5):
            result = run_solve(
                file, f"--time-limit 10 --threads 2 --seed {seed} --target {index[name]['best_known']}"
            )
            seconds.append(result["seconds"])
            if shortfall(result, index[name]["best_known"]) != 0:
                missed.append((name, seed, result["objective"]))
    print(
        f"{len(seconds) - len(missed)} of {len(seconds)} runs end at the best known value; the others: {missed}"
    )
    print(f"median {statistics.median(seconds):.2f} s, longest {max(seconds):.2f} s")


def vdls(files: dict[str, Path], index: Index) -> None:
    """VDLS with the paper's settings and 60 s, against the paper's average."""
    results = in_pairs((file, "--method vdls --time-limit 60") for file in files.values())
    below = [
        shortfall(result, index[name]["vdls_average"]) for name, result in zip(files, results, strict=True)
    ]
    print(
        f"below the paper's average: mean {statistics.mean(below):.3f}%, from {min(below):.2f}% to {max(below):.2f}%"
    )
    ended = [result["seconds"] for result in results if result["stop_reason"] == "finished"]
    print(f"{len(ended)} runs ended by themselves, after {statistics.mean(ended or [0]):.1f} s on average")


def ablation(files: dict[str, Path], index: Index) -> None:
    """The paper's variants and baselines at 3 s."""
    variants = ["neighbours=all", "branching=random", "initial=empty", "initial=random"]
    print_row("method", "mean % below best known", "at best known")
    for method in ["vdls", *(f"vdls --param {variant}" for variant in variants), "plts", "greedy"]:
        results = in_pairs((file, f"--method {method} --time-limit 3") for file in files.values())
        below = [
            shortfall(result, index[name]["best_known"]) for name, result in zip(files, results, strict=True)
        ]
        print_row(method, f"{statistics.mean(below):.2f}", str(sum(gap <= 0 for gap in below)))


def large(files: dict[str, Path], index: Index) -> None:
    """``auto`` at 10 s against ``vdls`` at 300 s, at the size of the paper's third set."""
    with tempfile.TemporaryDirectory() as folder:
        made = [Path(folder, "sparse.csv"), Path(folder, "dense.csv")]
        for file, (density, budget) in zip(made, [(0.3, 10_000), (0.5, 7000)], strict=True):
            mipheur.write(grouped(5000, 5200, density, budget), file)
        print_row("instance", "vdls, 300 s", "auto, 10 s, seeds 0 to 2")
        for file, slow in zip(
            made, in_pairs((file, "--method vdls --time-limit 300") for file in made), strict=True
        ):
            quick = [
                run_solve(file, f"--time-limit 10 --threads 2 --seed {seed}")["objective"]
                for seed in range(3)
            ]
            print_row(file.stem, f"{slow['objective']:.0f}", ", ".join(f"{value:.0f}" for value in quick))


def methods(files: dict[str, Path], index: Index) -> None:
    """Generic and native methods at 10 s on one core, on every sixth file."""
    names = list(files)[::6]
    print_row("% below best known", *(name.removeprefix("bmcp_") for name in names))
    cold = "vnsbra --param heuristic=none --param warm_up=0"
    for method in ["exact", cold, "vnsbra", "vdls", "auto"]:
        results = in_pairs((files[name], f"--method {method} --time-limit 10") for name in names)
        print_row(
            method,
            *(f"{shortfall(r, index[n]['best_known']):.2f}" for n, r in zip(names, results, strict=True)),
        )


def memory(files: dict[str, Path], index: Index) -> None:
    """50,000 items and elements, with 50 elements an item."""
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "huge.csv")
        mipheur.write(uniform(50_000, 50_000, 0.001, 100_000), file)
        for method in ("greedy", "vdls", "auto"):
            result = run_solve(file, f"--method {method} --time-limit 15 --threads 2")
            peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024
            print(
                f"{method}: {result['objective']:.0f} in {result['wall']:.1f} s; largest process so far {peak:.0f} MB"
            )


def main() -> None:
    benchmarks = {each.__name__: each for each in (records, vdls, ablation, large, methods, memory)}
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument(
        "folder", type=Path, help="holds NAME.txt.gz and an index.csv with the published values"
    )
    parser.add_argument("benchmarks", nargs="+", choices=benchmarks)
    given = parser.parse_args()
    index = read_index(given.folder)
    for name in given.benchmarks:
        benchmarks[name]({name: given.folder / f"{name}.txt.gz" for name in index}, index)


if __name__ == "__main__":
    main()
