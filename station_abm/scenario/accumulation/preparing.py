"""From an accumulation scenario to its arrivals and its policy."""

from dataclasses import replace

from station_abm.accumulation.arrivals import WagonArrivals
from station_abm.accumulation.costs import YEAR_DAYS
from station_abm.accumulation.log import read_log
from station_abm.core.departures import Departures
from station_abm.core.progress import ProgressCallback
from station_abm.errors import InputError, at
from station_abm.files.schema import PlaceNamer
from station_abm.files.source import File
from station_abm.scenario.accumulation.run import PreparedAccumulation
from station_abm.scenario.accumulation.settings import AccumulationSettings
from station_abm.scenario.draft import Draft
from station_abm.texts import Plural, Text

MAX_WAGONS = {"arrays": 25_000_000, "agents": 5_000_000}
MAX_TRAINS = 2_000_000  # or slots


def prepare(draft: Draft, on_progress: ProgressCallback | None = None) -> PreparedAccumulation:
    """Read or draw the arrivals, and fit the policy's slots to their flow."""
    settings = draft.settings
    assert isinstance(settings, AccumulationSettings)
    files = draft.files()
    place = draft.document.place
    warnings: list[str] = []
    if settings.wagons:
        logged, warnings = _logged_arrivals(settings, files["wagons"], place)
        wagons_per_day = logged.wagons_per_day
        days = logged.days
    else:
        logged = None
        wagons_per_day = settings.wagons_per_day or 0.0
        days = settings.days or YEAR_DAYS
    policy = {key: getattr(settings, key) for key in Departures.model_fields}
    departures = Departures.model_construct(**policy).for_flow(wagons_per_day)
    _check_size(place("days"), settings.engine, departures, wagons_per_day, days)
    instability = departures.instability(wagons_per_day)
    if instability:
        key = "slot_times" if settings.slot_times else "slots_per_day"
        warnings.append(at(place(key), instability))
    arrivals = logged or settings.draw(wagons_per_day, days, settings.seed)
    return PreparedAccumulation(draft.name, settings, files, warnings, arrivals, departures)


def most_days(engine: str, departures: Departures, wagons_per_day: float) -> int:
    """The longest run of this flow and policy that is within the engine's limits."""
    trains_per_day = wagons_per_day / departures.train_wagons
    if departures.policy != "norm":
        trains_per_day = max(trains_per_day, departures.slots)
    return int(min(MAX_WAGONS[engine] / wagons_per_day, MAX_TRAINS / trains_per_day))


def _logged_arrivals(
    settings: AccumulationSettings, log: File, place: PlaceNamer
) -> tuple[WagonArrivals, list[str]]:
    """The log's arrivals in the scenario's days, with the flow of those days, and any warnings."""
    arrivals, doubts = read_log(log, settings.date_order, settings.destination)
    warnings = list(doubts)
    days = settings.days or arrivals.days
    if days > arrivals.days:
        cause = Plural(
            "the log covers only {n} day, and the run ends with it.",
            "the log covers only {n} days, and the run ends with it.",
            n=arrivals.days,
        )
        warnings.append(at(place("days"), cause))
    arrivals = arrivals.first(days)
    wagons_per_day = len(arrivals.times_s) / arrivals.days
    if not wagons_per_day:
        raise InputError(at(place("days"), Text("no wagon of the log arrives in these days. Take more.")))
    return replace(arrivals, wagons_per_day=wagons_per_day), warnings


def _check_size(place: str, engine: str, departures: Departures, wagons_per_day: float, days: int) -> None:
    most = most_days(engine, departures, wagons_per_day)
    if days > most:
        cause = Text(
            "the run is over the limit of the {engine} engine, which is {wagons} wagons and {trains} trains "
            "or slots. Set days to {n} or fewer.",
            engine=engine,
            wagons=MAX_WAGONS[engine],
            trains=MAX_TRAINS,
            n=most,
        )
        raise InputError(at(place, cause))
