"""What every table of settings has in common."""

from typing import Annotated, Any

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field


def _not_a_flag(value: Any) -> Any:
    if isinstance(value, bool):
        raise ValueError("must be a number, not true or false")
    return value


Number = Annotated[float, BeforeValidator(_not_a_flag), Field(ge=0, le=1e12)]
Count = Annotated[int, BeforeValidator(_not_a_flag), Field(ge=0, lt=2**31)]


class Section(BaseModel):
    """A setting's docstring is its comment in a written config, and its line in the manual."""

    model_config = ConfigDict(
        extra="forbid",
        frozen=True,
        allow_inf_nan=False,
        coerce_numbers_to_str=True,
        str_strip_whitespace=True,
        use_attribute_docstrings=True,
        populate_by_name=True,
    )
