"""What a run hands back."""

import html
import json
from collections.abc import Sequence
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from typing import Any, TypeVar

from mipheur.core import result_json
from mipheur.core.arrays import Floats
from mipheur.core.check import Violation
from mipheur.core.display import listed, number, percent, printable
from mipheur.core.model import Sense
from mipheur.core.planning_results import Alternative, LevelResult
from mipheur.core.solution import Solution
from mipheur.core.status import Changes, Improvement, NearestMiss, StartReport, Status, StopReason

_AGENTS_SHOWN = 10
WIDE_GAP = 0.1
_BOUNDS_FAULT = "a wide gap may be the bound's fault: the solution can be far nearer to the best"
_VIOLATIONS_SHOWN = 5
_LINES_SHOWN = 20  # of changes, and of missed soft rows


@dataclass(frozen=True, eq=False, kw_only=True)
class Result:
    """The best checked solution of a run, and what was proved. What is unknown is ``None``.

    Attributes:
        status: what is known about the model.
        stop_reason: why the run ended.
        objective: the value of the best solution, with the prices of changes and soft rows. With several
            objectives, that of their highest level.
        x: its value in each column.
        column_names: the names that go with ``x``.
        bound: no solution is better than this.
        gap: the difference of the objective and the bound, over the larger in size.
        seconds: the run's time.
        trace: each improvement's ``seconds``, ``objective`` and ``source``.
        pool: the best distinct solutions, best first.
        statistics: counters by source, such as ``statistics["rins"]["calls"]``.
        start: the ``status``, ``message`` and ``violations`` of the given start.
        nearest_miss: without a solution, the point that came closest: ``x``, ``violations`` and their ``total``.
        duals: on request, a dual for each of the ``row_names``.
        reduced_costs: they come with the duals.
        changes: with ``previous``, ``{name: (old, new)}`` for each counted column that has changed.
        objectives: the value of each of the model's objectives, by name.
        levels: the value, bound and trace at each level of priority, the highest first.
        violations: the soft rows that the solution misses, the dearest miss first.
        alternatives: on request, solutions that really differ, best first.
        warnings: such as risky numbers, or a worker that died.
        method: as it was given; so are ``solver``, ``seed`` and ``threads``.
    """

    status: Status
    stop_reason: StopReason
    objective: float | None = None
    bound: float | None = None
    gap: float | None = None
    seconds: float
    method: str
    solver: str
    seed: int
    threads: int
    x: Floats | None = field(default=None, repr=False)
    column_names: tuple[str, ...] = field(default=(), repr=False)
    trace: tuple[Improvement, ...] = field(default=(), repr=False)
    statistics: dict[str, dict[str, float]] = field(default_factory=dict, repr=False)
    start: StartReport | None = field(default=None, repr=False)
    warnings: tuple[str, ...] = field(default=(), repr=False)
    num_columns: int = field(default=0, repr=False)
    pool: tuple[Solution, ...] = field(default=(), repr=False)
    nearest_miss: NearestMiss | None = field(default=None, repr=False)
    duals: Floats | None = field(default=None, repr=False)
    reduced_costs: Floats | None = field(default=None, repr=False)
    row_names: tuple[str, ...] = field(default=(), repr=False)  # they come with the duals
    changes: Changes | None = field(default=None, repr=False)
    objectives: dict[str, float] = field(default_factory=dict, repr=False)
    levels: tuple[LevelResult, ...] = field(default=(), repr=False)
    violations: tuple[Violation, ...] = field(default=(), repr=False)
    alternatives: tuple[Alternative, ...] = field(default=(), repr=False)

    def __post_init__(self) -> None:
        # Each point carries the names, so that it can be matched to another model apart from its result.
        names, miss = self.column_names, self.nearest_miss
        for name in ("pool", "alternatives"):
            object.__setattr__(
                self, name, tuple(replace(each, column_names=names) for each in getattr(self, name))
            )
        object.__setattr__(self, "nearest_miss", miss and replace(miss, column_names=names))

    @cached_property
    def values(self) -> dict[str, float] | None:
        """The solution by column name."""
        return None if self.x is None else dict(zip(self.column_names, self.x.tolist(), strict=True))

    def extend(self, kind: "type[R]", **more: Any) -> "R":
        """The same result as one of a subclass, with that class's own fields."""
        return kind(**{each.name: getattr(self, each.name) for each in fields(Result)}, **more)

    def facts(self) -> list[tuple[str, str]]:
        """What to show a person, as labels and texts."""
        return [
            ("status", self.status),
            ("objective", number(self.objective)),
            ("bound", number(self.bound)),
            ("gap", percent(self.gap)),
            ("stopped", f"{self.stop_reason.replace('_', ' ')}, after {self.seconds:.2f} s"),
            *[("note", _BOUNDS_FAULT)] * (self.gap is not None and self.gap > WIDE_GAP),
            *self._planning_facts(),
            *self._facts_without_solution(),
        ]

    def _planning_facts(self) -> list[tuple[str, str]]:
        facts = [
            (
                "level",
                f"{each.name}: {number(each.objective)}, bound {number(each.bound)}, gap {percent(each.gap)}",
            )
            for each in self.levels
        ]
        if self.objectives.keys() - {each.name for each in self.levels}:
            facts.append(
                ("objectives", ", ".join(f"{name} {number(v)}" for name, v in self.objectives.items()))
            )
        facts += _first("misses", self.violations, _LINES_SHOWN)
        if self.changes is not None:
            lines = [f"{name}: {number(old)} -> {number(new)}" for name, (old, new) in self.changes.items()]
            facts += [("changes", f"{len(lines):,}"), *_first("change", lines, _LINES_SHOWN)]
        for place, each in enumerate(self.alternatives[1:], 2):
            facts.append(
                (
                    "alternative",
                    f"{place}: {number(each.objective)}, {len(each.changes):,} change(s) from the best",
                )
            )
        return facts

    def _facts_without_solution(self) -> list[tuple[str, str]]:
        if self.x is not None or self.status is Status.UNBOUNDED:
            return []
        facts = []
        if (miss := self.nearest_miss) is not None:
            count = len(miss.violations)
            limits = f"{count:,} limit{'s' * (count > 1)}"
            facts = [("nearest miss", f"no solution: it breaks {limits}, by {miss.total:.10g} in all")]
            facts += _first("breaks", miss.violations, _VIOLATIONS_SHOWN)
            if miss.changes is not None:  # the model itself has solutions
                return facts
        does = (
            "names the rows that conflict"
            if self.status is Status.INFEASIBLE
            else "looks for rows that conflict"
        )
        return [*facts, ("next", f"'mipheur explain FILE' or mipheur.explain(model) {does}")]

    def __str__(self) -> str:
        return "\n".join(printable(f"{label:<14}{text}") for label, text in self.facts())

    def _repr_html_(self) -> str:
        warnings = [("warning", warning) for warning in self.warnings]
        rows = (
            f'<tr><th>{label}</th><td style="text-align:left">{html.escape(text)}</td></tr>'
            for label, text in [*self.facts(), *warnings]
        )
        return f'<table class="tex2jax_ignore mathjax_ignore">{"".join(rows)}</table>'

    def to_json(self) -> str:
        """The whole result as one JSON object, with the solution's nonzeros by name."""
        return json.dumps(as_record(self), allow_nan=False)

    @staticmethod
    def from_json(text: str | bytes) -> "Result":
        """The result that ``to_json`` or ``--output NAME.json`` stored, in this or any earlier release."""
        record = result_json.parse(text)
        kind = BmcpResult if "items" in record else GapResult if "assignment" in record else Result
        return kind(**result_json.fields_of(record, _own_fields(kind)))


