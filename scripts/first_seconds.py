"""Whole commands against the best known values, with the time counted from the start of each process.

    python -m scripts.first_seconds DATA/hard runs/hard auto exact cp-sat --peers ENVIRONMENT/bin/python

Each run is stored as it ends, and is not repeated. The last rows hold the shifted geometric means, and the first
contender's as a multiple of those of the best of the others on each model.
"""

import json
import subprocess
import sys
import time
from pathlib import Path
from typing import NamedTuple

import numpy as np

from mipheur.core.arrays import Floats
from mipheur.experiments.analysis import MOMENTS
from mipheur.experiments.measures import gaps_at, primal_gap, primal_integral, shifted_geometric_mean
from mipheur.experiments.plots import image, plot_gaps
from scripts.peer_runners import RUNNERS
from scripts.peers import run_peer
from scripts.running import Table, folder_parser, print_row, read_index

Trace = list[tuple[float, float]]  # seconds and objective values


class Measures(NamedTuple):
    gap: float
    integral: float
    first_solution: float
    curve: Floats  # the gap at each of the moments


def run_command(file: Path, method: str, seconds: float, threads: int, seed: int) -> Trace:
    """The times are those at which the command shows each improvement."""
    options = {"--method": method, "--time-limit": seconds, "--threads": threads, "--seed": seed}
    command = [sys.executable, "-m", "mipheur", "solve", str(file)]
    command += [str(word) for option in options.items() for word in option]
    started, trace = time.monotonic(), []
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True) as process:
        for line in process.stderr or ():
            if line.split()[1:2] == ["s"]:
                trace.append((time.monotonic() - started, float(line.split()[2])))
    return trace


def measure(trace: Trace, best_known: float, seconds: float) -> Measures:
    times, values = np.array([step for step in trace if step[0] <= seconds]).reshape(-1, 2).T
    gaps = primal_gap(values, best_known)
    return Measures(
        gaps.min(initial=1.0),
        primal_integral(list(times), gaps, seconds),
        times.min(initial=np.inf),
        gaps_at(MOMENTS * seconds, list(times), gaps),
    )


def main() -> None:
    parser = folder_parser(__doc__)
    parser.add_argument("out", type=Path)
    parser.add_argument("contenders", nargs="+", help="methods, or cp-sat")
    parser.add_argument("--models", nargs="+", help="names; by default all")
    parser.add_argument("--time-limit", type=float, default=30.0)
    parser.add_argument("--threads", type=int, default=2)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--peers", default=sys.executable, help="the Python that has the peers installed")
    parser.add_argument("--plot", type=Path, help="an SVG file for the gap against time")
    parser.add_argument("--csv", type=Path, help="a file for the rows of the models")
    given = parser.parse_args()
    given.out.mkdir(parents=True, exist_ok=True)
    index, seconds = read_index(given.folder), given.time_limit

    def trace_of(name: str, contender: str) -> Trace:
        stored = given.out / f"{name}.{contender}.{seconds:g}s.{given.threads}.{given.seed}.json"
        if not stored.exists():
            file = next(given.folder.glob(f"{name}.*"))
            if contender in RUNNERS:
                trace = [
                    step[:2] for step in run_peer(given.peers, contender, file, seconds, given.seed).trace
                ]
            else:
                trace = run_command(file, contender, seconds, given.threads, given.seed)
            stored.write_text(json.dumps(trace))
        return json.loads(stored.read_text())

    columns = (f"{each}: {what}" for each in given.contenders for what in ("gap %", "integral %", "first, s"))
    table, rows = Table("model", *columns), []
    for name in given.models or index:
        best_known = float(index[name]["best_known"])
        rows.append(row := [measure(trace_of(name, each), best_known, seconds) for each in given.contenders])
        table.add(name, *(value for each in row for value in np.multiply(each[:3], (100, 100, 1))))
    table.write(given.csv)
    if given.plot:
        curves = shifted_geometric_mean([[each.curve for each in row] for row in rows])
        given.plot.write_bytes(image(plot_gaps(MOMENTS * seconds, curves, given.contenders), "svg"))
    measures = np.array([[each[:2] for each in row] for row in rows])
    means = shifted_geometric_mean(measures)
    print_row(
        "mean", *(cell for gap, integral in 100 * means for cell in (f"{gap:.2f}", f"{integral:.2f}", ""))
    )
    if len(given.contenders) > 1:
        ratios = means[0] / shifted_geometric_mean(measures[:, 1:].min(axis=1))
        print_row("ratio", *(f"{ratio:.2f}" for ratio in ratios))


if __name__ == "__main__":
    main()
