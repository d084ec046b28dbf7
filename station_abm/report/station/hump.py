"""What a station's sheet says of its hump and of its kicks, beside the norms."""

import math

from station_abm.report.sheet import Table
from station_abm.report.shunting_words import ROLL_KPI_NAMES
from station_abm.scenario.station import StationRun
from station_abm.station.results.hump import HumpResults, mean_of
from station_abm.texts import Text

_COUNTS = {
    "trains_humped": Text("Trains humped"),
    "wagons_humped": Text("Wagons humped"),
    "wagons_humped_again": Text("Wagons humped again"),
    "wagons_set": Text("Wagons set by the hump's locomotive"),
    "push_ups": Text("Tracks pushed up"),
}


def hump_sentences(run: StationRun) -> list[Text]:
    """The hump's interval and what that allows, if there is a hump that has humped."""
    hump = run.results.hump
    if not (hump and hump.trains):
        return []
    if math.isnan(hump.interval_s):
        return [Text("No two trains have waited for the hump together, so its interval is unknown.")]
    return [
        Text(
            "While trains wait for it, the hump takes one every {interval:.1f} min. "
            "By the norm's formula that allows {wagons} wagons a day.",
            interval=hump.interval_s / 60,
            wagons=round(hump.capacity),
        )
    ]


def hump_tables(run: StationRun) -> list[Table]:
    """The hump's cycle and its work; and how the cuts have rolled, off a hump or from kicks."""
    kpis = run.kpis
    hump = run.results.hump
    tables = []
    if hump:
        counts = [(name, kpis[key]) for key, name in _COUNTS.items()]
        tables += [_cycle_table(hump, len(run.plan.able["hump"])), Table(Text("The hump's work"), (), counts)]
    if kpis.get("cuts_rolled"):
        rows = [
            (name, kpis[key], 100 * kpis[key] / kpis["cuts_rolled"]) for key, name in ROLL_KPI_NAMES.items()
        ]
        tables.append(Table(Text("How the cuts rolled"), ["", Text("Cuts"), "%"], rows, ("", ".0f", ".1f")))
    return tables


def _cycle_table(hump: HumpResults, locomotives: int) -> Table:
    """The norm has formulas for two of its parts. For the others it has an example, or a usual range."""
    trains = hump.trains
    usual_interval = Text("17 to 25 with one locomotive")
    if locomotives > 1:
        usual_interval = Text("8 to 12 with two locomotives")
    parts_s = [
        (
            Text("Getting behind the train, and coupling"),
            mean_of(train.coupled_s - train.start_s for train in trains),
            Text("{minutes} in a published example", minutes=11.0),
        ),
        (Text("Waiting for its turn"), mean_of(train.pushed_s - train.coupled_s for train in trains), ""),
        (
            Text("Pushing to the crest"),
            mean_of(train.crest_s - train.pushed_s for train in trains),
            Text("{minutes} in a published example", minutes=4.0),
        ),
        (
            Text("Humping, with the wagons that are set"),
            mean_of(train.end_s - train.crest_s for train in trains),
            mean_of(train.norm_s for train in trains) / 60,
        ),
        (Text("Closing gaps, from either end"), hump.pushing_up_s, hump.pushing_up_norm_s / 60),
        (Text("The hump's interval"), hump.interval_s, usual_interval),
    ]
    rows = [(name, seconds / 60, norm) for name, seconds, norm in parts_s]
    header = ["", Text("Simulated, min"), Text("Norm, min")]
    return Table(Text("The hump's cycle, for each train"), header, rows, (".1f",))
