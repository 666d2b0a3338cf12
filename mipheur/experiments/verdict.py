"""What a study shows, in plain words."""

import math
from collections import Counter
from collections.abc import Iterator
from typing import Any

from mipheur.core.display import listed
from mipheur.experiments.analysis import Analysis
from mipheur.experiments.credit import SourceCredit
from mipheur.experiments.design import Contender
from mipheur.experiments.head_to_head import HeadToHead, head_to_head
from mipheur.experiments.inference import instances_needed
from mipheur.experiments.measures import SHIFT
from mipheur.experiments.presentation import p_value, share

_TITLES = {"gap": "final gap", "integral": "primal integral"}
_WITH_LNS = ("locbra", "vnsbra")
_WEAKER = 1.1  # a bound that is so many times as far off is worth a mention


def caveats(analysis: Analysis) -> list[str]:
    """What the reader should know before trusting the figures."""
    study, runs, notes = analysis.study, analysis.runs, []
    if len(runs) < (total := len(study.trials)):
        notes.append(
            f"Only {len(runs)} of {total} runs are done; methods are compared where all of them have the run."
        )
    if runs.empty:
        return notes
    records = analysis.records.values()
    if busy := sum(bool(record.get("busy")) for record in records):
        notes.append(
            f"The machine was busy when {busy} of the runs were begun, so they are worse and less even."
        )
    if started := sum(bool((record["result"] or {}).get("start")) for record in records):
        notes.append(f"{started} run(s) were given a start.")
    for failure, count in Counter(runs["failure"].dropna()).most_common(3):
        notes.append(f"{count} run(s) failed: {failure}")
    for status in dict.fromkeys(analysis.without_optimum.values()):
        names = [name for name, proved in analysis.without_optimum.items() if proved == status]
        notes.append(f"Proved {status.replace('_', ' ')}, and so left out of the gaps: {listed(names)}.")
    runs = runs[runs["gap"].notna()]
    if refuted := list(runs["instance"][runs["status"] == "infeasible"].unique()):
        notes.append(f"A run calls {listed(refuted)} infeasible, though a value is known.")
    if unsolved := int(runs["objective"].isna().sum()):
        notes.append(f"{unsolved} run(s) have no solution, and count with a gap of 100%.")
    measured = (each for each in study.instances if each.name not in analysis.without_optimum)
    if unknown := sum(instance.best_known is None for instance in measured):
        notes.append(
            f"On {unknown} instance(s) gaps are against the best value of this study, for want of a known one."
        )
    sign = runs["instance"].map(lambda name: 1 if analysis.instances[name].sense == "min" else -1).astype(int)
    ahead = sign * (runs["best_known"] - runs["objective"]) > 1e-6 * runs["best_known"].abs().clip(lower=1)
    if ahead.any():
        notes.append(f"The best known value was beaten on {listed(list(runs['instance'][ahead].unique()))}.")
    if len(settings := {str(record["environment"]) for record in analysis.records.values()}) > 1:
        notes.append(f"The runs come from {len(settings)} different machines or versions.")
    return notes


def verdict(analysis: Analysis) -> list[str]:
    if len(analysis.without_optimum) == len(analysis.instances):
        return ["No instance has an optimum, so there are no gaps to compare."]
    if not analysis.limits:
        return ["There are too few runs for a verdict: no instance has been run by every method yet."]
    if len(analysis.methods) < 2:
        return ["There is only one method, so there is nothing to compare."]
    needed = instances_needed(math.comb(len(analysis.methods), 2))
    lines = [line for method in analysis.methods[1:] for line in _sizes(analysis, method)]
    lines += [line for each in analysis.study.contenders for line in _credit(analysis, each)]
    for limit in analysis.limits:
        count = len(analysis.table(limit, "gap"))
        if count < needed:
            lines.append(
                f"At {limit:g} s: too few instances for a verdict. {_leader(analysis, limit, 'gap')}, but with "
                f"{count} instance(s) that may be chance; it takes at least {needed}, and more seeds do not help."
            )
        else:
            lines += [
                f"At {limit:g} s, {title}: {_finding(analysis, limit, measure)}"
                for measure, title in _TITLES.items()
            ]
    return lines


