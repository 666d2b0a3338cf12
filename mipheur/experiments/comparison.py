"""``Comparison``: the public view of a stored study."""

import os
import textwrap
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from mipheur.core.display import printable
from mipheur.experiments.store import Store

if TYPE_CHECKING:
    import pandas as pd

    from mipheur.experiments.analysis import Analysis

_INSTANCES_SHOWN = 50


class Comparison:
    """The study in a folder, finished or not. Printing it gives the summary, which ends with the verdict."""

    def __init__(self, folder: str | os.PathLike[str]) -> None:
        self.folder = Path(folder)
        self._store = Store.open(self.folder)

    @property
    def runs(self) -> "pd.DataFrame":
        """A row for each run."""
        return self._analysis.runs.copy()

    @property
    def summary(self) -> "pd.DataFrame":
        """A row for each time limit and method."""
        return self._analysis.summary.copy()

    @property
    def tests(self) -> "pd.DataFrame":
        """A row for each time limit, measure and pair of methods."""
        return self._analysis.tests.copy()

    @property
    def verdict(self) -> str:
        from mipheur.experiments.verdict import verdict

        return "\n".join(verdict(self._analysis))

    def report(self) -> Path:
        """Write the page and the CSV files into the folder, and return the page's path."""
        from mipheur.experiments.report import write_report

        return write_report(self._analysis, self.folder)

    def __str__(self) -> str:
        from mipheur.experiments import presentation
        from mipheur.experiments.verdict import caveats, verdict

        analysis, parts = self._analysis, []
        for limit in analysis.limits:
            parts.append(
                f"At {limit:g} s, on {len(analysis.table(limit, 'seconds', analysis.complete))} instance(s)"
            )
            text_tables = (table(analysis, limit) for table in presentation.OVERVIEW)
            values = presentation.objectives(analysis, limit, _INSTANCES_SHOWN)
            parts += [str(text_table) for text_table in (values, *text_tables) if text_table.rows]
        for title, lines in (("Notes", caveats(analysis)), ("Verdict", verdict(analysis))):
            wrapped = (
                textwrap.fill(printable(line), 100, initial_indent="  ", subsequent_indent="    ")
                for line in lines
            )
            parts += ["\n".join([title, *wrapped])] * bool(lines)
        return "\n\n".join(parts)

    def __repr__(self) -> str:
        return f"Comparison({str(self.folder)!r})"

    @cached_property
    def _analysis(self) -> "Analysis":
        from mipheur.experiments.analysis import Analysis  # which takes seconds to import

        return Analysis(self._store.study, self._store.runs())
