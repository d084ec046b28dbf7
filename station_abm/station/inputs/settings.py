"""The keys that describe a station's work. `docs/station.md` says what each means."""

from collections.abc import Iterator
from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from station_abm.core.departures import Departures
from station_abm.core.open_hours import OpenHours
from station_abm.files.schema import Settings
from station_abm.files.times import DAY_S, HOUR_S, TimeOfDay
from station_abm.files.values import AnyCase, Distance, FileName, Name, Names, Number, Speed, Whole
from station_abm.planner.effort import MAX_EFFORT
from station_abm.shunting.wagon_list import WAGON_M, Marks, VehicleLength, WagonMass
from station_abm.station.inputs.hump import HumpSettings
from station_abm.station.inputs.values import (
    MAX_DAYS,
    MAX_ITEMS,
    Day,
    Duration,
    Fraction,
    Lasting,
    Minutes,
    Mix,
    Periods,
    Tonnage,
    TrainLength,
    Wagons,
    one_of,
    one_or_more,
)
from station_abm.texts import Text

MAX_LOCOMOTIVES = 20
DISRUPTIONS = ("track", "turnout", "locomotive", "train")
JOB_KINDS = ("sort", "place", "collect", "make_up")  # that a locomotive does unless it names its own
INSPECTORS = "inspectors"  # the crew that every station has

_JobKind = Annotated[Literal["sort", "place", "collect", "make_up", "hump"], AnyCase]
_Crews = Annotated[Whole, Field(ge=1, le=100)]


class Engine(Settings):
    """A shunting locomotive."""

    name: Name
    track: Name  # where it starts, and stands when it has no job
    length_m: VehicleLength = 17.0
    tonnage_t: Tonnage | None = None
    jobs: (
        Annotated[list[_JobKind], BeforeValidator(one_or_more), Field(min_length=1, max_length=9)] | None
    ) = None
    district: Names = Field(default_factory=list)
    breaks: Periods = Field(default_factory=list)


class WagonType(Settings):
    """The usual figures of a kind of wagon. Those left out are the built-in type's."""

    length_m: VehicleLength | None = None
    tare_t: WagonMass | None = None
    load_t: WagonMass | None = None
    marks: Marks = ()


class Arrivals(Settings):
    """Trains that end here."""

    entrance: Name | None = None
    trains_per_day: Annotated[Number, Field(ge=0, le=1000)] | None = None
    pattern: Annotated[Literal["even", "poisson"], AnyCase] = "even"
    spread_min: Minutes = 0  # each train is up to this much later than its time
    at: Annotated[list[TimeOfDay], BeforeValidator(one_or_more), Field(max_length=1000)] | None = None
    timetable: FileName | None = None
    from_line: Fraction | None = None  # the share of the line's trains
    over_line: bool = False  # the trains of `timetable` come over the line
    wagons: Wagons = 50
    groups: Wagons = 6
    mix: Mix | None = None
    types: Mix | None = None
    empty_share: Fraction = 0
    category: Annotated[Name, AnyCase] = "arrival"

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        one_of(self, "trains_per_day", "at", "timetable", "from_line")
        one_of(self, "mix", "timetable")
        if self.over_line and not self.timetable:
            raise ValueError(Text("`over_line` is for a train list. Random trains take `from_line`."))
        return self


class Through(Settings):
    """Trains that are not sorted."""

    timetable: FileName


class Destination(Settings):
    """Where wagons are bound, as the formation plan has it."""

    name: Name
    codes: Names = Field(default_factory=list)
    tracks: Names | None = None  # the sorting tracks on which its wagons wait


class Call(Settings):
    """A line of a front's loading plan."""

    type: Annotated[Name, AnyCase]
    wagons_per_day: Annotated[Whole, Field(ge=0, le=10_000)]
    then: Mix | None = None


class Front(Destination):
    """A place where wagons are loaded, unloaded or otherwise worked."""

    track: Names | None = None
    places: Wagons | None = None  # on each of its tracks
    work: Lasting = Duration(minutes=20, per_wagon_min=3)
    does: Annotated[Literal["unload", "load", "both", "other"], AnyCase] | None = None
    hours: Periods = Field(default_factory=list)
    min_wagons: Wagons = 1
    loading: Annotated[list[Call], BeforeValidator(one_or_more), Field(max_length=MAX_ITEMS)] = Field(
        default_factory=list
    )
    then: Mix

    @property
    def loads(self) -> bool:
        """Whether it loads the empty wagons that are placed there."""
        return self.does in ("load", "both") or bool(self.loading)

    @property
    def unloads(self) -> bool:
        """Whether it unloads the loaded ones."""
        return self.does in ("unload", "both")

    @property
    def working_hours(self) -> list[tuple[int, int]]:
        """The periods of a day in which it works, in order."""
        if not self.hours:
            return [(0, DAY_S)]
        return OpenHours(self.hours).closed  # it merges periods and cuts them at midnight