R = TypeVar("R", bound=Result)


@dataclass(frozen=True, eq=False, kw_only=True)
class BmcpResult(Result):
    """The ``Result`` of a ``Bmcp``.

    ``items`` are the chosen ones, counted from 0, with their ``item_names``, ``cost`` and ``covered_weight``.
    """

    items: tuple[int, ...] | None = None
    item_names: tuple[str, ...] | None = field(default=None, repr=False)
    cost: float | None = None
    covered_weight: float | None = None

    def facts(self) -> list[tuple[str, str]]:
        if self.item_names is None:
            return super().facts()
        return [
            *super().facts(),
            ("cost", number(self.cost)),
            ("items", listed(self.item_names, 30) or "none"),
        ]


@dataclass(frozen=True, eq=False, kw_only=True)
class GapResult(Result):
    """The ``Result`` of a ``Gap``.

    ``assignment`` has each task's agent, counted from 0, and ``loads`` what each agent's tasks need.
    With several resources, an agent's load has an entry for each.
    """

    sense: Sense = "min"
    assignment: tuple[int, ...] | None = field(default=None, repr=False)
    loads: tuple[Any, ...] | None = field(default=None, repr=False)
    agent_names: tuple[str, ...] = field(default=(), repr=False)
    task_names: tuple[str, ...] = field(default=(), repr=False)

    def facts(self) -> list[tuple[str, str]]:
        facts = [*super().facts(), ("sense", self.sense)]
        if self.assignment is None or self.loads is None:
            return facts
        for agent, (name, load) in enumerate(zip(self.agent_names[:_AGENTS_SHOWN], self.loads, strict=False)):
            tasks = [task for task, at in zip(self.task_names, self.assignment, strict=True) if at == agent]
            amounts = " / ".join(map(number, load if isinstance(load, tuple) else [load]))
            facts.append(("agent", f"{name}, load {amounts}: {listed(tasks, 6) or 'no tasks'}"))
        if len(self.loads) > _AGENTS_SHOWN:
            facts.append(("", f"and {len(self.loads) - _AGENTS_SHOWN} more agents"))
        return facts


def _first(label: str, items: Sequence[object], most: int) -> list[tuple[str, str]]:
    more = [("", f"and {len(items) - most:,} more")] * (len(items) > most)
    return [*((label, str(item)) for item in items[:most]), *more]


def as_record(result: Result) -> dict[str, Any]:
    return result_json.record_of(result, _own_fields(type(result)))


def _own_fields(kind: type[Result]) -> list[str]:
    """Those that a subclass adds."""
    return [each.name for each in fields(kind)[len(fields(Result)) :]]
