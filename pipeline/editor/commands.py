"""All that the page can ask the editor to do."""

from typing import Annotated, Literal

from pydantic import Field

from .communities import AddCommunity, ChangeCommunity, RemoveCommunity
from .corrections import Command, Name
from .plant import DecideShelter, DecideTrench, ForbidArea, KeepLine, PlaceShelter, Reroute
from .prices import ChangePrices
from .release import Release


class Simple(Command):
    do: Literal["undo", "redo", "save"]


class TakeOut(Command):
    do: Literal["take_out"]
    number: int = Field(ge=1)


class SearchLonger(Command):
    do: Literal["search"]
    seconds: float = Field(gt=0, le=86_400)


class OfVersion(Command):
    do: Literal["name_version", "open_version", "delete_version"]
    name: Name


AnyCommand = Annotated[
    DecideTrench
    | Reroute
    | KeepLine
    | ForbidArea
    | DecideShelter
    | PlaceShelter
    | AddCommunity
    | ChangeCommunity
    | RemoveCommunity
    | ChangePrices
    | Release
    | Simple
    | TakeOut
    | SearchLonger
    | OfVersion,
    Field(discriminator="do"),
]


class Order(Command):
    """A command, and the revision that the page showed when it was given."""

    revision: int
    command: AnyCommand
