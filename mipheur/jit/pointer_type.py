"""numba's type for a pointer to a named tuple. Importing this module imports numba."""

from typing import Any

from numba import types
from numba.core import cgutils
from numba.core.typing.templates import AttributeTemplate
from numba.extending import (
    infer_getattr,
    lower_builtin,
    lower_getattr_generic,
    models,
    register_model,
    type_callable,
)

from mipheur.jit.fingerprint import digest
from mipheur.jit.references import by_reference


class TuplePointer(types.Type):  # type: ignore[misc]
    def __init__(self, target: Any) -> None:
        self.target = target
        super().__init__(f"&{target.instance_class.__name__}_{digest(target.name.encode())}")

    @property
    def key(self) -> Any:
        return self.target


@register_model(TuplePointer)
class _PointerModel(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, pointer: TuplePointer) -> None:
        super().__init__(manager, pointer, manager.lookup(pointer.target).get_value_type().as_pointer())


@infer_getattr
class _Fields(AttributeTemplate):  # type: ignore[misc]
    key = TuplePointer

    def generic_resolve(self, pointer: TuplePointer, name: str) -> Any:
        return dict(zip(pointer.target.fields, pointer.target, strict=True)).get(name)


@lower_getattr_generic(TuplePointer)  # type: ignore[untyped-decorator]
def _load_field(context: Any, builder: Any, pointer: TuplePointer, address: Any, name: str) -> Any:
    return builder.load(cgutils.gep_inbounds(builder, address, 0, pointer.target.fields.index(name)))


@type_callable(by_reference)  # type: ignore[untyped-decorator]
def _type_reference(context: Any) -> Any:
    return lambda state: TuplePointer(state)


@lower_builtin(by_reference, types.BaseNamedTuple)  # type: ignore[untyped-decorator]
def _put_on_stack(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    return cgutils.alloca_once_value(builder, arguments[0])
