"""A study's tables as text, for the terminal and the page alike."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import pandas as pd

from mipheur.core.display import printable
from mipheur.experiments.analysis import CHECKPOINTS, NO_OPTIMUM, Analysis
from mipheur.experiments.anova import SplitPlot

_SCORE, _INTERVAL = ("wins", "ties", "losses"), ("low", "high")
_SOURCES_SHOWN = 6
_GAP_COLUMNS = (*(f"gap_at_{each:.0%}" for each in CHECKPOINTS[:-1]), "gap")


class TextTable(NamedTuple):
    """The first ``labels`` columns hold words, and the others numbers."""

    title: str
    header: Sequence[str]
    rows: list[list[str]]
    labels: int = 1

    def __str__(self) -> str:
        lines = [list(map(printable, row)) for row in (self.header, *self.rows)]
        widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
        padded = (
            (
                cell.ljust(width) if at < self.labels else cell.rjust(width)
                for at, (cell, width) in enumerate(zip(line, widths, strict=True))
            )
            for line in lines
        )
        return "\n".join([self.title, *(f"  {'  '.join(cells)}".rstrip() for cells in padded)])


def share(value: float) -> str:
    """In percent, with the digits that its size calls for."""
    percent = 100 * value
    return (
        "-" if math.isnan(value) else "0" if value == 0 else f"{percent:.{3 if abs(percent) < 0.1 else 2}f}"
    )


def p_value(p: float, name: str = "") -> str:
    if math.isnan(p):
        return "-"
    return f"{name} < 0.0001".strip() if p < 1e-4 else f"{name and name + ' = '}{p:.2g}"


def figure(value: float) -> str:
    return "-" if math.isnan(value) else f"{value:.4g}"


def objectives(analysis: Analysis, limit: float, most: int | None = None) -> TextTable:
    """The first ``most`` instances, with a mean over the seeds that have a solution."""
    runs = _at(analysis.complete, limit)
    values = analysis.table(limit, "objective", runs)
    proved = runs[runs["status"].isin(NO_OPTIMUM)]
    statuses = dict(
        zip(zip(proved["instance"], proved["method"], strict=True), proved["status"], strict=True)
    )

    def cell(name: str, method: str, value: float) -> str:
        return statuses.get((name, method), "none").replace("_", " ") if math.isnan(value) else _value(value)

    rows = [
        [
            name,
            analysis.instances[name].sense,
            _value(analysis.references[name]),
            *(cell(name, *pair) for pair in zip(analysis.methods, row, strict=True)),
        ]
        for name, row in zip(values.index[:most], values.to_numpy(), strict=False)
    ]
    title = "Objective values" + ": means over the seeds with a solution" * (analysis.study.seeds > 1)
    if len(rows) < len(values):
        title += f" (the first {len(rows)} of {len(values)} instances; the report has all)"
    return TextTable(title, ["instance", "sense", "best known", *analysis.methods], rows, labels=2)


def quality(analysis: Analysis, limit: float) -> TextTable:
    rows = [
        [
            row.method,
            *map(
                share, (row.gap, row.gap_low, row.gap_high, row.integral, row.integral_low, row.integral_high)
            ),
            *("-" if row.method == analysis.methods[0] else str(getattr(row, each)) for each in _SCORE),
            *map(str, (row.runs, row.no_solution, row.failed)),
        ]
        for row in _at(analysis.summary, limit).itertuples()
    ]
    header = [
        "method",
        "final gap %",
        *_INTERVAL,
        "integral %",
        *_INTERVAL,
        *_SCORE,
        "runs",
        "unsolved",
        "failed",
    ]
    title = (
        f"Quality: shifted geometric means with 95% intervals; wins on the gap against {analysis.methods[0]}"
    )
    return TextTable(title, header, rows)


def speed(analysis: Analysis, limit: float) -> TextTable:
    rows = [
        [
            row["method"],
            *(share(row[column]) for column in _GAP_COLUMNS),
            *(figure(round(row[column], 3)) for column in ("seconds_to_first", "seconds_to_best", "seconds")),
        ]
        for _, row in _at(analysis.summary, limit).iterrows()
    ]
    header = [
        "method",
        *_gap_titles(limit),
        "to first s",
        "to best s",
        "run s",
    ]
    return TextTable("Speed: median times to the first and the best solution, and the mean run", header, rows)


def price(analysis: Analysis, limit: float) -> TextTable:
    rows = [
        [row.method, str(row.proved), str(row.with_bound), share(row.bound_gap) if row.with_bound else "-"]
        for row in _at(analysis.summary, limit).itertuples()
    ]
    title = "Proofs, and the bound's mean distance from the best known value; a missing one counts in full"
    return TextTable(title, ["method", "runs proved", "with a bound", "distance %"], rows)


def sources(analysis: Analysis, limit: float) -> TextTable:
    rows = [
        [method, source, str(credit.improvements), f"{100 * credit.progress:.0f}", str(credit.finals)]
        for method in analysis.methods
        for at, (source, credit) in enumerate(analysis.credits(limit, method).items())
        if at < _SOURCES_SHOWN
    ]
    title = (
        f"Who found the gains: up to {_SOURCES_SHOWN} sources. Each halving of the gap is the same progress"
    )
    return TextTable(
        title, ["method", "source", "improvements", "progress %", "final solutions"], rows, labels=2
    )


def rank_tests(analysis: Analysis, limit: float) -> TextTable:
    """A pair's later method is named first, so that its wins over the baseline match the table of quality."""
    rows = [
        [
            *(row.measure, row.second, row.first, *map(str, (row.losses, row.ties, row.wins))),
            *(share(-lead) for lead in (row.lead, row.lead_high, row.lead_low)),
            *map(p_value, (row.p, row.p_holm)),
        ]
        for row in _at(analysis.tests, limit).itertuples()
    ]
    rows += [
        [row.measure, "all (Friedman)", *[""] * 7, p_value(row.p), ""]
        for row in _at(analysis.friedman, limit).itertuples()
    ]
    header = ["measure", "method", "against", *_SCORE, "mean lead %", *_INTERVAL, "p", "Holm's p"]
    return TextTable("Wilcoxon's signed-rank tests over the instances", header, rows, labels=3)


