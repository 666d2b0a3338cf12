import pytest

from mipheur.run.methods import tasks_for
from mipheur.run.settings import Settings
from tests.support import knapsack


def tasks_of(method, threads, **params):
    return tasks_for(knapsack(), Settings(method=method, threads=threads), params)


@pytest.mark.parametrize(
    ("method", "threads", "solvers"),
    [("auto", 4, ["exact"]), ("auto", 8, ["exact", "race"]), ("lns", 4, []), ("lns", 8, [])],
)
def test_many_workers_differ_and_one_compiles_and_cuts(method, threads, solvers):
    tasks = tasks_of(method, threads)
    assert [task.name for task in tasks] == solvers + ["lns"] * (threads - len(solvers))
    assert [task.threads for task in tasks] == [1] * threads
    roles = [task.method.keywords["role"] for task in tasks if task.name == "lns"]
    for once in ("compile", "cuts", "simplex", "barrier"):
        assert sum(role.factor(once) >= 1 for role in roles) == 1
    assert len({str(role._replace(lender=0)) for role in roles}) >= min(len(roles), 4)
    assert any(role.factor("kick") for role in roles) == (method == "auto")
    # Someone must be able to prove: the solver, or else exactly one search.
    assert sum(not role.solver_beside for role in roles) == (method == "lns")


def test_with_many_cores_the_solver_keeps_its_own_and_the_race_can_be_left_out():
    three, four = (tasks_of("auto", threads)[0].method.keywords["role"] for threads in (3, 4))
    assert four.factor("exact") > 100 * three.factor("exact")
    assert not any(task.races for task in tasks_of("auto", 8, without="race"))


@pytest.mark.parametrize("threads", [4, 8])
def test_the_solver_gets_all_the_threads_only_where_it_works_alone(threads):
    assert [(task.threads, task.baseline) for task in tasks_of("exact", threads)] == [(threads, True)]
    assert [(task.threads, task.baseline) for task in tasks_of("locbra", threads, paper=True)] == [
        (threads, False)
    ]
    assert [task.threads for task in tasks_of("vnsbra", threads)] == [1] * threads


@pytest.mark.parametrize(("threads", "lenders"), [(1, 0), (2, 1), (3, 1), (4, 2), (8, 3)])
def test_the_solver_counts_on_exactly_the_workers_that_lend_their_cores(threads, lenders):
    prover, *others = (task.method.keywords["role"] for task in tasks_of("auto", threads) if not task.races)
    assert prover.lenders == lenders
    assert sorted(role.lender for role in others if role.lender) == list(range(1, lenders + 1))
