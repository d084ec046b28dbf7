"""The keys under an exercise's `panel`."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from station_abm.files.schema import Settings
from station_abm.files.times import TimeOfDay
from station_abm.files.values import AnyCase, FileName, Length, Name, Names, Number
from station_abm.texts import Text

MAX_MOVEMENTS = 60
MAX_SHUNTERS = 10
Minutes = Annotated[Number, Field(ge=0, le=240)]


class PanelTrain(Settings):
    """A train that passes the station, with or without a stop."""

    train: Name
    time: TimeOfDay  # at the entry signal
    entrance: Name
    exit: Name
    category: Annotated[Literal["freight", "passenger"], AnyCase] = "freight"
    length_m: Length = 600
    stop_min: Minutes = 0
    tracks: Names = Field(default_factory=list)  # of which it must take one, such as those at a platform


class ShuntingRequest(Settings):
    """When a shunting locomotive asks to go to another track."""

    time: TimeOfDay
    to: Name


class PanelShunter(Settings):
    """A locomotive, with any wagons, that stands on a track when the shift begins."""

    name: Name
    track: Name
    length_m: Length = 60
    moves: Annotated[list[ShuntingRequest], Field(max_length=MAX_MOVEMENTS)] = Field(default_factory=list)


class PanelFailure(Settings):
    """A turnout that can't be thrown, a clear track that shows as occupied, or a signal that won't clear."""

    time: TimeOfDay = 0
    minutes: Annotated[Minutes, Field(ge=1)] = 10
    turnout: Name | None = None
    track: Name | None = None
    signal: Name | None = None

    @property
    def kind(self) -> str:
        """The key that names what fails."""
        return next(key for key in ("turnout", "track", "signal") if getattr(self, key))

    @property
    def name(self) -> str:
        """The name of what fails."""
        return getattr(self, self.kind)

    @model_validator(mode="after")
    def _names_one_thing(self) -> Self:
        if [self.turnout, self.track, self.signal].count(None) != 2:
            raise ValueError(Text("give one of turnout, track and signal."))
        return self


class PanelSettings(Settings):
    """A layout, and all that comes to its panel in one shift."""

    layout: FileName
    start: TimeOfDay = 0
    trains: Annotated[list[PanelTrain], Field(max_length=MAX_MOVEMENTS)] = Field(default_factory=list)
    shunting: Annotated[list[PanelShunter], Field(max_length=MAX_SHUNTERS)] = Field(default_factory=list)
    failures: Annotated[list[PanelFailure], Field(max_length=MAX_MOVEMENTS)] = Field(default_factory=list)
