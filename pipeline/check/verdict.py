"""What a check of a saved design finds."""

from typing import NamedTuple


class Verdict(NamedTuple):
    violations: list[str]
    gone: list[str]  # the files that are no longer there
    unverified: list[str]  # what else could not be checked
