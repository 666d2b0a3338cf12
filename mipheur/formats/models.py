"""Reads and writes model files."""

import os
from itertools import chain
from pathlib import Path

from mipheur.core.errors import InputError
from mipheur.core.model import Model, Sense
from mipheur.formats.atomic import write_atomically
from mipheur.formats.recognition import recognise
from mipheur.formats.soft_rows import SLACKS_COMMENT, stated_slacks, with_slacks_as_soft_rows
from mipheur.formats.text import LineError, Text
from mipheur.reformulations.soft_rows import SoftRows

# Each format is imported when a file needs it, because start-up counts against the time limit.


def parse_model(text: Text, sense: Sense | None) -> Model:
    if recognise(text) == "mps":
        from mipheur.formats.mps.reader import read_mps as parse
    else:
        from mipheur.formats.lp.reader import read_lp as parse
    try:
        if slacks := stated_slacks(text):  # the sign of their prices goes by the file's own sense
            model = with_slacks_as_soft_rows(parse(text, stem(text.source), None), slacks)
            return model.replace(sense=sense or model.sense)
        return parse(text, stem(text.source), sense)
    except LineError:
        raise
    except InputError as error:  # from the model's own checks, which do not know the file
        raise InputError(f"{text.source}: {error}") from None


def write(model: Model, path: str | os.PathLike[str]) -> None:
    """Write a model as ``.mps`` or ``.lp``, compressed if ``.gz``, ``.bz2`` or ``.xz`` follows."""
    from mipheur.formats.lp.writer import lp_lines
    from mipheur.formats.mps.writer import mps_lines
    from mipheur.formats.packing import extensions, pack
    from mipheur.formats.special_constraints import warn_of_negative_semi

    source = os.fspath(path)
    extension, compression = extensions(path)
    lines = {".mps": mps_lines, ".lp": lp_lines}.get(extension)
    if lines is None:
        raise InputError(f"{source}: the name must end in .mps or .lp, which .gz, .bz2 or .xz may follow")
    warn_of_negative_semi(model, source)
    hard = SoftRows(model).model
    slacks, mark = hard.num_columns - model.num_columns, "*" if extension == ".mps" else "\\"
    comments = [f"{mark} {SLACKS_COMMENT}{slacks}"] if slacks else []
    write_atomically(path, pack(chain(comments, lines(hard, source)), compression))


def stem(source: str) -> str:
    """A file's name without its folder, its kind and its compression."""
    path = Path(source)
    packed = path.suffix.lower() in (".gz", ".bz2", ".xz", ".zip")
    return Path(path.stem).stem if packed else path.stem
