"""Measures planning again, priorities, alternatives, several starts, resuming and explaining.

    python -m scripts.planning FOLDER changes priorities alternatives explain resume
    python -m scripts.planning FOLDER series

The folder holds roster.py, whose ward() gives a roster and the costs of its three aims, and data/series. Every solve is
a new process, and its clock starts before the model is read.
"""

import argparse
import json
import runpy
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from functools import cached_property
from itertools import combinations
from pathlib import Path
from typing import Any

import numpy as np

import mipheur
from mipheur.core.transform import Row, with_rows
from mipheur.experiments.measures import primal_gap, primal_integral, shifted_geometric_mean
from scripts.running import print_row

AIMS = ("cover", "cost", "fairness")
SHIFTS = "x_*"


class Bench:
    def __init__(self, options: argparse.Namespace, scratch: Path) -> None:
        self.options, self.scratch = options, scratch
        self.seeds = range(options.seeds)
        self.ward: Callable[..., Any] = runpy.run_path(str(options.folder / "roster.py"))["ward"]

    def file_of(self, model: mipheur.Model) -> Path:
        mipheur.write(model, path := self.scratch / "model.mps")
        return path

    def command(self, file: Path, seconds: float, *more: object) -> list[str]:
        options = (
            "--json",
            "--time-limit",
            seconds,
            "--threads",
            self.options.threads,
            "--solver",
            self.options.solver,
        )
        return [sys.executable, "-m", "mipheur", "solve", *map(str, (file, *options, *more))]

    def solve(self, file: Path, seconds: float, *more: object) -> mipheur.Result:
        return mipheur.Result.from_json(_output(self.command(file, seconds, *more)))

    def stored(self, result: mipheur.Result, name: str) -> Path:
        (path := self.scratch / f"{name}.json").write_text(result.to_json())
        return path

    @cached_property
    def yesterday(self) -> mipheur.Result:
        return self.solve(self.file_of(self.ward()[0]), 10)


def changes(bench: Bench) -> None:
    """Seven sick days, each on a shift that yesterday's roster gave the nurse."""
    print_row("seed", "changes at 5 s", "reached after s", "proved fewest", "status", "with --start instead")
    yesterday, previous = bench.yesterday, bench.stored(bench.yesterday, "yesterday")
    assert yesterday.x is not None
    is_shift = np.char.startswith(yesterday.column_names, "x_")
    at_work = np.argwhere(yesterday.x[is_shift].reshape(48, 28, 3).sum(axis=2))
    for seed in bench.seeds:
        file = bench.file_of(bench.ward(ill=np.random.default_rng(seed).permutation(at_work)[:7].tolist())[0])
        result = bench.solve(file, 5, "--previous", previous, "--distance-columns", SHIFTS, "--seed", seed)
        level, started = result.levels[0], bench.solve(file, 5, "--start", previous, "--seed", seed)
        fewest = level.objective if level.gap == 0 else f"at least {level.bound}"
        moved = ((started.x != yesterday.x) & is_shift).sum()
        _row(seed, level.objective, level.trace[-1].seconds, fewest, result.status, moved)


def priorities(bench: Bench) -> None:
    """Against three solves of equal length, each from the last one's solution and with its value held by a row."""
    print_row("seed", *AIMS, *(f"loop: {aim}" for aim in AIMS))
    model, costs = bench.ward()
    objectives = [
        mipheur.Objective(cost, aim, -at) for at, (cost, aim) in enumerate(zip(costs, AIMS, strict=True))
    ]
    for seed in bench.seeds:
        result = bench.solve(bench.file_of(model.replace(objectives=objectives)), 20, "--seed", seed)
        held, start, left = model, list[str](), 20.0
        for at, cost in enumerate(costs):
            last = bench.solve(
                bench.file_of(held.replace(cost=cost)), left / (3 - at), "--seed", seed, *start
            )
            assert last.objective is not None and last.x is not None
            held, left = with_rows(held, [Row(cost, upper=last.objective + 1e-6)]), left - last.seconds
            start, x = ["--start", str(bench.stored(last, "level"))], last.x
        _row(seed, *result.objectives.values(), *(each.value(x) for each in objectives))


def alternatives(bench: Bench) -> None:
    """Five rosters within 2% of the best, and 100 changes apart."""
    print_row("seed", "found", "best", "worst, % above", "least distance", "seconds")
    file = bench.file_of(model := bench.ward()[0])
    wishes = "--alternatives", 5, "--min-distance", 100, "--within", 0.02, "--distance-columns", SHIFTS
    is_shift = np.char.startswith(model.column_names, "x_")
    for seed in bench.seeds:
        result = bench.solve(file, 30, *wishes, "--seed", seed)
        found = result.alternatives
        assert all(mipheur.check(model, each.x).feasible for each in found)
        least = min((((a.x != b.x) & is_shift).sum() for a, b in combinations(found, 2)), default=0)
        best, worst = found[0].objective, found[-1].objective
        _row(seed, len(found), best, 100 * (worst / best - 1), least, result.seconds)


