"""The one rule that divides a worker's time: each subsolver that is ready gets a share in proportion to its weight."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from mipheur.core.arrays import Floats
from mipheur.search.portfolio.tuning import Tuning

_LASTING_MEMORY = 0.98  # what each gain leaves of the counts of gains and seconds
_OUTDATING = 0.9  # what it leaves of the others' recent rewards, which were earned at a worse incumbent
_FADED = 0.1  # a recent pace of this share of the latest reward in each step counts half
_LARGE_GAIN = 0.02  # of the gap
_SAVING = 0.5  # the share of a long step that must be earned before it is taken
_LEAST_CHARGE = 0.02  # in steps, so that a step that does nothing still ends the turn


class Bid(NamedTuple):
    """A subsolver that is ready. ``least_seconds`` is the time of its next step, if that cannot be cut short."""

    name: str
    weight: float
    least_seconds: float = 0.0
    seeks_gains: bool = True  # if not, as for an LP or a proof, it loses no weight for want of them


@dataclass
class Record:
    """What a subsolver has achieved from an incumbent: over the run, and in its last few steps."""

    gains: float = 0.0
    seconds: float = 0.0
    recent_reward: float = 0.0
    recent_seconds: float = 0.0


class Records(dict[str, Record]):
    """By the subsolver's name."""

    latest_reward = 1.0

    def __missing__(self, name: str) -> Record:
        return self.setdefault(name, Record())

    def table(self, names: Sequence[str]) -> Floats:
        """A row for each field of a record, and a column for each name."""
        return np.transpose([list(vars(self[name]).values()) for name in names])


class Scheduler:
    """Smooth weighted round robin. As time passes, each bidder earns its share of it as credit, and the one that runs
    pays for it. The highest credit goes next.

    A bid's weight is corrected by how often the subsolver has gained. The focus, a further weight that grows with the
    pace of the search, goes to those that have gained lately. ``theirs`` holds another worker's records.
    """

    def __init__(self, tuning: Tuning) -> None:
        self.records, self.theirs = Records(), Records()
        self._tuning = tuning
        self._credits: dict[str, float] = defaultdict(float)
        self._shares: dict[str, float] = {}
        self._step_seconds = tuning.first_step
        self._heuristics_share = 1.0

    def choose(self, bids: Sequence[Bid], step_seconds: float, pace: float) -> int:
        """The index of the bid that takes the next step. The ``pace`` is from 0 to 1."""
        self._step_seconds, names = step_seconds, [bid.name for bid in bids]
        weights = self._weights(bids, pace)
        shares, credits = weights / weights.sum(), np.array([self._credits[name] for name in names])
        credits -= shares * credits.sum()  # those that have left take no debts or savings with them
        self._credits.update(zip(names, credits, strict=True))
        self._shares = dict(zip(names, shares, strict=True))
        self._heuristics_share = float(shares @ [bid.seeks_gains for bid in bids])
        savings = _SAVING * np.maximum(np.array([bid.least_seconds for bid in bids]) - step_seconds, 0.0)
        return int(np.argmax(credits + shares * step_seconds - savings))

    def charge(self, name: str, seconds: float) -> None:
        seconds = max(seconds, _LEAST_CHARGE * self._step_seconds)
        for bidder, share in self._shares.items():
            self._credits[bidder] += share * seconds
        self._credits[name] -= seconds

    def learn(self, name: str, seconds: float, closed: float) -> None:
        """A step from an incumbent has ``closed`` that share of the gap."""
        own = self.records[name]
        memory = self._tuning.recent_memory ** min(seconds / self._step_seconds, 2.0)
        own.recent_reward *= memory
        own.recent_seconds = memory * own.recent_seconds + seconds
        own.seconds += seconds
        if closed > 0:
            for record in self.records.values():
                record.gains *= _LASTING_MEMORY
                record.seconds *= _LASTING_MEMORY
                record.recent_reward *= _OUTDATING
            # The root keeps one lucky step from outweighing many small gains.
            self.records.latest_reward = reward = math.sqrt(closed)
            own.gains, own.recent_reward = own.gains + 1, own.recent_reward + reward
            # A large gain is worth following up at once. So its step is free, but only at the other heuristics' cost.
            forgiven = self._heuristics_share * min(closed / _LARGE_GAIN, 1.0)
            self._credits[name] -= forgiven * min(self._credits[name], 0.0)

    def _weights(self, bids: Sequence[Bid], pace: float) -> Floats:
        names = [bid.name for bid in bids]
        gains, seconds, rewards, recent_seconds = self.records.table(names) + self.theirs.table(names)
        seeks_gains = np.array([bid.seeks_gains for bid in bids])
        gains, seconds = gains * seeks_gains, seconds * seeks_gains
        expected_gains = seconds * gains.sum() / max(seconds.sum(), 1e-9)
        lasting = np.array([bid.weight for bid in bids]) * (gains + 1) / (expected_gains + 1)
        recent = (rewards / (1 + recent_seconds / self._step_seconds)) ** 2
        faded = (_FADED * min(self.records.latest_reward, self.theirs.latest_reward)) ** 2
        return lasting + self._tuning.focus * pace * recent / (recent.sum() + faded)
