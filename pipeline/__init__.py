"""Fibreplan's public interface. Whatever is not named here is internal, and may change."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .check import check_design
    from .errors import FibreplanError, InfeasibleError, InputError
    from .networks.cores import Cores, place_cores
    from .networks.regenerators import Regenerators, place_regenerators
    from .result import Design
    from .stages import plan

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
    "Design": "result",
    "plan": "stages",
    "Cores": "networks.cores",
    "place_cores": "networks.cores",
    "Regenerators": "networks.regenerators",
    "place_regenerators": "networks.regenerators",
}


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f".{_HOMES.get(name, 'errors')}", __name__), name)


def __dir__() -> list[str]:
    return __all__
