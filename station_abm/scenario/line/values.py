"""The types of the values that a line's scenario and its tables share."""

from typing import Annotated

from pydantic import Field

from station_abm.files.values import Name, Number, Whole

MAX_DAYS = 3660
MAX_TRACKS = 200


LineDay = Annotated[Whole, Field(ge=1, le=MAX_DAYS)]
LineMinutes = Annotated[Number, Field(ge=0, le=1440)]
Hours = Annotated[Number, Field(ge=0, le=24 * MAX_DAYS)]
Km = Annotated[Number, Field(ge=-20_000, le=20_000)]
Money = Annotated[Number, Field(ge=0, le=1e12)]
Pair = Annotated[list[Name], Field(min_length=2, max_length=2)]
