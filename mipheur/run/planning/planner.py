"""From a user's options to the stages of a run."""

import hashlib
import math
from dataclasses import replace

import numpy as np

from mipheur.core.arrays import Floats, Mask
from mipheur.core.budget import Budget
from mipheur.core.check import rounded
from mipheur.core.display import listed
from mipheur.core.errors import InputError
from mipheur.core.fingerprint import fingerprint
from mipheur.core.levels import levels
from mipheur.core.model import Model
from mipheur.core.picks import pick_columns
from mipheur.core.planning_results import differing
from mipheur.core.problem import Problem, model_of
from mipheur.core.selection import column_mask, with_row_values
from mipheur.core.status import StopReason
from mipheur.numerics.risks import risks
from mipheur.reformulations.fixing import with_fixings
from mipheur.run.features import Features
from mipheur.run.planning.alternatives import AlternativeSearch
from mipheur.run.planning.checkpoint import Checkpoint
from mipheur.run.planning.formulation import Formulation
from mipheur.run.planning.options import PlanningOptions
from mipheur.run.planning.priorities import CUT_SHORT, Priorities
from mipheur.run.planning.shortlist import Shortlist
from mipheur.run.planning.stages import StageRunner, Stages
from mipheur.run.planning.standings import Standings
from mipheur.run.planning.unmet import report_unmet_cap, report_unmet_fixings
from mipheur.run.settings import Settings


def needs_stages(problem: Model | Problem, options: PlanningOptions) -> bool:
    is_ordinary = isinstance(problem, Problem) or not (problem.objectives or problem.has_soft_rows)
    return options.changes_model or options.checkpoint is not None or not is_ordinary


def require_one_level(problem: Model | Problem, what: str) -> None:
    if isinstance(problem, Model) and len(levels(problem)) > 1:
        raise InputError(
            f"{what} cannot be had with objectives of several priorities: give them all the same one"
        )


class Planner:
    """Making it takes the time, and calls none of the user's functions, so any thread may."""

    def __init__(
        self,
        problem: Model | Problem,
        options: PlanningOptions,
        previous: Floats | None,
        counted: Mask | None,
        settings: Settings,
        budget: Budget,
    ) -> None:
        self._options, self._unfixed = options, _with_soft_rows(model_of(problem), options)
        self._counted = counted = (
            self._unfixed.integer & ~pick_columns(self._unfixed) if counted is None else counted
        )
        self._previous = previous = _whole_values(self._unfixed, previous)
        self._has_previous = ~np.isnan(previous)
        named = self._columns_to_fix()
        self._fixed = named & self._has_previous
        model = with_fixings(self._unfixed, self._fixed, previous)

        formulation = Formulation.of(model)
        if options.previous is not None:
            formulation = formulation.counting_changes(
                previous, counted & self._has_previous, options.max_changes, options.change_cost
            )
        is_below_changes = any(aim.cap is None for aim in formulation.aims[: formulation.objective_level])
        if options.within is not None and model.quadratic is not None and is_below_changes:
            raise InputError(
                "within cannot limit a quadratic objective while the fewest changes come first: "
                "give max_changes or change_cost"
            )
        # A plan that misses soft rows may be none in the terms of a Gap or a Bmcp.
        own_terms = problem if isinstance(problem, Problem) and not model.has_soft_rows else None
        self._native = None if options.changes_model else own_terms
        self.standings = Standings(
            model,
            own_terms,
            settings,
            budget,
            formulation,
            counted,
            None if options.previous is None else previous,
            self._shortlist(),
        )
        self.risks = risks(model)
        self._checkpoint = None
        if options.checkpoint is not None:
            self._checkpoint = Checkpoint(options.checkpoint, self._fingerprint(model), self.standings)
        if (new := np.flatnonzero(named & ~self._fixed)).size:
            names = listed([model.column_names[j] for j in new])
            self.standings.warn(
                f"fix: these columns stay free, since previous has no value for them: {names}"
            )

    def resume(self) -> None:
        if self._checkpoint is not None:
            self._checkpoint.resume()

    def keep_checkpoint(self) -> None:
        if self._checkpoint is not None:
            self._checkpoint.update()

    def search(self, features: Features, runner: StageRunner) -> StopReason:
        standings = self.standings
        features = self._from_previous(features)
        stages = Stages(standings, features, runner, self._native)
        if standings.shortlist is None:
            reason = Priorities(stages, standings.ranking).pursue(stages.budget)
        else:
            reason = AlternativeSearch(stages, standings.shortlist).search()
        if standings.x is None and not standings.is_unbounded:
            if standings.ranking.leader is not None:
                report_unmet_cap(standings, has_fixings=bool(self._fixed.any()))
            elif self._fixed.any():
                report_unmet_fixings(standings, self._unfixed, self._fixed, features, runner)
        if self._checkpoint is not None:
            self._checkpoint.save(has_ended=reason not in CUT_SHORT)
        return reason

    def _from_previous(self, features: Features) -> Features:
        """The previous plan is the first solution if it still is one. If not, the search begins with its repair."""
        if self._options.previous is None:
            return features
        standings = self.standings
        filled = rounded(standings.form.model, np.nan_to_num(self._previous))
        if standings.is_solution(x := standings.point(filled)):
            standings.accept(x, "previous")
            if not differing(self._previous, x, self._counted).any():
                return features
        return replace(
            features, to_repair=self._previous, hint=filled if features.hint is None else features.hint
        )

    def _columns_to_fix(self) -> Mask:
        named = column_mask(self._unfixed, () if self._options.fix is None else self._options.fix, "fix")
        if named.any() and not self._has_previous[named].any():
            name = self._unfixed.column_names[named.argmax()]
            raise InputError(f"fix: previous has no value for {name}, nor for any other column to be fixed")
        return named

    def _shortlist(self) -> Shortlist | None:
        options = self._options
        if options.alternatives is None:
            return None
        if options.alternatives > 1 and not self._counted.any():
            raise InputError("alternatives differ in integer columns, and the model has none")
        return Shortlist(options.alternatives, options.min_distance or 1, options.within, self._counted)

    def _fingerprint(self, model: Model) -> str:
        """Of all that decides which solution is the best."""
        options = self._options
        names = hashlib.sha256("\n".join(model.column_names).encode(errors="replace")).digest()
        if options.previous is None:
            return fingerprint(model, list(names))
        terms = [-1 if each is None else each for each in (options.max_changes, options.change_cost)]
        return fingerprint(
            model, list(names), np.nan_to_num(self._previous, nan=math.inf), self._counted, terms
        )


def _whole_values(model: Model, previous: Floats | None) -> Floats:
    """Rounded in the integer columns, and NaN where there are none."""
    values = np.full(model.num_columns, np.nan) if previous is None else previous
    if np.isinf(values).any():
        raise InputError(
            f"the previous value of {model.column_names[np.isinf(values).argmax()]} is not finite"
        )
    return np.where(model.integer, np.round(values), values) + 0.0


def _with_soft_rows(model: Model, options: PlanningOptions) -> Model:
    if options.soft is None:
        return model
    return model.replace(row_penalty=with_row_values(model, model.row_penalty, options.soft, "soft", "price"))
