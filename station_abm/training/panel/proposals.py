"""What a new row of an instructor's shift holds at first, so that it runs on their layout as it is."""

from itertools import product

from station_abm.errors import InputError
from station_abm.interlocking.signal_routes import SignalRoute
from station_abm.texts import Text
from station_abm.training.panel.ways import PanelErrand, PanelWays

_TRAIN_M, _SHUNTER_M = 600, 60
_TURNING_BACK_MIN = "10"


def proposed_train(ways: PanelWays) -> dict[str, str]:
    """The keys of a train that runs through as straight as it can, or else turns back."""
    found = {}
    for entrance, exit_track in product(ways.entry_signals, repeat=2):
        turns_back = entrance == exit_track
        errand = PanelErrand(exit_track, 1, True, () if turns_back else None, turns_back)
        ways_through = ways.ways_from(errand, [ways.entry_signals[entrance]])
        if ways_through:
            found[entrance, exit_track] = min(ways_through, key=_drawbacks)
    if not found:
        cause = Text(
            "No train can come to this layout and leave again. Under Layouts, give it a track that leaves "
            "the map with an entry signal, and a receiving track."
        )
        raise InputError(cause)
    entrance, exit_track = min(found, key=lambda ends: (ends[0] == ends[1], _drawbacks(found[ends])))
    train = {"entrance": entrance, "exit": exit_track, "length_m": str(_room_m(found[entrance, exit_track]))}
    if entrance == exit_track:
        train["stop_min"] = _TURNING_BACK_MIN
    return train


def _drawbacks(way: list[SignalRoute]) -> tuple[int, int]:
    return -_room_m(way), sum(route.is_diverging for route in way)


def _room_m(way: list[SignalRoute]) -> int:
    """An exit is run on beyond the map, so only the tracks before it limit a train."""
    return int(min([_TRAIN_M, *(route.berth_m for route in way[:-1])]))


def shunting_goals(ways: PanelWays, track: str) -> list[str]:
    """The other tracks that a short consist can reach from a track, the nearest first."""
    routes_by_goal = {}
    for goal in ways.signalling.layout.tracks:
        found = ways.ways_from(PanelErrand(goal, _SHUNTER_M, is_train=False), ways.signalling.on_track(track))
        if found and goal != track:
            routes_by_goal[goal] = min(len(way) for way in found)
    return sorted(routes_by_goal, key=routes_by_goal.__getitem__)


def proposed_siding(ways: PanelWays, taken: list[str]) -> str:
    """A free track on which a shunting locomotive can stand and from which it can move: off the main line."""
    tracks = sorted(ways.signalling.layout.tracks.values(), key=lambda track: track.rail.main)
    for track in tracks:
        is_free = track.name not in taken and track.name not in ways.entry_signals
        is_long_enough = ways.signalling.berth(track.name).length_m >= _SHUNTER_M
        if is_free and is_long_enough and shunting_goals(ways, track.name):
            return track.name
    raise InputError(Text("This layout has no free track from which a locomotive can shunt."))
