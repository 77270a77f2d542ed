"""The type of a setting that names a text encoding."""

from typing import Annotated

from pydantic import AfterValidator


def _known(name: str | None) -> str | None:
    try:
        if name is not None:
            "a".encode(name)
    except (LookupError, ValueError):
        raise ValueError('should be an encoding, such as "utf-8", "windows-1251", "gbk" or "shift_jis"') from None
    return name


Encoding = Annotated[str | None, AfterValidator(_known)]
