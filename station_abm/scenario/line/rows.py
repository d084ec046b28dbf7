"""The rows of a line's tables: its stations, running times and timetable."""

from typing import Annotated, Self

from pydantic import BeforeValidator, Field, model_validator

from station_abm.errors import not_a_choice
from station_abm.files.columns import columns_of
from station_abm.files.schema import Settings, validate
from station_abm.files.times import HOUR_S, TimetableMinutes, lasting
from station_abm.files.values import Length, Name, Number, OneOrMore, SerialNumber, Whole
from station_abm.line.plan import DOWN, UP
from station_abm.scenario.line.columns import OF_RUNNING_TIMES, OF_STATIONS, OF_TIMETABLE
from station_abm.scenario.line.values import MAX_TRACKS, Hours, Km, LineMinutes
from station_abm.texts import Text
from station_abm.texts.names import by_spelling, squeezed

MAX_ROWS = 50_000
ODD = "odd"
EVEN = "even"
BY_NUMBERING = {ODD: DOWN, EVEN: UP}
_DIRECTION_OF = by_spelling(
    {
        DOWN: "туда|туди",
        UP: "обратно|назад",
        ODD: "нечётное|нечётный|нечётн|нечёт|неч|непарний|непарне|непарн",
        EVEN: "чётное|чётный|чётн|чёт|парний|парне|парн",
    }
)
_ANSWER_OF = by_spelling({"yes": "x|да|так|однопутный|одноколійний", "no": "нет|ні|двухпутный|двоколійний"})


class ListedStation(Settings):
    """A station, as the layout lists it."""

    name: Name
    km: Km
    tracks: Annotated[Whole, Field(ge=1, le=MAX_TRACKS)] | None = None
    length_m: Annotated[list[Length], Field(min_length=1, max_length=MAX_TRACKS), OneOrMore] | None = None
    stop_min: LineMinutes = 0
    occupation_h: Hours = 0


def _yes_or_no(typed: str) -> str:
    if typed == "+":
        return "yes"
    return _ANSWER_OF.get(squeezed(typed), typed)


YesOrNo = Annotated[bool, BeforeValidator(_yes_or_no)]


class StationRow(ListedStation):
    """A station in a table, which also tells how many tracks the line has to the next one."""

    stop_min: Annotated[LineMinutes, TimetableMinutes] = 0
    occupation_h: Annotated[Hours, lasting(unit_s=HOUR_S, first_of_two_s=HOUR_S)] = 0
    main_tracks: Annotated[Whole, Field(ge=1, le=2)] | None = None
    single_track: YesOrNo | None = None

    @property
    def is_before_single_track(self) -> bool:
        """Whether one track leads to the next station."""
        return self.main_tracks == 1 or bool(self.single_track)

    @model_validator(mode="after")
    def _one_number_of_tracks(self) -> Self:
        if self.main_tracks and self.single_track not in (None, self.main_tracks == 1):
            raise ValueError(Text("main_tracks and single_track disagree. Empty one cell."))
        return self


class RunningTimeRow(Settings):
    """The time from one station to the next."""

    from_station: Name
    to_station: Name
    minutes: Annotated[Number, Field(ge=0.01, le=1440), TimetableMinutes]
    category: Name | None = None


def _direction(typed: str) -> str:
    if squeezed(typed) not in _DIRECTION_OF:
        raise ValueError(not_a_choice(typed[:60].lower(), [DOWN, UP]))
    return _DIRECTION_OF[squeezed(typed)]


class _StopLength(Settings):
    stop_min: Annotated[LineMinutes, TimetableMinutes]


class TimetableRow(Settings):
    """A whole train, or a train at one station. Most cells are read later, in the light of the others."""

    train: SerialNumber
    direction: Annotated[str, BeforeValidator(_direction)] | None = None  # down, up, odd or even
    time: str = ""  # of departure
    arrival: str = ""
    station: str = ""
    from_station: str = ""
    to_station: str = ""
    stops: str = ""
    stop_min: str = ""
    category: Name | None = None
    day: str = ""
    weekdays: str = ""
    date: str = ""
    dates: str = ""
    last_date: str = ""

    @property
    def has_both_ends(self) -> bool:
        """Whether it names the train's first station and its last."""
        return bool(self.from_station and self.to_station)

    def stop_s(self, place: str) -> float | None:
        """How long a stop lasts, if the row says. Raises `InputError` at `place`."""
        if not self.stop_min:
            return None
        return validate(_StopLength, {"stop_min": self.stop_min}, lambda *_: place).stop_min * 60


STATION_COLUMNS = columns_of(StationRow, *OF_STATIONS)
RUNNING_TIME_COLUMNS = columns_of(RunningTimeRow, *OF_RUNNING_TIMES)
TIMETABLE_COLUMNS = columns_of(TimetableRow, *OF_TIMETABLE)
