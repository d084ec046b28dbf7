"""Gives each track of a layout its use, from the scenario or else from the tracks' roles."""

from collections.abc import Iterable, Iterator, Sequence

from station_abm.errors import Problems, suggestion
from station_abm.files.schema import Keys, PlaceNamer
from station_abm.norms.timing import Timing
from station_abm.station.plan import StationPlan
from station_abm.station.settings import StationSettings
from station_abm.texts import Text, joined
from station_abm.track.build import no_such_track
from station_abm.track.layout import Layout
from station_abm.track.path import Way


def assigned(layout: Layout, timing: Timing, settings: StationSettings, place: PlaceNamer) -> StationPlan:
    return _Assigner(layout, settings, place).plan(timing)


class _Assigner:
    def __init__(self, layout: Layout, settings: StationSettings, place: PlaceNamer) -> None:
        self.layout, self.settings, self.place = layout, settings, place
        self.problems = Problems()
        self.uses: dict[str, Keys] = {}

    def plan(self, timing: Timing) -> StationPlan:
        settings = self.settings
        leads = self._take(("lead",), settings.lead or self.layout.leads)
        receiving = self._take(
            ("receiving_tracks",), settings.receiving_tracks or self._with_role("receiving")
        )
        given = settings.departure_tracks or self._with_role("departure") or receiving
        departure = self._take(("departure_tracks",), given, sharing=receiving)
        entrances = self._entrances(leads)
        self._homes([lead for lead in leads if lead not in entrances])
        named = {track for _, each in settings.destinations() for track in each.tracks or ()}
        named |= {front.track or "" for front in settings.fronts}
        spare = {role: [t for t in self._with_role(role) if t not in named] for role in ("sorting", "front")}
        sorting: dict[str, Sequence[str]] = {}
        for keys, each in settings.destinations():
            if each.name in sorting:
                self.problems.add(self.place(*keys), Text("“{name}” is repeated. Keep one.", name=each.name))
            sorting[each.name] = self._for(each.name, (*keys, "tracks"), each.tracks, spare["sorting"])
        front_tracks = {
            front.name: track
            for i, front in enumerate(settings.fronts)
            for track in self._for(front.name, ("fronts", i, "track"), front.track, spare["front"])
        }
        for track in settings.shunting_limits_m:
            self._take(("shunting_limits_m", track), [track], sharing=[*entrances, *leads])
        self.problems.check()
        fronts = {each.name: each for each in settings.fronts}
        outbound = {each.name: each for each in settings.departures}
        return StationPlan(
            self.layout,
            timing,
            settings,
            leads,
            entrances,
            receiving,
            departure,
            fronts,
            outbound,
            front_tracks,
            sorting,
        )

    def _take(self, keys: Keys, tracks: Iterable[str], sharing: Sequence[str] = ()) -> list[str]:
        taken = list(dict.fromkeys(tracks))
        if not taken:
            self.problems.add(self.place(*keys), Text("this value is missing. Fill it in."))
        for track in taken:
            if (
                self._is_known(keys, track)
                and self.uses.setdefault(track, keys) != keys
                and track not in sharing
            ):
                other = ".".join(map(str, self.uses[track]))
                cause = Text("track {track} already serves as {key}. Choose another.", track=track, key=other)
                self.problems.add(self.place(*keys), cause)
        return taken

    def _for(self, name: str, keys: Keys, given: str | Sequence[str] | None, spare: list[str]) -> list[str]:
        if given:
            return self._take(keys, [given] if isinstance(given, str) else given)
        while spare:
            if (track := spare.pop(0)) not in self.uses:
                return self._take(keys, [track])
        self.problems.add(self.place(*keys), Text("destination {name} has no track. Name one.", name=name))
        return []

    def _entrances(self, leads: Sequence[str]) -> list[str]:
        """A small station shunts on its main line, so an entrance may be a lead."""
        settings, entrances = self.settings, list[str]()
        named: list[tuple[Keys, str | None]] = [
            *((("arrivals", i, "entrance"), each.entrance) for i, each in enumerate(settings.arrivals)),
            *((("departures", i, "entrance"), each.entrance) for i, each in enumerate(settings.departures)),
        ]
        if settings.entrance or not all(track for _, track in named):
            usual = settings.entrance or max(self._off_the_map(), key=self._length_m, default=None)
            entrances += self._take(("entrance",), filter(None, [usual]), sharing=leads)
        for keys, track in named:
            entrances += self._take(keys, [track], sharing=leads) if track and track not in entrances else []
        return entrances

    def _homes(self, leads: Sequence[str]) -> None:
        """Each locomotive has a track to itself, which may be a lead."""
        names, free_leads = set[str](), list(leads)
        for i, engine in enumerate(self.settings.locomotives):
            keys = "locomotives", i, "track"
            if engine.name in names:
                self.problems.add(
                    self.place(*keys[:2]), Text("“{name}” is repeated. Keep one.", name=engine.name)
                )
            names.add(engine.name)
            self._take(keys, [engine.track], sharing=free_leads)
            if engine.track in free_leads:
                free_leads.remove(engine.track)
                self.uses[engine.track] = keys
            if engine.track in self.layout.tracks and self._length_m(engine.track) < engine.length_m:
                cause = Text(
                    "{name} is longer than track {track}. Choose another.",
                    name=engine.name,
                    track=engine.track,
                )
                self.problems.add(self.place(*keys), cause)

    def _is_known(self, keys: Keys, track: str) -> bool:
        if track not in self.layout.tracks:
            self.problems.add(self.place(*keys), no_such_track(track, self.layout))
        return track in self.layout.tracks

    def _with_role(self, role: str) -> list[str]:
        return [name for name, track in self.layout.tracks.items() if track.role == role]

    def _off_the_map(self) -> Iterator[str]:
        for name, track in self.layout.tracks.items():
            ways = Way(track.rail, True), Way(track.rail, False)
            is_open = any(not self.layout.graph.succ[way] and way not in self.layout.buffers for way in ways)
            if is_open and name not in self.uses and self.layout.entries(track):
                yield name

    def _length_m(self, track: str) -> float:
        return self.layout.tracks[track].length_m


def unknown(name: str, known: Iterable[str]) -> Text:
    return joined(Text("the station has no “{name}”.", name=name), suggestion(name, known))
