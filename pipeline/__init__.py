"""Fibreplan's public interface. Whatever is not named here is internal, and may change."""

import sys
from importlib import import_module
from types import ModuleType
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .check import check_design
    from .existing.cores import Cores, place_cores
    from .existing.regenerators import Regenerators, place_regenerators
    from .export.design import Design
    from .plan import plan
    from .support.errors import FibreplanError, InfeasibleError, InputError

__all__ = [
    "Cores",
    "Design",
    "FibreplanError",
    "InfeasibleError",
    "InputError",
    "Regenerators",
    "check_design",
    "place_cores",
    "place_regenerators",
    "plan",
]

# Imported on first use, so that `--help` and `check` start without the GIS stack and the solvers.
_HOMES = {
    "check_design": "check",
    "Cores": "existing.cores",
    "Design": "export.design",
    "FibreplanError": "support.errors",
    "InfeasibleError": "support.errors",
    "InputError": "support.errors",
    "place_cores": "existing.cores",
    "place_regenerators": "existing.regenerators",
    "plan": "plan",
    "Regenerators": "existing.regenerators",
}


class _Package(ModuleType):
    """Imports each public name when it is first asked for."""

    def __getattr__(self, name: str) -> Any:
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(f".{_HOMES[name]}", __name__), name)

    def __setattr__(self, name: str, value: Any) -> None:
        # Importing plan.py binds the module here, where it would hide the function of the same name.
        if not (name in __all__ and isinstance(value, ModuleType)):
            super().__setattr__(name, value)

    def __dir__(self) -> list[str]:
        return __all__


sys.modules[__name__].__class__ = _Package
