"""The models of the data folder, and the stored choice among them."""

import csv
import math
from pathlib import Path
from typing import NamedTuple

from scripts.running import read_index

FOLDERS = ("workplace", "mip", "hard", "wide")
CHOICE = Path(__file__).with_name("models.csv")
TUNING, ASIDE = "tuning", "aside"


class Entry(NamedTuple):
    name: str
    file: Path
    best_known: float
    quick: bool = False


class Chosen(NamedTuple):
    name: str
    folder: str
    family: str
    side: str


def catalogue(data: Path) -> dict[str, Entry]:
    """The models that have a reference value, which infeasible and unbounded ones have not."""
    return {
        name: Entry(name, data / folder / f"{name}.mps.gz", value, row.get("quick") == "yes")
        for folder in ("everyday", *FOLDERS)
        if (data / folder / "index.csv").exists()
        for name, row in read_index(data / folder).items()
        if math.isfinite(value := _number(row["best_known"]))
    }


def read_choice() -> list[Chosen]:
    with CHOICE.open(newline="") as file:
        return [Chosen(**row) for row in csv.DictReader(file)]


def _number(text: str) -> float:
    try:
        return float(text)
    except ValueError:
        return math.nan
