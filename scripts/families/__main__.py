"""Writes textbook MIPs with the values that specialised heuristics reach, as data for scripts.screen.

    python -m scripts.families DATA --seed 2
    python -m scripts.families DATA --seed 2 --workplace workplace.py flow-shop --variants plain rule
    python -m scripts.screen run DATA runs/base --models flow-shop-2 flow-shop-2-rule

Without names it writes the families for development, and with --workplace that file's too, which need pulp and pyvrp.
A held-out family is written only if it is named. A model depends on the seed alone. Its reference point is searched
for against the clock, so the point and the rule that is made for it vary from run to run.
"""

import argparse
import csv
import zlib
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path

import numpy as np
from numpy.random import Generator

import mipheur
from mipheur.formats.solutions import write_solution
from scripts.families import (
    aircraft_landing,
    car_sequencing,
    course_timetabling,
    exam_timetabling,
    flexible_job_shop,
    pickup_delivery,
    project_scheduling,
    team_orienteering,
    workplace,
)
from scripts.families.annealing import timed
from scripts.families.held_out import HELD_OUT
from scripts.families.modelling import Reference
from scripts.families.variants import VARIANTS
from scripts.running import read_index

DEVELOPMENT: dict[str, Callable[..., Reference]] = {
    "pickup-delivery": pickup_delivery.generate,
    "project-scheduling": project_scheduling.generate,
    "course-timetabling": course_timetabling.generate,
    "car-sequencing": car_sequencing.generate,
    "exam-timetabling": exam_timetabling.generate,
    "aircraft-landing": aircraft_landing.generate,
    "team-orienteering": team_orienteering.generate,
    "flexible-job-shop": flexible_job_shop.generate,
}
FAMILIES = DEVELOPMENT | HELD_OUT


def parser() -> argparse.ArgumentParser:
    whole = argparse.ArgumentParser(
        "python -m scripts.families",
        description=__doc__,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    whole.add_argument("out", type=Path, help="the files go to its folder workplace")
    whole.add_argument("names", nargs="*", metavar="NAME", help=", ".join([*FAMILIES, *workplace.NAMES]))
    whole.add_argument("--seed", type=int, required=True)
    whole.add_argument("--workplace", type=Path, metavar="FILE", help="defines the last six families")
    whole.add_argument("--variants", nargs="+", choices=VARIANTS, default=list(VARIANTS))
    whole.add_argument("--seconds", type=float, default=7, help="of one core, for each reference")
    return whole


def seeded(name: str) -> Generator:
    return np.random.default_rng(zlib.crc32(name.encode()))


def write(folder: Path, stem: str, plain: Reference, variants: Iterable[str]) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    for variant in variants:
        name = stem if variant == "plain" else f"{stem}-{variant}"
        made = VARIANTS[variant](plain, seeded(name))
        value, model = made.checked_value(), made.model.replace(name=name)
        mipheur.write(model, folder / f"{name}.mps.gz")
        if variant == "plain":
            write_solution(folder / f"{name}.sol", model.column_names, made.point, value)
        _enter(folder, {"name": name, "sense": "min", "best_known": f"{value:.12g}", "source": made.source})
        print(f"{model}; reference {value:.12g}", flush=True)


def _enter(folder: Path, row: dict[str, str]) -> None:
    """Puts the row in the index, in place of any earlier one of its name."""
    index = folder / "index.csv"
    rows = (read_index(folder) if index.exists() else {}) | {row["name"]: row}
    with index.open("w", newline="") as file:
        writer = csv.DictWriter(file, list(row), lineterminator="\n")
        writer.writeheader()
        writer.writerows(rows.values())


def main(arguments: Sequence[str] | None = None) -> None:
    command = parser()
    given = command.parse_intermixed_args(arguments)
    imported = workplace.NAMES if given.workplace else ()
    if given.workplace and not given.workplace.is_file():
        command.error(f"there is no file {given.workplace}")
    if given.seconds <= 0:
        command.error("--seconds must be positive")
    for name in given.names:
        if name not in (*FAMILIES, *imported):
            command.error(
                f"{name} needs --workplace" if name in workplace.NAMES else f"no family is called {name}"
            )
    for name in given.names or (*imported, *DEVELOPMENT):
        stem = f"{name}-{given.seed}"
        if name in FAMILIES:
            plain = FAMILIES[name](seeded(stem), timed(given.seconds))
        else:
            plain = workplace.generate(given.workplace, name, given.seed, given.seconds)
        plain = plain._replace(source=f"{plain.source} for {given.seconds:g} s")
        write(given.out / "workplace", stem, plain, given.variants)


if __name__ == "__main__":
    main()