class Outbound(Destination, Departures):
    """Trains that are made up here."""

    blocks: Names = Field(default_factory=list)  # from the locomotive on
    train_m: TrainLength | None = None
    train_t: Tonnage | None = None
    timetable: FileName | None = None
    entrance: Name | None = None  # by which its trains leave
    make_up_min: Minutes = 100  # from the order to the departure
    category: Annotated[Name, AnyCase] = "departure"


class TrainOperation(Duration):
    """A piece of work on a train that stands."""

    name: Name
    crew: Name | None = None
    with_previous: bool = False  # at the same time as the one before it


class TrainCategory(Settings):
    """How the trains of one kind are handled. What is left out is the built-in category's."""

    operations: Annotated[list[TrainOperation], BeforeValidator(one_or_more), Field(max_length=50)] | None = (
        None
    )
    speed_kmh: Speed | None = None  # of a through train on a main track
    side_speed_kmh: Speed | None = None  # on any other
    notice_min: Annotated[Number, Field(ge=0, le=60)] | None = None  # how long before it its route is set


class Disruption(Settings):
    """Something that is out of use, or late."""

    track: Name | None = None
    turnout: Name | None = None
    locomotive: Name | None = None
    train: Name | None = None
    day: Day = 1
    start: TimeOfDay = 0
    hours: Annotated[Number, Field(ge=0, le=24 * MAX_DAYS)]

    @property
    def what(self) -> tuple[str, str]:
        """Its kind, and the name of what it strikes."""
        kind = next(kind for kind in DISRUPTIONS if getattr(self, kind))
        return kind, getattr(self, kind)

    @property
    def start_s(self) -> float:
        """When it begins, from the first midnight."""
        return (self.day - 1) * DAY_S + self.start

    @property
    def end_s(self) -> float:
        """When it ends, from the first midnight."""
        return self.start_s + self.hours * HOUR_S

    @model_validator(mode="after")
    def _one_thing(self) -> Self:
        one_of(self, *DISRUPTIONS)
        return self


class StationSettings(Settings):
    """All the keys of a station, but for its layout and timing."""

    days: Annotated[Number, Field(ge=0.01, le=MAX_DAYS)] = 1
    start: TimeOfDay = 0
    first_date: Name | None = None
    date_order: Annotated[Literal["day-first", "month-first"], AnyCase] | None = None
    lead: Names | None = None
    entrance: Name | None = None
    reversing: bool | None = None
    receiving_tracks: Names | None = None
    departure_tracks: Names | None = None
    shunting_limits_m: dict[Name, Distance] = Field(default_factory=dict)
    locomotives: list[Engine] = Field(min_length=1, max_length=MAX_LOCOMOTIVES)
    arrivals: Annotated[list[Arrivals], BeforeValidator(one_or_more), Field(max_length=MAX_ITEMS)] = Field(
        default_factory=list
    )
    through: Annotated[list[Through], BeforeValidator(one_or_more), Field(max_length=MAX_ITEMS)] = Field(
        default_factory=list
    )
    fronts: list[Front] = Field(default_factory=list, max_length=MAX_ITEMS)
    departures: list[Outbound] = Field(min_length=1, max_length=MAX_ITEMS)
    blocks: list[Destination] = Field(default_factory=list, max_length=MAX_ITEMS)
    formation_plan: FileName | None = None
    standing: dict[Name, Annotated[Whole, Field(ge=0)]] = Field(default_factory=dict)
    wagons: FileName | None = None
    wagon_m: VehicleLength = WAGON_M
    wagon_types: dict[Annotated[Name, AnyCase], WagonType] = Field(default_factory=dict, max_length=MAX_ITEMS)
    barrier_wagons: Annotated[Whole, Field(ge=0, le=20)] = 1
    train_locomotive_m: VehicleLength = 34.0
    arrival_inspection: Lasting = Duration(minutes=30)
    departure_inspection: Lasting = Duration(minutes=40)
    inspection_crews: _Crews = 2
    crews: dict[Name, _Crews] = Field(default_factory=dict, max_length=MAX_ITEMS)
    categories: dict[Annotated[Name, AnyCase], TrainCategory] = Field(
        default_factory=dict, max_length=MAX_ITEMS
    )
    shift_changes: Periods = Field(default_factory=list)
    disruptions: list[Disruption] = Field(default_factory=list, max_length=MAX_ITEMS)
    hump: HumpSettings = HumpSettings()
    kicks: bool = False  # on a flat lead
    effort: Annotated[Number, Field(ge=0, le=MAX_EFFORT)] = 0

    @property
    def end_s(self) -> float:
        """When the run ends, from the first midnight."""
        return self.start + self.days * DAY_S

    def destinations(self) -> Iterator[tuple[tuple[str, int], Front | Outbound]]:
        """The fronts and the departures, each with its keys in the file."""
        for i, front in enumerate(self.fronts):
            yield ("fronts", i), front
        for i, outbound in enumerate(self.departures):
            yield ("departures", i), outbound
