"""What a user can tell an importer that the file doesn't say."""

from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BeforeValidator, Field

from station_abm.files.encoding import known_encoding
from station_abm.files.schema import Settings
from station_abm.files.values import AnyCase, Name, Number
from station_abm.texts import Text
from station_abm.track.form import Clearance

METRES_IN = {"mm": 0.001, "cm": 0.01, "dm": 0.1, "m": 1, "km": 1000, "in": 0.0254, "ft": 0.3048, "yd": 0.9144}
SNAP_M = 0.5


def _parts(value: Any) -> Any:
    if isinstance(value, str):
        return value.replace(",", " ").split()
    return value


def _box(sides: tuple[float, ...]) -> tuple[float, ...]:
    if len(sides) == 4:
        west, south, east, north = sides
        if -180 <= west < east <= 180 and -90 <= south < north <= 90:
            return sides
    raise ValueError(Text("give west, south, east and north in degrees, such as 7.01,50.88,7.06,50.92."))


class Options(Settings):
    """The options of an import. Each format takes those that mean something to it."""

    clearance_m: Clearance | None = None
    layers: tuple[Name, ...] = ()  # of a drawing; in a GIS file, the values that tell track from the rest
    units: Annotated[Literal["mm", "cm", "dm", "m", "km", "in", "ft", "yd"], AnyCase] | None = None
    crs: Name | None = None
    encoding: Annotated[Name, AfterValidator(known_encoding)] | None = None  # of a file that declares none
    bbox: Annotated[tuple[Number, ...], BeforeValidator(_parts), AfterValidator(_box)] | None = None
    snap_m: Annotated[Number, Field(ge=0.001, le=2)] = SNAP_M
