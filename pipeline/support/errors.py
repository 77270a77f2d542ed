"""The errors that a user can act on. The command line prints them without a traceback."""

from collections.abc import Iterable


class FibreplanError(Exception):
    exit_status = 1


class InputError(FibreplanError):
    """A file, setting or argument is wrong. The message names it and the fix."""

    exit_status = 2


class InfeasibleError(FibreplanError):
    """The input is well formed, but no design meets it."""


def some_of(items: Iterable[object], most: int = 5, separator: str = ", ") -> str:
    """The first few items and a count of the rest, to keep a message short."""
    texts = [str(item) for item in items]
    rest = f" and {len(texts) - most:,} more" if len(texts) > most else ""
    return separator.join(texts[:most]) + rest


def counted(count: int, one: str, many: str | None = None) -> str:
    return f"{count:,} {one if count == 1 else many or one + 's'}"
