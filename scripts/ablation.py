"""What each heuristic of ``lns`` is worth, from runs that each leave out a random third of them.

    python -m scripts.ablation DATA/mip runs/ablation

Leaving out one at a time would take a whole benchmark for each, and the noise of a run would still hide the effect.
Here every run speaks about all of them. The effects come from a regression, with a constant for each model.
"""

from pathlib import Path

import numpy as np
import pandas as pd
from statsmodels.regression.linear_model import OLS

import mipheur
from mipheur.experiments.measures import SHIFT
from mipheur.experiments.store import Store
from mipheur.search.portfolio import table
from scripts.running import folder_parser, mip_files, print_row

_SELDOM_READY = ("repair", "mend", "routes", "orders", "shave", "cp-sat")  # on the quick models
HEURISTICS = [each.name for each in table.HEURISTICS if each.name not in _SELDOM_READY] + [
    "presolve",
]


def main() -> None:
    parser = folder_parser(__doc__)
    parser.add_argument("out", type=Path)
    parser.add_argument("--mixes", type=int, default=16, help="runs on each quick model")
    parser.add_argument("--time-limit", type=float, default=10.0)
    given = parser.parse_args()

    tables = []
    for number, file in enumerate(mip_files(given.folder, quick=True)):
        used = np.random.default_rng(number).random((given.mixes, len(HEURISTICS))) < 2 / 3
        names = np.array(HEURISTICS)
        methods = [f"lns name={at} without={','.join(names[~row])}" for at, row in enumerate(used)]
        runs = mipheur.compare(
            file,
            methods,
            out=given.out / file.name.partition(".")[0],
            time_limits=given.time_limit,
            threads=1,
            best_known=given.folder / "index.csv",
            extend=True,
        ).runs
        tables.append(runs.join(pd.DataFrame(used, columns=HEURISTICS)))
    print_effects(pd.concat(tables, ignore_index=True), gains_per_second(given.out))


def gains_per_second(out: Path) -> pd.Series:
    counters = [
        counts | {"name": name}
        for folder in out.iterdir()
        for record in Store.open(folder).runs().values()
        for name, counts in record["result"]["statistics"].items()
    ]
    totals = pd.DataFrame(counters).groupby("name").sum()
    return totals["gains"] / totals["seconds"]


def print_effects(runs: pd.DataFrame, rates: pd.Series) -> None:
    """The factor by which having a heuristic multiplies each measure, with its 95% interval."""
    design = pd.concat([runs[HEURISTICS], pd.get_dummies(runs["instance"])], axis=1).astype(float)
    fits = [OLS(np.log(runs[measure] + SHIFT), design).fit(cov_type="HC3") for measure in ("gap", "integral")]
    print_row("heuristic", "final gap", "primal integral", "gains a second")
    print_row(*["---"] * 4)
    for name in fits[0].params[HEURISTICS].sort_values().index:
        factors = [np.exp([fit.params[name], *fit.conf_int().loc[name]]) for fit in fits]
        rate = "" if pd.isna(rates[name]) else f"{rates[name]:.1f}"
        print_row(f"`{name}`", *("{:.2f} [{:.2f}, {:.2f}]".format(*each) for each in factors), rate)


if __name__ == "__main__":
    main()