OVERVIEW = (quality, speed, price, sources, rank_tests)


def by_instance(analysis: Analysis, limit: float) -> TextTable:
    tables = [analysis.table(limit, column) for column in (*_GAP_COLUMNS, "integral")]
    values = [table.to_numpy() for table in tables]
    rows = [
        [name, method, *(share(each[at, place]) for each in values)]
        for at, name in enumerate(tables[0].index)
        for place, method in enumerate(analysis.methods)
    ]
    return TextTable(
        "Each instance", ["instance", "method", *_gap_titles(limit), "integral %"], rows, labels=2
    )


def variance(anova: SplitPlot, response: str, scope: str) -> list[TextTable]:
    table = [
        [
            row["source"],
            row["against"],
            str(row["df"]),
            *(figure(row[key]) for key in ("sum of squares", "mean square", "F")),
            p_value(row["p"]),
        ]
        for _, row in anova.table.iterrows()
    ]
    pairs = [
        [row.factor, row.first, row.second, *map(figure, (row.difference, row.low, row.high)), p_value(row.p)]
        for row in anova.tukey.itertuples()
    ]
    return [
        TextTable(
            f"ANOVA of the {response}, on {scope}",
            ["source", "against", "df", "SS", "MS", "F", "p"],
            table,
            2,
        ),
        TextTable(
            f"Tukey's test of the {response}",
            ["factor", "first", "second", "difference", "low", "high", "p"],
            pairs,
            3,
        ),
    ]


def _gap_titles(limit: float) -> list[str]:
    return [f"gap % at {each * limit:.4g} s" for each in CHECKPOINTS]


def _value(objective: float) -> str:
    return "-" if math.isnan(objective) else f"{objective:.10g}"


def _at(table: pd.DataFrame, limit: float) -> pd.DataFrame:
    return table if table.empty else table[table["time_limit"] == limit]
