"""From an accumulation scenario to its arrivals and its policy."""

from dataclasses import dataclass, replace

from station_abm.accumulation.arrivals import WagonArrivals
from station_abm.accumulation.costs import YEAR_DAYS
from station_abm.accumulation.log import read_log
from station_abm.core.departures import Departures
from station_abm.core.progress import ProgressCallback
from station_abm.errors import InputError, at
from station_abm.scenario.accumulation.run import AccumulationRun
from station_abm.scenario.accumulation.settings import AccumulationSettings
from station_abm.scenario.base import PreparedScenario
from station_abm.scenario.draft import Draft
from station_abm.texts import Plural, Text

MAX_WAGONS = {"arrays": 25_000_000, "agents": 5_000_000}
MAX_TRAINS = 2_000_000  # or slots


@dataclass(frozen=True, repr=False)
class PreparedAccumulation(PreparedScenario):
    settings: AccumulationSettings
    arrivals: WagonArrivals
    departures: Departures  # with its slots filled in

    def run(self) -> AccumulationRun:
        return AccumulationRun(self)


def prepare(draft: Draft, on_progress: ProgressCallback | None = None) -> PreparedAccumulation:
    settings, files, place = draft.settings, draft.files(), draft.document.place
    assert isinstance(settings, AccumulationSettings)
    arrivals, warnings = None, list[str]()
    flow, days = settings.wagons_per_day or 0.0, settings.days or YEAR_DAYS
    if settings.wagons:
        arrivals, doubts = read_log(files["wagons"], settings.date_order, settings.destination)
        warnings += doubts
        if settings.days and settings.days > arrivals.days:
            cause = Plural(
                "the log covers only {n} day, and the run ends with it.",
                "the log covers only {n} days, and the run ends with it.",
                n=arrivals.days,
            )
            warnings.append(at(place("days"), cause))
        arrivals = arrivals.first(settings.days or arrivals.days)
        flow, days = len(arrivals.times_s) / arrivals.days, arrivals.days
        if not flow:
            raise InputError(at(place("days"), Text("no wagon of the log arrives in these days. Take more.")))
        arrivals = replace(arrivals, wagons_per_day=flow)
    policy = {key: getattr(settings, key) for key in Departures.model_fields}
    departures = Departures.model_construct(**policy).for_flow(flow)
    _check_size(place("days"), settings.engine, departures, flow, days)
    if instability := departures.instability(flow):
        warnings.append(at(place("slot_times" if settings.slot_times else "slots_per_day"), instability))
    arrivals = arrivals or settings.draw(flow, days, settings.seed)
    return PreparedAccumulation(draft.name, settings, files, warnings, arrivals, departures)


def most_days(engine: str, departures: Departures, flow: float) -> int:
    trains = max(flow / departures.train_wagons, 0 if departures.policy == "norm" else departures.slots)
    return int(min(MAX_WAGONS[engine] / flow, MAX_TRAINS / trains))


def _check_size(place: str, engine: str, departures: Departures, flow: float, days: int) -> None:
    if days > (most := most_days(engine, departures, flow)):
        cause = Text(
            "the run is over the limit of the {engine} engine, which is {wagons} wagons and {trains} trains "
            "or slots. Set days to {n} or fewer.",
            engine=engine,
            wagons=MAX_WAGONS[engine],
            trains=MAX_TRAINS,
            n=most,
        )
        raise InputError(at(place, cause))
