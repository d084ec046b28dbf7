"""The types of the values that a line's scenario and its tables share."""

from typing import Annotated, Any

from pydantic import BeforeValidator, Field

from station_abm.files.values import Number, Whole

MAX_DAYS = 3660


def _as_list(typed: Any) -> Any:
    if isinstance(typed, list | tuple):
        return typed
    return [typed]


OneOrMore = BeforeValidator(_as_list)
LineDay = Annotated[Whole, Field(ge=1, le=MAX_DAYS)]
LineMinutes = Annotated[Number, Field(ge=0, le=1440)]
Hours = Annotated[Number, Field(ge=0, le=24 * MAX_DAYS)]
