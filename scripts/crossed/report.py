"""Trials as text."""

from collections import Counter
from collections.abc import Iterable, Iterator

from scripts.crossed.case import Case, Limit, Terms
from scripts.crossed.judge import Outcome, Remark, Verdict
from scripts.crossed.trial import Trial


def one_line(trial: Trial) -> str:
    case, verdict = trial.solved.case, trial.verdict
    features = " ".join(case.method if name == "other_method" else name for name in case.features)
    return (
        f"seed {trial.seed}: {', '.join([verdict.outcome, *verdict.remarks])}: {verdict.detail} [{features}]"
    )


def tally(verdicts: Iterable[Verdict]) -> Iterator[str]:
    """A run may have several remarks, or none."""
    counts = Counter((each.outcome, remark) for each in verdicts for remark in (None, *each.remarks))
    for outcome in Outcome:
        yield f"{counts[outcome, None]:>7,}  {outcome}"
        yield from (f"{counts[outcome, each]:>13,}  {each}" for each in Remark if counts[outcome, each])


def in_full(trial: Trial) -> Iterator[str]:
    case, truth, needs_lazy_rows = trial.solved
    yield from _model(case)
    yield f"arguments: {case.model_arguments | case.solve_arguments}"
    if case.is_planned:
        yield f"{case.wishes}\nprices of rows: {[row.price for row in case.rows]}\nwithout those:"
    yield f"\ntruth: {truth.status}" + ("" if truth.objective is None else f" {_number(truth.objective)}")
    yield f"  x = [{', '.join(map(_number, truth.x))}]"
    if needs_lazy_rows:
        yield "  without its lazy rows it is unbounded"
    if (result := trial.result) is not None:
        yield f"\nresult: {result.status} {result.objective}, bound {result.bound}"
        yield f"  {result.stop_reason} after {result.seconds:.2f} s"
        arrays = {"x": result.x, "duals": result.duals, "reduced costs": result.reduced_costs}
        yield from (f"  {name} = {array.tolist()}" for name, array in arrays.items() if array is not None)
        if result.start is not None:
            yield f"  start {result.start.status}: {result.start.message}"
        yield from (f"  {level}" for level in result.levels)
        yield from (f"  alternative {each.objective}: {each.x.tolist()}" for each in result.alternatives)
        yield from (f"  warning: {warning}" for warning in result.warnings)
    yield f"\n{one_line(trial)}"


def _model(case: Case) -> Iterator[str]:
    yield f"{'max' if case.maximise else 'min'} {_sum(case.cost)} {float(case.offset):+.16g}"
    yield from (f"    {float(weight):+.16g} x{i} x{j}" for (i, j), weight in case.products.items())
    for i, row in enumerate(case.rows):
        condition = "" if row.indicator is None else ", if x{} = {}".format(*row.indicator)
        yield f"  r{i}: {_between(row.lower, _sum(row.terms), row.upper)}{condition}{', lazy' * row.lazy}"
    for j, column in enumerate(case.columns):
        limits = _between(column.lower, f"x{j}", column.upper)
        yield f"  {limits}{', or 0' * column.semi}{', integer' * column.integer}"
    yield from (f"  SOS{kind}: {' '.join(f'x{j}' for j in members)}" for kind, members in case.sets)
    yield from (f"  {disjunction.name}" for disjunction in case.disjunctions)


def _between(lower: Limit, middle: str, upper: Limit) -> str:
    return f"{_number(lower)} <= {middle} <= {_number(upper)}"


def _sum(terms: Terms) -> str:
    return " ".join(f"{float(value):+.16g} x{j}" for j, value in terms.items())


def _number(value: Limit) -> str:
    return f"{float(value):.16g}"
