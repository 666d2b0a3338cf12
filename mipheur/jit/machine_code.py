"""Calling a compiled kernel without numba, whose import takes longer than all else that a worker loads.

numba compiles a kernel with a wrapper that Python can call. If the kernel allocates nothing, that code needs only the
interpreter, the C library and numba's small library of C helpers, and LLVM's linker can load it.

This relies on numba's internals. Where they differ it raises, and the kernel is called through numba.
"""

import builtins
import ctypes
import os
from collections.abc import Callable, Hashable
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from mipheur.jit.numba_parts import numba_part
from mipheur.jit.symbols import symbols_of

Target = tuple[str, str, str]  # the platform, the processor and its features, as LLVM names them

_WRAPPER = ctypes.PYFUNCTYPE(ctypes.py_object, ctypes.c_void_p, ctypes.py_object, ctypes.c_void_p)
_ENVIRONMENT = "_ZN08NumbaEnv"
# A wrapper insists on an environment, but reads it only for constants, and code that has any is not kept.
_EMPTY_ENVIRONMENT = ctypes.create_string_buffer(256)


class MachineCode(NamedTuple):
    """An object file, and the name of the kernel's wrapper in it."""

    object_file: bytes
    wrapper: str

    @classmethod
    def of(cls, compiled: Any, object_file: bytes) -> "MachineCode | None":
        """From numba's ``CompileResult``. None if the code refers to Python objects."""
        if compiled.environment.consts:
            return None
        return cls(object_file, compiled.fndesc.llvm_cpython_wrapper_name)

    def link(self) -> Callable[..., Any]:
        """The kernel as a function. It checks no types, so it takes only those that it was compiled for."""
        llvm, (defined, needed) = _llvm(), symbols_of(self.object_file)
        machine = llvm.Target.from_triple(llvm.get_process_triple()).create_target_machine(jit=True)
        engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), machine)
        if missing := [name for name in needed if not llvm.address_of_symbol(name)]:
            raise LookupError(f"no symbols {missing}")  # LLVM would end the process
        engine.add_object_file(llvm.ObjectFileRef.from_data(self.object_file))
        engine.finalize_object()
        entry = engine.get_function_address(self.wrapper)
        names = [name for name in defined if name.startswith(_ENVIRONMENT)]
        environments = [engine.get_global_value_address(name) for name in names]
        if not (entry and environments and all(environments)):
            raise LookupError(f"the code lacks parts of {self.wrapper}")
        for address in environments:
            ctypes.c_void_p.from_address(address).value = ctypes.addressof(_EMPTY_ENVIRONMENT)
        engine.detach()  # the code stays until the process ends
        wrapper = _WRAPPER(entry)
        return lambda *arguments: wrapper(None, arguments, None)


def argument_type(value: Any) -> Hashable:
    """Equal for two values only if numba gives them the same type. It raises ``TypeError`` for an unusual one."""
    kind = type(value)
    if kind is np.ndarray and (flags := value.flags).aligned:
        layout = "C" if flags.c_contiguous else "F" if flags.f_contiguous else "A"
        return value.dtype, value.ndim, layout, flags.writeable
    if isinstance(value, tuple):
        return kind, *map(argument_type, value)
    if kind in (float, bool) or (kind is int and abs(value) < 2**63):
        return np.dtype(np.int64 if kind is int else kind)
    if isinstance(value, np.integer | np.floating | np.bool_):
        return value.dtype
    raise TypeError(f"only numba knows the type of a {kind.__name__}")


def targets() -> tuple[Target, Target]:
    """This processor, or the one in numba's settings; and then any processor of its family."""
    llvm = _llvm()
    triple, name = llvm.get_process_triple(), os.environ.get("NUMBA_CPU_NAME", llvm.get_host_cpu_name())
    features = "" if name == "generic" else llvm.get_host_cpu_features().flatten()
    return (triple, name, os.environ.get("NUMBA_CPU_FEATURES", features)), (triple, "generic", "")


@cache
def _llvm() -> Any:
    """LLVM, knowing the C helpers and Python's exceptions by the names that numba gives them."""
    import llvmlite.binding as llvm

    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    for name, address in numba_part("_helperlib").c_helpers.items():
        llvm.add_symbol(f"numba_{name}", address)
    for name, kind in vars(builtins).items():
        if isinstance(kind, type) and issubclass(kind, BaseException):
            llvm.add_symbol(
                f"PyExc_{name}", id(kind)
            )  # in the interpreter, this name is a pointer to the class
    return llvm
