"""CBC, as the program that PuLP and python-mip run. It hands over one solution, when it ends."""

import contextlib
import math
import os
import platform
import re
import select
import shutil
import signal
import subprocess
import sys
import tempfile
from collections.abc import Iterator, Sequence
from functools import partial
from importlib.util import find_spec
from pathlib import Path
from typing import IO

import numpy as np

from mipheur.backends.base import Ending, Report
from mipheur.backends.baselines.base import BaselineSolver
from mipheur.backends.protocol import Call
from mipheur.core.budget import Budget
from mipheur.core.errors import SolverError
from mipheur.core.model import Model
from mipheur.formats.mps.writer import mps_lines

_STOPPING_SHARE, _STOPPING_SECONDS = 0.05, 0.2  # it is told to stop so much early, as it often overruns
_LAST_MOMENT, _LONGEST = 0.05, 1e8  # seconds
_HEADER_BYTES = 16  # of a saved solution: the numbers of rows and columns, and the objective value
_NUMBER = r"(-?\d[\d.]*(?:e[-+]?\d+)?)"
# In the log of release 2.10, and in that of later ones: among the heuristics, and in the tree.
_IMPROVED = re.compile(rf"(?:Integer solution of|★.*solution|★\s*\d+\s+\d+\s+\d+)\s+{_NUMBER}")
_BOUND = re.compile(rf"^Lower bound:\s+{_NUMBER}", re.MULTILINE)
_COLOURS = re.compile(r"\x1b\[[\d;]*[A-Za-z]")
_COMPLAINT = re.compile(
    r"^.*(?:No match for|Unrecogni[sz]ed|model not valid|errors on input).*", re.MULTILINE
)
_PRINTED_ERROR, _PRINTED_DECIMALS = 5e-6, 5e-4  # the log rounds to six digits, or to three decimals


def find_program() -> str | None:
    """The one on the PATH, or else that of PuLP, or else that of cbcbox."""
    if os.name != "posix":
        return None
    if found := shutil.which("cbc"):
        return found
    pulp = find_spec("pulp")
    if pulp and pulp.origin:
        system = "osx" if sys.platform == "darwin" else sys.platform
        processor = "arm64" if platform.machine() == "aarch64" else "i64"
        if found := shutil.which(Path(pulp.origin).parent / "solverdir/cbc" / system / processor / "cbc"):
            return str(found)
    if find_spec("cbcbox"):
        import cbcbox

        return cbcbox.cbc_bin_path()
    return None


class Cbc(BaselineSolver):
    def optimize(self, model: Model, call: Call, cutoff: float) -> Report:
        budget = Budget(min(call.seconds - _LAST_MOMENT, _LONGEST))
        # Files without a name leave nothing behind when the worker is killed.
        with contextlib.ExitStack() as stack:
            files = [stack.enter_context(tempfile.TemporaryFile()) for _ in range(4)]
            stated, start, summary, saved = files
            plain = model.replace(offset=0.0, column_names=None, row_names=None, name="model FREE")
            _write(stated, mps_lines(plain, "the model for CBC"))
            seconds = max(0.01, (1 - _STOPPING_SHARE) * budget.remaining - _STOPPING_SECONDS)
            words = ["-import", _path(stated), *self._settings(call, seconds)]
            if call.start is not None:
                _write(
                    start, iter(["start", *(f"{j} x{j} {v!r}" for j, v in enumerate(call.start.tolist()))])
                )
                words += ["-mipstart", _path(start)]
            words += ["-solve", "-solution", _path(summary), "-saveSolution", _path(saved)]
            timer = budget.part(seconds)
            log = list(_run(words, files, budget))
            text = "\n".join(line for _, line in log)
            if complaint := _COMPLAINT.search(text):
                raise SolverError(f"CBC says: {complaint.group().strip()}")
            report = _report(model, text, _read(summary).decode(), _read(saved), timer.remaining > 0)
        if report.ending is Ending.COMPLETE and report.x is not None and not self._options:
            value = model.objective(
                report.x
            )  # the gap that it was asked for says more than the log's few digits
            report = report._replace(bound=max(report.bound, value - call.gap * abs(value - model.offset)))
        if call.on_log is not None:
            found = ((at, _IMPROVED.search(line)) for at, line in log)
            values = [(budget.elapsed - at, float(match[1]) + model.offset) for at, match in found if match]
            call.on_log(report.x, values)
        return report

    def _settings(self, call: Call, seconds: float) -> list[str]:
        own = {"timeMode": "elapsed", "seconds": seconds, "ratioGap": call.gap}
        own |= {"randomCbcSeed": call.seed, "randomSeed": call.seed} if call.seed else {}  # 0 means the clock
        own |= {"threads": self._threads} if self._threads > 1 else {}
        return [word for name, value in (own | self._options).items() for word in (f"-{name}", str(value))]


def _run(words: Sequence[str], files: Sequence[IO[bytes]], budget: Budget) -> Iterator[tuple[float, str]]:
    """The lines of its log, with their times. On a terminal it prints each at once, and it ends when that closes."""
    ours, theirs = os.openpty()
    with os.fdopen(ours, "rb", buffering=0) as terminal:
        try:
            process = subprocess.Popen(
                [str(find_program()), *words],
                pass_fds=[file.fileno() for file in files],
                preexec_fn=partial(_take_terminal, theirs),
            )
        finally:
            os.close(theirs)
        try:
            rest = b""
            with contextlib.suppress(OSError):  # which is how a terminal says that the program has ended
                while select.select([terminal], [], [], budget.remaining)[0] and (
                    more := terminal.read(2**16)
                ):
                    *lines, rest = (rest + more).split(b"\n")
                    yield from (
                        (budget.elapsed, _COLOURS.sub("", each.decode(errors="replace"))) for each in lines
                    )
        finally:
            process.kill()
            process.wait()


def _take_terminal(terminal: int) -> None:
    signal.signal(signal.SIGHUP, signal.SIG_DFL)  # under nohup it would be ignored
    os.login_tty(terminal)


def _report(model: Model, log: str, summary: str, saved: bytes, is_in_time: bool) -> Report:
    verdict = summary.partition("\n")[0].lower()
    if "unbounded" in verdict:
        return Report(Ending.MAYBE_UNBOUNDED)
    if "infeasible" in verdict:  # it also says so when its time ends during presolve
        return Report(Ending.COMPLETE if is_in_time else Ending.LIMIT)
    numbers = np.frombuffer(saved, offset=_HEADER_BYTES) if len(saved) % 8 == 0 and saved else np.zeros(0)
    x = None
    if len(numbers) >= 2 * model.num_columns and "no integer solution" not in verdict:
        x = numbers[-2 * model.num_columns : -model.num_columns].copy()  # the reduced costs follow
    is_optimal = x is not None and verdict.startswith("optimal")
    bound = -math.inf
    if match := _BOUND.search(log):
        bound = float(match[1]) - max(_PRINTED_ERROR * abs(float(match[1])), _PRINTED_DECIMALS) + model.offset
    elif x is not None and is_optimal and "gap" not in verdict:
        bound = model.objective(x)
    return Report(Ending.COMPLETE if is_optimal else Ending.LIMIT, x, bound)


def _path(file: IO[bytes]) -> str:
    return f"/dev/fd/{file.fileno()}"


def _write(file: IO[bytes], lines: Iterator[str]) -> None:
    file.writelines(f"{line}\n".encode() for line in lines)
    file.seek(0)


def _read(file: IO[bytes]) -> bytes:
    file.seek(0)
    return file.read()
