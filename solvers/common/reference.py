"""Passes a named tuple of arrays to kernels as one address.

numba would copy each array's seven words at every call, which makes deep kernels slow to run and very slow to compile.
"""

from functools import cache
from typing import Any, TypeVar

from numba import typeof, types
from numba.extending import NativeValue, intrinsic, models, overload_attribute, register_model, typeof_impl, unbox

_Class = TypeVar("_Class", bound=type)


def by_reference(tuple_class: _Class) -> _Class:
    """Mark a named tuple that is made in Python, and whose fields only inner kernels read."""
    fields: Any = getattr(tuple_class, "_fields")  # noqa: B009

    @typeof_impl.register(tuple_class)
    def type_of(value: Any, context: Any) -> Any:
        return _Reference(types.NamedTuple([typeof(field) for field in value], tuple_class))

    for name in fields:
        _add_attribute(name)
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
    return NativeValue(address, native.is_error, native.cleanup)


@cache
def _add_attribute(name: str) -> None:
    """Let kernels read a field of this name."""

    def type_load(typing: Any, reference: _Reference) -> Any:
        position = reference.target.fields.index(name)

        def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            indices = [context.get_constant(types.int32, index) for index in (0, position)]
            return builder.load(builder.gep(arguments[0], indices, inbounds=True))

        return reference.target[position](reference), emit

    load: Any = intrinsic(type_load)
    # numba lets a function return an array only if it counts references. These arrays have none to count.
    options: Any = {"strict": False, "jit_options": {"_nrt": True}}
    overload_attribute(_Reference, name, **options)(lambda reference: lambda reference: load(reference))
