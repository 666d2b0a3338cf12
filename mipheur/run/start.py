"""Taking in the user's starts: whole or partial, feasible or not."""

import math
from collections.abc import Sequence

import numpy as np

from mipheur.core.arrays import Floats
from mipheur.core.check import check_given, count_violations, rounded
from mipheur.core.errors import InputError
from mipheur.core.model import Model
from mipheur.core.status import StartReport
from mipheur.formats.starts import StartLike, start_values
from mipheur.run.progress import Progress

_MOST_LISTED, _MOST_NAMED = 10_000, 5  # violations: in the report, and in its message


class Start:
    """What the workers get of it: ``partial`` has values to complete. If it is rejected, it is a ``hint`` for the
    heuristics, and is reused like one of ``several``.

    Making it takes the time, and calls none of the user's functions, so any thread may. Without a ``given`` start,
    it only reports on what a start function yields.
    """

    def __init__(self, given: StartLike | None, board: Progress) -> None:
        self.partial: Floats | None = None
        self.hint: Floats | None = None
        self.several: tuple[Floats, ...] = ()
        self._board = board
        self._filled: Floats | None = None
        self._rejection: StartReport | None = None  # the verdict, unless a completion is found
        self._to_reuse: tuple[Floats, ...] = ()
        self._lacks_digits = (
            False  # it passes the check as printed, and its continuous values are to be refitted
        )
        if given is not None:
            self._examine(*start_values(given, board.problem or board.model, board.warn))

    def offer(self) -> None:
        """Put a feasible start on the board, and say there what became of it if that is clear already."""
        board = self._board
        if self._filled is None or self.hint is None:
            return
        if (objective := _offered(board, self._filled)) is not None:
            board.start = StartReport("accepted", f"start accepted{_with(objective)}")
            self.partial, self.hint = self._improvable, None
        elif self.partial is None:
            board.start, self.several = self._rejection, self._to_reuse
        elif self._lacks_digits and board.lazy and len(board.lazy.constraints.broken_by(self.hint)):
            board.start = StartReport("rejected", "start rejected: it breaks rows that lazy has given")

    def on_completed(self, objective: float | None) -> None:
        """A worker has completed the start, with that value if it is not NaN; or with None, has failed to."""
        board = self._board
        if self._to_reuse:
            return  # its repair is another point, and it stays rejected
        if objective is None:
            failure = StartReport("rejected", "start rejected: no values were found that complete it")
            board.start = board.start or self._rejection or failure
        elif board.start is None or board.start.status == "rejected":
            board.start = (
                StartReport("accepted", f"start accepted and refitted{_with(objective)}")
                if self._lacks_digits
                else StartReport("completed", f"start completed{_with(objective)}")
            )

    def _examine(self, values: Floats, zeros_omitted: bool) -> None:
        model, is_open = self._board.model, np.isnan(values)
        self._filled = _filled(model, values, zeros_omitted)
        self.hint = rounded(self._board.form.model, self._filled)
        # Open values that happen to work at 0 may have better ones.
        self._improvable = values if is_open.any() and not zeros_omitted else None

        with_zeros = _rejection(model, self._filled)
        if with_zeros is None:
            self.partial, self._lacks_digits = np.where(model.integer, self.hint, np.nan), True
        elif rejection := _rejection(model, values) if is_open.any() else with_zeros:
            self._rejection, self._to_reuse = rejection, (self._filled if zeros_omitted else values,)
        else:
            self.partial, self._rejection = values, with_zeros if zeros_omitted else None


class SeveralStarts(Start):
    """Solutions of earlier models, as a rule. The workers get them as ``several``, whether or not they are feasible."""

    def __init__(self, given: Sequence[StartLike], board: Progress) -> None:
        super().__init__(None, board)
        read = [start_values(each, board.problem or board.model, board.warn) for each in given]
        self._points = [_filled(board.model, *each) for each in read]
        self.several = tuple(
            np.nan_to_num(values) if zeros_omitted else values for values, zeros_omitted in read
        )
        self.hint = rounded(board.form.model, self._points[-1])

    def offer(self) -> None:
        board = self._board
        if accepted := sum(_offered(board, x) is not None for x in self._points):
            board.start = StartReport("accepted", f"{accepted} of {len(self._points)} starts accepted")
            self.hint = None


def _filled(model: Model, values: Floats, zeros_omitted: bool) -> Floats:
    if np.isinf(values).any():
        raise InputError(
            f"the start's value for {model.column_names[np.isinf(values).argmax()]} is not finite"
        )
    nearest_zero = 0.0 if zeros_omitted else np.clip(0.0, model.lower, model.upper) * ~model.semi
    return np.where(np.isnan(values), nearest_zero, values)


def _offered(board: Progress, x: Floats) -> float | None:
    """Its objective, if it is a solution. The board may have a better one."""
    x = board.point(x)
    return board.objective_at(x) if board.offer(x, "start") or board.is_solution(x) else None


def _with(objective: float) -> str:
    return "" if math.isnan(objective) else f", with objective {objective:.10g}"


def _rejection(model: Model, x: Floats) -> StartReport | None:
    if not (violations := check_given(model, x, most=_MOST_LISTED).violations):
        return None
    count = len(violations) if len(violations) < _MOST_LISTED else count_violations(model, x)
    more = [f"and {count - _MOST_NAMED} more"] * (count > _MOST_NAMED)
    named = "; ".join([*map(str, violations[:_MOST_NAMED]), *more])
    return StartReport("rejected", f"start rejected: {named}", violations)
