"""The stored form of a result. Within a version keys are only ever added, and a reader does without them."""

import json
import math
from typing import Any

import numpy as np

from mipheur.core.arrays import Floats
from mipheur.core.check import Violation
from mipheur.core.errors import InputError
from mipheur.core.planning_results import Alternative, LevelResult
from mipheur.core.solution import Solution
from mipheur.core.status import Changes, Improvement, NearestMiss, StartReport, Status, StopReason

FORMAT = "mipheur-result"
VERSION = 1

_PLAIN = ("objective", "bound", "gap", "seconds", "method", "solver", "seed", "threads")


def record_of(result: Any, own: list[str]) -> dict[str, Any]:
    """``own`` names the fields that the result's subclass adds."""

    def differences(x: Floats, base: Floats | float | None) -> dict[str, float]:
        return {result.column_names[j]: float(x[j]) for j in np.flatnonzero(x != base)}

    miss = result.nearest_miss
    return {
        "format": FORMAT,
        "version": VERSION,
        **{name: getattr(result, name) for name in ("status", "stop_reason", *_PLAIN, *own)},
        "trace": [step._asdict() for step in result.trace],
        "statistics": result.statistics,
        "start": result.start and result.start.as_record(),
        "warnings": result.warnings,
        "columns": result.num_columns,
        "values": None if result.x is None else differences(result.x, 0.0),
        "pool": [
            {"objective": each.objective, "changes": differences(each.x, result.x)} for each in result.pool
        ],
        "column_names": result.column_names,
        "duals": _by_name(result.row_names, result.duals),
        "reduced_costs": _by_name(result.column_names, result.reduced_costs),
        # Its keys are not those of a solution, so that no reader takes it for one.
        "nearest_miss": miss
        and {
            "violations": [each.as_record() for each in miss.violations],
            "point": differences(miss.x, 0.0),
            **({} if miss.changes is None else {"changes": miss.changes}),
        },
        "changes": result.changes,
        "objectives": result.objectives,
        "levels": [vars(each) | {"trace": [step._asdict() for step in each.trace]} for each in result.levels],
        "violations": [each.as_record() for each in result.violations],
        "alternatives": [
            {
                "objective": each.objective,
                "objectives": each.objectives,
                "values": differences(each.x, 0.0),
                "changes": each.changes,
            }
            for each in result.alternatives
        ],
    }


def _by_name(names: tuple[str, ...], values: Floats | None) -> dict[str, float] | None:
    return None if values is None else dict(zip(names, values.tolist(), strict=True))


def parse(text: str | bytes) -> dict[str, Any]:
    try:
        record = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"invalid JSON: {error}") from None
    if not isinstance(record, dict) or record.get("format") != FORMAT:
        raise InputError(f'the JSON is not a result of mipheur: it lacks "format": "{FORMAT}"')
    if record.get("version") != VERSION:
        raise InputError(f"the result has version {record.get('version')}; upgrade mipheur to read it")
    return record


def fields_of(record: dict[str, Any], own: list[str]) -> dict[str, Any]:
    try:
        return _fields(record, own)
    except (KeyError, TypeError, ValueError, AttributeError) as error:
        raise InputError(f"the result is damaged ({type(error).__name__}: {error})") from None


def _fields(record: dict[str, Any], own: list[str]) -> dict[str, Any]:
    # The first release stored only the names of the nonzeros.
    names = tuple(record.get("column_names", record["values"] or ()))
    places = {name: at for at, name in enumerate(names)}

    def changed(base: Floats, changes: dict[str, float]) -> Floats:
        x = base.copy()
        x[[places[name] for name in changes]] = list(changes.values())
        return x

    zeros = np.zeros(len(names))
    x = changed(zeros, record["values"] or {})
    only_best = [] if record["values"] is None else [{"objective": record["objective"], "changes": {}}]
    duals, reduced_costs = record.get("duals"), record.get("reduced_costs")
    miss = record.get("nearest_miss")
    return dict(
        status=Status(record["status"]),
        stop_reason=StopReason(record["stop_reason"]),
        **{name: _frozen(record[name]) for name in (*_PLAIN, "warnings", *own)},
        x=None if record["values"] is None else x,
        column_names=names,
        num_columns=record["columns"],
        trace=_trace(record["trace"]),
        statistics=record["statistics"],
        start=record["start"] and _start(**record["start"]),
        pool=tuple(
            Solution(changed(x, each["changes"]), each["objective"]) for each in record.get("pool", only_best)
        ),
        duals=None if duals is None else np.array(list(duals.values()), dtype=np.float64),
        reduced_costs=None if reduced_costs is None else changed(zeros, reduced_costs),
        nearest_miss=miss
        and NearestMiss(
            changed(zeros, miss["point"]), _violations(miss["violations"]), changes=_changes(miss)
        ),
        row_names=tuple(duals or ()),
        changes=_changes(record),
        objectives=record.get("objectives", {}),
        levels=tuple(
            LevelResult(**each | {"trace": _trace(each["trace"])}) for each in record.get("levels", ())
        ),
        violations=_violations(record.get("violations", [])),
        alternatives=tuple(
            Alternative(
                changed(zeros, each["values"]), each["objective"], _changes(each) or {}, each["objectives"]
            )
            for each in record.get("alternatives", ())
        ),
    )


def _trace(steps: list[dict[str, Any]]) -> tuple[Improvement, ...]:
    return tuple(Improvement(**step) for step in steps)


def _changes(record: dict[str, Any]) -> Changes | None:
    changes = record.get("changes")
    return None if changes is None else {name: (old, new) for name, (old, new) in changes.items()}


def _start(status: Any, message: str, violations: list[dict[str, Any]]) -> StartReport:
    return StartReport(status, message, _violations(violations))


def _violations(records: list[dict[str, Any]]) -> tuple[Violation, ...]:
    numbers = [{key: math.nan if v is None else v for key, v in each.items()} for each in records]
    return tuple(Violation(**each) for each in numbers)  # type: ignore[arg-type]


def _frozen(value: Any) -> Any:
    return tuple(map(_frozen, value)) if isinstance(value, list) else value
