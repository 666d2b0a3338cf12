"""What one result shows: where its time went, what was recognised, and what to try next."""

import textwrap

from mipheur.core.display import percent, printable
from mipheur.core.model import Sense
from mipheur.core.result import WIDE_GAP, Result
from mipheur.core.status import Status, StopReason
from mipheur.experiments.credit import SourceCredit, credits
from mipheur.experiments.measures import primal_gap
from mipheur.experiments.presentation import TextTable

_STILL_GAINING, _STALLED = 0.8, 0.3  # shares of the run, at which it made its last gain that counts
_COUNTS = 1e-3  # of the value
# A subsolver runs only on a model with this structure, and then has this counter.
_STRUCTURES = {
    ("anneal", "moves"): "choices or sequences, from which the other columns follow",
    ("patterns", "moves"): "blocks with rules of their own, tied by a few rows",
    ("orders", "calls"): "binaries that put tasks or rectangles in order",
    ("cover", "calls"): "rows to be covered by binaries",
    ("slopes", "calls"): "fixed charges on flows",
}


def time_spent(result: Result) -> TextTable:
    values, sources = [step.objective for step in result.trace], [step.source for step in result.trace]
    earned = {}
    if values:
        sense: Sense = "min" if values[-1] <= values[0] else "max"
        earned = credits([(sources, primal_gap(values, values[-1], sense))])
    seconds = {name: each["seconds"] for name, each in result.statistics.items() if "seconds" in each}
    rows = [
        [
            name,
            f"{seconds[name]:.2f}" if name in seconds else "-",
            str(credit.improvements),
            f"{100 * credit.progress:.0f}",
        ]
        for name in sorted(seconds.keys() | earned.keys(), key=lambda name: (-seconds.get(name, 0.0), name))
        for credit in [earned.get(name, SourceCredit())]
    ]
    title = "Where the time went, over all cores; a step that the end of the run cut off is not counted"
    return TextTable(title, ["source", "seconds", "improvements", "progress %"], rows)


def structures(result: Result) -> list[str]:
    return [
        f"{text} ({name})"
        for (name, counter), text in _STRUCTURES.items()
        if result.statistics.get(name, {}).get(counter)
    ]


def advice(result: Result) -> list[str]:
    if result.status is Status.OPTIMAL:
        return ["Nothing: the solution is proved optimal."]
    if result.status in (Status.UNBOUNDED, Status.INFEASIBLE_OR_UNBOUNDED):
        return ["The objective has no limit unless the model is infeasible: look for a missing bound or row."]
    if result.status is Status.INFEASIBLE:
        return ["'mipheur explain FILE' names the rows that conflict."]
    if result.objective is None:
        return [
            "'mipheur explain FILE' looks for rows that conflict.",
            "If there are solutions, give one with --start, even a partial one, or price the hardest rows with --soft.",
        ]
    near = _COUNTS * abs(result.objective)
    settled_at = next(
        (step.seconds for step in result.trace if abs(step.objective - result.objective) <= near), 0.0
    )
    lines = []
    if settled_at > _STILL_GAINING * result.seconds and result.stop_reason is not StopReason.TARGET:
        lines.append(
            "It was still gaining when it ended: give it more time or more cores, and keep a --checkpoint."
        )
    elif settled_at < _STALLED * result.seconds:
        lines.append(f"It gained under 0.1% after {settled_at:.1f} s: --stall would have ended it sooner.")
    if result.gap is None or result.gap > WIDE_GAP:
        fault = (
            f"The gap of {percent(result.gap)} may be the bound's fault"
            if result.gap
            else "There is no bound"
        )
        lines.append(f"{fault}: smaller big Ms help the bound, and --method exact gives it all the time.")
    if result.method != "auto":
        lines.append("--method auto is usually the strongest.")
    return lines or ["Another --seed, or a longer run, shows whether there is more to gain."]


def summary(result: Result) -> str:
    parts = [str(result), *[str(table) for table in [time_spent(result)] if table.rows]]
    for title, lines in (
        ("Recognised", structures(result)),
        ("Warnings", result.warnings),
        ("To try next", advice(result)),
    ):
        wrapped = (
            textwrap.fill(printable(each), 100, initial_indent="  ", subsequent_indent="    ")
            for each in lines
        )
        parts += ["\n".join([title, *wrapped])] * bool(lines)
    return "\n\n".join(parts)
