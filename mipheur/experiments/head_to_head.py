"""How large the difference between a method and the baseline is."""

import math
from typing import NamedTuple

import numpy as np
import pandas as pd

from mipheur.experiments import inference
from mipheur.experiments.analysis import Analysis
from mipheur.experiments.design import Trial
from mipheur.experiments.measures import primal_gap, shifted_geometric_mean


class HeadToHead(NamedTuple):
    """On the instances that both have. The times are medians, over the runs in which the method has ``reached`` the
    baseline's final value, of when each first had that value."""

    gap: float
    baseline_gap: float
    better: int
    worse: int
    instances: int
    reached: int
    runs: int
    seconds: float
    baseline_seconds: float


def head_to_head(analysis: Analysis, method: str, limit: float, baseline_limit: float) -> HeadToHead | None:
    baseline = analysis.methods[0]
    gaps = pd.concat(
        [analysis.table(limit, "gap")[method], analysis.table(baseline_limit, "gap")[baseline]], axis=1
    ).dropna()
    if gaps.empty:
        return None
    own, theirs = gaps.to_numpy().T
    lead, runs = inference.leads(own, theirs), analysis.paired
    runs = runs[
        (runs["method"] == baseline) & (runs["time_limit"] == baseline_limit) & runs["objective"].notna()
    ]
    times = [
        (_seconds_to(analysis, trial, run.objective), run.seconds_to_best)
        for run in runs.itertuples()
        if (trial := Trial(run.instance, method, limit, run.seed)) in analysis.records
    ]
    reached = [pair for pair in times if math.isfinite(pair[0])]
    gap, baseline_gap = shifted_geometric_mean(gaps.to_numpy())
    seconds, baseline_seconds = np.median(reached, axis=0) if reached else (math.nan, math.nan)
    better, worse = int((lead > 0).sum()), int((lead < 0).sum())
    return HeadToHead(
        gap, baseline_gap, better, worse, len(lead), len(reached), len(times), seconds, baseline_seconds
    )


def _seconds_to(analysis: Analysis, trial: Trial, value: float) -> float:
    trace = analysis.trace(trial)
    gaps = primal_gap([step["objective"] for step in trace], value, analysis.instances[trial.instance].sense)
    return trace[int(np.argmax(gaps == 0))]["seconds"] if (gaps == 0).any() else math.inf