def explain(bench: Bench) -> None:
    """Cover is hard, and so many nurses are ill on one day that it is five short."""
    print_row("rows", "irreducible", "relaxation", "the least", "sick nurses made to work", "seconds")
    model = bench.ward(hard_cover=True)[0]
    need = sum(model.row_lower[[model.row_names.index(f"cover_10_{shift}") for shift in range(3)]])
    file = bench.file_of(bench.ward(hard_cover=True, ill=[(i, 10) for i in range(48 - int(need) + 5)])[0])
    options = "--json", "--time-limit", "10", "--protect", "ill_*", "--solver", bench.options.solver
    why = json.loads(_output([sys.executable, "-m", "mipheur", "explain", str(file), *options]))
    relaxation = why["relaxation"] or {"total": "none", "least": False, "changes": []}
    sick = sum(change["name"].startswith("ill_") for change in relaxation["changes"])
    _row(len(why["rows"]), why["irreducible"], relaxation["total"], relaxation["least"], sick, why["seconds"])


def resume(bench: Bench) -> None:
    """A run of 20 s, against one that gets SIGKILL after 10 s and is then given the same command."""
    print_row("seed", "unbroken", "its bound", "resumed", "its bound", "seconds after the kill")
    file = bench.file_of(bench.ward()[0])
    for seed in bench.seeds:
        unbroken = bench.solve(file, 20, "--seed", seed)
        command = bench.command(file, 20, "--seed", seed, "--checkpoint", bench.scratch / f"checkpoint{seed}")
        with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
            time.sleep(10)
            process.kill()
        began, resumed = time.monotonic(), mipheur.Result.from_json(_output(command))
        _row(
            seed,
            unbroken.objective,
            unbroken.bound,
            resumed.objective,
            resumed.bound,
            time.monotonic() - began,
        )


def series(bench: Bench) -> None:
    """Each model for 10 s, without starts and from the solutions of those before it. Gaps are to the better of both."""
    print_row("model", "integral, cold", "with starts", "objective, cold", "with starts")
    integrals = list(_series_integrals(bench))
    cold, warm = shifted_geometric_mean(integrals)
    print(f"shifted geometric means: {cold:.4f} cold, {warm:.4f} with starts; ratio {warm / cold:.2f}")


def _series_integrals(bench: Bench) -> Iterator[list[float]]:
    for first in sorted((bench.options.folder / "data" / "series").glob("*_i01.mps.gz")):
        files = sorted(first.parent.glob(first.name.replace("i01", "i??")))[: bench.options.last]
        starts: list[object] = ["--start", bench.stored(bench.solve(first, 10), first.name)]
        for file in files[1:]:
            runs, sense = [bench.solve(file, 10), bench.solve(file, 10, *starts)], mipheur.read(file).sense  # type: ignore[union-attr]
            values = [each.objective for each in runs if each.objective is not None]
            best = (min if sense == "min" else max)(values, default=0.0)
            integrals = [
                primal_integral(
                    [step.seconds for step in run.trace],
                    primal_gap([step.objective for step in run.trace], best, sense),
                    10,
                )
                for run in runs
            ]
            _row(
                file.name.split(".")[0],
                *(f"{each:.4f}" for each in integrals),
                *(run.objective for run in runs),
            )
            starts += ["--start", bench.stored(runs[1], file.name)] * (runs[1].x is not None)
            yield integrals


def _output(command: list[str]) -> str:
    finished = subprocess.run(command, capture_output=True, text=True, check=False)
    if not finished.stdout:
        raise SystemExit(f"{' '.join(command)} failed:\n{finished.stderr}")
    return finished.stdout


def _row(*cells: object) -> None:
    print_row(*(f"{round(cell, 2):.10g}" if isinstance(cell, float) else str(cell) for cell in cells))


def main() -> None:
    measures = {each.__name__: each for each in (changes, priorities, alternatives, explain, resume, series)}
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("folder", type=Path)
    parser.add_argument("measures", nargs="+", choices=measures)
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--threads", type=int, default=2)
    parser.add_argument("--solver", default="highs")
    parser.add_argument("--last", type=int, default=6, help="the last model of each series")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(options, Path(scratch))
        for name in options.measures:
            print(f"\n{name}: {measures[name].__doc__}")
            measures[name](bench)


if __name__ == "__main__":
    main()
