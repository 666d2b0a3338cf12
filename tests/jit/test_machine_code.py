"""Lean kernels run from the cache without numba. The truth is the same function, run by Python."""

import copy
import importlib
import os
import subprocess
import sys
from itertools import combinations

import numba
import numpy as np
import pytest

from mipheur.jit import compiling, machine_code
from mipheur.jit.machine_code import MachineCode, argument_type

LEAN = """
import math
from typing import NamedTuple
import numpy as np
from mipheur.jit.compiling import lean_kernel
from toy import inner
class Tables(NamedTuple):
    costs: np.ndarray
    scale: float
class State(NamedTuple):
    tables: Tables
    sums: np.ndarray
@lean_kernel
def weigh(state, times):
    if times < 0:
        raise ValueError("negative")
    costs = state.tables.costs
    for row in range(costs.shape[0]):
        for column in range(costs.shape[1]):
            state.sums[row] += times * math.exp(state.tables.scale * costs[row, column]) * inner.shifted(column)
    return state.sums[0], inner.shifted(times)
"""
RECORDS = """
from typing import NamedTuple
import numpy as np
from mipheur.jit.compiling import kernel, lean_kernel
class Shop(NamedTuple):
    jobs: np.ndarray
def take(job):
    cost, job.size = job.size * job.price, 0
    return cost
take = kernel(take, _nrt=False, no_cpython_wrapper=True, forceinline=True)
@lean_kernel
def total(shop):
    cost = 0.0
    for index in range(len(shop.jobs)):
        cost += take(shop.jobs[index])
    return cost
"""
COSTS = np.arange(12.0).reshape(3, 4)


@pytest.fixture
def toy(uncompiled_toy):
    (uncompiled_toy.folder / "lean.py").write_text(LEAN)
    return uncompiled_toy


def weigh(toy, costs=COSTS, times=2):
    """One call as in a new process, which is checked. It says whether numba took part."""
    toy.forget()
    lean = importlib.import_module("toy.lean")
    state = lean.State(lean.Tables(costs, 0.1), np.zeros(len(costs)))
    twin = copy.deepcopy(state)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(lean.inner, "shifted", lean.inner.shifted.function)
        expected = lean.weigh.function(twin, times) if times >= 0 else None
    assert lean.weigh(state, times) == pytest.approx(expected)
    assert state.sums == pytest.approx(twin.sums)
    return "dispatcher" in vars(lean.weigh)


linux_only = pytest.mark.skipif(sys.platform != "linux", reason="elsewhere numba loads every kernel")


@linux_only
def test_only_the_first_process_needs_numba(toy):
    assert weigh(toy) and not weigh(toy)


@linux_only
def test_code_is_never_given_other_types_than_its_own(toy):
    calls = [(COSTS, 2), (COSTS, 2.5), (COSTS.T, 2), (COSTS[:, ::2], 2), (COSTS.astype(np.int32), 2)]
    assert all(weigh(toy, *call) for call in calls)
    assert not any(weigh(toy, *call) for call in calls)


def test_values_of_different_types_in_numba_are_told_apart():
    frozen = np.zeros(2)
    frozen.flags.writeable = False
    scalars = [1, 1.0, True, np.int32(1), np.int64(1), np.uint64(1), np.float32(1), np.float64(1), np.True_]
    arrays = [np.zeros(2), frozen, np.zeros(4)[::2], np.zeros(2, int), np.zeros(()), COSTS]
    arrays += [COSTS.T, COSTS[:1].T]
    records = [np.zeros(1, [(first, "f8"), (second, "f8")]) for first, second in ("ab", "ba")]
    for one, other in combinations([*scalars, *arrays, *records, (1, 1), (1, 1.0), ((1,), 1)], 2):
        assert (argument_type(one) == argument_type(other)) == (numba.typeof(one) == numba.typeof(other))
    for unusual in (2**63, None, "text", [1], np.ma.zeros(2)):
        with pytest.raises(TypeError):
            argument_type(unusual)


def test_an_exception_reaches_the_caller(toy):
    weigh(toy)
    with pytest.raises(ValueError, match="negative"):
        weigh(toy, times=-1)


def test_a_change_in_a_called_kernel_takes_effect(toy):
    weigh(toy)
    toy.edit("inner", "+", "-")
    assert weigh(toy)


def test_damaged_code_is_not_run(toy):
    weigh(toy)
    for file in toy.cache.glob("toy.lean*.nbc"):
        file.write_bytes(file.read_bytes().replace(b"\xc3", b"\xcc"))
    assert weigh(toy)


def test_code_that_needs_an_unknown_symbol_is_left_to_numba(toy, monkeypatch):
    of = MachineCode.of
    monkeypatch.setattr(
        MachineCode, "of", lambda compiled, code: of(compiled, code.replace(b"numba_adapt", b"numba_later"))
    )
    weigh(toy)
    with compiling.cached_only():
        assert weigh(toy)


@pytest.mark.parametrize("broken", [(machine_code, "_llvm"), (MachineCode, "of")])
def test_numba_takes_over_where_its_internals_differ(toy, monkeypatch, broken):
    monkeypatch.setattr(*broken, None)
    weigh(toy)
    with compiling.cached_only():
        assert weigh(toy)


@linux_only
def test_code_for_any_processor_needs_no_numba_either(toy):
    script = (
        f"from mipheur.jit import folders; folders.cache_folders = lambda: [folders.Path({str(toy.cache)!r})]; "
        "from toy.lean import *; weigh(State(Tables(np.zeros((1, 1)), 0.0), np.zeros(1)), 1)"
    )
    settings = {"NUMBA_CPU_NAME": "generic", "PYTHONPATH": os.pathsep.join(sys.path)}
    subprocess.run([sys.executable, "-B", "-c", script], env=os.environ | settings, check=True)
    assert not weigh(toy)


@linux_only
def test_an_error_of_the_wrapper_is_raised_in_a_process_without_numba(toy):
    weigh(toy)
    script = f"""
import sys
from mipheur.jit import folders
folders.cache_folders = lambda: [folders.Path({str(toy.cache)!r})]
from toy.lean import *
state = State(Tables(np.zeros((2, 2)), 0.0), np.zeros(2))
weigh(state, 1)
[linked] = weigh._by_types.values()
try:
    linked(state._replace(sums=None), 1)
except TypeError:
    sys.exit("numba" in sys.modules)
sys.exit("no error")
"""
    settings = {"PYTHONPATH": os.pathsep.join(sys.path)}
    subprocess.run([sys.executable, "-B", "-c", script], env=os.environ | settings, check=True)


@linux_only
def test_records_and_inlined_kernels_need_no_numba(toy):
    (toy.folder / "records.py").write_text(RECORDS)
    for is_first in (True, False):
        toy.forget()
        records = importlib.import_module("toy.records")
        jobs = np.array([(2, 1.5), (3, 0.5)], np.dtype([("size", "i4"), ("price", "f8")], align=True))
        assert records.total(records.Shop(jobs)) == 4.5 and jobs["size"].tolist() == [0, 0]
        assert ("dispatcher" in vars(records.total)) == is_first


@linux_only
def test_the_heuristics_for_any_mip_load_without_numba():
    script = (
        "import sys; from mipheur.search.portfolio.table import load_kernels; load_kernels(); "
        "print('numba' in sys.modules, flush=True); import numba; print(numba.njit(lambda: 2.0 ** 0.5 > 1)())"
    )
    for _ in range(2):  # the first may have to fill the cache
        output = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True)
    assert output.stdout.split() == ["False", "True"]
