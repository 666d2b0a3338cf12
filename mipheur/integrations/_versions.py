"""The oldest release of each modelling library that its adapter works with."""

import re
from importlib import metadata

OLDEST = {
    "cvxpy": (1, 6),
    "gurobipy": (12, 0),
    "linopy": (0, 10),
    "mip": (2, 0),
    "ortools": (9, 15),
    "pulp": (3, 0),
    "pyomo": (6, 10),
    "pypsa": (1, 4),
}


def release(library: str) -> tuple[int, ...] | None:
    """The installed major and minor version, or None where nothing records it, as in a frozen program."""
    try:
        return tuple(map(int, re.findall(r"\d+", metadata.version(library))[:2]))
    except metadata.PackageNotFoundError:
        return None


def require(library: str) -> None:
    installed = release(library)
    if installed is not None and installed < OLDEST[library]:
        oldest = ".".join(map(str, OLDEST[library]))
        raise ImportError(
            f"mipheur needs {library} {oldest} or newer, and {metadata.version(library)} is installed: "
            f"pip install --upgrade {library}"
        )
