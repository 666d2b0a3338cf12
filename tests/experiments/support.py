"""Studies whose runs are made up, so that the right analysis is known."""

from mipheur import Comparison, Result, Status, StopReason
from mipheur.core.status import Improvement
from mipheur.experiments.design import Contender, Instance, Study
from mipheur.experiments.store import Store, outcome_of


def made_up(
    folder,
    traces,
    instances=8,
    methods=("old", "new"),
    limits=(10.0,),
    seeds=1,
    best_known=100,
    sense="min",
    bounds={},  # noqa: B006
):
    """``traces`` takes a trial and gives its (seconds, value) pairs, a status, a failure's text, or None for no run."""
    names = [f"model{at}" for at in range(instances)] if isinstance(instances, int) else instances
    study = Study(
        tuple(Instance(name, "", sense, best_known) for name in names),
        tuple(Contender(name, name if name == "vnsbra" else "auto", "highs") for name in methods),
        *(limits, seeds, 1, 1e-4),
    )
    store = Store.begin(folder, study, extend=False)
    for trial in study.trials:
        status = None
        if isinstance(trace := traces(trial), Status):
            status, trace = trace, []
        if isinstance(trace, str):
            store.add(trial, outcome_of(None, trace))
        elif trace is not None:
            result = Result(
                status=status or (Status.FEASIBLE if trace else Status.UNKNOWN),
                stop_reason=StopReason.TIME_LIMIT,
                objective=trace[-1][1] if trace else None,
                seconds=trial.time_limit,
                **{"method": "auto", "solver": "highs", "seed": trial.seed, "threads": 1},
                trace=tuple(Improvement(*(*step, "auto")[:3]) for step in trace),
                bound=bounds.get(trial.contender),
            )
            store.add(trial, outcome_of(result))
    return Comparison(folder)
