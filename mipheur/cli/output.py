"""Writes a result to stdout and to the files of ``--output`` and ``--plot``, or to a temporary file if those fail."""

import contextlib
import sys
import tempfile
from pathlib import Path

import numpy as np

from mipheur.cli.held_solution import HeldSolution
from mipheur.cli.overwriting import refuse_model_file
from mipheur.cli.streams import StdoutFailed
from mipheur.cli.text import fact_lines, say
from mipheur.core.display import number
from mipheur.core.errors import InputError
from mipheur.core.model import Model
from mipheur.core.problem import Problem
from mipheur.core.result import Result
from mipheur.core.status import StopReason
from mipheur.formats.atomic import ensure_writable, is_stream, write_atomically
from mipheur.formats.packing import extensions, packed_for
from mipheur.formats.solutions import solution_text, write_solution
from mipheur.run.progress import Progress

_ROUNDING_NOISE = 1e-11  # a dual or reduced cost this small is not shown
_WIDEST_NAME = 40  # names are padded to at most this width, so that one long name does not widen every line


class OutputFile:
    """The file of ``--output``, rewritten at each new incumbent, unless it holds a better solution.

    A failure to write never ends the search.
    """

    def __init__(self, path: Path | None) -> None:
        if path is not None:
            ensure_writable(path)
            refuse_model_file(path)
        self.written: Path | None = None
        self.failed = False
        self._path = path
        self._is_stream = path is not None and is_stream(path)  # a pipe or device is written once, at the end
        self._improvements = 0
        self._held: HeldSolution | None = None
        self._board: Progress | None = None

    def read(self, problem: Model | Problem) -> None:
        if self._path is not None and not self._is_stream:
            self._held = HeldSolution(self._path, problem)

    def update(self, board: Progress) -> None:
        self._board = board
        if self._path is None or self._is_stream or len(board.trace) == self._improvements:
            return
        self._improvements = len(board.trace)
        if self._better_objective() is not None:
            return
        try:
            # If this version of the file is the last one, the run was indeed interrupted.
            self._write(self._path, board.result(StopReason.INTERRUPTED))
        except InputError as error:
            if not self.failed:
                say(f"warning: {error}")
            self.failed = True

    def finish(self, result: Result) -> None:
        if self._path is None:
            return
        if (objective := self._better_objective()) is not None:
            self.failed, self.written = False, None
            say(
                f"warning: {self._path} is kept: it holds a better solution, with objective {number(objective)}"
            )
            return
        is_unchecked = self._board is None and result.x is None and extensions(self._path)[0] == ".json"
        if is_unchecked and not self._is_stream and self._path.is_file() and self._path.stat().st_size:
            say(f"warning: {self._path} is kept: it may hold a solution, and the search did not begin")
            return
        try:
            self._write(self._path, result)
            self.failed = False
        except InputError as error:
            self.failed, self.written = True, None  # the file may hold an earlier solution
            say(f"error: {error}")
            self._write_to_temporary_folder(result, self._path.name)

    def show(self, result: Result, as_json: bool) -> None:
        """Print the result. If the file or stdout failed, the solution is saved or printed elsewhere."""
        written_to = [("written to", self.written)] if self.written else []
        summary = fact_lines([*result.facts(), *written_to, *_dual_facts(result)])
        text = f"{result.to_json()}\n" if as_json else "".join(f"{line}\n" for line in summary)
        if self.failed and not self.written and not as_json:
            text += _solution_listing(result)
        try:
            print(text, end="", flush=True)
        except StdoutFailed as error:
            self.failed = True
            say(f"error: {error}")
            for line in summary:
                say(line)
            if self._path is None:
                self._write_to_temporary_folder(result, "result.json" if as_json else "best.sol")
            if not self.written:
                print(_solution_listing(result), end="", file=sys.stderr, flush=True)

    def _better_objective(self) -> float | None:
        return self._held.better_objective(self._board) if self._held and self._board else None

    def _write_to_temporary_folder(self, result: Result, name: str) -> None:
        if result.x is None:
            return
        with contextlib.suppress(OSError):  # the temporary folder may be on the same full disk
            folder = Path(tempfile.mkdtemp(prefix="mipheur-"))
            try:
                self._write(folder / name, result)
                say(f"the solution is in {self.written} instead")
            except InputError:
                folder.rmdir()

    def _write(self, path: Path, result: Result) -> None:
        if extensions(path)[0] == ".json":
            write_atomically(path, packed_for(path, f"{result.to_json()}\n"))
        elif result.x is not None and result.objective is not None:
            write_solution(path, result.column_names, result.x, result.objective)
        else:
            return
        self.written = path
        if self._held is not None and path == self._path:
            self._held.forget()


def _dual_facts(result: Result) -> list[tuple[str, str]]:
    """Every dual and reduced cost that is not 0, by name."""
    facts = []
    for label, names, values in (
        ("dual", result.row_names, result.duals),
        ("reduced cost", result.column_names, result.reduced_costs),
    ):
        if values is not None:
            nonzero = np.flatnonzero(
                np.abs(values) > _ROUNDING_NOISE * min(np.abs(values).max(initial=0.0), 1.0)
            )
            width = min(max((len(names[at]) for at in nonzero), default=0), _WIDEST_NAME)
            facts += [(label, f"{names[at]:<{width}}  {number(values[at])}") for at in nonzero]
            facts += [(f"{label}s", "all 0")] * (len(nonzero) == 0)
    return facts


def _solution_listing(result: Result) -> str:
    if result.x is None or result.objective is None:
        return ""
    return solution_text(result.column_names, result.x, result.objective)


class PlotFile:
    """The file of ``--plot``. Its name is checked before the search, and it is drawn afterwards."""

    def __init__(self, path: Path | None) -> None:
        if path is not None:
            if path.suffix.lower() not in (".png", ".svg", ".pdf"):
                raise InputError(f"{path}: the name of a plot must end in .png, .svg or .pdf")
            ensure_writable(path)
            refuse_model_file(path)
        self._path = path

    def draw(self, result: Result, title: str) -> None:
        if self._path is not None:
            from mipheur.experiments.plots import image, plot_run

            write_atomically(self._path, image(plot_run(result, title), self._path.suffix[1:].lower()))
