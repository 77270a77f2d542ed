"""Turns the arguments of a Python call into a config."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ..support.holding import restore
from .read import ConfigSource, default_config, read_config
from .settings import Config


def config_of_arguments(
    source: ConfigSource | None,
    settings: Mapping[str, Any] | None,
    named: Mapping[str, Any],
    inputs: Mapping[str, Any],
) -> tuple[Config, dict[str, Any]]:
    """Make the config, and also return those of the `inputs` that are not paths.

    `named` has dotted keys, and None for what was not given. `inputs` is by the table whose source each is.
    """
    if isinstance(source, str | Path):
        restore(Path(source))  # it may be a design's own config
    overrides = dict(settings or {})
    overrides |= {key: value for key, value in named.items() if value is not None}
    in_memory = {}
    for table, given in inputs.items():
        if isinstance(given, str | Path):
            overrides[f"{table}.source"] = given
        elif given is not None:
            overrides[f"{table}.source"] = None
            in_memory[table] = given
    return read_config(default_config(overrides) if source is None else source, overrides), in_memory
