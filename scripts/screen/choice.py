"""Chooses the models for tuning and those set aside, and writes them to models.csv.

    python -m scripts.screen.choice DATA

1. A model is eligible if it has a reference value and unpacks to at most 25 MB, which takes under a second to read.
2. A family is for tuning if one of its models has steered the search's development. The other families of workplace
   are set aside. The rest go by the parity of their name's hash.
3. The models that were tuned on come first. Each folder then fills its quota on each side in the order of the names'
   hashes, with at most two models of a family. Difficulty plays no part, so easy models stay in.
"""

import argparse
import csv
import hashlib
from collections import Counter
from collections.abc import Collection, Mapping
from pathlib import Path

from scripts.screen.families import family_of
from scripts.screen.models import ASIDE, CHOICE, FOLDERS, TUNING, Chosen, Entry, catalogue

MOST_BYTES = 25_000_000
MOST_OF_A_FAMILY = 2
QUOTAS = {
    TUNING: {"workplace": 6, "mip": 24, "hard": 16, "wide": 54},
    ASIDE: {"workplace": 4, "mip": 5, "hard": 5, "wide": 36},
}
# Besides those that the index marks as quick.
TUNED_ON = (
    *("brazil3", "dc1c", "dolom1", "crew-pairing-1", "facility-location-1", "lot-sizing-1"),
    *("nurse-rostering-1", "parallel-machines-1", "unit-commitment-1"),
)
# These were profiled, or served as a check during development, so they are no fair test.
STUDIED = (
    *(
        "dano3mip",
        "enlight_hard",
        "fhnw-binpack4-48",
        "ic97_potential",
        "mad",
        "neos-1354092",
        "neos-1456979",
    ),
    *("neos-3004026-krka", "neos-3216931-puriri", "neos-4300652-rahue", "ns1208400", "nursesched-sprint02"),
    *("satellites2-40", "timtab1", "traininstance2", "unitcal_7", "vpphard", "wachplan"),
)


def choose(entries: Collection[Entry], quotas: Mapping[str, Mapping[str, int]] = QUOTAS) -> list[Chosen]:
    tuned_on = {*TUNED_ON, *(each.name for each in entries if each.quick)}
    sides = {family_of(each.name): ASIDE for each in entries if each.file.parent.name == "workplace"}
    sides |= {family_of(name): TUNING for name in (*tuned_on, *STUDIED)}

    chosen = []
    families: Counter[str] = Counter()
    places: Counter[tuple[str, str]] = Counter()
    # The large folder comes last, or it would use up the families that the small ones need.
    for entry in sorted(
        entries,
        key=lambda each: (each.name not in tuned_on, each.file.parent.name == "wide", _hash(each.name)),
    ):
        family, folder = family_of(entry.name), entry.file.parent.name
        side = sides.get(family, ASIDE if _hash(family) % 2 else TUNING)
        has_room = families[family] < MOST_OF_A_FAMILY and places[side, folder] < quotas[side][folder]
        if has_room or entry.name in tuned_on:
            chosen.append(Chosen(entry.name, folder, family, side))
            families[family] += 1
            places[side, folder] += 1
    return sorted(chosen, key=lambda each: (each.side, each.family, each.name))


def eligible(data: Path) -> list[Entry]:
    return [
        each
        for each in catalogue(data).values()
        if each.file.parent.name in FOLDERS and _unpacked_bytes(each.file) <= MOST_BYTES
    ]


def _unpacked_bytes(file: Path) -> int:
    """A gzip file ends with that number."""
    return int.from_bytes(file.read_bytes()[-4:], "little")


def _hash(name: str) -> int:
    return int.from_bytes(hashlib.sha256(name.encode()).digest())


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("data", type=Path, help="holds the folders wide, mip, hard and workplace")
    data = parser.parse_args().data
    chosen = choose(eligible(data))
    if not chosen:
        parser.error(f"{data} holds no models")
    with CHOICE.open("w", newline="") as file:
        csv.writer(file, lineterminator="\n").writerows([Chosen._fields, *chosen])
    print(Counter((each.side, each.folder) for each in chosen))


if __name__ == "__main__":
    main()
