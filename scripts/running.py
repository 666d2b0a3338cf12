"""Running the command on a folder of models, as a user would."""

import argparse
import csv
import json
import math
import shlex
import subprocess
import sys
import time
from pathlib import Path
from typing import Any


def folder_parser(description: str | None) -> argparse.ArgumentParser:
    """The arguments of a script whose first one is a folder of models."""
    parser = argparse.ArgumentParser(
        description=description, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("folder", type=Path, help="holds NAME.mps.gz and an index.csv with best_known")
    return parser


def read_index(folder: Path) -> dict[str, dict[str, str]]:
    """The rows of the folder's ``index.csv``, by name."""
    with (folder / "index.csv").open(newline="") as file:
        return {row["name"]: row for row in csv.DictReader(file)}


def mip_files(folder: Path, quick: bool) -> list[Path]:
    return [
        folder / f"{name}.mps.gz"
        for name, row in read_index(folder).items()
        if not quick or row["quick"] == "yes"
    ]


def run_solve(file: Path, options: str) -> dict[str, Any]:
    """The JSON result of ``mipheur solve``, with the whole command's time as ``wall``."""
    command = [sys.executable, "-m", "mipheur", "solve", str(file), "--json", *shlex.split(options)]
    started = time.monotonic()
    finished = subprocess.run(command, capture_output=True, text=True, check=False)
    if not finished.stdout:
        raise SystemExit(f"{shlex.join(command)} failed:\n{finished.stderr}")
    result = json.loads(finished.stdout) | {"wall": time.monotonic() - started}
    del result["values"]
    return result


class Table:
    """Rows of numbers, printed as they come. A cell without a finite number is empty."""

    def __init__(self, *columns: str) -> None:
        self._rows = [columns]
        print_row(*columns)

    def add(self, *cells: str | float) -> None:
        self._rows.append(
            tuple(cell if isinstance(cell, str) else f"{cell:.2f}" * math.isfinite(cell) for cell in cells)
        )
        print_row(*self._rows[-1])

    def write(self, path: Path | None) -> None:
        if path is not None:
            with path.open("w", newline="") as file:
                csv.writer(file, lineterminator="\n").writerows(self._rows)


def print_row(*cells: str) -> None:
    print(f"| {' | '.join(cells)} |", flush=True)
