"""Where each shunting locomotive is stabled between its jobs."""

from collections.abc import Collection, Sequence

from station_abm.errors import Problems, at
from station_abm.files.schema import PlaceNamer
from station_abm.station.inputs.settings import Engine
from station_abm.texts import Text
from station_abm.track.layout import Layout
from station_abm.track.obstacles import Obstacles
from station_abm.track.routes import ANY_PACE, Router

_SPUR_M = 100  # a longer dead end may be needed for running round


class HomeFinder:
    """`in_use` are the tracks that the station has given a use."""

    def __init__(
        self, layout: Layout, engines: Sequence[Engine], leads: Sequence[str], in_use: Collection[str]
    ) -> None:
        self._layout = layout
        self._engines = engines
        self._leads = leads
        self._in_use = in_use

    def homes(self, place: PlaceNamer, problems: Problems) -> dict[str, str]:
        """Each locomotive's track. One that starts on a lead is stabled off it, if others may need it."""
        homes = {engine.name: engine.track for engine in self._engines}
        for i, engine in enumerate(self._engines):
            if engine.track in self._leads and len(self._engines) > 1:
                homes[engine.name] = self._refuge(engine, homes) or engine.track
                if homes[engine.name] in self._leads:
                    cause = Text(
                        "{name} has no track to stand on but lead {track}, "
                        "so no other locomotive can use that lead. "
                        "Give it another.",
                        name=engine.name,
                        track=engine.track,
                    )
                    problems.warnings.append(at(place("locomotives", i, "track"), cause))
        return homes

    def _refuge(self, engine: Engine, homes: dict[str, str]) -> str | None:
        """Another locomotive's track that has room, or else the shortest spur that has no use."""
        for home in dict.fromkeys(homes.values()):
            stabled_m = sum(other.length_m for other in self._engines if homes[other.name] == home)
            has_room = stabled_m + engine.length_m <= self._length_m(home)
            if home not in self._leads and has_room and self._gets_to(engine, home):
                return home
        spurs = [spur for spur in self._free_spurs(engine, homes) if self._gets_to(engine, spur)]
        return min(spurs, key=self._length_m, default=None)

    def _free_spurs(self, engine: Engine, homes: dict[str, str]) -> list[str]:
        """The short dead ends that hold a locomotive, and that nothing else needs."""
        spurs = []
        for name, track in self._layout.tracks.items():
            if name in self._in_use or name in homes.values() or track.role or track.rail.main:
                continue
            is_dead_end = len(self._layout.entries(track)) == 1
            if is_dead_end and engine.length_m <= track.length_m <= _SPUR_M:
                spurs.append(name)
        return spurs

    def _gets_to(self, engine: Engine, refuge: str) -> bool:
        """Whether a locomotive can run from its lead to a track, over none that has a use."""
        layout = self._layout
        used = [layout.tracks[track].span for track in self._in_use if track not in (*self._leads, refuge)]
        body = layout.tracks[engine.track].entered("A").part(0, engine.length_m)
        goal = layout.tracks[refuge]
        for end in layout.entries(goal):
            way_in = goal.entered(end).ways[0]
            if Router(layout).route(body, way_in, None, Obstacles.closing(layout, used), ANY_PACE):
                return True
        return False

    def _length_m(self, track: str) -> float:
        return self._layout.tracks[track].length_m
