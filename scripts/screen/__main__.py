"""Screens a version or a setting on 100 models in about ten minutes, and compares it with stored screenings.

    python -m scripts.screen run DATA runs/base
    python -m scripts.screen run DATA runs/no-rins --method "auto without=rins" --against runs/base
    python -m scripts.screen compare runs/base runs/highs runs/scip

A folder holds one setting of one version, and the same command goes on where it stopped. A ratio below 1 favours the
first folder.
"""

import argparse
import os
import sys
from dataclasses import replace
from functools import partial
from pathlib import Path

from mipheur import InputError
from mipheur.experiments.store import Store
from mipheur.processes.cores import usable_cores
from scripts.peer_runners import RUNNERS
from scripts.peers import ON_EVERY_CORE, run_peer
from scripts.screen.launching import run_checkout
from scripts.screen.models import ASIDE, TUNING, catalogue, read_choice
from scripts.screen.process_study import run_process_study
from scripts.screen.report import report, write_plot, write_rows
from scripts.screen.scores import read_screenings
from scripts.screen.setting import Setting, code_digest
from scripts.screen.sources import earnings
from scripts.screen.whole_command import run_command

_THIS_CHECKOUT = Path(__file__).resolve().parents[2]


def parser() -> argparse.ArgumentParser:
    whole = argparse.ArgumentParser(
        "python -m scripts.screen", description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    commands = whole.add_subparsers(dest="command", required=True)
    run = commands.add_parser("run", help="make the runs that a folder lacks, then compare")
    run.add_argument("data", type=Path, help="holds the folders wide, mip, hard and workplace")
    run.add_argument("out", type=Path, help="the folder for the runs")
    run.add_argument("--against", type=Path, nargs="+", default=[], metavar="DIR", help="stored screenings")
    run.add_argument(
        "--method", default="auto", help=f"as for mipheur compare, or one of {', '.join(RUNNERS)}"
    )
    run.add_argument("--checkout", type=Path, default=_THIS_CHECKOUT, help="of mipheur; by default this one")
    run.add_argument(
        "--whole-command", action="store_true", help="time mipheur solve from the start of its process"
    )
    run.add_argument("--seed", type=int, default=0)
    run.add_argument("--time-limit", type=float, default=10.0)
    run.add_argument("--threads", type=int, default=1)
    run.add_argument("--jobs", type=int, help="runs at once; by default two, if the cores allow")
    run.add_argument("--peers", default=sys.executable, help="the Python that has the peers installed")
    models = run.add_mutually_exclusive_group()
    models.add_argument(
        "--aside", action="store_true", help="the models set aside, in place of those for tuning"
    )
    models.add_argument("--models", nargs="+", metavar="NAME", help="any models of the data")

    compare = commands.add_parser("compare", help="compare stored screenings, and run nothing")
    compare.add_argument("out", type=Path, metavar="DIR")
    compare.add_argument("against", type=Path, nargs="*", metavar="AGAINST")
    compare.add_argument("--models", nargs="+", metavar="NAME", help="only these")
    for command in (run, compare):
        command.add_argument("--csv", type=Path, help="a file for each model's measures")
        command.add_argument("--plot", type=Path, help="an SVG file for the mean gap against time")
    sources = commands.add_parser("sources", help="what each subsolver has earned in stored screenings")
    sources.add_argument("folders", type=Path, nargs="+", metavar="DIR")
    return whole


def make_runs(given: argparse.Namespace) -> None:
    side = ASIDE if given.aside else TUNING
    names = given.models or [each.name for each in read_choice() if each.side == side]
    known = catalogue(given.data)
    if missing := [name for name in names if name not in known]:
        raise InputError(f"{given.data} lacks {len(missing)} of the models, such as {missing[0]}")
    for folder in given.against:  # so that a mistake shows before the runs
        if Store.open(folder).study.time_limits < (given.time_limit,):
            raise InputError(f"{folder} has a shorter time limit than {given.time_limit:g} s")
    if given.threads < 1:
        raise InputError("--threads must be at least 1")
    if given.method in ON_EVERY_CORE and given.threads != usable_cores():
        raise InputError(f"{given.method} takes every core, so give --threads {usable_cores()}")

    is_peer = given.method in RUNNERS
    code = "" if is_peer else code_digest(given.checkout)
    variant = "whole command; " * given.whole_command + os.environ.get("MIPHEUR_TUNING", "")
    setting = Setting(given.method, given.seed, given.time_limit, given.threads, code, variant)
    setting.claim(given.out)
    entries = [known[name] for name in names]
    jobs = given.jobs or (2 if 2 * given.threads <= usable_cores() else 1)
    if is_peer:
        run = partial(run_peer, given.peers, given.method, seconds=given.time_limit, seed=given.seed)
        run_process_study(run, setting, entries, given.out, jobs)
    elif given.whole_command:
        run_process_study(partial(run_command, given.checkout, setting), setting, entries, given.out, jobs)
    else:
        run_checkout(given.checkout, setting, entries, given.out, jobs)


def show(given: argparse.Namespace) -> None:
    own, *others = read_screenings([given.out, *given.against])
    if given.models:
        if missing := [name for name in given.models if name not in own.scores]:
            raise InputError(f"{given.out} has no run of {', '.join(missing)}")
        own = replace(own, scores={name: own.scores[name] for name in given.models})
    print(report(own, others))
    if given.csv:
        write_rows([own, *others], given.csv)
    if given.plot:
        write_plot([own, *others], given.plot)


def main(arguments: list[str] | None = None) -> None:
    given = parser().parse_args(arguments)
    try:
        if given.command == "run":
            make_runs(given)
        if given.command == "sources":
            print(earnings(given.folders))
        else:
            show(given)
    except InputError as error:
        sys.exit(str(error))


if __name__ == "__main__":
    main()
