"""Quadratic objectives, against SCIP alone on one core.

python -m scripts.quadratic qplib FOLDER --half other --store runs.csv
python -m scripts.quadratic portfolio
python -m scripts.quadratic commitment
python -m scripts.quadratic dense
"""

import argparse
import contextlib
import csv
import json
import logging
import subprocess
import sys
import time
import warnings
from concurrent.futures import ThreadPoolExecutor, wait
from pathlib import Path
from typing import Any

import numpy as np
import psutil

import mipheur
from mipheur.experiments.measures import primal_gap
from scripts.running import read_index, run_solve

CONTENDERS = ("mipheur", "scip")
_SCIP_ALONE = """
import sys, time
began = time.monotonic()
import pyscipopt
scip = pyscipopt.Model()
scip.hideOutput()
scip.readProblem(sys.argv[1])
scip.setParam("limits/time", float(sys.argv[2]) - (time.monotonic() - began))
scip.optimize()
print(scip.getObjVal() if scip.getNSols() else "null")
"""


def objective_on_file(contender: str, path: Path, seconds: float) -> float | None:
    """Each run has a process of its own, whose imports and reading count."""
    if contender == "scip":
        command = [sys.executable, "-c", _SCIP_ALONE, str(path), str(seconds)]
        return json.loads(subprocess.run(command, capture_output=True, check=True).stdout)
    result = run_solve(path, f"--threads 1 --time-limit {seconds}")
    latest = seconds - (result["wall"] - result["seconds"])
    return next((step["objective"] for step in result["trace"][::-1] if step["seconds"] <= latest), None)


def qplib(given: argparse.Namespace) -> None:
    """Runs that the store has are not made again."""
    models = list(read_index(given.folder).values())[given.half == "other" :: 2]
    stored = {}
    if given.store.exists():
        with given.store.open() as file:
            stored = {
                (name, who, float(limit)): json.loads(value) for name, who, limit, value in csv.reader(file)
            }
    gaps: dict[str, list[float]] = {}
    for model in models[: given.first]:
        name, values = model["name"], {}
        for contender in given.contenders:
            key = name, contender, given.seconds
            if key not in stored:
                stored[key] = objective_on_file(contender, given.folder / f"{name}.lp.gz", given.seconds)
                with given.store.open("a") as file:
                    print(*key, json.dumps(stored[key]), sep=",", file=file)
            values[contender] = stored[key]
        published = {
            key: float(value) if value else None for key, value in model.items() if key.endswith("_10s")
        }
        for who, value in (values | published).items():
            gaps.setdefault(who, []).append(_gap(value, model))
        print(name, *(f"{who} {value} ({gaps[who][-1]:.3%})" for who, value in values.items()), flush=True)
    for who, each in gaps.items():
        print(
            f"{who}: mean gap {np.mean(each):.4%}, within 1e-5 on {sum(np.less(each, 1e-5))} of {len(each)}"
        )


def _gap(value: float | None, model: dict[str, Any]) -> float:
    return float(primal_gap(np.nan if value is None else value, float(model["best_known"]), model["sense"]))


def portfolio_problem(seed: int, assets: int = 400, held: int = 30) -> Any:
    """The least variance for a return, with a covariance from 20 factors. A holding is 1% to 10% of the whole."""
    import cvxpy as cp

    rng = np.random.default_rng(seed)
    loadings = np.column_stack([rng.normal(1, 0.3, assets) * 0.12, rng.normal(0, 0.04, (assets, 19))])
    covariance = loadings @ loadings.T + np.diag(rng.uniform(0.1, 0.35, assets) ** 2)
    returns = 0.02 + 0.5 * loadings[:, 0] + rng.normal(0, 0.02, assets)
    share, is_held = cp.Variable(assets), cp.Variable(assets, boolean=True)
    rows = [cp.sum(share) == 1, returns @ share >= np.quantile(returns, 0.7), cp.sum(is_held) <= held]
    rows += [share >= 0.01 * is_held, share <= 0.1 * is_held]
    return cp.Problem(cp.Minimize(cp.quad_form(share, covariance)), rows)


def portfolio(given: argparse.Namespace) -> None:
    from mipheur.integrations.cvxpy import MipHeur

    for contender in given.contenders:
        problem, began = portfolio_problem(given.seed), time.monotonic()
        if contender == "scip":
            problem.solve(solver="SCIP", scip_params={"limits/time": given.seconds})
        else:
            problem.solve(solver=(solver := MipHeur(time_limit=given.seconds, threads=1)))
            _show(solver.result)
        print(f"{contender}: {problem.value:.7g} after {time.monotonic() - began:.1f} s")


