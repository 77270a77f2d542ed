"""Builds a config from a file, a mapping or the example, with overrides on top."""

import copy
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from ...data import ALBERTA
from ..support.errors import InputError
from ..support.text import read_text, without_fence
from .messages import explain
from .settings import Config
from .typed import TypingError, parse_toml

ConfigSource = Config | Mapping[str, Any] | str | Path


def example_config(folder: Path = ALBERTA) -> dict[str, Any]:
    return {
        "roads": {"source": folder / "roads.geojson"},
        "communities": {"source": folder / "communities.csv", "hub": "Edmonton"},
    }


def names_inputs(overrides: Mapping[str, Any]) -> bool:
    return bool(overrides.keys() & {"roads.source", "roads.place", "communities.source"})


def default_config(overrides: Mapping[str, Any]) -> dict[str, Any]:
    """What stands in for a config: the example, unless there are inputs of the user's own."""
    return {} if names_inputs(overrides) else example_config()


def read_config(source: ConfigSource, overrides: Mapping[str, Any] | None = None, *, text: str = "") -> Config:
    """Overrides have dotted keys. Paths become absolute: a file's relative to it, the others to here.

    `text` is that of the file, if it has been read already.
    """
    if isinstance(source, Config):
        source = source.model_dump(by_alias=True)
    if isinstance(source, Mapping):
        origin = "the settings"
        folder = Path()
        settings = {}
        for key, value in copy.deepcopy(dict(source)).items():
            _set(settings, key, value)
    else:
        origin = str(source)
        folder = Path(source).parent
        settings = _parse_file(text or read_text(Path(source)), Path(source))
    overrides = overrides or {}
    for key, value in {**_displaced(overrides), **overrides}.items():
        _set(settings, key, value)
    try:
        config = Config.model_validate(settings)
    except ValidationError as error:
        raise InputError(explain(error, origin, overrides)) from None
    return _with_absolute_paths(config, folder, overrides)


def parse_value(text: str, key: str) -> Any:
    """Read a value as it would stand in a config under a dotted key, or else as plain text."""
    name = key.rpartition(".")[2]
    try:
        value = parse_toml(f"{name} = {text}")[name]
    except (TypingError, KeyError):
        return text
    if isinstance(value, bool) and not text.islower():  # which may be a name
        return text
    return value if isinstance(value, str | int | float | list | dict) else text


def _displaced(overrides: Mapping[str, Any]) -> dict[str, None]:
    """Roads come from a file or from a place, so an override of either drops the config's other."""
    if overrides.get("roads.place") is not None:
        return {"roads.source": None}
    return {"roads.place": None} if "roads.source" in overrides else {}


def _parse_file(text: str, path: Path) -> dict[str, Any]:
    try:
        return parse_toml(without_fence(text))
    except TypingError as error:
        raise InputError(f"{path} is not valid TOML, at {error}") from None


def _set(settings: dict[str, Any], key: str, value: Any) -> None:
    *tables, name = key.split(".")
    for table in tables:
        settings = settings.setdefault(table, {})
        if not isinstance(settings, dict):
            raise InputError(f"{key} cannot be set, because {table} is not a table of settings. Set it whole.")
    settings[name] = value


def _with_absolute_paths(config: Config, folder: Path, overrides: Mapping[str, Any]) -> Config:
    sections = {}
    for name, section in config:
        if not isinstance(section, tuple):
            paths = {
                key: ((Path() if f"{name}.{key}" in overrides else folder) / _native(value)).resolve()
                for key, value in section
                if isinstance(value, Path)
            }
            sections[name] = section.model_copy(update=paths)
    return config.model_copy(update=sections)


def _native(path: Path) -> Path:
    """A config written on Windows works elsewhere."""
    return Path(str(path).replace("\\", "/")).expanduser()
