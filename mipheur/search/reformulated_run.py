"""A run on a reformulation of another run's model."""

from mipheur.backends.protocol import Backend
from mipheur.core.arrays import Floats
from mipheur.core.objective import carried_bound
from mipheur.reformulations.chain import Reformulation
from mipheur.search.run import Bounded, Found, Message, Missed, Run


class ReformulatedRun(Run):
    """It hands its solutions in to the ``outer`` run, and its bounds too if the link says that they carry back."""

    def __init__(self, outer: Run, link: Reformulation, backend: Backend, seed: int) -> None:
        links = (*outer.links, link)
        super().__init__(link.model, outer.budget, backend, seed, outer.gap, send=self._pass_on, links=links)
        self.shared_info, self.cores = outer.shared_info, outer.cores
        self._outer, self._link = outer, link

    @property
    def active(self) -> bool:
        return super().active and self._outer.active

    @property
    def leading_value(self) -> float:
        return min(self.incumbent_value, self._link.factor * self._outer.incumbent_value)

    @property
    def leading_bound(self) -> float:
        return max(super().leading_bound, self._link.factor * self._outer.leading_bound)

    def _pass_on(self, message: Message) -> None:
        outer, link = self._outer, self._link
        match message:
            case Found(solution, source):
                self._hand_in(solution.x, source)
            case Missed(y):
                outer.send(Missed(link.lift(y)))
            case Bounded(bound):
                if link.keeps_bounds:
                    value = outer.incumbent_value
                    bound = carried_bound(bound / link.factor, self.incumbent_value / link.factor, value)
                    outer.prove_bound(min(bound, value))
            case _:
                outer.send(message)

    def _hand_in(self, y: Floats, source: str) -> None:
        self._outer.submit(self._link.lift(y), source)