def commitment_network(seed: int, units: int = 30, hours: int = 168) -> Any:
    """One bus with thermal units, which have start-up costs, ramps and least times up and down; wind; and a store."""
    import pypsa

    rng, hour = np.random.default_rng(seed), np.arange(hours)
    network = pypsa.Network(snapshots=hour)
    network.add("Bus", "bus")
    size = rng.choice([50.0, 100.0, 200.0, 400.0], units) * rng.uniform(0.8, 1.2, units)
    price = 45 - 0.06 * size + rng.uniform(-5, 5, units)
    network.add(
        "Generator",
        [f"unit{at}" for at in range(units)],
        bus="bus",
        committable=True,
        p_nom=size,
        p_min_pu=rng.uniform(0.25, 0.5, units),
        marginal_cost=price,
        marginal_cost_quadratic=price / size * rng.uniform(0.1, 0.4, units),
        stand_by_cost=size * rng.uniform(2, 5, units),
        start_up_cost=size * rng.uniform(15, 40, units),
        min_up_time=1 + (size // 60).astype(int),
        min_down_time=1 + (size // 80).astype(int),
        ramp_limit_up=0.5,
        ramp_limit_down=0.5,
    )
    shape = (
        0.6 - 0.2 * np.cos(2 * np.pi * (hour - 3) / 24) - 0.08 * (hour >= 120) + rng.normal(0, 0.015, hours)
    )
    wind = np.clip(0.4 + np.cumsum(rng.normal(0, 0.05, hours)), 0, 1)
    network.add("Load", "load", bus="bus", p_set=size.sum() * shape)
    network.add("Generator", "wind", bus="bus", p_nom=0.2 * size.sum(), p_max_pu=wind)
    network.add(
        "StorageUnit", "store", bus="bus", p_nom=0.03 * size.sum(), max_hours=4, efficiency_store=0.85
    )
    return network


def commitment(given: argparse.Namespace) -> None:
    from mipheur.integrations.pypsa import optimize

    for contender in given.contenders:
        network, began = commitment_network(given.seed), time.monotonic()
        if contender == "scip":
            options = {"limits/time": given.seconds, "display/verblevel": 0}
            with contextlib.suppress(IndexError):  # which linopy raises if SCIP has no solution
                network.optimize(solver_name="scip", solver_options=options)
        else:
            _show(optimize(network, time_limit=given.seconds, threads=1).result)
        print(f"{contender}: {network.objective} after {time.monotonic() - began:.1f} s")


def dense(given: argparse.Namespace) -> None:
    """The memory, with the dense array, is the peak of this process and its workers together."""
    columns = 5000
    quadratic = np.random.default_rng(given.seed).uniform(-100, 100, (columns, columns))
    began = time.monotonic()
    model = mipheur.Model(np.zeros(columns), upper=1, integer=True, quadratic=quadratic)
    built = time.monotonic() - began
    with ThreadPoolExecutor(1) as pool:
        solving, peak = pool.submit(mipheur.solve, model, time_limit=given.seconds, threads=1), 0
        while not wait([solving], timeout=0.05).done:
            with contextlib.suppress(psutil.NoSuchProcess):
                processes = [psutil.Process(), *psutil.Process().children(recursive=True)]
                peak = max(peak, sum(each.memory_info().rss for each in processes))
    _show(solving.result())
    print(f"built in {built:.2f} s; {peak / 1e9:.2f} GB")


def _show(result: mipheur.Result | None) -> None:
    assert result is not None
    print(result, *result.warnings, sep="\n")
    for step in (*result.trace[:3], *result.trace[3:][-3:]):
        print(f"{step.seconds:7.2f} s  {step.objective:.9g}  {step.source}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    commands = parser.add_subparsers(required=True)
    for function, seconds in ((qplib, 10.0), (portfolio, 30.0), (commitment, 30.0), (dense, 10.0)):
        command = commands.add_parser(function.__name__)
        command.set_defaults(function=function)
        command.add_argument("--seconds", type=float, default=seconds)
        command.add_argument("--contenders", nargs="+", choices=CONTENDERS, default=CONTENDERS)
        if function is qplib:
            command.add_argument("folder", type=Path)
            command.add_argument("--half", choices=("tuning", "other"), default="tuning")
            command.add_argument("--store", type=Path, required=True)
            command.add_argument("--first", type=int, help="only so many models")
        else:
            command.add_argument("--seed", type=int, default=0)
    given = parser.parse_args()
    warnings.simplefilter("ignore")
    logging.disable(logging.WARNING)
    given.function(given)


if __name__ == "__main__":
    main()
