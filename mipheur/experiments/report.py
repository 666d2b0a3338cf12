"""A study or a single result as one self-contained page, and a study as CSV files."""

import base64
import math
from collections import Counter
from collections.abc import Iterator
from importlib.resources import files
from pathlib import Path
from typing import Any

import jinja2
import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from mipheur.core.arrays import Floats
from mipheur.core.result import Result
from mipheur.experiments import plots, presentation, single_run
from mipheur.experiments.analysis import MOMENTS, Analysis
from mipheur.experiments.measures import SHIFT, shifted_geometric_mean
from mipheur.experiments.verdict import caveats, verdict
from mipheur.formats.atomic import write_atomically
from mipheur.formats.table import csv_lines

_CURVE_WIDTH, _CURVE_HEIGHT = len(MOMENTS) - 1, 90


def write_report(analysis: Analysis, folder: Path) -> Path:
    """Write ``report.html``, and the tables into ``report-NAME.csv``."""
    anovas = analysis.anovas.items()
    labelled = [
        (anova, dict(zip(("time_limit", "response", "scope"), key, strict=True))) for key, anova in anovas
    ]
    tables = {
        "runs": analysis.runs,
        "summary": analysis.summary,
        "tests": analysis.tests,
        "anova": pd.concat([anova.table.assign(**labels) for anova, labels in labelled] or [pd.DataFrame()]),
        "tukey": pd.concat([anova.tukey.assign(**labels) for anova, labels in labelled] or [pd.DataFrame()]),
    }
    for name, table in tables.items():
        lines = csv_lines(
            [list(table.columns), *([_cell(value) for value in row] for row in table.to_numpy(object))]
        )
        # The byte-order mark tells a spreadsheet that the names are UTF-8.
        write_atomically(
            folder / f"report-{name}.csv",
            "".join(f"{line}\n" for line in lines).encode("utf-8-sig", "replace"),
        )
    write_atomically(page := folder / "report.html", _page(analysis).encode(errors="replace"))
    return page


def write_result_report(result: Result, name: str, page: Path) -> None:
    text = _rendered(
        "result.html.jinja",
        name=name,
        result=result,
        image=_embedded(plots.plot_run(result, name)),
        advice=single_run.advice(result),
        structures=single_run.structures(result),
        time_spent=single_run.time_spent(result),
    )
    write_atomically(page, text.encode(errors="replace"))


def _rendered(template: str, **values: object) -> str:
    loader = jinja2.FunctionLoader(lambda name: files(__package__).joinpath(name).read_text("utf-8"))
    environment = jinja2.Environment(
        loader=loader, autoescape=True, trim_blocks=True, undefined=jinja2.StrictUndefined
    )
    return environment.get_template(template).render(**values)


def _embedded(figure: Figure) -> str:
    return base64.b64encode(plots.image(figure, "svg")).decode()


def _page(analysis: Analysis) -> str:
    machines = Counter(
        ", ".join(f"{key} {value}" for key, value in record["environment"].items())
        for record in analysis.records.values()
    )
    return _rendered(
        "report.html.jinja",
        study=analysis.study,
        runs=len(analysis.runs),
        verdict=verdict(analysis),
        caveats=caveats(analysis),
        sections=[_section(analysis, limit) for limit in analysis.limits],
        machines=machines,
        colours=plots.COLOURS,
        width=_CURVE_WIDTH,
        height=_CURVE_HEIGHT,
    )


def gap_against_time(analysis: Analysis, limit: float) -> Figure:
    gaps = shifted_geometric_mean(list(analysis.curves[limit].values()))
    return plots.plot_gaps(MOMENTS * limit, gaps, analysis.methods)


def _section(analysis: Analysis, limit: float) -> dict[str, Any]:
    curves, methods = analysis.curves[limit], analysis.methods
    figures = {
        "gap against time": gap_against_time(analysis, limit),
        "performance profile": plots.plot_profile(
            analysis.table(limit, "integral").to_numpy(), methods, "primal integral"
        ),
    }
    return {
        "limit": f"{limit:g}",
        "text_tables": [table(analysis, limit) for table in presentation.OVERVIEW],
        "images": {name: _embedded(figure) for name, figure in figures.items()},
        "objectives": presentation.objectives(analysis, limit),
        "instances": presentation.by_instance(analysis, limit),
        "curves": {name: list(_paths(gaps)) for name, gaps in curves.items()},
        "variance": [
            text_table
            for (at, response, scope), anova in analysis.anovas.items()
            if at == limit
            for text_table in presentation.variance(anova, response, scope)
        ],
    }


def _paths(gaps: Floats) -> Iterator[str]:
    """Each method's steps as an SVG path. matplotlib would take minutes over a thousand instances."""
    depths = _CURVE_HEIGHT * np.log((gaps + SHIFT) / (1 + SHIFT)) / math.log(SHIFT / (1 + SHIFT))
    for depth in depths.round(1):
        steps = "".join(f"H{at}V{depth[at]:g}" for at in 1 + np.flatnonzero(np.diff(depth)))
        yield f"M0 {depth[0]:g}{steps}H{_CURVE_WIDTH}"


def _cell(value: object) -> str:
    return "" if pd.isna(value) else f"{value:.15g}" if isinstance(value, float) else str(value)
