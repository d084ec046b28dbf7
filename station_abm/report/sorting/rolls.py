"""How each cut rolled, for those who read a summary or a switch list."""

from station_abm.norms.rolling import GAP_M, HARD_KMH
from station_abm.report.sheet import Table
from station_abm.scenario.sorting import SortingRun
from station_abm.texts import Text, joined
from station_abm.trace.record import Roll

_HEADER = (
    Text("Step"),
    Text("Track"),
    Text("Wagons"),
    Text("Rolls, m"),
    Text("Rolls, s"),
    Text("Top speed, km/h"),
    Text("How it ends"),
)
_FORMATS = "", "", "", ".0f", ".0f", ".1f", ""


def rolls_table(run: SortingRun) -> Table:
    """A row for each cut that was kicked or humped."""
    rows = []
    for roll in run.trace.rolls:
        figures = roll.wagons, roll.length_m, roll.duration_s, roll.speed_kmh
        rows.append((roll.step, roll.track, *figures, _ending(roll)))
    return Table(Text("Cuts that roll"), _HEADER, rows, _FORMATS)


def _ending(roll: Roll) -> Text:
    speed_kmh = round(roll.coupling_kmh, 1)
    if roll.coupling_kmh > HARD_KMH:
        ending = Text("strikes hard, at {speed} km/h", speed=speed_kmh)
    elif roll.coupling_kmh:
        ending = Text("arrives at {speed} km/h", speed=speed_kmh)
    elif roll.gap_m > GAP_M:
        ending = Text("stops {gap} m short", gap=round(roll.gap_m))
    else:
        ending = Text("stops close up")
    if roll.track != roll.bound_for:
        return joined(ending, Text("was meant for track {track}", track=roll.bound_for), by="; ")
    return ending
