"""The solution that an output file holds from another run, which a worse one must not replace."""

import contextlib
import math
import warnings
from pathlib import Path

import numpy as np

from mipheur.api.files import read_solution
from mipheur.core.check import check_given
from mipheur.core.errors import InputError
from mipheur.core.model import Model
from mipheur.core.problem import Problem
from mipheur.formats.solutions import SolutionFile
from mipheur.run.progress import Progress

_PRINTED_ERROR = 1e-6  # relative, in an objective that some solver has written with few digits


class HeldSolution:
    """The file is read again whenever someone else has written it."""

    def __init__(self, path: Path, problem: Model | Problem) -> None:
        self._path, self._problem = path, problem
        self._version: object = None
        self._held: SolutionFile | None = None
        self._refresh()

    def forget(self) -> None:
        """The file is now our own."""
        self._version, self._held = self._present_version(), None

    def better_objective(self, progress: Progress) -> float | None:
        """That of the held solution, if it beats the run's, and is one of the same model.

        It is if it has no other columns, passes the check, and has the objective that the file states.
        """
        self._refresh()
        if self._held is None or self._held.unknown_names:
            return None
        x, stated = progress.point(np.nan_to_num(self._held.values)), self._held.objective
        if not progress.is_beaten_by(x):
            return None
        checked, objective = check_given(progress.model, x, most=1), progress.objective_at(x)
        is_as_stated = stated is None or any(
            math.isclose(stated, each, rel_tol=_PRINTED_ERROR, abs_tol=1e-12)
            for each in (objective, checked.objective)
        )
        return objective if checked.feasible and is_as_stated else None

    def _refresh(self) -> None:
        if (version := self._present_version()) != self._version:
            self._version, self._held = version, None
            with contextlib.suppress(InputError), warnings.catch_warnings(action="ignore"):
                self._held = read_solution(self._path.absolute(), self._problem)

    def _present_version(self) -> object:
        try:
            status = self._path.stat()
        except OSError:
            return None
        return status.st_ino, status.st_mtime_ns, status.st_size
