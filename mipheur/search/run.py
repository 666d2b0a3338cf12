"""What a method is given, and where it hands in what it finds."""

import math
import queue
import threading
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from mipheur.backends.duals import Priced
from mipheur.backends.protocol import Backend, Call, Outcome, Verdict
from mipheur.backends.refit import cleaned, refitted
from mipheur.core.arrays import Floats, Mask
from mipheur.core.budget import Budget
from mipheur.core.model import Model
from mipheur.core.objective import box_bound, carried_bound, improves, relative_gap
from mipheur.core.solution import Solution
from mipheur.reformulations.chain import Reformulation, ReformulationChain
from mipheur.search.lazy import CallbackResult, Candidate, NoLazyConstraints
from mipheur.search.pool import SolutionPool

_SPACING = 0.04


class Found(NamedTuple):
    solution: Solution
    source: str


class Logged(NamedTuple):
    """The times and values that a solver's log gives for the solutions up to the one that it has just handed in."""

    source: str
    improvements: list[tuple[float, float]]


class Bounded(NamedTuple):
    """No solution is below ``bound``. An infinite one says that there is none."""

    bound: float


class RayFound(NamedTuple):
    """The model has an improving ray. With any solution, that makes it unbounded."""


class Counted(NamedTuple):
    source: str
    amounts: dict[str, float]
    replace: bool = False


class StartCompleted(NamedTuple):
    objective: float | None


class Warned(NamedTuple):
    message: str


class Missed(NamedTuple):
    """A point that is nearly feasible, from a search that has no solution."""

    x: Floats


class Trying(NamedTuple):
    """The heuristic that a search without a solution begins."""

    source: str


class SharedInfo(NamedTuple):
    """Something for the other workers that search the same ``form`` of the model: see ``Exchange``."""

    form: int
    content: object


# What a worker receives, and what it sends.
Shared = Solution | Missed | Bounded | SharedInfo | CallbackResult
Message = (
    Found
    | Logged
    | Bounded
    | RayFound
    | Priced
    | Missed
    | SharedInfo
    | Candidate
    | StartCompleted
    | Trying
    | Counted
    | Warned
)

# From a solution, the share of the columns that may be freed and a generator, to the columns to free.
Chooser = Callable[[Floats, float, np.random.Generator], Mask]


