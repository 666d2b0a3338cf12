"""Wrappers that change what a run asks and reports."""

from collections.abc import Sequence

from mipheur.backends.duals import DualsTap
from mipheur.core.solution import Solution
from mipheur.reformulations.chain import Reformulation, ReformulationChain
from mipheur.search.lazy import AskedConstraints
from mipheur.search.run import Bounded, Run, SharedInfo
from mipheur.search.wrappers import Wrapped


def under_lazy_constraints(method: Wrapped, run: Run) -> None:
    run.lazy = AskedConstraints(run.model, run.budget, run.ask)
    method(run)


def sending_duals(method: Wrapped, run: Run) -> None:
    """A pure LP's duals come with its solution, which spares a second solve."""
    run.backend = DualsTap(run.backend, run.model, run.send)
    method(run)


def remembering(method: Wrapped, run: Run, parents: Sequence[Solution], learnt: Sequence[SharedInfo]) -> None:
    """The run begins with the pool of an earlier one, and with what its workers told each other."""
    for parent in parents:
        run.add_to_pool(parent)
    for info in learnt:
        run.receive(info)
    method(run)


def knowing_names(method: Wrapped, run: Run, names: str) -> None:
    """The run's model has none, since sending them one by one would take long."""
    run.column_names = names
    method(run)


def stated_as(method: Wrapped, run: Run, link: Reformulation) -> None:
    """The run's model is a reformulation of the user's, whose own functions must see their own columns."""
    run.links = (link, *run.links)
    run.origin = ReformulationChain(run.model, *run.links)
    method(run)


def withholding_proofs(method: Wrapped, run: Run) -> None:
    """For a solver whose proofs the user does not accept. They still end its own search."""
    send = run.send
    run.send = lambda message: isinstance(message, Bounded) or send(message)
    method(run)
