"""The bundled Alberta example."""

from pathlib import Path

ALBERTA = Path(__file__).parent / "alberta"
