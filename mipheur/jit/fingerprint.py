"""A kernel's fingerprint: a hash of everything that numba builds into its machine code.

That is the source file of the kernel and of each kernel that it calls, their options, and the constants and tuple
classes that they name. Constants and classes count by value, so other edits to their files compile nothing again.
"""

import hashlib
from collections.abc import Callable, Iterator
from enum import EnumMeta
from types import CodeType, ModuleType
from typing import Any

import numpy as np

from mipheur.jit.numba_parts import numba_part

# Modules that are not looked into, since the fingerprint has the versions of numba and numpy.
_LIBRARIES = ("math", "numba", "numpy")


def digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()[:24]


class KernelSource:
    """A kernel's function and numba's options for it.

    The source file is hashed as it is imported, since an upgrade may replace the file under a running process. If it
    cannot be read, ``file_digest`` is None, and the kernel must not be cached.
    """

    def __init__(self, function: Callable[..., Any], options: dict[str, object]) -> None:
        self.function, self.options = function, options
        module = function.__globals__
        try:
            self.file_digest: str | None = digest(module["__loader__"].get_data(module["__file__"]))
        except (OSError, KeyError, AttributeError):
            self.file_digest = None


def fingerprint(kernel: KernelSource) -> str:
    numba_version = numba_part("_version").get_versions()["version"]
    return key_of(numba_version, np.__version__, kernel)


def key_of(*values: object) -> str:
    """A hash that is the same in every process."""
    return digest(repr(_describe(values, (), set())).encode())


def _describe(value: Any, names: tuple[str, ...], seen: set[object]) -> object:
    """A description of a value that a kernel uses, whose ``repr`` is the same in every process.

    ``names`` are the identifiers in that kernel's code. Of a module, only the members with those names count.
    """
    if isinstance(value, KernelSource):
        return _describe_kernel(value, seen)
    if isinstance(value, ModuleType):
        if value.__name__.partition(".")[0] in _LIBRARIES or (value, names) in seen:
            return value.__name__
        seen.add((value, names))
        return _describe_members(vars(value), names, seen)
    if isinstance(value, np.ndarray):
        return repr(value.dtype), value.shape, digest(value.tobytes())
    if isinstance(value, tuple):
        return _describe(type(value), (), seen), [_describe(each, names, seen) for each in value]
    if isinstance(value, EnumMeta):
        return repr(value.__members__)
    if isinstance(value, type) and hasattr(value, "_fields"):
        return repr(value), value._fields, getattr(value, "_field_defaults", None)
    if callable(value):  # its repr may hold an address
        return getattr(value, "__module__", None), getattr(value, "__name__", None)
    return repr(value)


def _describe_kernel(kernel: KernelSource, seen: set[object]) -> object:
    function = kernel.function
    if function in seen:
        return function.__module__, function.__name__
    seen.add(function)
    names = tuple(sorted(set(_names(function.__code__))))
    return (
        function.__module__,
        function.__name__,
        kernel.file_digest,
        sorted(
            (name, sorted(each) if isinstance(each, set) else each) for name, each in kernel.options.items()
        ),
        _describe(function.__defaults__, names, seen),
        _describe_members(function.__globals__, names, seen),
    )


def _describe_members(members: dict[str, Any], names: tuple[str, ...], seen: set[object]) -> object:
    return [(name, _describe(members[name], names, seen)) for name in names if name in members]


def _names(code: CodeType) -> Iterator[str]:
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, CodeType):  # an inner function or a comprehension
            yield from _names(constant)
