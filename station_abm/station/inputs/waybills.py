"""What is known of each wagon: its type and figures, and where it is bound."""

import re
from typing import NamedTuple

from station_abm.station.inputs.settings import StationSettings, WagonType

USUAL_LOAD_T = 60
USUAL_TARE_T = 24
# All of these figures are our assumptions, of the usual size on 1520 mm railways.
_BUILT_IN = {
    "covered": WagonType(length_m=14.73, tare_t=25, load_t=60),
    "flat": WagonType(length_m=14.62, tare_t=21, load_t=55),
    "open": WagonType(length_m=13.92, tare_t=24, load_t=69),
    "tank": WagonType(length_m=12.02, tare_t=25, load_t=60),
    "refrigerated": WagonType(length_m=22.08, tare_t=39, load_t=45),
    "container": WagonType(length_m=19.62, tare_t=22, load_t=45),
}
_NO_FIGURES = WagonType()
_BY_FIRST_DIGIT = {"2": "covered", "4": "flat", "6": "open", "7": "tank", "8": "refrigerated"}
_OTHER_NAMES = {
    "covered": ("boxcar", "кр", "крытый", "критий"),
    "flat": ("flatcar", "пл", "платформа"),
    "open": ("gondola", "пв", "полувагон", "напіввагон"),
    "tank": ("tanker", "цс", "цистерна"),
    "refrigerated": ("reefer", "рф", "рефрижератор"),
    "container": ("фт", "фитинговая", "фітингова"),
}
_NAMED = {other: name for name, others in _OTHER_NAMES.items() for other in others}


class Waybill(NamedTuple):
    """A wagon as it comes to the station."""

    destination: str  # a front or a block
    length_m: float
    number: str = ""  # if it has none, it is given one
    type: str = ""
    mass_t: float = 0  # 0 where it isn't known
    tare_t: float = 0
    is_empty: bool = False
    marks: tuple[str, ...] = ()
    code: str = ""  # its destination as it was listed
    then: tuple[str, ...] = ()  # where it goes from a front: further fronts, and last a block
    outbound: str = ""  # the train by which it should leave


class WagonTypes:
    """The built-in types as a scenario amends them, and its own."""

    def __init__(self, settings: StationSettings) -> None:
        self._wagon_m = settings.wagon_m
        self._types = dict(_BUILT_IN)
        for name, given in settings.wagon_types.items():
            usual = self._types.get(_NAMED.get(name, name), _NO_FIGURES)
            amended = usual.model_copy(update=given.model_dump(exclude_unset=True))
            self._types[_NAMED.get(name, name)] = amended

    @property
    def names(self) -> list[str]:
        """The types that have figures."""
        return list(self._types)

    def name_of(self, typed: str | None, number: str = "") -> str:
        """A type as it was typed, or else as the first of eight digits tells it; empty if unknown."""
        if typed:
            return _NAMED.get(typed.lower(), typed.lower())
        if re.fullmatch(r"[0-9]{8}", number):
            return _BY_FIRST_DIGIT.get(number[0], "")
        return ""

    def load_t(self, name: str) -> float:
        """What a wagon of a type usually carries."""
        usual = self._types.get(name)
        if usual is None or usual.load_t is None:
            return USUAL_LOAD_T
        return usual.load_t

    def worked(self, waybill: Waybill, is_loaded: bool) -> Waybill:
        """A wagon after it has been loaded or unloaded. One of unknown mass stays so."""
        if is_loaded != waybill.is_empty:
            return waybill
        if not waybill.mass_t:
            return waybill._replace(is_empty=not is_loaded)
        tare_t = waybill.tare_t or min(waybill.mass_t, USUAL_TARE_T)
        mass_t = tare_t + self.load_t(waybill.type) if is_loaded else tare_t
        return waybill._replace(mass_t=mass_t, tare_t=tare_t, is_empty=not is_loaded)

    def usual(self, name: str, destination: str, is_empty: bool = False) -> Waybill:
        """A wagon with the figures of its type. One of no known type has the usual length, and no mass."""
        figures = self._types.get(name, _NO_FIGURES)
        tare_t = figures.tare_t or 0
        mass_t = tare_t
        if tare_t and not is_empty:
            mass_t += self.load_t(name)
        length_m = figures.length_m or self._wagon_m
        return Waybill(destination, length_m, "", name, mass_t, tare_t, is_empty, figures.marks, destination)
