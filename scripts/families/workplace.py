"""Families that a separate file defines in PuLP.

The file has ``FAMILIES``, which maps a name to a function of a ``random.Random``. That returns a problem, a point as
values by variable, and the point's source. ``SECONDS`` in the file is the time that the source gets.
"""

import importlib.util
import random
import tempfile
from pathlib import Path

import numpy as np

import mipheur
from scripts.families.modelling import Reference

# Those whose point comes from a heuristic. The file's other points are only planted.
NAMES = ("mixed-fleet", "flow-cvrp", "nurse-rostering", "parallel-machines", "flow-shop", "layout")


def generate(file: Path, name: str, seed: int, seconds: float) -> Reference:
    spec = importlib.util.spec_from_file_location(file.stem, file)
    if spec is None or spec.loader is None:
        raise ValueError(f"{file} is not a Python file")
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    vars(module)["SECONDS"] = seconds
    # Seeded as the file seeds itself, so that a name and a seed mean one model.
    problem, point, source = module.FAMILIES[name](random.Random(f"{name} {seed}"))
    with tempfile.TemporaryDirectory() as folder:
        problem.writeMPS(path := Path(folder, "model.mps"))
        model = mipheur.read(path)
    assert isinstance(model, mipheur.Model)
    values = {variable.name: value for variable, value in point.items()}
    return Reference(model, np.array([values.get(column, 0) for column in model.column_names], float), source)
