"""Lets one kernel call another."""

from collections.abc import Callable
from functools import cache, wraps
from typing import Any

from numba import types
from numba.extending import lower_builtin, overload, type_callable


def link_kernel(name: Callable[..., Any], function: Callable[..., Any], options: Any) -> None:
    """Make a call of `name` in a kernel run `function`."""
    # Unlike `njit`, this makes no wrapper for Python, which takes half of the time, and no version for each constant.
    overloaded = name if function.__defaults__ else function
    overload(overloaded, jit_options=options, strict=False)(lambda *_, **__: function)
    if overloaded is function:
        _forward_calls(name, function)


def _forward_calls(name: Callable[..., Any], function: Callable[..., Any]) -> None:
    """Keep an overload's first answer, or it compiles again for each kind of caller. This cannot fill in defaults."""

    @type_callable(name)
    @cache
    def make_typer(context: Any) -> Callable[..., Any]:
        @wraps(function)
        @cache
        def find_signature(*arguments: Any, **named: Any) -> Any:
            return context.resolve_function_type(context.resolve_value_type(function), arguments, named)

        return find_signature

    @lower_builtin(name, types.VarArg(types.Any))
    def emit_call(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        function_type = context.typing_context.resolve_value_type(function)
        return context.get_function(function_type, signature)(builder, arguments)
