"""The types of the values that a line's scenario and its tables share."""

from typing import Annotated, Any

from pydantic import BeforeValidator, Field

from station_abm.files.values import Name, Number, Whole

MAX_DAYS = 3660
MAX_TRACKS = 200


def _as_list(typed: Any) -> Any:
    if isinstance(typed, list | tuple):
        return typed
    return [typed]


OneOrMore = BeforeValidator(_as_list)
LineDay = Annotated[Whole, Field(ge=1, le=MAX_DAYS)]
LineMinutes = Annotated[Number, Field(ge=0, le=1440)]
Hours = Annotated[Number, Field(ge=0, le=24 * MAX_DAYS)]
Km = Annotated[Number, Field(ge=-20_000, le=20_000)]
Money = Annotated[Number, Field(ge=0, le=1e12)]
Pair = Annotated[list[Name], Field(min_length=2, max_length=2)]
