"""What the planner has done to a design, with what can be undone and the versions that have a name."""

from typing import Any, Literal, Self

from pydantic import BaseModel, ConfigDict, Field, model_validator

MOST_UNDOS = 100

Feature = dict[str, Any]  # of design.edits, as in GeoJSON


class _Record(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid")

    def but(self, **changes: Any) -> Self:
        """Copy the record, with some changes."""
        return self.model_copy(update=changes)


class Step(_Record):
    """One entry of the list of edits."""

    note: str
    features: tuple[Feature, ...] = ()
    settings: dict[str, Any] = {}  # by dotted key
    base: int = 0  # the design to solve from if this step is taken out

    @property
    def changed_names(self) -> set[str]:
        """The communities that it changes, which must be there already."""
        return {own["name"] for feature in self.features if {"id", "name"} <= (own := feature["properties"]).keys()}


class State(_Record):
    """A design, and the steps that it heeds. Designs go by their numbers in the store."""

    title: str  # of what led to it
    design: int
    origin: int  # the design to whose settings the steps apply
    steps: tuple[Step, ...]

    def is_same(self, other: "State") -> bool:
        """Tell whether both would be saved alike."""
        return (self.design, self.origin) == (other.design, other.origin)


class History(_Record):
    format: Literal[1] = 1
    revision: int = 0  # counts every change, so that a page which has missed one can be refused
    states: tuple[State, ...] = Field(min_length=1)
    position: int = Field(default=0, ge=0)
    versions: dict[str, State] = {}
    saved: State  # what the folder holds
    digest: str  # of the folder's files when it did, by which a change from outside is noticed
    latest: tuple[str, int] | None = None  # the title of the last change, and the design before it
    notice: str = ""  # what the planner must be told of this revision

    @model_validator(mode="after")
    def _is_at_a_state(self) -> Self:
        if self.position >= len(self.states):
            raise ValueError("position is beyond the states")
        return self

    @property
    def current(self) -> State:
        return self.states[self.position]

    @property
    def designs(self) -> set[int]:
        """The numbers of the designs that are still needed."""
        states = (*self.states, *self.versions.values(), self.saved)
        numbers = {number for state in states for number in (state.design, state.origin)}
        return numbers | {step.base for state in states for step in state.steps} | {*(self.latest or ())[1:]}

    def then(self, state: State) -> Self:
        """Go on to a new state. What was undone can no longer be redone."""
        states = (*self.states[: self.position + 1], state)[-MOST_UNDOS - 1 :]
        return self.but(states=states, position=len(states) - 1, latest=(state.title, self.current.design))

    def back_or_forth(self, step: Literal[-1, 1]) -> Self:
        """Undo or redo, which must be possible."""
        position = self.position + step
        title = f"{'Undone' if step < 0 else 'Redone'}: {self.states[max(position, self.position)].title}"
        return self.but(position=position, latest=(title, self.current.design))

    def is_named(self, state: State) -> bool:
        return any(state.is_same(version) for version in self.versions.values())

    def with_version(self, name: str, state: State) -> Self:
        """Name a state, with a number after the name if that is taken."""
        names = (name if copy == 1 else f"{name} ({copy})" for copy in range(1, len(self.versions) + 2))
        return self.but(versions=self.versions | {next(own for own in names if own not in self.versions): state})
