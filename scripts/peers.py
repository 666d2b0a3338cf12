"""Other solvers as contenders of a study. Their solutions pass the same check as ours."""

import json
import math
import re
import subprocess
from pathlib import Path

import numpy as np

import mipheur
from mipheur.core.status import Improvement
from mipheur.processes.cores import usable_cores
from scripts import peer_runners

ON_EVERY_CORE = ("highspy", "cp-sat")
_OVERTIME = 8.0  # for a peer to stop and hand over its solution; what it finds meanwhile does not count
_LOGGED = re.compile(r"^(?:#\d+ +([\d.]+)s best:(\S+)|c \[ *([\d.]+)\] obj\*: (\S+))", re.MULTILINE)


def run_peer(python: str, peer: str, file: Path, seconds: float, seed: int) -> mipheur.Result:
    command = [python, peer_runners.__file__, peer, str(file), str(seconds), str(seed)]
    try:
        finished = subprocess.run(command, capture_output=True, timeout=seconds + _OVERTIME, check=False)
        output, complaint = (
            finished.stdout,
            finished.stderr.decode().strip().splitlines()[-1:] * bool(finished.returncode),
        )
    except subprocess.TimeoutExpired as late:
        output, complaint = late.stdout or b"", ["it overran its limit and was ended"]
    model = mipheur.read(file)
    assert isinstance(model, mipheur.Model)
    return result_from(output.decode(errors="replace"), model, peer, seconds, seed, complaint)


def result_from(
    output: str, model: mipheur.Model, peer: str, seconds: float, seed: int, warnings: list[str]
) -> mipheur.Result:
    """A peer that hands over only its last solution is believed about the earlier ones if that one passes."""
    news = [
        json.loads(line[1:]) for line in output.splitlines() if line.startswith("@ {") and line.endswith("}")
    ]
    steps: list[tuple[float, float, np.ndarray | None]] = []
    for each in filter(lambda each: "values" in each, news):
        x = np.array([each["values"].get(name, 0.0) for name in model.column_names])
        verdict = mipheur.check(model, x)
        if each["logged"] and verdict.feasible:
            logged = [
                (news[0]["seconds"] + float(a or c), float(b or d)) for a, b, c, d in _LOGGED.findall(output)
            ]
            steps += [(at, max(value, verdict.objective), None) for at, value in logged[:-1]]
            steps.append((logged[-1][0] if logged else each["seconds"], verdict.objective, x))
        elif verdict.feasible:
            steps.append((each["seconds"], verdict.objective, x))
        elif each["logged"]:
            warnings = [*warnings, f"its solution fails the check: {verdict.violations[0]}"]

    trace: list[Improvement] = []
    best = None
    for at, value, point in steps:
        if at <= seconds and (
            not trace or value < trace[-1].objective or (point is not None and value == trace[-1].objective)
        ):
            if len(trace) > 1 and at - trace[-2].seconds < 0.01:  # some peers improve many thousand times
                trace.pop()
            trace.append(Improvement(at, value, peer))
            best = point
    ending = next((each for each in news if "bound" in each), {"bound": math.inf, "proved": False})
    proved = bool(trace) and ending["proved"]
    unproved = mipheur.Status.FEASIBLE if trace else mipheur.Status.UNKNOWN
    return mipheur.Result(
        status=mipheur.Status.OPTIMAL if proved else unproved,
        stop_reason=mipheur.StopReason.PROVED if proved else mipheur.StopReason.TIME_LIMIT,
        bound=ending["bound"] if math.isfinite(ending["bound"]) else None,
        objective=trace[-1].objective if trace else None,
        seconds=ending["seconds"] if proved else seconds,
        method=peer,
        solver=peer,
        seed=seed,
        threads=usable_cores() if peer in ON_EVERY_CORE else 1,
        x=best,
        column_names=model.column_names,
        trace=tuple(trace),
        warnings=tuple(warnings),
    )
