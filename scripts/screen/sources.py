"""What each subsolver has earned for its time, summed over stored screenings."""

import math
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from mipheur.experiments.measures import SHIFT, primal_gap
from mipheur.experiments.store import Store


def earnings(folders: Sequence[Path]) -> str:
    """A gain counts by how often it halves the shifted primal gap. First solutions are counted apart."""
    seconds: Counter[str] = Counter()
    halvings: Counter[str] = Counter()
    firsts: Counter[str] = Counter()
    for store in map(Store.open, folders):
        instances = {each.name: each for each in store.study.instances}
        for trial, record in store.runs().items():
            if (result := record["result"]) is None or (
                instance := instances[trial.instance]
            ).best_known is None:
                continue
            seconds.update({name: each.get("seconds", 0.0) for name, each in result["statistics"].items()})
            trace = result["trace"]
            gaps = SHIFT + primal_gap(
                [step["objective"] for step in trace], instance.best_known, instance.sense
            )
            firsts.update(step["source"] for step in trace[:1])
            for step, before, after in zip(trace[1:], gaps, gaps[1:], strict=False):
                halvings.update({step["source"]: math.log2(before / after)})
    rates = {name: 100 * halvings[name] / spent for name, spent in seconds.items() if spent > 0}
    lines = [f"{'':16}{'seconds':>9}{'first solutions':>17}{'halvings in 100 s':>19}"]
    for name in sorted(rates, key=rates.__getitem__, reverse=True):
        lines.append(f"{name:16}{seconds[name]:9.0f}{firsts[name]:17}{rates[name]:19.1f}")
    return "\n".join(lines)
