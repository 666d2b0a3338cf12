import inspect

import pytest

import mipheur.integrations

pypsa = pytest.importorskip("pypsa")
pytestmark = pytest.mark.filterwarnings("ignore::FutureWarning")


def grid(**coal):
    network = pypsa.Network()
    network.set_snapshots(range(3))
    network.add("Bus", "town")
    network.add("Generator", "coal", bus="town", p_nom=100, marginal_cost=20, **coal)
    network.add("Generator", "gas", bus="town", p_nom=100, marginal_cost=50)
    network.add("Load", "homes", bus="town", p_set=[30, 80, 150])
    return network


def test_dispatch_and_prices_under_unit_commitment(workers):
    network = grid(committable=True, p_min_pu=0.5)
    assert mipheur.integrations.pypsa.optimize(network, time_limit=30, workers=workers) == ("ok", "optimal")
    assert network.generators_t.p["coal"].tolist() == pytest.approx([0, 80, 100])
    assert network.buses_t.marginal_price["town"].tolist() == pytest.approx([50, 20, 50])
    assert network.objective == pytest.approx(7600)


def test_extra_rows_count_and_old_prices_do_not_stay(workers):
    def cap(network, snapshots):
        network.model.add_constraints(network.model["Generator-p"].loc[snapshots, "coal"] <= 60)

    network = grid()
    mipheur.integrations.pypsa.optimize(network, workers=workers)
    mipheur.integrations.pypsa.optimize(
        network, [1, 2], extra_functionality=cap, duals=False, workers=workers
    )
    assert network.generators_t.p["coal"].tolist() == pytest.approx([30, 60, 60])
    assert network.buses_t.marginal_price["town"].fillna(-1).tolist() == pytest.approx([20, -1, -1])


def test_a_load_on_an_unknown_bus_is_refused():
    network = grid()
    network.add("Load", "lost", bus="nowhere", p_set=10)
    with pytest.raises(ValueError, match="not defined"):
        mipheur.integrations.pypsa.optimize(network)


def test_one_snapshot_needs_no_list():
    seen, network = [], grid()
    mipheur.integrations.pypsa.optimize(
        network, 2, extra_functionality=lambda _, snapshots: seen.extend(snapshots)
    )
    assert (seen, network.objective) == ([2], pytest.approx(4500))
    assert network.buses_t.marginal_price["town"].tolist() == pytest.approx([0, 0, 50])


def test_the_leading_arguments_have_pypsas_order():
    ours = list(inspect.signature(mipheur.integrations.pypsa.optimize).parameters)
    assert ours[1:5] == list(inspect.signature(grid().optimize).parameters)[:4]
    network = grid(committable=True, p_min_pu=0.5)
    mipheur.integrations.pypsa.optimize(network, 0, False, False, True)
    assert network.objective == pytest.approx(600)  # with a whole commitment, gas would serve for 1500


def test_quadratic_costs_shape_the_dispatch_and_the_prices(workers):
    network = grid(committable=True, p_min_pu=0.5, marginal_cost_quadratic=0.2)
    network.loads_t.p_set["homes"] = [30.0, 60.0, 150.0]
    assert mipheur.integrations.pypsa.optimize(network, time_limit=30, workers=workers) == ("ok", "optimal")
    assert network.generators_t.p["coal"].tolist() == pytest.approx([0, 60, 75])
    assert network.buses_t.marginal_price["town"].tolist() == pytest.approx([50, 44, 50])
