"""A study as a TOML file. Paths in it are relative to the file."""

import glob
import itertools
import tomllib
import zlib
from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, Literal

from mipheur.core.errors import InputError, unknown_name
from mipheur.core.parameters import convert
from mipheur.experiments.sources import Source, at_path
from mipheur.formats.decoding import read_text
from mipheur.problems.bmcp import generator as bmcp
from mipheur.problems.gap import generator as gap

_SETTINGS = ("methods", "time_limits", "seeds", "threads", "solver", "gap", "best_known", "starts")
_FILE_KEYS = ("files", "sense", "index", "class", "size")
_GENERATED_KEYS = {
    "gap": ("generate", "classes", "agents", "tasks", "replications", "seed"),
    "bmcp": ("generate", "classes", "items", "elements", "density", "budget", "replications", "seed"),
}


def read_study(path: Path) -> tuple[list[Source], dict[str, Any]]:
    """The study's instances, and its other settings as arguments of ``compare``."""
    text = read_text(path)
    try:
        settings = tomllib.loads(text.data.decode())
        _refuse_other_keys(settings, ("instances", *_SETTINGS), "setting")
        tables = _as_list(settings.pop("instances", []))
        sources = [source for table in tables for source in _instances(table, path.parent)]
    except (tomllib.TOMLDecodeError, InputError) as error:
        raise InputError(f"{path}: {error}") from None
    for key in ("best_known", "starts"):
        if isinstance(settings.get(key), str):
            settings[key] = path.parent / settings[key]
    if isinstance(starts := settings.get("starts"), dict):
        settings["starts"] = {
            name: path.parent / each if isinstance(each, str) else each for name, each in starts.items()
        }
    return sources, settings


def _instances(table: Any, folder: Path) -> Iterator[Source]:
    table = {"files": table} if isinstance(table, str) else table
    if not isinstance(table, Mapping) or not {"files", "generate"} & table.keys():
        raise InputError("each entry of instances needs files, or generate")
    if "generate" in table:
        yield from _generated(table)
        return
    _refuse_other_keys(table, _FILE_KEYS, "key of instances")
    index = convert("index", table.get("index"), int | None)
    for pattern in map(str, _as_list(table["files"])):
        exact = (folder / pattern).exists()
        names = [pattern] if exact else sorted(glob.glob(pattern, root_dir=folder, recursive=True))  # noqa: PTH207
        if not names:
            raise InputError(f"no file matches {pattern!r}")
        for name in names:
            for source in at_path(folder / name, "", table.get("sense"), index):
                yield replace(source, family=str(table.get("class", "")), size=str(table.get("size", "")))


def _generated(table: Mapping[str, Any]) -> Iterator[Source]:
    """Every class at every size. An instance's seed follows from its name, so that adding others leaves it as it is."""
    kind = convert("generate", table["generate"], Literal["gap", "bmcp"])
    _refuse_other_keys(table, _GENERATED_KEYS[kind], f"key of generate = {kind!r}")
    axes = _GENERATED_KEYS[kind][2:4]
    if missing := [key for key in ("classes", *axes) if key not in table]:
        raise InputError(f"generate = {kind!r} needs {' and '.join(missing)}")
    sizes = [
        [convert(axis, size, int, least=1, most=10**8) for size in _as_list(table[axis])] for axis in axes
    ]
    replications = convert("replications", table.get("replications", 1), int, least=1)
    first_seed = convert("seed", table.get("seed", 0), int, least=0)
    for family, rows, columns, number in itertools.product(
        _as_list(table["classes"]), *sizes, range(replications)
    ):
        name = f"{family}-{rows}x{columns}-{number + 1}"
        seed = zlib.crc32(f"{name} {first_seed}".lower().encode())
        problem = (
            gap.generate(convert("class", family, gap.Class), rows, columns, seed)
            if kind == "gap"
            else _coverage(table, str(family), rows, columns, seed)
        )
        yield Source(name, problem, family=str(family), size=f"{rows}x{columns}")


def _coverage(table: Mapping[str, Any], family: str, items: int, elements: int, seed: int) -> Any:
    uniform = convert("class", family, Literal["uniform", "grouped"]) == "uniform"
    density = convert("density", table.get("density", 0.05 if uniform else 0.3), float, least=0, most=1)
    budget = convert("budget", table.get("budget", 2000), float, least=0)
    return (bmcp.uniform if uniform else bmcp.grouped)(items, elements, density, budget, seed=seed)


def _as_list(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [value]


def _refuse_other_keys(table: Mapping[str, Any], keys: tuple[str, ...], what: str) -> None:
    for key in table:
        if key not in keys:
            raise unknown_name(what, key, keys)
