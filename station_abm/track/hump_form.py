"""The figures of a usual hump, from its rise to its tracks. All are assumed, but for the tracks' fall."""

from typing import Annotated, Any

from pydantic import BeforeValidator, Field

from station_abm.files.schema import Settings
from station_abm.files.values import Length, Name, Number, Whole
from station_abm.track.form import Dimension, Positive, RetarderForm, SlopeForm, SpeedError

TRACKS_IN_BUNDLE = 8
MARGIN_M = 2.5  # of plain track at each end of a retarder

Fall = Annotated[Number, Field(ge=0, le=100)]
Power = Annotated[Number, Field(ge=0, le=10)]


class FirstPosition(Settings):
    """The braking position under the crest: two retarders in a row. A `height_m` of 0 leaves it out."""

    length_m: Positive = 25
    height_m: Power = 2.4
    error_kmh: SpeedError = 0.3
    gradient_permille: Fall = 12

    @property
    def stretch(self) -> SlopeForm:
        """The plain track that it needs."""
        return SlopeForm(length_m=self.length_m + 2 * MARGIN_M, gradient_permille=self.gradient_permille)

    def retarders(self, name: str, at_m: float) -> list[RetarderForm]:
        """Its retarder, beginning at that place of a rail; or none."""
        if not self.height_m:
            return []
        figures = self.model_dump(include={"length_m", "height_m", "error_kmh"})
        return [RetarderForm(name=name, at_m=round(at_m, 3), **figures)]


class SecondPosition(FirstPosition):
    """The braking position at the head of each bundle."""

    gradient_permille: Fall = 7


class ThirdPosition(FirstPosition):
    """The braking position in each sorting track, `at_m` past its post: three short retarders in a row."""

    at_m: Dimension = 25
    length_m: Positive = 10.8
    height_m: Power = 1.2
    gradient_permille: Fall = 1.5  # from the track's turnout to the end of the retarder


def _none_is_left_out(typed: Any) -> Any:
    is_none = isinstance(typed, str) and typed.lower() == "none"
    return {"height_m": 0} if is_none else typed


_MayBeNone = BeforeValidator(_none_is_left_out)


class HumpForm(Settings):
    """The keys under `hump`, in the order in which a wagon meets them."""

    name: Name | None = None
    rise_m: Length = 60
    rise_permille: Fall = 10
    descent_m: Length = 35
    descent_permille: Fall = 45
    first_retarder: Annotated[FirstPosition, _MayBeNone] = FirstPosition()
    bundles: Annotated[Whole, Field(ge=1, le=25)] | None = None
    bundle_permille: Fall = 10  # through the turnouts that lead to the bundles
    second_retarder: Annotated[SecondPosition, _MayBeNone] = SecondPosition()
    turnout_permille: Fall = 1.5  # through the turnouts within a bundle
    third_retarder: Annotated[ThirdPosition, _MayBeNone] = ThirdPosition()
    track_permille: Fall = 0.6  # published

    @property
    def crest_stretches(self) -> list[SlopeForm]:
        """The rise, the steep descent and the first braking position."""
        return [
            SlopeForm(length_m=self.rise_m, gradient_permille=0 - self.rise_permille),
            SlopeForm(length_m=self.descent_m, gradient_permille=self.descent_permille),
            self.first_retarder.stretch,
        ]
