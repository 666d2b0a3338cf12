import pytest

from mipheur.methods import line_up
from mipheur.runtime.settings import Settings
from mipheur.search.portfolio.roles import DIVER
from tests.support import knapsack


def tasks_of(method, threads, **params):
    return line_up(knapsack(), Settings(method=method, threads=threads), params)


@pytest.mark.parametrize("threads", [4, 8])
@pytest.mark.parametrize("method", ["auto", "lns"])
def test_many_workers_open_in_both_ways_and_one_compiles(method, threads):
    tasks = tasks_of(method, threads)
    assert [task.name for task in tasks] == ["exact" if method == "auto" else "lns"] + ["lns"] * (threads - 1)
    assert [task.threads for task in tasks] == [1] * threads
    roles = [task.method.keywords["role"] for task in tasks if task.name == "lns"]
    assert sum(role.compiles_last > 0 for role in roles) == 1
    assert roles.count(DIVER) == len(roles) // 2
    # Someone must be able to prove: the solver, or else exactly one search.
    assert sum(not role.solver_beside for role in roles) == (method == "lns")


@pytest.mark.parametrize("threads", [4, 8])
def test_the_solver_gets_all_the_threads_only_where_it_works_alone(threads):
    assert [(task.threads, task.baseline) for task in tasks_of("exact", threads)] == [(threads, True)]
    assert [(task.threads, task.baseline) for task in tasks_of("locbra", threads, paper=True)] == [
        (threads, False)
    ]
    assert [task.threads for task in tasks_of("vnsbra", threads)] == [1] * threads
