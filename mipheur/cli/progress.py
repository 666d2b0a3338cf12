"""Progress on stderr: a line for each improvement and, on a terminal, a live status under them."""

import sys
from typing import TYPE_CHECKING

from mipheur.cli.text import say
from mipheur.core.display import number, percent
from mipheur.core.model import Model
from mipheur.core.problem import Problem
from mipheur.core.status import StartReport
from mipheur.run.progress import Progress
from mipheur.run.settings import Settings

if TYPE_CHECKING:
    from rich.live import Live

_REDRAW_SECONDS = 0.1
# A log says after this many seconds that there is no solution yet, and again each time that the time has doubled.
_FIRST_REPORT_SECONDS = 2.0
_LIVE_LINES = 8  # how many of the latest improvements a terminal shows


class SolveProgress:
    """Entering it names the problem and the settings. ``update`` then shows what is new."""

    def __init__(self, problem: Model | Problem, settings: Settings) -> None:
        self._problem = problem
        self._settings = settings
        self._live: Live | None = None
        self._drawn_at, self._next_report_at = -1.0, _FIRST_REPORT_SECONDS
        self._improvements_shown = self._warnings_shown = 0
        self._start_shown: StartReport | None = None
        self._board: Progress | None = None

    def __enter__(self) -> "SolveProgress":
        settings = self._settings
        threads = f"{settings.threads} thread{'s' * (settings.threads > 1)}"
        limit = (
            f"{settings.work_limit:g} units of work" if settings.repeatable else f"{settings.time_limit:g} s"
        )
        say(f"{self._problem}; {settings.method} on {settings.solver}, {threads}, {limit}")
        if sys.stderr.isatty():
            from rich.console import Console
            from rich.live import Live

            console = Console(stderr=True)
            if not console.is_dumb_terminal:
                self._live = Live(console=console, auto_refresh=False, redirect_stdout=False)
                self._live.start()
        return self

    def __exit__(self, *exception: object) -> None:
        if self._live is not None:
            if self._board is not None:
                self._draw(self._live, self._board)
            self._live.stop()

    def update(self, board: Progress) -> None:
        self._board = board
        for warning in board.warnings[self._warnings_shown :]:
            say(f"warning: {warning}")
        if board.start is not None and board.start is not self._start_shown:
            say(board.start.message)
        if self._live is None:
            for line in _improvement_lines(board, self._improvements_shown):
                say(line)
            if not board.trace and board.budget.elapsed > self._next_report_at:
                self._next_report_at = 2 * board.budget.elapsed
                say(f"after {board.budget.elapsed:.0f} s: {'; '.join(_no_solution_lines(board))}")
        elif board.budget.elapsed - self._drawn_at >= _REDRAW_SECONDS:
            self._draw(self._live, board)
        self._improvements_shown, self._warnings_shown = len(board.trace), len(board.warnings)
        self._start_shown = board.start

    def _draw(self, live: "Live", board: Progress) -> None:
        from rich.console import Group
        from rich.progress_bar import ProgressBar
        from rich.table import Table
        from rich.text import Text

        elapsed, limit = board.budget.elapsed, board.budget.seconds
        status = Table.grid(padding=(0, 2))
        status.add_row(
            ProgressBar(total=limit if 0 < limit < float("inf") else None, completed=elapsed, width=14),
            f"{elapsed:.1f} s",
            Text(f"best {number(board.objective)}", style="bold"),
            f"bound {number(board.bound)}",
            f"gap {percent(board.gap)}",
        )
        recent = _improvement_lines(board, max(0, len(board.trace) - _LIVE_LINES)) or _no_solution_lines(
            board
        )
        live.update(Group(*map(Text, recent), status), refresh=True)
        self._drawn_at = elapsed


def _no_solution_lines(board: Progress) -> list[str]:
    is_over, tried = (
        board.is_settled or board.budget.remaining == 0,
        ", ".join(dict.fromkeys(board.attempts.values())),
    )
    lines = ["no solution" if is_over else "no solution yet" + f", trying {tried}" * bool(tried)]
    if (miss := board.nearest_miss) and not board.is_settled:
        lines.append(f"the nearest point has {len(miss.violations)} violation(s), of {miss.total:.3g} in all")
    return lines


def _improvement_lines(board: Progress, first: int) -> list[str]:
    lines = []
    for at, step in enumerate(board.trace[first:], first):
        remark = board.remark(at)
        lines.append(
            f"{step.seconds:8.2f} s  {number(step.objective):>19}  {step.source}{remark and f' ({remark})'}"
        )
    return lines
