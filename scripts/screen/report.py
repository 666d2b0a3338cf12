"""The text that compares screenings, and the file of each model's measures."""

import csv
import math
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from mipheur.core.arrays import Floats
from mipheur.experiments.analysis import MOMENTS
from mipheur.experiments.measures import shifted_geometric_mean
from scripts.screen.paired import Ratio, ratio_of_means, wins_ties_losses, worst_losses
from scripts.screen.scores import Score, Screening, better_of, shared_models

_WORST = 5
_POINT = 0.01
_LONG_PROOF = 2.0  # seconds; shorter proofs mostly measure the start
_HEADINGS = ("integral %", "gap %", "bound %", "proved, s")


def report(own: Screening, others: Sequence[Screening]) -> str:
    baselines = [*others, better_of(others)] if len(others) > 1 else others
    parts = [_alone(own), *(_against(own, other) for other in baselines)]
    return "\n\n".join("\n".join(lines) for lines in parts)


def write_rows(screenings: Sequence[Screening], path: Path) -> None:
    def cells(score: Score) -> Iterator[str]:
        values = 100 * score.integral, 100 * score.gap, 100 * score.bound, score.proof_seconds
        return (f"{value:.2f}" * math.isfinite(value) for value in values)

    with path.open("w", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(["model", *(f"{each.name}: {what}" for each in screenings for what in _HEADINGS)])
        for name in shared_models(screenings):
            writer.writerow([name, *(cell for each in screenings for cell in cells(each.scores[name]))])


def write_plot(screenings: Sequence[Screening], path: Path) -> None:
    from mipheur.experiments.plots import image, plot_gaps

    curves = [[each.curves[name] for each in screenings] for name in shared_models(screenings)]
    labels = [Path(each.name).name for each in screenings]
    figure = plot_gaps(MOMENTS * screenings[0].time_limit, shifted_geometric_mean(curves), labels)
    path.write_bytes(image(figure, "svg"))


def _alone(own: Screening) -> Iterator[str]:
    names = np.array(sorted(own.scores))
    yield f"{own.name}: {len(names)} models"
    if len(names):
        columns = _columns(own, names)
        integral, gap = (100 * shifted_geometric_mean(columns[each]) for each in ("integral", "gap"))
        proofs = np.isfinite(columns["proof_seconds"]).sum()
        yield f"  mean integral {integral:.2f}%, mean gap {gap:.2f}%, {proofs} proved"
        yield f"  median time to a first solution: {np.median(columns['first_seconds']):.2f} s"
        yield _named("no solution", names[columns["unsolved"] > 0])
        yield _named("failed", names[columns["failed"] > 0])


def _against(own: Screening, other: Screening) -> Iterator[str]:
    names = np.array(shared_models([own, other]))
    yield f"Against {other.name}, on the {len(names)} models that both have"
    if not len(names):
        return
    here, there = _columns(own, names), _columns(other, names)
    yield f"  {'':33}{'models':>7}{'here':>8}{'there':>8}{'ratio':>7}  {'95% interval':16}wins, ties, losses"
    bounded = there["bound"] < 1
    for label, measure, kept in (
        ("integral %", "integral", slice(None)),
        ("gap %", "gap", slice(None)),
        ("bound %, where the other has one", "bound", bounded),
        ("bound %, where both have one", "bound", bounded & (here["bound"] < 1)),
    ):
        if len(values := here[measure][kept]):
            pair = values, there[measure][kept]
            counts = ", ".join(map(str, wins_ties_losses(*pair)))
            yield _row(label, len(values), ratio_of_means(*pair), 100) + counts
    yield from _proofs(names, here["proof_seconds"], there["proof_seconds"])

    yield f"  no solution: {here['unsolved'].sum():.0f} here, {there['unsolved'].sum():.0f} there"
    yield _named("no solution only here", names[here["unsolved"] > there["unsolved"]])
    yield _named("no solution only there", names[here["unsolved"] < there["unsolved"]])
    if there["failed"].any():
        yield _named("failed there", names[there["failed"] > 0])
    yield _named("over a point behind on the gap", names[here["gap"] > there["gap"] + _POINT])
    for measure in ("integral", "gap"):
        for at in worst_losses(here[measure], there[measure], _WORST):
            values_shown = f"{100 * here[measure][at]:7.2f}% against {100 * there[measure][at]:.2f}%"
            yield f"  {'loss on the ' + measure:22}{names[at]:26}{values_shown}"


def _proofs(names: NDArray[np.str_], here: Floats, there: Floats) -> Iterator[str]:
    proved_here, proved_there = np.isfinite(here), np.isfinite(there)
    both = proved_here & proved_there
    long = both & (there >= _LONG_PROOF)
    for label, kept in (
        ("proof s, where both prove", both),
        (f"proof s, from {_LONG_PROOF:g} s there", long),
    ):
        if kept.any():
            yield _row(label, int(kept.sum()), ratio_of_means(here[kept], there[kept], shift=0.0), 1).rstrip()
    yield f"  proved: {proved_here.sum()} here, {proved_there.sum()} there"
    yield _named("proved only there", names[proved_there & ~proved_here])
    if long.any():
        at = np.flatnonzero(long)[(here[long] / there[long]).argmax()]
        yield f"  the worst of the longer proofs: {names[at]}, {here[at]:.1f} s against {there[at]:.1f} s"


def _columns(screening: Screening, names: Iterable[str]) -> dict[str, Floats]:
    table = np.array([screening.scores[name] for name in names], dtype=float)
    return dict(zip(Score._fields, table.T, strict=True))


def _row(label: str, models: int, ratio: Ratio, scale: float) -> str:
    high = f"{ratio.high:.2f}" if ratio.high < 1000 else f"{ratio.high:.0e}"
    interval = "" if math.isnan(ratio.low) else f"{ratio.low:.2f} to {high}"
    means = f"{scale * ratio.own:8.2f}{scale * ratio.other:8.2f}"
    return f"  {label:33}{models:7}{means}{ratio.ratio:7.2f}  {interval:15} "


def _named(label: str, names: Iterable[str]) -> str:
    listed = list(names)
    return f"  {label}: " + (f"{len(listed)} ({', '.join(listed)})" if listed else "none")
