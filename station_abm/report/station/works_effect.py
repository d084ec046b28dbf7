"""What the works on its line do to a station, in sentences and tables."""

import math
from collections.abc import Iterator

from station_abm.report.figures import rise_or_fall
from station_abm.report.line.words import WITH_WINDOWS
from station_abm.report.sheet import Table
from station_abm.report.station.words import when
from station_abm.scenario.station.joining import LineArrival
from station_abm.scenario.station.works_effect import LATER, NOT_RUN, MissedDeparture, WorksEffect
from station_abm.texts import Plural, Text

FIGURE_NAMES = {
    "arrivals_late": Text("Arrivals over 5 min late"),
    "arrivals_late_h": Text("Arrivals' lateness, train-hours"),
    "late_wagon_h": Text("Arrivals' lateness, wagon-hours"),
    "arrivals_diverted": Text("Arrivals diverted"),
    "dwell_h": Text("A wagon's dwell, h"),
    "departures_missed": Text("Departures missed"),
    "trains_cancelled": Text("Trains cancelled"),
    "connections_missed": Text("Wagons that missed their train"),
    "trains_in": Text("Trains in"),
    "trains_out": Text("Trains out"),
    "wagons_out": Text("Wagons out"),
}
LATE_ARRIVALS = Text("Late arrivals")
MISSED_DEPARTURES = Text("Missed departures")
_MOST_LISTED = 50  # trains


def effect_sentences(effect: WorksEffect) -> Iterator[Text]:
    """The late arrivals, the dwell and the missed departures, and a caution if the dwell flatters."""
    late = effect.figures["arrivals_late"]
    dwell = effect.figures["dwell_h"]
    dwell_change = Text("is unknown")
    if not math.isnan(dwell.without_works + dwell.with_works):
        dwell_change = rise_or_fall(dwell.without_works, dwell.with_works, decimals=1)
    yield Text(
        "With the line's windows, the count of late arrivals {late}, and a wagon's dwell in hours {dwell}. "
        "Departures missed: {missed}.",
        late=rise_or_fall(late.without_works, late.with_works, decimals=0),
        dwell=dwell_change,
        missed=len(effect.missed_departures),
    )
    caution = dwell_caution(effect)
    if caution:
        yield caution


def dwell_caution(effect: WorksEffect) -> Text | None:
    """Why a dwell that the works shorten is no gain."""
    dwell = effect.figures["dwell_h"]
    if not dwell.with_works < dwell.without_works:
        return None
    return Text("The dwell counts from a wagon's arrival, so it leaves out the hours lost on the line.")


def effect_tables(effect: WorksEffect) -> list[Table]:
    """The figures of both runs, and the first of the late arrivals and of the missed departures."""
    tables = [figures_table(effect), _arrivals_table(effect), _departures_table(effect)]
    return [table for table in tables if table.rows]


def figures_table(effect: WorksEffect) -> Table:
    """The figures without the windows and with them."""
    rows = []
    for key, name in FIGURE_NAMES.items():
        if key in effect.figures:
            rows.append((name, effect.figures[key].without_works, effect.figures[key].with_works))
    header = "", WITH_WINDOWS[False], WITH_WINDOWS[True]
    return Table(Text("What the line's windows do"), header, rows, [".1f"])


def how_it_came(arrival: LineArrival) -> Text:
    """How late a train is, or that it never comes."""
    minutes = round(arrival.late_s / 60)
    if arrival.is_diverted:
        return Text("diverted")
    if arrival.arrived_s == math.inf:
        return Text("still on its way, {n} min late", n=minutes)
    return Text("{n} min late", n=minutes)


def how_it_is_missed(departure: MissedDeparture) -> Text:
    """What the works have made of a departure."""
    if departure.missed == NOT_RUN:
        return Text("doesn't run")
    if departure.missed == LATER and departure.left_s == math.inf:
        return Text("has not left by the end")
    if departure.missed == LATER:
        return Text("leaves {n} min later", n=round((departure.left_s - departure.usually_left_s) / 60))
    return Plural(
        "leaves without {n} booked wagon", "leaves without {n} booked wagons", n=departure.wagons_left
    )


def _arrivals_table(effect: WorksEffect) -> Table:
    rows = []
    for arrival, usually_late_s in effect.arrivals[:_MOST_LISTED]:
        rows.append((arrival.train, when(arrival.due_s), how_it_came(arrival), usually_late_s / 60))
    header = Text("Train"), Text("Due"), WITH_WINDOWS[True], Text("Late without them, min")
    return Table(_title(LATE_ARRIVALS, len(effect.arrivals)), header, rows, [".0f"])


def _departures_table(effect: WorksEffect) -> Table:
    rows = []
    for missed in effect.missed_departures[:_MOST_LISTED]:
        rows.append((missed.train, missed.destination, when(missed.usually_left_s), how_it_is_missed(missed)))
    header = Text("Train"), Text("Trains for"), WITH_WINDOWS[False], WITH_WINDOWS[True]
    return Table(_title(MISSED_DEPARTURES, len(effect.missed_departures)), header, rows)


def _title(title: str, trains: int) -> str:
    if trains <= _MOST_LISTED:
        return title
    return Text("{title}: the first {n} of {all}", title=title, n=_MOST_LISTED, all=trains)
