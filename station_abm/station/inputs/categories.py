"""The categories of train: what is done to each while it stands, and how fast a through train runs."""

from collections.abc import Sequence
from typing import NamedTuple

from station_abm.station.inputs.settings import INSPECTORS, StationSettings, TrainCategory, TrainOperation
from station_abm.station.inputs.values import Duration
from station_abm.texts.names import by_spelling, squeezed

BLOCK = "block"  # a train that goes whole to a front
PASSENGER = "passenger"
TRANSIT = "transit"
BUILT_IN = ("arrival", BLOCK, "departure", TRANSIT, PASSENGER)
_CATEGORY_OF = by_spelling(
    {
        PASSENGER: "suburban|пассажирский|пасс|скорый|пригородный|приг|пасажирський|пас|швидкий|приміський",
        TRANSIT: "freight|грузовой|груз|транзитный|транзит|вантажний|транзитний",
    }
)


class Treatment(NamedTuple):
    """A category with nothing left out. The built-in figures are our assumptions."""

    operations: Sequence[TrainOperation] = ()
    speed_kmh: float = 60
    side_speed_kmh: float = 40
    notice_min: float = 3


def built_in_name(typed: str, settings: StationSettings) -> str:
    """The category that a timetable's word stands for, unless the scenario has one of that very name."""
    if typed in settings.categories:
        return typed
    return _CATEGORY_OF.get(squeezed(typed), typed)


def treatments(settings: StationSettings) -> dict[str, Treatment]:
    """The built-in categories as the scenario amends them, and its own."""
    on_arrival = Treatment([_inspection(settings.arrival_inspection)])
    categories = {
        "arrival": on_arrival,
        BLOCK: on_arrival,
        "departure": Treatment([_inspection(settings.departure_inspection)]),
        TRANSIT: Treatment(),
        PASSENGER: Treatment(speed_kmh=100, notice_min=5),
    }
    for name, given in settings.categories.items():
        own = {
            key: getattr(given, key) for key in TrainCategory.model_fields if key in given.model_fields_set
        }
        categories[name] = categories.get(name, Treatment())._replace(**own)
    return categories


def _inspection(duration: Duration) -> TrainOperation:
    return TrainOperation(name="inspection", crew=INSPECTORS, **duration.model_dump())