@dataclass(eq=False)
class Run:
    """All that a method works with: the model, the time, a random generator, a solver, and the incumbent.

    ``send`` carries messages to whoever runs the method, and ``receive`` brings what other workers have found.
    """

    model: Model
    budget: Budget
    backend: Backend
    seed: int = 0
    gap: float = 1e-4
    hint: Floats | None = None  # a start that is not feasible, or another worker's near miss
    send: Callable[[Message], object] = lambda message: None
    neighbourhoods: Mapping[str, Chooser] = field(default_factory=dict)  # the user's own
    distance_columns: Mask | None = None  # the user's choice of what a distance counts
    links: tuple[Reformulation, ...] = ()  # from the user's model to this one
    column_names: str = ""  # those that the user gave to its first columns, one to a line
    cores: int = 1  # that all the run's workers have, if they share this machine

    def __post_init__(self) -> None:
        self.origin = ReformulationChain(self.model, *self.links)
        self.factor = self.origin.factor  # from the user's objective values to the model's
        self.lazy = NoLazyConstraints()
        self.rng = np.random.default_rng(self.seed)
        self.incumbent: Solution | None = None
        self.last_received: Solution | None = None
        self.bound = box_bound(self.model)
        self.pool = SolutionPool(self.model.integer, spacing=_SPACING)
        self.shared_info: dict[tuple[int, type], object] = {}
        self.improved_at = 0.0
        self.forward: Callable[[Shared], object] = lambda shared: None  # it hears of all that is received
        self._received_bound = -math.inf
        self._replies: queue.SimpleQueue[CallbackResult] = queue.SimpleQueue()
        self._lock = threading.Lock()

    @property
    def incumbent_value(self) -> float:
        return math.inf if self.incumbent is None else self.incumbent.objective

    @property
    def leading_value(self) -> float:
        """The best value that any worker is known to have."""
        return self.incumbent_value

    @property
    def leading_bound(self) -> float:
        """The best bound that any worker is known to have. It steers the search, and no claim may rest on it."""
        return min(max(self.bound, self._received_bound), self.leading_value)

    @property
    def active(self) -> bool:
        """Whether there is time left and something left to find."""
        settled = self.bound == math.inf or relative_gap(self.incumbent_value, self.bound) <= self.gap
        return self.budget.remaining > 0 and not settled

    @contextmanager
    def until(self, end: Callable[[], float]) -> Iterator[None]:
        """A phase with less time: see ``Budget.until``."""
        whole, self.budget = self.budget, self.budget.until(end)
        try:
            yield
        finally:
            self.budget = whole

    def solve(self, model: Model, call: Call) -> Outcome:
        """One call to the solver, within the time that is left."""
        seconds = min(call.seconds, self.budget.remaining)
        return self.backend.solve(model, replace(call, seconds=seconds, seed=int(self.rng.integers(2**30))))

    def submit(self, x: Floats, source: str, refit_seconds: float = math.inf) -> Solution | None:
        """Hand in a point. It comes back, cleaned, if it is a solution, whether or not it beats the incumbent."""
        point = self.cleaned(x, refit_seconds)
        return None if point is None else self.accept(point, source)

    def accept(self, point: Floats, source: str) -> Solution:
        """Hand in a point that has passed the check."""
        solution = Solution(point, self.model.objective(point))
        if self._keep(solution):
            self.send(Found(solution, source))
        return solution

    def receive(self, shared: Shared) -> None:
        """Take in what another worker has found. A solution has been checked. Any thread may call this."""
        match shared:
            case Solution():
                self.last_received = shared
                self._keep(shared)
            case Missed(x):
                self.hint = x
            case Bounded(bound):
                self._received_bound = bound
            case SharedInfo(form, content):
                self.shared_info[form, type(content)] = content
            case CallbackResult():
                self._replies.put(shared)
        self.forward(shared)

    def ask(self, candidate: Candidate) -> CallbackResult:
        """Send it, and wait for the reply."""
        self.send(candidate)
        reply = self._replies.get()
        if reply.incumbent is not None and reply.incumbent.objective < self.incumbent_value:
            self.receive(reply.incumbent)
        return reply

    def add_to_pool(self, solution: Solution) -> None:
        """Keep it as a parent for crossover. A parent only says which columns to free, so it needs no check."""
        with self._lock:
            self.pool.add(solution)

    @property
    def knows_all_constraints(self) -> bool:
        """Whether every feasible point of ``model`` is a solution. If not, only ``submit`` can tell."""
        return self.lazy.is_complete

    def prove_bound(self, bound: float) -> None:
        """Claim that no solution of the whole model is below ``bound``."""
        if bound > self.bound:
            self.bound = bound
            self.send(Bounded(bound))

    def conclude(self, outcome: Outcome, source: str) -> Solution | None:
        """Hand in the outcome of a call whose model left out nothing better than the incumbent."""
        solution = None if outcome.x is None else self.submit(outcome.x, source)
        bound = outcome.bound
        if solution and outcome.verdict is Verdict.OPTIMAL:
            bound = carried_bound(bound, outcome.objective, solution.objective)
        self.prove_bound(min(bound, self.incumbent_value))
        return solution

    def count(self, source: str, **amounts: float) -> None:
        """Add to the result's statistics."""
        self.send(Counted(source, amounts))

    def record(self, source: str, **values: float) -> None:
        """Set values in the result's statistics."""
        self.send(Counted(source, values, replace=True))

    def warn(self, message: str) -> None:
        self.send(Warned(message))

    def cleaned(self, x: Floats, refit_seconds: float = math.inf) -> Floats | None:
        """The point rounded, and refitted if need be; or None if that is no solution."""
        point = self._repaired(x, refit_seconds)
        return point if point is not None and self.lazy.accepts(point) else None

    def refit(self, x: Floats, seconds: float) -> Floats | None:
        """The solution with the integer values of ``x`` and the best continuous ones, if it is found in time."""
        return refitted(self.backend, self.model, x, min(seconds, self.budget.remaining))

    def _repaired(self, x: Floats, refit_seconds: float) -> Floats | None:
        return cleaned(self.backend, self.model, x, min(refit_seconds, self.budget.remaining))

    def _keep(self, solution: Solution) -> bool:
        """Whether it is the new incumbent."""
        with self._lock:
            self.pool.add(solution)
            is_better = improves(solution.objective, self.incumbent_value)
            if is_better:
                self.incumbent, self.improved_at = solution, self.budget.elapsed
            return is_better
