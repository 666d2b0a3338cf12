"""numba's side of a kernel. Importing this module imports numba, which takes a while."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from typing import Any

import numba

from mipheur.jit import pointer_type  # noqa: F401 (it registers itself with numba)
from mipheur.jit.fallback import cached_dispatcher
from mipheur.jit.fingerprint import KernelSource
from mipheur.jit.store import KernelStore

_UNDOCUMENTED = ("_nrt", "no_cfunc_wrapper", "no_cpython_wrapper")  # options of numba that only save time


def dispatcher_of(kernel: KernelSource, store: KernelStore) -> Any:
    options = _supported({"no_cfunc_wrapper": True} | kernel.options)
    make_dispatcher = partial(numba.njit, kernel.function, nogil=True, error_model="numpy", **options)
    if kernel.file_digest is None or getattr(numba.config, "DISABLE_JIT", False):
        dispatcher = make_dispatcher()
    else:
        dispatcher = cached_dispatcher(make_dispatcher, store)
    _compile_once_for_all_constants(dispatcher)
    return dispatcher


def _supported(options: dict[str, object]) -> dict[str, object]:
    """Leave out the undocumented options that this numba lacks, which it would refuse when it compiles."""
    try:
        from numba.core.cpu import CPUTargetOptions as known
    except ImportError:
        known = None
    return {
        name: value for name, value in options.items() if name not in _UNDOCUMENTED or hasattr(known, name)
    }


def _compile_once_for_all_constants(dispatcher: Any) -> None:
    """numba would compile a kernel again for each constant and each width of integer that another calls it with."""
    if (call_template := getattr(dispatcher, "get_call_template", None)) is None:
        return

    def without_literals(*arguments: Any, **named: Any) -> Any:
        # If this numba passes other arguments, the call goes through unchanged.
        with suppress(AttributeError, IndexError, TypeError):
            arguments = (tuple(map(_general, arguments[0])), *arguments[1:])
        return call_template(*arguments, **named)

    with suppress(AttributeError):
        dispatcher.get_call_template = without_literals


def _general(kind: Any) -> Any:
    kind = numba.types.unliteral(kind)
    return numba.types.int64 if kind in (numba.types.int32, numba.types.uint32) else kind


@contextmanager
def refusing_to_compile(refusal: type[Exception]) -> Iterator[None]:
    """On a numba that does not announce its compiling, nothing is refused."""
    with ExitStack() as stack:
        with suppress(ImportError, AttributeError, TypeError, ValueError):
            stack.enter_context(_raising_at_compiling(refusal))
        yield


def _raising_at_compiling(refusal: type[Exception]) -> Any:
    from numba.core.event import Listener, install_listener

    class CompileRefusal(Listener):  # type: ignore[misc]
        def on_start(self, *event: object) -> None:
            raise refusal

        def on_end(self, *event: object) -> None:
            pass

    return install_listener("numba:compile", CompileRefusal())
