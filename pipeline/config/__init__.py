"""Settings: what they are, how they are read and how they are written."""

from .read import example_config, read_config
from .settings import Config
from .write import config_text

__all__ = ["Config", "config_text", "example_config", "read_config"]
