"""The tables of a study. Gaps and integrals are fractions here."""

import itertools
import math
from collections import defaultdict
from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from mipheur.core.arrays import Floats
from mipheur.core.model import Sense
from mipheur.experiments import inference
from mipheur.experiments.anova import SplitPlot, split_plot
from mipheur.experiments.credit import SourceCredit, credits
from mipheur.experiments.design import Study, Trial
from mipheur.experiments.measures import gaps_at, primal_gap, primal_integral, shifted_geometric_mean
from mipheur.experiments.store import Record

MEASURES = ("gap", "integral")
MOMENTS = np.linspace(0.0, 1.0, 201)  # where the gap curves are sampled, as shares of the time limit
CHECKPOINTS = (0.2, 0.6, 1.0)  # as 1, 3 and 5 hours are of the local branching paper's limit

NO_OPTIMUM = ("infeasible", "unbounded", "infeasible_or_unbounded")
_NO_RESULT: Record = {
    "status": "unknown",
    "stop_reason": "failed",
    "objective": None,
    "bound": None,
    "trace": [],
}


class Analysis:
    """Methods are compared only where all of them have the run, so an unfinished study favours none. A run with no
    solution has a gap of 1, and an instance that is proved to have no optimum has no gaps."""

    def __init__(self, study: Study, records: Mapping[Trial, Record]) -> None:
        self.study = study
        self.records = records
        self.methods = [contender.name for contender in study.contenders]
        self.instances = {instance.name: instance for instance in study.instances}

    @cached_property
    def references(self) -> dict[str, float]:
        """Each instance's given value, or else the best that any run found, or NaN."""
        found = defaultdict(list)
        for trial, record in self.records.items():
            if (value := _result(record)["objective"]) is not None:
                found[trial.instance].append(value)
        return {
            name: (min if each.sense == "min" else max)(found[name], default=math.nan)
            if each.best_known is None
            else each.best_known
            for name, each in self.instances.items()
        }

    @cached_property
    def without_optimum(self) -> dict[str, str]:
        """The status of each instance that is proved to have no optimum. A known solution refutes infeasibility."""
        statuses = ((trial.instance, _result(record)["status"]) for trial, record in self.records.items())
        return {
            name: status
            for name, status in statuses
            if status in NO_OPTIMUM and (status != "infeasible" or math.isnan(self.references[name]))
        }

    @cached_property
    def runs(self) -> pd.DataFrame:
        """A row for each stored run."""
        return pd.DataFrame([self._row(trial, record) for trial, record in self.records.items()])

    @cached_property
    def complete(self) -> pd.DataFrame:
        """The runs on those instances, limits and seeds that every method has finished."""
        if self.runs.empty:
            return self.runs
        blocks = self.runs.groupby(["instance", "time_limit", "seed"])["method"].transform("size")
        return self.runs[blocks == len(self.methods)]

    @cached_property
    def paired(self) -> pd.DataFrame:
        """The ``complete`` runs that have a gap."""
        return self.complete if self.complete.empty else self.complete[self.complete["gap"].notna()]

    @cached_property
    def limits(self) -> list[float]:
        return [] if self.paired.empty else sorted(self.paired["time_limit"].unique().tolist())

    def table(self, limit: float, column: str, runs: pd.DataFrame | None = None) -> pd.DataFrame:
        """The mean over the seeds, with a row for each instance and a column for each method."""
        runs = self.paired if runs is None else runs
        means = runs[runs["time_limit"] == limit].groupby(["instance", "method"], sort=False)[column].mean()
        return means.unstack(sort=False).reindex(columns=self.methods)

    @cached_property
    def curves(self) -> dict[float, dict[str, Floats]]:
        """For each limit and instance, each method's mean gap at the ``MOMENTS``."""
        sums: dict[float, dict[str, Floats]] = {limit: {} for limit in self.limits}
        places = {method: at for at, method in enumerate(self.methods)}
        for trial in map(
            Trial._make, self.paired[["instance", "method", "time_limit", "seed"]].to_numpy(object)
        ):
            total = sums[trial.time_limit].setdefault(
                trial.instance, np.zeros((len(places), len(MOMENTS) + 1))
            )
            total[places[trial.contender]] += np.append(
                gaps_at(MOMENTS * trial.time_limit, *self._gaps(trial)), 1
            )
        return {
            limit: {name: total[:, :-1] / total[:, -1:] for name, total in each.items()}
            for limit, each in sums.items()
        }

    @cached_property
    def summary(self) -> pd.DataFrame:
        """A row for each limit and method. Wins, ties and losses are on the final gap, against the first method."""
        rows = []
        for limit in self.limits:
            tables = {measure: self.table(limit, measure) for measure in MEASURES}
            curves = shifted_geometric_mean(list(self.curves[limit].values()))
            ranks = inference.friedman(tables["gap"].to_numpy())[1]
            for at, method in enumerate(self.methods):
                runs = self.paired[(self.paired["time_limit"] == limit) & (self.paired["method"] == method)]
                row: dict[str, Any] = {"time_limit": limit, "method": method, "runs": len(runs)}
                for measure, table in tables.items():
                    low, high = inference.geometric_interval(table[method].to_numpy())
                    mean = float(shifted_geometric_mean(table[method]))
                    row |= {measure: mean, f"{measure}_low": low, f"{measure}_high": high}
                row |= _score(
                    inference.leads(tables["gap"][method].to_numpy(), tables["gap"].iloc[:, 0].to_numpy())
                )
                row |= {"mean_rank": ranks[at], "seconds": runs["seconds"].mean()}
                row |= {
                    time: runs[time].dropna().median() for time in ("seconds_to_first", "seconds_to_best")
                }
                row |= {
                    "no_solution": int(runs["objective"].isna().sum()),
                    "failed": int(runs["failure"].notna().sum()),
                }
                row |= {
                    f"gap_at_{share:.0%}": np.interp(share, MOMENTS, curves[at]) for share in CHECKPOINTS[:-1]
                }
                row |= {
                    "proved": int((runs["status"] == "optimal").sum()),
                    "with_bound": int(runs["bound"].notna().sum()),
                    "bound_gap": float(shifted_geometric_mean(self.table(limit, "bound_gap")[method])),
                }
                rows.append(row)
        return pd.DataFrame(rows)

    @cached_property
    def tests(self) -> pd.DataFrame:
        """Wilcoxon's test of each two methods. Holm's correction covers the pairs of one measure and limit."""
        rows = []
        for measure, limit in itertools.product(MEASURES, self.limits):
            family = list(self._pairs(limit, measure))
            for row, corrected in zip(family, inference.holm([row["p"] for row in family]), strict=True):
                winner = row["first"] if row.pop("signed_ranks") > 0 else row["second"]
                rows.append(
                    row | {"p_holm": corrected, "better": winner if corrected < inference.LEVEL else ""}
                )
        return pd.DataFrame(rows)

    @cached_property
    def friedman(self) -> pd.DataFrame:
        rows = [
            {
                "time_limit": limit,
                "measure": measure,
                "p": inference.friedman(self.table(limit, measure).to_numpy())[0],
            }
            for limit in self.limits * (len(self.methods) > 2)
            for measure in MEASURES
        ]
        return pd.DataFrame(rows)

    @cached_property
    def anovas(self) -> dict[tuple[float, str, str], SplitPlot]:
        """By limit, response and which problems count. Leaving out a run leaves out its problem, for all methods."""
        anovas = {}
        for limit, response in itertools.product(self.limits * (len(self.methods) > 1), ("seconds", "gap")):
            runs = self.complete
            table = self.table(limit, response, runs).dropna()
            unsolved = self.table(limit, "objective", runs.assign(objective=runs["objective"].isna()))
            solved = table[(unsolved.loc[table.index] == 0).all(axis=1)]
            for scope, kept in (("all problems", table), ("problems with a solution in every run", solved)):
                if len(kept) > 1 and (kept is table or len(kept) < len(table)):
                    classes = pd.Series({name: self.instances[name].family for name in kept.index})
                    sizes = pd.Series({name: self.instances[name].size for name in kept.index})
                    anovas[limit, response, scope] = split_plot(kept, classes, sizes)
        return anovas

    def trace(self, trial: Trial) -> list[Record]:
        return _result(self.records[trial])["trace"]

    def credits(self, limit: float, method: str) -> dict[str, SourceCredit]:
        runs = self.paired[(self.paired["time_limit"] == limit) & (self.paired["method"] == method)]
        trials = map(Trial._make, runs[["instance", "method", "time_limit", "seed"]].to_numpy(object))
        return credits(
            ([str(step.get("source", "")) for step in self.trace(trial)], self._gaps(trial)[1])
            for trial in trials
        )

    def _pairs(self, limit: float, measure: str) -> Iterator[dict[str, Any]]:
        table = self.table(limit, measure)
        for first, second in itertools.combinations(self.methods, 2):
            lead = inference.leads(table[first].to_numpy(), table[second].to_numpy())
            (p, signed_ranks), (low, high) = inference.wilcoxon(lead), inference.mean_interval(lead)
            row = {"time_limit": limit, "measure": measure, "first": first, "second": second} | _score(lead)
            yield row | {
                "lead": lead.mean(),
                "lead_low": low,
                "lead_high": high,
                "p": p,
                "signed_ranks": signed_ranks,
            }

    def _gaps(self, trial: Trial) -> tuple[list[float], Floats]:
        """The times and gaps of a run's incumbents. One that arrived just after the limit counts as at the limit."""
        trace, instance = self.trace(trial), self.instances[trial.instance]
        gaps = primal_gap(
            [step["objective"] for step in trace], self.references[instance.name], instance.sense
        )
        return [min(step["seconds"], trial.time_limit) for step in trace], gaps

    def _bound_gap(self, trial: Trial, bound: float | None) -> float:
        other_way: Sense = "max" if self.instances[trial.instance].sense == "min" else "min"
        return float(
            primal_gap(math.nan if bound is None else bound, self.references[trial.instance], other_way)
        )

    def _row(self, trial: Trial, record: Record) -> dict[str, Any]:
        result, instance, (seconds, gaps) = _result(record), self.instances[trial.instance], self._gaps(trial)
        checkpoints = gaps_at(np.array(CHECKPOINTS) * trial.time_limit, seconds, gaps)
        integral = primal_integral(seconds, gaps, trial.time_limit)
        if trial.instance in self.without_optimum:
            checkpoints, integral = np.full(len(CHECKPOINTS), math.nan), math.nan
        return {
            "instance": trial.instance,
            "class": instance.family,
            "size": instance.size,
            "method": trial.contender,
            "time_limit": trial.time_limit,
            "seed": trial.seed,
            **{key: result[key] for key in ("status", "stop_reason")},
            **{
                key: math.nan if result.get(key) is None else result[key]
                for key in ("objective", "bound", "seconds")
            },
            "best_known": self.references[trial.instance],
            "gap": checkpoints[-1],
            "integral": integral,
            **{f"gap_at_{share:.0%}": gap for share, gap in zip(CHECKPOINTS[:-1], checkpoints, strict=False)},
            "seconds_to_first": seconds[0] if seconds else math.nan,
            "seconds_to_best": seconds[-1] if seconds else math.nan,
            "failure": record["failure"],
            "solution": record["solution"],
            "bound_gap": self._bound_gap(trial, result["bound"]),
        }


def _result(record: Record) -> Record:
    return record["result"] or _NO_RESULT


def _score(lead: Floats) -> dict[str, int]:
    return {"wins": int((lead > 0).sum()), "ties": int((lead == 0).sum()), "losses": int((lead < 0).sum())}
