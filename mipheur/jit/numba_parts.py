"""The few small modules of numba that a start needs, without the import of numba itself."""

import importlib
import sys
from functools import cache
from importlib.machinery import PathFinder
from importlib.util import find_spec, module_from_spec
from pathlib import Path
from types import ModuleType


def numba_part(name: str) -> ModuleType:
    """A module of numba that imports no other, such as ``misc.appdirs``."""
    alone = None if "numba" in sys.modules else _load_alone(f"numba.{name}")
    return alone or importlib.import_module(f"numba.{name}")


@cache
def _load_alone(name: str) -> ModuleType | None:
    """None if it is no file in numba's folder, as in a frozen program."""
    package = find_spec("numba")
    if package is None or package.origin is None:
        return None
    folder = Path(package.origin).parent.joinpath(*name.split(".")[1:-1])
    spec = PathFinder.find_spec(name, [str(folder)])
    if spec is None or spec.loader is None:
        return None
    module = module_from_spec(spec)
    spec.loader.exec_module(module)
    # An extension enters itself there, and numba would then not bind it as an attribute.
    sys.modules.pop(name, None)
    return module