def _sizes(analysis: Analysis, method: str) -> Iterator[str]:
    """Against the baseline at each limit, and then at the shortest limit at which it beats the baseline's longest."""
    baseline, longest = analysis.methods[0], analysis.limits[-1]
    for limit in analysis.limits:
        if met := head_to_head(analysis, method, limit, limit):
            sizes = _standing(met, baseline) + _sooner(met, baseline) + _price(analysis, method, limit)
            yield f"At {limit:g} s, {method} {sizes}"
    shorter = [
        (limit, met)
        for limit in analysis.limits[:-1]
        if (met := head_to_head(analysis, method, limit, longest))
    ]
    for limit, met in [each for each in shorter if each[1].gap <= each[1].baseline_gap][:1] or shorter[-1:]:
        yield f"With only {limit:g} s, {method} {_standing(met, f'{baseline} with {longest:g} s')}"


def _standing(met: HeadToHead, baseline: str) -> str:
    return (
        f"ends with a mean gap of {share(met.gap)}%, against {share(met.baseline_gap)}% for {baseline}. "
        f"It is better on {met.better} of {met.instances} instance(s), and worse on {met.worse}."
    )


def _sooner(met: HeadToHead, baseline: str) -> str:
    if not met.reached:
        return f" It never reaches the final value of {baseline}." * bool(met.runs)
    return (
        f" It reaches the final value of {baseline} in {met.reached} of {met.runs} run(s): "
        f"after a median of {met.seconds:.3g} s, where {baseline} takes {met.baseline_seconds:.3g} s."
    )


def _price(analysis: Analysis, method: str, limit: float) -> str:
    rows = analysis.summary[analysis.summary["time_limit"] == limit].set_index("method")
    own, theirs = rows.loc[method], rows.loc[analysis.methods[0]]
    costs = []
    if own["proved"] < theirs["proved"]:
        costs.append(f"it proves {own['proved']:.0f} run(s) optimal, against {theirs['proved']:.0f}")
    if own["bound_gap"] > _WEAKER * theirs["bound_gap"] + SHIFT:
        costs.append(f"its bounds are {share(own['bound_gap'])}% off, against {share(theirs['bound_gap'])}%")
    return f" The price: {'; '.join(costs)}." * bool(costs)


def _credit(analysis: Analysis, contender: Contender) -> Iterator[str]:
    """By default the papers' methods share their time with lns, and a reader would credit the paper."""
    found, method = analysis.credits(analysis.limits[-1], contender.name), contender.method
    own, total = found.get(method, SourceCredit()), sum(each.improvements for each in found.values())
    if method in _WITH_LNS and 2 * own.improvements < total and contender.params.get("paper") != "true":
        yield (
            f"Only {own.improvements} of the {total} improvements of {contender.name} came from its own cuts, and the "
            f"others from the heuristics of lns. The method {method}-paper is the published one alone."
        )


def _leader(analysis: Analysis, limit: float, measure: str) -> str:
    means = analysis.summary[analysis.summary["time_limit"] == limit].set_index("method")[measure]
    leaders = list(means.index[means <= means.min() + 1e-9])
    if len(leaders) == len(means):
        return f"The methods have the same mean {_TITLES[measure]}"
    return f"The lowest mean {_TITLES[measure]} is that of {' and '.join(leaders)}"


def _finding(analysis: Analysis, limit: float, measure: str) -> str:
    tests = analysis.tests[(analysis.tests["time_limit"] == limit) & (analysis.tests["measure"] == measure)]
    if not (tests["wins"] + tests["losses"]).any():
        return "the methods tie on every instance."
    real = tests[tests["better"] != ""]
    if real.empty:
        return (
            f"no difference is shown to be real ({p_value(tests['p_holm'].min(), 'p')} at best). "
            f"{_leader(analysis, limit, measure)}, which may be chance."
        )
    claims = [
        f"{winner} is better than {', and than '.join(_beaten(row) for row in beaten.itertuples())}."
        for winner, beaten in sorted(real.groupby("better", sort=False), key=lambda group: -len(group[1]))
    ]
    return " ".join(claims + ["The other differences may be chance."] * (len(real) < len(tests)))


def _beaten(row: Any) -> str:
    loser, wins, losses = (
        (row.second, row.wins, row.losses) if row.better == row.first else (row.first, row.losses, row.wins)
    )
    return f"{loser} ({wins} wins, {row.ties} ties, {losses} losses; {p_value(row.p_holm, 'p')})"
