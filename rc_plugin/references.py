"""Passing a named tuple of arrays between compiled routines by its address.

Numba spells out every array of a tuple as nine arguments at every call, and compiling those takes
longer than compiling the arithmetic. A reference has the tuple's fields, and is one argument.
"""

from collections.abc import Callable
from typing import Any, TypeVar, cast

from numba import types
from numba.core import cgutils
from numba.core.imputils import impl_ret_borrowed
from numba.core.typing.templates import AttributeTemplate
from numba.extending import infer_getattr, intrinsic, lower_getattr_generic, models, register_model

_Tuple = TypeVar("_Tuple", bound=tuple)


class Reference(types.Type):
    def __init__(self, target: types.BaseNamedTuple) -> None:
        # A named tuple inside is a reference too.
        fields = [Reference(t) if isinstance(t, types.BaseNamedTuple) else t for t in target]
        self.target = types.BaseTuple.from_types(fields, target.instance_class)
        super().__init__(f"&{self.target}")


@register_model(Reference)
class _Address(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Reference) -> None:
        super().__init__(manager, kind, manager.lookup(kind.target).get_value_type().as_pointer())


@infer_getattr
class _Fields(AttributeTemplate):
    key = Reference

    def generic_resolve(self, kind: Reference, name: str) -> types.Type | None:
        return dict(zip(kind.target.fields, kind.target, strict=True)).get(name)


@lower_getattr_generic(Reference)
def _read_field(context: Any, builder: Any, kind: Reference, address: Any, name: str) -> Any:
    index = kind.target.fields.index(name)
    field = builder.load(cgutils.gep_inbounds(builder, address, 0, index))
    return impl_ret_borrowed(context, builder, kind.target[index], field)


def _stored(context: Any, builder: Any, kind: types.Type, value: Any) -> Any:
    if not isinstance(kind, types.BaseNamedTuple):
        return value
    pairs = zip(kind, cgutils.unpack_tuple(builder, value), strict=True)
    fields = [_stored(context, builder, *pair) for pair in pairs]
    whole = context.make_tuple(builder, Reference(kind).target, fields)
    return cgutils.alloca_once_value(builder, whole)


@intrinsic
def _lent(_: Any, kind: types.BaseNamedTuple) -> Any:
    def store(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return _stored(context, builder, kind, arguments[0])

    return Reference(kind)(kind), store


# A reference to a copy in the caller's frame. It must not be returned from there.
lent = cast(Callable[[_Tuple], _Tuple], _lent)
