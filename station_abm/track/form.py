"""The general form of a layout file. The short form and every import are turned into it."""

from itertools import chain
from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from station_abm.files.schema import Settings
from station_abm.files.values import MAX_LENGTH_M, AnyCase, Format, Length, Name, Names, Number, Speed
from station_abm.track.frogs import CLEARANCE_M, FROGS, SET_BY_FROG, frog_name

MAX_RAILS = 20_000
MAX_SCHEMATIC_RAILS = 3_000
MAX_SLOPES = 500  # on one rail
MAX_RETARDERS = 50
FREE_ENDS = ("buffer", "open")
SIGNAL_KEYS = "signal_a", "signal_b", "signal_a_m", "signal_b_m"  # of a track
NO_PARK = "none"  # as the `park` of a track, for which none is then proposed

Control = Annotated[Literal["panel", "hand"], AnyCase]
Role = Annotated[Literal["receiving", "sorting", "departure", "front", "running"], AnyCase]
SignalKind = Annotated[Literal["entry", "exit", "shunting", "none"], AnyCase]
Setback = Annotated[Number, Field(ge=0, le=MAX_LENGTH_M)]
Side = Annotated[Literal["left", "right"], AnyCase]
Coordinate = Annotated[Number, Field(ge=-100 * MAX_LENGTH_M, le=100 * MAX_LENGTH_M)]
Degrees = tuple[Annotated[Number, Field(ge=-180, le=180)], Annotated[Number, Field(ge=-90, le=90)]]
Gradient = Annotated[Number, Field(ge=-100, le=100)]
Clearance = Annotated[Number, Field(ge=1, le=10)]
Dimension = Annotated[Number, Field(ge=0, le=500)]
Positive = Annotated[Number, Field(ge=0.1, le=500)]
Place = Annotated[Number, Field(ge=-MAX_LENGTH_M, le=MAX_LENGTH_M)]  # along a rail: see `profiles.py`
End = Annotated[Literal["A", "B"], BeforeValidator(lambda typed: str(typed).upper())]
EnergyHeight = Annotated[Number, Field(gt=0, le=10)]
SpeedError = Annotated[Number, Field(ge=0, le=5)]
FrogName = Annotated[str, BeforeValidator(frog_name)]
Kind = Annotated[
    Literal["turnout", "three-way", "diamond", "single-slip", "double-slip", "joint", "hairpin"], AnyCase
]


class Dimensions(Settings):
    """How a turnout is built and worked. `frog` fills in the lengths and the limit that aren't given."""

    frog: FrogName | None = None
    a0: Dimension = 15  # points to centre
    b0: Positive = 15  # centre to the end of the crossing
    d0: Dimension = 12.5  # straight insert before the next turnout
    l_dp: Positive = 37  # centre to clearance post
    branch_kmh: Speed | None = None  # the limit on its curved legs
    control: Control = "panel"

    @property
    def step_m(self) -> float:
        """The distance from a turnout's points to those of the next one behind it."""
        return self.a0 + self.b0 + self.d0

    @model_validator(mode="after")
    def _filled_in_by_frog(self) -> Self:
        """The frog's values don't count as given, so they aren't saved, and another frog replaces them."""
        if self.frog:
            for key in SET_BY_FROG:
                if key not in self.model_fields_set:
                    object.__setattr__(self, key, getattr(FROGS[self.frog], key))  # since settings are frozen
        return self


class TurnoutForm(Dimensions):
    """One turnout, crossing or joint. Dimensions that it doesn't give come from the layout's `turnout`."""

    name: Name
    kind: Kind = "turnout"
    post_m: Positive | None = None
    y_m: Coordinate | None = None
    side: Side | None = None  # in a schematic: of `branch` or `b2`, seen from the joint


class SlopeForm(Settings):
    """One stretch of a rail's profile. A positive gradient falls from end A to end B."""

    length_m: Length | None = None  # without it, the stretch takes what the others leave
    gradient_permille: Gradient


class CrestForm(Settings):
    """The top of a hump. Without `at_m`, it is the highest place of its rail."""

    name: Name | None = None
    at_m: Place | None = None
    towards: End = "B"  # the end to which cuts roll


class RetarderForm(Settings):
    """A rail brake that begins `at_m` along its rail. Its usual figures are assumed."""

    name: Name | None = None
    at_m: Place
    length_m: Positive = 12.5
    height_m: EnergyHeight = 1.2  # the most energy height that it can take from a cut
    error_kmh: SpeedError = 0.3  # the standard deviation of the speed at which it lets a cut go


class LinkForm(Settings):
    """Rail on which no wagon is left. Its `length_m` is all of it."""

    name: Name | None = None
    A: Name = "buffer"
    B: Name = "buffer"
    length_m: Length | None = None
    speed_kmh: Speed | None = None
    gradient_permille: Gradient = 0
    profile: list[SlopeForm] = Field(default_factory=list, max_length=MAX_SLOPES)
    curve_deg: Annotated[Number, Field(ge=0, le=3600)] | None = None  # all its curves together
    crest: CrestForm | None = None
    retarders: list[RetarderForm] = Field(default_factory=list, max_length=MAX_RETARDERS)
    measured_from: Annotated[Literal["post", "end"], AnyCase] | None = None  # of the places on a track
    main: bool = False
    points: Annotated[list[tuple[Coordinate, Coordinate]], Field(min_length=2)] | None = None
    scale: Annotated[Number, Field(gt=0, le=1e6)] = 1  # its true metres in each metre of its `points`


class TrackForm(LinkForm):
    """Rail on which wagons can stand. Its `length_m` is the useful length."""

    name: Name
    role: Role | None = None
    park: Name | None = None
    signal_a: SignalKind | None = None  # at end A. Unless given, it follows from the track.
    signal_b: SignalKind | None = None
    signal_a_m: Setback | None = None  # how far before the post of end A it stands
    signal_b_m: Setback | None = None
    y_m: Coordinate | None = None


class GeneralForm(Settings):
    """The keys of a layout that lists every turnout and rail."""

    format: Format = "1"
    name: Name = ""
    credit: Name = ""
    lead: Names = Field(default_factory=list)
    turnout: Dimensions = Dimensions()
    clearance_m: Clearance = CLEARANCE_M
    spacing_m: Annotated[Number, Field(ge=1, le=100)] = 5.3
    schematic: bool = False  # drawn to be read rather than to scale, with A at either end
    origin: Degrees | None = None  # the longitude and latitude of x = 0, y = 0
    turnouts: list[TurnoutForm] = Field(default_factory=list, max_length=MAX_RAILS)
    tracks: list[TrackForm] = Field(default_factory=list, max_length=MAX_RAILS)
    links: list[LinkForm] = Field(default_factory=list, max_length=MAX_RAILS)

    @property
    def is_drawn(self) -> bool:
        """Whether its rails are given by coordinates. `Wiring` refuses a form in which only some are."""
        first_rail = next(chain(self.tracks, self.links), None)
        return bool(first_rail and first_rail.points)

    def gives_l_dp(self, turnout: TurnoutForm) -> bool:
        """Whether a turnout's `l_dp` is given: by itself, by the layout, or by the frog number of either."""
        return any(keys.frog or "l_dp" in keys.model_fields_set for keys in (turnout, self.turnout))

    def sized(self, turnout: TurnoutForm) -> TurnoutForm:
        """The turnout, with the layout's dimensions where neither it nor its own frog gives any."""
        own_keys = set(turnout.model_fields_set)
        if turnout.frog:
            own_keys.update(SET_BY_FROG)
        return turnout.model_copy(update=self.turnout.model_dump(exclude=own_keys))
