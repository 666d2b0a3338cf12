"""The constants that steer the scheduler."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, field, fields

_VARIABLE = "MIPHEUR_TUNING"


@dataclass(frozen=True)
class Tuning:
    """Weights are in the units of the table of subsolvers, where a usual heuristic has about 1."""

    # The shortest step, in seconds. It starts short, since the first moments decide much, and grows with the run.
    first_step: float = 0.1
    step_growth: float = 0.06  # for each second of the search
    usual_step: float = 0.4  # where the growth ends; also the least for each million nonzeros
    full_step: float = 0.3  # the least for walks and dives
    step_for_size: float = 5e-7  # what each nonzero adds to the first step

    untried: float = 1.5  # the factor on the weight of a subsolver that has not had a step
    focus: float = 40.0  # the weight that is added to what has gained lately, at full pace
    recent_memory: float = 0.6  # what a step leaves of a subsolver's recent record
    full_pace: float = 0.3  # the share of the gap that gains must be on course to close
    pace_memory: float = 0.15  # the share of the run so far over which the pace is measured

    first_lp_share: float = 0.4  # of the time left: if the solver's first LP takes longer, it is hopeless
    later_lp_share: float = 0.06  # the same once there is a solution, from which the core can gain meanwhile
    root_share: float = (
        0.2  # of the limit: after that, the solver's root gives way to heuristics that are gaining
    )
    near_proof: float = 12.0  # the factor on the solver's weight while a proof is in reach
    stall_before_lending: float = 0.3  # of the run so far: then searches lend their cores for that proof

    weights: Mapping[str, float] = field(default_factory=dict)  # factors, by the subsolver's name

    @classmethod
    def in_use(cls) -> "Tuning":
        """A benchmark varies it by ``MIPHEUR_TUNING="focus=30 rins=2"``, in which other names are subsolvers'."""
        pairs = (word.partition("=") for word in os.environ.get(_VARIABLE, "").split())
        given = {name: float(value) for name, _, value in pairs}
        constants = {each.name: given.pop(each.name) for each in fields(cls) if each.name in given}
        return cls(**constants, weights=given)
