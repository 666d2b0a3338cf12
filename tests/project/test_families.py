import sys
from functools import partial

import numpy as np
import pytest
from scipy import optimize

import mipheur
from mipheur.api.files import read_solution
from scripts.families import __main__ as command
from scripts.families import held_out
from scripts.families.modelling import Reference, masked, reference
from scripts.families.variants import PAIRS, shuffled, with_rule
from scripts.screen.models import catalogue

TINY = {
    "pickup-delivery": {"n": 4, "vehicles": 2},
    "project-scheduling": {"jobs": 7},
    "course-timetabling": {"courses": 5, "rooms": 2, "days": 3, "slots": 4},
    "car-sequencing": {"cars": 10, "classes": 4},
    "exam-timetabling": {"exams": 5, "students": 4, "sitting": 2},
    "aircraft-landing": {"planes": 6},
    "team-orienteering": {"customers": 5, "vehicles": 2, "limit": 100},
    "flexible-job-shop": {"jobs": 2, "steps": 3, "machines": 3},
} | held_out.TINY

PULP_FAMILY = """
import pulp

def choose(rng):
    problem, x = pulp.LpProblem(), [pulp.LpVariable(f"x_{j}", cat="Binary") for j in range(3)]
    problem += SECONDS * x[0] + 5 * x[1] + 9 * x[2]
    problem += pulp.lpSum(x) == 2
    return problem, {x[2]: 1, x[0]: 1}, "a guess"

FAMILIES = {"layout": choose}
"""


@pytest.fixture(autouse=True)
def plain_python(monkeypatch):
    """Compiling the kernels would take far longer than these sizes do without it."""
    for name, module in list(sys.modules.items()):
        if name.startswith("scripts.families."):
            for attribute, value in list(vars(module).items()):
                if hasattr(value, "py_func"):
                    monkeypatch.setattr(module, attribute, value.py_func)


def tiny(name):
    return command.FAMILIES[name](np.random.default_rng(1), np.linspace(0, 1, 5), **TINY[name])


def optimum(model):
    result = optimize.milp(
        model.cost,
        constraints=(model.matrix, model.row_lower, model.row_upper),
        bounds=(model.lower, model.upper),
        integrality=model.integer,
        options={"mip_rel_gap": 0},
    )
    assert result.status == 0
    return result.fun


def assignment(n=50):
    mip, rng = mipheur.ModelBuilder(), np.random.default_rng(0)
    x = mip.binaries("x", n, n)
    mip.minimize((x * rng.integers(1, 100, (n, n))).sum())
    mip.require("agent", x.sum(0) == 1)
    mip.require("task", x.sum(1) == 1)
    return Reference(mip.build(), np.eye(n).ravel(), "the diagonal")


@pytest.mark.parametrize("name", command.FAMILIES)
def test_a_heuristic_reaches_the_optimum_of_a_tiny_model_and_the_variants_keep_it(name):
    plain, rng = tiny(name), np.random.default_rng(0)
    value = plain.checked_value()
    assert value > 0
    assert value == pytest.approx(optimum(plain.model))
    assert shuffled(plain, rng).checked_value() == pytest.approx(value)
    assert with_rule(plain, rng).checked_value() == value


def test_shuffling_hides_names_and_order_and_keeps_the_optimum():
    plain = assignment(8)
    model, point, _ = shuffled(plain, np.random.default_rng(0))
    assert not any("_" in name for name in model.column_names + model.row_names)
    assert (point != plain.point).any()
    assert (model.matrix[:8].sum(0) != 1).any()
    assert optimum(model) == pytest.approx(optimum(plain.model))


def test_the_rule_is_nearly_tight_and_its_budget_cuts_off_most_other_points():
    plain, rng = assignment(), np.random.default_rng(0)
    model, added = with_rule(plain, rng).model, slice(plain.model.num_rows, None)
    rows, limits = model.matrix[added], model.row_upper[added]
    assert len(limits) == 1 + PAIRS
    assert rows @ plain.point == pytest.approx(limits, rel=0.01)
    assert sum((rows @ rng.permutation(np.eye(50)).ravel())[0] > limits[0] for _ in range(100)) > 80


@pytest.mark.parametrize(
    ("values", "cost", "message"), [([0, 0, 0], 0, "infeasible"), ([1, 0, 1], 1, "costs 2")]
)
def test_a_wrong_point_or_cost_is_refused(values, cost, message):
    mip = mipheur.ModelBuilder()
    x = masked(mip, "x", np.array([True, False, True]))
    mip.minimize(x.sum())
    mip.require("some", x.sum() >= 1)
    with pytest.raises(ValueError, match=message):
        reference(mip, [(x, values)], cost, "a guess")


def test_an_infeasible_point_is_not_written(tmp_path):
    plain = assignment(3)
    with pytest.raises(ValueError, match="infeasible"):
        command.write(tmp_path, "wrong-1", plain._replace(point=0 * plain.point), ["plain"])
    assert not list(tmp_path.iterdir())


def test_the_command_writes_what_the_screening_reads(tmp_path, monkeypatch):
    name = "car-sequencing"
    monkeypatch.setitem(command.FAMILIES, name, partial(command.FAMILIES[name], **TINY[name]))
    for options in (["--seed", "1"], ["--seed", "2", "--variants", "rule"], ["--seed", "1"]):
        command.main([str(tmp_path), "--seconds", "0.001", *options[:2], name, *options[2:]])
    entries = catalogue(tmp_path)
    assert list(entries) == [f"{name}-{end}" for end in ("1", "1-shuffled", "1-rule", "2-rule")]
    for entry in (entries[f"{name}-1"], entries[f"{name}-1-rule"]):
        model = mipheur.read(entry.file)
        point = np.nan_to_num(read_solution(tmp_path / "workplace" / f"{name}-1.sol", model).values)
        assert Reference(model, point, "the file").checked_value() == entry.best_known


def test_a_family_is_imported_from_a_file(tmp_path):
    pytest.importorskip("pulp")
    (file := tmp_path / "families.py").write_text(PULP_FAMILY)
    command.main([str(tmp_path), "--seed", "1", "--workplace", str(file), "--seconds", "2", "layout"])
    assert [entry.best_known for entry in catalogue(tmp_path).values()] == [11] * 3


@pytest.mark.parametrize(("name", "message"), [("layout", "needs --workplace"), ("chess", "no family")])
def test_a_name_that_cannot_be_written_is_refused(name, message, tmp_path, capsys):
    with pytest.raises(SystemExit):
        command.main([str(tmp_path), "--seed", "1", name])
    assert message in capsys.readouterr().err
