"""What is dropped of an example when the user brings a layout or trains, so that it can't block them."""

from collections.abc import Mapping, Sequence

import networkx as nx

from station_abm.station.inputs.formation import Formation, blocks_of
from station_abm.station.inputs.settings import StationSettings
from station_abm.web.station import items
from station_abm.web.station.edit import StationEdit
from station_abm.web.station.guessing import STATION_TRACKS

_KEPT = ("kind", "format", "name", "layout", "days", "start", "seed", "timing", "encoding", "tables")


def start_on_own_layout(edit: StationEdit, own_lists: Sequence[str]) -> None:
    """Nothing stays that speaks of the example's tracks. Without own train lists, trains are invented."""
    edit.data = {key: value for key, value in edit.data.items() if key in _KEPT}
    edit.guessed = set(STATION_TRACKS)
    items.add_locomotive(edit)
    for name in own_lists:
        edit.add("arrivals", {"timetable": name})
    if not own_lists:
        items.add_trains(edit, is_invented=True)


def make_way_for_own_trains(
    edit: StationEdit, settings: StationSettings, formation: Formation, listed_rows: Mapping[str, int]
) -> None:
    """A list that mostly follows the example's formation plan keeps it all. Any other keeps what it needs."""
    unknown_rows = sum(rows for code, rows in listed_rows.items() if not formation.destination_of(code))
    follows_the_plan = settings.formation_plan and unknown_rows < sum(listed_rows.values()) / 2
    if follows_the_plan or (listed_rows and not unknown_rows):
        return
    needed = set(listed_rows)
    for front in needed & formation.fronts.keys():
        needed |= nx.descendants(formation.flows, front)
    for key in "formation_plan", "through", "wagons":  # they name destinations that may go
        edit.data.pop(key, None)
    for index, front_settings in reversed(list(enumerate(settings.fronts))):
        if front_settings.name not in needed:
            items.remove_item(edit, "fronts", index)
    for index, outbound in reversed(list(enumerate(settings.departures))):
        if needed.isdisjoint(blocks_of(outbound)):
            items.remove_item(edit, "departures", index)
