"""Our cache, as numba sees it. numba's own checks only a kernel's own source file, and crashes on damaged data.

This module relies on numba's internals. Where they differ it raises, and ``fallback.py`` turns to numba's own cache.
"""

import inspect
from collections.abc import Iterable
from typing import Any

from numba.core import serialize, sigutils, types
from numba.core.compiler import CompileResult
from numba.core.runtime import rtsys

from mipheur.jit.fingerprint import key_of
from mipheur.jit.machine_code import Target
from mipheur.jit.store import KernelStore


class KernelCache:
    """numba calls ``load_overload`` before it compiles a kernel, and ``save_overload`` afterwards.

    ``object_files`` has the machine code of each signature that has passed through, which numba does not keep.
    """

    def __init__(self, dispatcher: Any, store: KernelStore) -> None:
        self._dispatcher, self._store = dispatcher, store
        self.object_files: dict[tuple[Any, ...], tuple[Target, bytes]] = {}

    def load_overload(self, signature: Any, context: Any) -> Any:
        """The code for this processor, or else the code for any processor of its family, or else None."""
        triple, *_ = own = context.codegen().magic_tuple()
        targets = {_key(signature, target): target for target in (own, (triple, "generic", ""))}
        if (found := self._store.load(targets)) is None:
            return None
        key, parts = found
        if self._dispatcher.targetoptions.get("_nrt", True):
            # Only the memory runtime is needed. The rest of numba's set-up takes 0.4 s, and is for compiling.
            rtsys.initialize(context)
        self._note_object_file(signature, targets[key], parts)
        return CompileResult._rebuild(context, *parts)

    def save_overload(self, signature: Any, compiled: Any) -> None:
        # Dynamic globals are addresses that are valid only in this process.
        if compiled.library.has_dynamic_globals:
            return
        parts, target = compiled._reduce(), compiled.codegen.magic_tuple()
        inspect.signature(CompileResult._rebuild).bind("context", *parts)  # raises now if loading would fail
        self._note_object_file(signature, target, parts)
        self._store.save(_key(signature, target), serialize.dumps(parts))

    def mark_unusable(self) -> None:
        self._store.mark_unusable()

    def _note_object_file(self, signature: Any, target: Target, parts: Any) -> None:
        match parts[0]:
            case (_, "object", (bytes(object_file), _)):
                self.object_files[_arguments(signature)] = target, object_file


def _key(signature: Any, target: Target) -> str:
    """The key of a signature in an index. It includes the processor, since different machines may share a folder."""
    return key_of(_described(_arguments(signature)), target)


def _arguments(signature: Any) -> tuple[Any, ...]:
    return tuple(sigutils.normalize_signature(signature)[0])


def _described(kinds: Iterable[Any]) -> tuple[object, ...]:
    """The types, with the classes of named tuples: numba's names omit their fields, but their order matters."""
    return tuple(
        (str(each), getattr(each, "instance_class", None), _described(each))
        if isinstance(each, types.BaseTuple)
        else str(each)
        for each in kinds
    )
