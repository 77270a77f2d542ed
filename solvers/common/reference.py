"""Passes a named tuple of arrays to kernels as one address.

numba would copy each array's seven words at every call, which makes deep kernels slow to run and very slow to compile.
"""

from typing import Any, TypeVar

from numba import typeof, types
from numba.core.imputils import impl_ret_borrowed
from numba.core.typing.templates import AttributeTemplate
from numba.extending import (
    NativeValue,
    infer_getattr,
    lower_getattr_generic,
    models,
    register_model,
    typeof_impl,
    unbox,
)

_Class = TypeVar("_Class", bound=type)


def by_reference(tuple_class: _Class) -> _Class:
    """Mark a named tuple that is made in Python, and that kernels neither return nor unpack."""

    @typeof_impl.register(tuple_class)
    def type_of(value: Any, context: Any) -> Any:
        return _Reference(types.NamedTuple([typeof(field) for field in value], tuple_class))

    return tuple_class


class _Reference(types.Type):
    def __init__(self, target: Any) -> None:
        self.target = target
        super().__init__(target.instance_class.__name__)

    @property
    def key(self) -> Any:
        return self.target


@register_model(_Reference)
class _Address(models.PrimitiveModel):
    def __init__(self, manager: Any, reference: _Reference) -> None:
        super().__init__(manager, reference, manager.lookup(reference.target).get_value_type().as_pointer())


@unbox(_Reference)
def _place_on_stack(reference: _Reference, value: Any, unboxing: Any) -> Any:
    """Unbox the tuple into the frame of the call from Python, which outlives every kernel that it leads to."""
    native = unboxing.unbox(reference.target, value)
    with unboxing.builder.goto_entry_block():
        address = unboxing.builder.alloca(native.value.type)
    unboxing.builder.store(native.value, address)

    def release() -> None:
        """Let go of the arrays after the call, which numba does not see behind an address."""
        if native.cleanup:
            native.cleanup()
        if unboxing.context.enable_nrt:
            unboxing.context.nrt.decref(unboxing.builder, reference.target, unboxing.builder.load(address))

    return NativeValue(address, native.is_error, release)


@infer_getattr
class _Fields(AttributeTemplate):
    key = _Reference

    def generic_resolve(self, reference: _Reference, name: str) -> Any:
        return dict(zip(reference.target.fields, reference.target, strict=True)).get(name)


@lower_getattr_generic(_Reference)
def _load_field(context: Any, builder: Any, reference: _Reference, address: Any, name: str) -> Any:
    position = reference.target.fields.index(name)
    indices = [context.get_constant(types.int32, index) for index in (0, position)]
    field = builder.load(builder.gep(address, indices, inbounds=True))
    return impl_ret_borrowed(context, builder, reference.target[position], field)
