"""On a numba with other internals, kernels still run and are still cached. Each difference is simulated."""

import sys
from types import SimpleNamespace

import numba
import pytest
from numba.core import caching, cpu, event
from numba.core.compiler import CompileResult
from numba.core.dispatcher import Dispatcher

from mipheur.jit import cache as kernel_cache
from mipheur.jit import compiling, folders, store


def module_moved(monkeypatch):
    monkeypatch.delitem(sys.modules, "mipheur.jit.cache")
    monkeypatch.delattr("numba.core.runtime.rtsys")


def cache_attribute_renamed(monkeypatch):
    """numba's own code finds the cache under its old name, and for ours that name is an unused attribute."""

    def from_numba():
        return sys._getframe(2).f_globals["__name__"].startswith("numba.")

    def get(dispatcher):
        if not from_numba():
            raise AttributeError("_cache")
        return dispatcher._renamed_cache

    def put(dispatcher, cache):
        if from_numba():
            dispatcher._renamed_cache = cache

    monkeypatch.setattr(Dispatcher, "_cache", property(get, put), raising=False)


def cache_takes_another_argument(monkeypatch):
    """The dispatcher passes one more argument to whatever cache it has."""
    for kind in (caching.NullCache, caching.Cache):
        monkeypatch.setattr(kind, "load_overload", without_last_argument(kind.load_overload))

    def get(dispatcher):
        cache = vars(dispatcher)["_cache"]
        if sys._getframe(1).f_code.co_name != "compile":
            return cache
        return SimpleNamespace(
            load_overload=lambda *arguments: cache.load_overload(*arguments, "new"),
            save_overload=cache.save_overload,
        )

    def put(dispatcher, cache):
        vars(dispatcher)["_cache"] = cache

    monkeypatch.setattr(Dispatcher, "_cache", property(get, put), raising=False)


def without_last_argument(function):
    return lambda *arguments: function(*arguments[:-1])


def fingerprint_lacks_an_attribute(monkeypatch):
    monkeypatch.setattr(store, "fingerprint", lambda kernel: kernel.renamed_options)


def reduce_renamed(monkeypatch):
    reduce = CompileResult._reduce
    monkeypatch.delattr(CompileResult, "_reduce")
    monkeypatch.setattr(caching.CompileResultCacheImpl, "reduce", lambda self, compiled: reduce(compiled))


def rebuild_takes_another_argument(monkeypatch):
    rebuild = CompileResult._rebuild
    monkeypatch.setattr(CompileResult, "_rebuild", lambda context, parts: rebuild(context, *parts))
    monkeypatch.setattr(
        caching.CompileResultCacheImpl, "rebuild", lambda self, *arguments: CompileResult._rebuild(*arguments)
    )


@pytest.mark.parametrize(
    "differ",
    [
        module_moved,
        cache_attribute_renamed,
        cache_takes_another_argument,
        fingerprint_lacks_an_attribute,
        reduce_renamed,
        rebuild_takes_another_argument,
    ],
)
def test_numbas_own_cache_takes_over(uncompiled_toy, monkeypatch, differ):
    toy, configured = uncompiled_toy, numba.config.CACHE_DIR
    numba.njit(lambda: 0)()  # numba imports its own modules before any is changed
    differ(monkeypatch)
    assert toy.answer() == toy.cached_answer() == 20
    assert list(toy.cache.glob("numba-*/*/outer.answer*.nbc")) and not list(toy.cache.glob("*.nbc"))
    assert configured == numba.config.CACHE_DIR


def test_it_takes_over_where_stored_code_cannot_be_loaded(uncompiled_toy, monkeypatch):
    assert uncompiled_toy.answer() == 20
    monkeypatch.setattr(kernel_cache, "rtsys", SimpleNamespace())
    assert uncompiled_toy.answer() == uncompiled_toy.cached_answer() == 20


def test_it_does_not_revive_old_code_of_a_called_kernel(uncompiled_toy, monkeypatch):
    fingerprint_lacks_an_attribute(monkeypatch)
    assert uncompiled_toy.answer() == 20
    uncompiled_toy.edit("inner", "+", "-")
    assert uncompiled_toy.answer() == 0


@pytest.mark.parametrize("differ", [cache_attribute_renamed, reduce_renamed])
def test_kernels_run_where_numba_has_no_folder_either(uncompiled_toy, monkeypatch, differ):
    differ(monkeypatch)
    monkeypatch.setattr(caching.CacheImpl, "_locator_classes", [])
    assert uncompiled_toy.answer() == 20


def test_options_that_numba_has_dropped_are_left_out(uncompiled_toy, monkeypatch):
    for name in ("_nrt", "no_cpython_wrapper"):
        monkeypatch.delattr(next(kind for kind in cpu.CPUTargetOptions.__mro__ if name in vars(kind)), name)
    assert uncompiled_toy.answer() == 20


def test_calls_between_kernels_survive_a_new_signature(uncompiled_toy, monkeypatch):
    template = Dispatcher.get_call_template
    monkeypatch.setattr(Dispatcher, "get_call_template", lambda self, *, args, kws: template(self, args, kws))
    dispatcher = compiling.kernel(lambda value: value).dispatcher
    assert dispatcher.get_call_template(args=(numba.int64,), kws={})[2] == (numba.int64,)


def test_without_compile_events_a_missing_kernel_is_compiled(uncompiled_toy, monkeypatch):
    install = event.install_listener

    def install_known(kind, listener):
        if kind == "numba:compile":
            raise ValueError(f"{kind} is not a valid event kind")
        return install(kind, listener)

    monkeypatch.setattr(event, "install_listener", install_known)
    assert uncompiled_toy.cached_answer() == 20


def test_without_numbas_user_folder_the_others_remain(monkeypatch):
    usual = folders.cache_folders()
    monkeypatch.delattr("numba.misc.appdirs.AppDirs")
    assert folders.cache_folders.__wrapped__() == usual[:1]
