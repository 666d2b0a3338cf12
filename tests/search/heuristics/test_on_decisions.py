import pytest

from mipheur import Model
from mipheur.search.heuristics.on_decisions import Annealing, Patterns
from mipheur.search.portfolio.loop import Portfolio
from mipheur.search.portfolio.table import LnsParameters
from mipheur.search.run import Counted, Found
from mipheur.search.state.effort import Effort
from mipheur.search.state.search_state import SearchState
from tests.search.formulations import flow_shop, mixed_fleet, roster
from tests.search.support import optimum, repeatable_run
from tests.search.textbook import job_shop


def stepped(kind, model, steps=3):
    subsolver = kind(SearchState(repeatable_run(model), Effort(0.1)), "test")
    for _ in range(steps):
        if subsolver.ready:
            subsolver.step()
    return subsolver


def test_the_portfolio_gets_a_fleets_optimum_from_the_annealing():
    run = repeatable_run(mixed_fleet(0, stops=7))
    portfolio = Portfolio(run, LnsParameters(step_time=0.05, without="presolve"))
    for _ in range(6):
        portfolio.step()
    assert [message.source for message in run.messages if isinstance(message, Found)][-1] == "anneal"
    assert run.incumbent_value == pytest.approx(optimum(run.model).objective)
    counted = [each.amounts for each in run.messages if isinstance(each, Counted) and each.source == "anneal"]
    assert sum(each.get("moves", 0) for each in counted) > 1000


def test_patterns_serve_a_roster_and_retire_from_other_models():
    assert stepped(Patterns, roster(0)).state.incumbent is not None
    assert not stepped(Patterns, flow_shop(0)).ready


def test_the_annealing_leaves_continuous_plans_and_shops_to_others():
    rows, limits = [[1, 1, 0], [1, 0, -5]], {"row_lower": [4, -9], "row_upper": [9, 0]}
    plan = Model([1, 3, 2], rows, upper=[9, 9, 1], integer=[0, 0, 1], **limits)
    assert not stepped(Annealing, plan).ready and not stepped(Annealing, job_shop(0)).ready
    assert stepped(Annealing, flow_shop(0)).ready


def test_the_name_of_the_former_search_for_routes_is_still_accepted():
    assert LnsParameters(without="routes").uses("anneal")
