import numpy as np
import pytest

from mipheur import Model
from mipheur.search.structure.decisions import recover_decisions
from mipheur.search.structure.summary import recognised
from tests.search import formulations
from tests.search.formulations import FORMULATIONS
from tests.search.textbook import Sheet, flexible_shop

EXPECTED = {
    "tour": {"sequences": "6 stops, 1 possible route", "dependents": "6 columns"},
    "time windows": {"sequences": "6 stops, 5 possible routes", "dependents": "12 columns"},
    "mixed_fleet": {"sequences": "5 stops, 2 possible routes", "dependents": "12 columns"},
    "flow_routing": {"sequences": "6 stops, 6 possible routes", "dependents": "42 columns"},
    "paired_stops": {"sequences": "4 stops, 2 pairs, 2 possible routes", "dependents": "8 columns"},
    "orienteering": {"sequences": "6 stops, 6 optional stops, 1 possible route", "dependents": "12 columns"},
    "skipped stops": {"sequences": "6 stops, 6 optional stops, 1 possible route", "dependents": "12 columns"},
    "flow_shop": {"choices": "5 groups, 1 line", "dependents": "15 columns"},
    "layout": {"dependents": "72 columns"},
    "roster": {"patterns": "4 blocks", "dependents": "42 columns"},
    "school": {"timetable": "6 slots, 30 exclusive sets"},
    "project": {"time-indexed": "6 tasks, 4 precedences"},
    "sites": {"dependents": "4 columns"},
}


@pytest.mark.parametrize("seed", [0, 1])
@pytest.mark.parametrize("name", EXPECTED)
def test_a_shuffled_model_shows_its_decisions(name, seed):
    found = recognised(FORMULATIONS[name](seed))
    assert {kind: found.get(kind) for kind in EXPECTED[name]} == EXPECTED[name]
    assert "continuous rest" not in found


def test_a_tournaments_matches_are_its_groups_and_its_rounds_its_slots():
    found = recognised(formulations.tournament(0, teams=8))
    assert found["choices"].startswith("28 groups") and found["timetable"] == "7 slots, 56 exclusive sets"


def test_a_limit_on_a_routes_length_is_a_resource():
    lags, _, closes = recover_decisions(formulations.orienteering(0, stops=20, length=60)).resources
    lengths = 60 * lags[0, 1:, 1:, 0] / closes[0, 1, 0]  # the row may have been scaled
    assert 30 < lengths.max() < 43  # the diagonal of the map


def test_a_shop_shows_its_orders():
    assert recognised(flexible_shop(0))["orders"].startswith("8 items, ")


def test_a_timetable_is_not_taken_for_a_time_indexed_schedule():
    assert recover_decisions(formulations.exams(0, count=20, periods=12)).timeline is None


def test_the_periods_of_a_project_are_put_in_their_order():
    decisions = recover_decisions(formulations.project(0, tasks=12, horizon=40))
    drivers, begins = decisions.dependents.terms, decisions.timeline.begins
    for driver in range(drivers.shape[0]):  # its coefficients are the start times
        starts = drivers[[driver]]
        assert (np.diff(begins[starts.indices[np.argsort(starts.data)]]) > 0).all()


def test_binaries_that_must_be_equal_and_twin_rows_leave_one_choice():
    sheet = Sheet(0)
    x, copies = sheet.binaries(4, cost=[3, 1, 2, 4]), sheet.binaries(4, 2)
    for own, its_copies in zip(x, copies, strict=True):
        sheet.equal(0, its_copies, (own, -2))
    sheet.sum(x, lower=1)
    sheet.sum(copies[:, 0], upper=1)
    decisions = recover_decisions(sheet.model())
    assert decisions.columns.sum() == 4
    assert decisions.choices.wanted.tolist() == [1] and not decisions.choices.optional.any()


def test_a_maximised_model_is_read_the_right_way_round():
    model = formulations.sites(0)
    assert recognised(model.replace(cost=-model.cost, sense="max")) == recognised(model)


def test_a_linear_program_and_a_model_that_its_rows_fix_show_nothing():
    assert recognised(Model([1.0], [[1.0]], row_lower=1, upper=1, integer=True)) == {}
    assert recognised(Model([1.0], [[1.0]], row_lower=1)) == {}
