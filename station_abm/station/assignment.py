"""Gives each track of a layout its use, from the scenario or else from the tracks' roles."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace

from station_abm.errors import Problems, suggestion
from station_abm.files.schema import Keys, PlaceNamer
from station_abm.norms.timing import Timing
from station_abm.station.bowl import chosen_hump, ends_below, usual_leads
from station_abm.station.bowl_assignment import bowl_of
from station_abm.station.entrances import usual_entrance, with_room_for_trains
from station_abm.station.homes import HomeFinder
from station_abm.station.inputs.fleet import fleet_of
from station_abm.station.inputs.formation import Formation, blocks_of
from station_abm.station.inputs.settings import Engine, Outbound, StationSettings
from station_abm.station.inputs.timetables import Timetables
from station_abm.station.plan import StationPlan
from station_abm.texts import Text, joined
from station_abm.track.build import no_such_track
from station_abm.track.layout import Layout


def unknown(name: str, known: Iterable[str]) -> Text:
    """The message for a name that the station doesn't have."""
    return joined(Text("the station has no “{name}”.", name=name), suggestion(name, known))


class Assigner:
    """`place` names a key of the scenario. Faults and warnings go to `problems`."""

    def __init__(
        self,
        layout: Layout,
        settings: StationSettings,
        formation: Formation,
        place: PlaceNamer,
        problems: Problems,
    ) -> None:
        self._layout = layout
        self._settings = settings
        self._formation = formation
        self._place = place
        self._problems = problems
        self._uses: dict[str, str] = {}  # by track: the key that gives it its use

    def plan(self, timing: Timing, timetables: Timetables, seed: int = 0) -> StationPlan:
        """Raises `InputError` if a track is missing, or has two uses that exclude each other."""
        settings = self._settings
        leads = self._take(("lead",), settings.lead or usual_leads(self._layout))
        receiving = self._take(
            ("receiving_tracks",), settings.receiving_tracks or self._with_role("receiving")
        )
        given = settings.departure_tracks or self._with_role("departure") or receiving
        departure = self._take(("departure_tracks",), given, sharing=receiving)
        named_entrances = self._named_entrances(timetables, leads)
        self._check_starts([lead for lead in leads if lead not in named_entrances])
        spare = self._named_spare_tracks()
        sorting = self._sorting_tracks()
        front_tracks = self._front_tracks()
        if settings.hump.in_use and self._layout.humps:
            spare += self._tracks_left_below_the_hump(sorting, timetables)
        sidings = self._sidings(
            timetables, [*receiving, *departure], [*sorting.values(), *front_tracks.values(), spare]
        )
        self._problems.check()
        entrances, exits = self._entrances(timetables, named_entrances, leads, receiving, departure)
        for track in settings.shunting_limits_m:
            self._take(("shunting_limits_m", track), [track], sharing=[*entrances, *leads])
        self._problems.check()
        home_finder = HomeFinder(self._layout, settings.locomotives, leads, self._uses)
        plan = StationPlan(
            layout=self._layout,
            timing=timing,
            settings=settings,
            formation=self._formation,
            fleet=fleet_of(settings, timetables),
            leads=leads,
            entrances=entrances,
            exits=exits,
            receiving=receiving,
            departure=departure,
            front_tracks=front_tracks,
            sorting=sorting,
            sidings=sidings,
            homes=home_finder.homes(self._place, self._problems),
            seed=seed,
        )
        plan = with_room_for_trains(plan, timetables)
        return replace(plan, bowl=bowl_of(plan, spare, timetables, self._place, self._problems))

    def _take(
        self, keys: Keys, tracks: Iterable[str], sharing: Sequence[str] = (), place: str = ""
    ) -> list[str]:
        """Give some tracks a use. Only those in `sharing` may have another."""
        place = place or self._place(*keys)
        use = self._name_of_use(keys)
        taken = list(dict.fromkeys(tracks))
        if not taken:
            self._problems.add(place, Text("this value is missing. Fill it in."))
        for track in taken:
            if track not in self._layout.tracks:
                self._problems.add(place, no_such_track(track, self._layout))
            elif self._uses.setdefault(track, use) != use and track not in sharing:
                cause = Text(
                    "track {track} already serves as {key}. Choose another.",
                    track=track,
                    key=self._uses[track],
                )
                self._problems.add(place, cause)
        return taken

    def _name_of_use(self, keys: Keys) -> str:
        """A file's reader knows a use by its key, and a page's user by its field."""
        dotted = ".".join(map(str, keys))
        place = self._place(*keys)
        return dotted if dotted in place else place

    def _sorting_tracks(self) -> dict[str, list[str]]:
        """Destinations may share a track if their wagons have as many fronts ahead of them.

        Otherwise wagons that wait for a front could fill the track which that front needs to clear itself.
        """
        settings = self._settings
        distances = self._formation.distances()
        sorting: dict[str, list[str]] = {name: [] for name in self._formation.destinations}

        def give(keys: Keys, tracks: Sequence[str], names: Sequence[str]) -> None:
            alike = [name for name in sorting if distances[name] == distances[names[0]]]
            self._take(keys, tracks, sharing=[track for name in alike for track in sorting[name]])
            for name in names:
                sorting[name] = list(dict.fromkeys([*sorting[name], *tracks]))

        for i, block in enumerate(settings.blocks):
            if block.tracks:
                give(("blocks", i, "tracks"), block.tracks, [block.name])
        with_own = {name for name, tracks in sorting.items() if tracks}
        needy: list[tuple[Keys, list[str]]] = []
        keys: Keys
        for keys, given in settings.destinations():
            carried = blocks_of(given) if isinstance(given, Outbound) else [given.name]
            names = [name for name in carried if name not in with_own]
            if given.tracks:
                give((*keys, "tracks"), given.tracks, names or carried)
            elif names and (given.tracks is None or keys[0] != "fronts"):
                needy.append(((*keys, "tracks"), names))
        named = {track for front in settings.fronts for track in front.track or ()}
        spare = [
            track for track in self._with_role("sorting") if track not in self._uses and track not in named
        ]
        for keys, names in needy:
            lacking = [name for name in names if not sorting[name]]
            if lacking and spare:
                give(keys, [spare.pop(0)], lacking)
            elif lacking:
                self._problems.add(
                    self._place(*keys), Text("destination {name} has no track. Name one.", name=lacking[0])
                )
        for keys, names in needy:  # a train of several blocks gets a track for each, as far as there are any
            while spare and len(sorting[names[0]]) < len(names):
                give(keys, [spare.pop(0)], names)
        return sorting

    def _named_spare_tracks(self) -> list[str]:
        hump = self._settings.hump
        if not (hump.in_use and hump.spare_tracks):
            return []
        return self._take(("hump", "spare_tracks"), hump.spare_tracks)

    def _tracks_left_below_the_hump(self, sorting: dict[str, list[str]], timetables: Timetables) -> list[str]:
        """One becomes the spare track, unless those are named. Departures that name none get a second one.

        Cuts can then roll onto one track while a train is drawn off the other.
        """
        settings = self._settings
        free = [track for track in self._with_role("sorting") if track not in self._uses]
        free = [track for track in free if track not in timetables.standing]
        occupied = [track for own in sorting.values() for track in own if track in self._layout.tracks] + free
        hump = chosen_hump(self._layout, settings.hump.name, sorting, occupied)
        below = ends_below(self._layout, hump, occupied) if hump else {}
        free = [track for track in free if track in below]
        spare = []
        if free and settings.hump.spare_tracks is None:
            spare = self._take(("hump", "spare_tracks"), [free.pop()])
        with_own = {block.name for block in settings.blocks if block.tracks}
        for i, outbound in enumerate(settings.departures):
            names = [name for name in blocks_of(outbound) if name not in with_own]
            if free and names and not outbound.tracks:
                second = self._take(("departures", i, "tracks"), [free.pop(0)])
                for name in names:
                    sorting[name] = [*sorting[name], *second]
        return spare

    def _front_tracks(self) -> dict[str, list[str]]:
        fronts = self._settings.fronts
        named = {track for front in fronts for track in front.track or ()}
        spare = [
            track for track in self._with_role("front") if track not in self._uses and track not in named
        ]
        tracks = {}
        for i, front in enumerate(fronts):
            keys = "fronts", i, "track"
            if front.track or spare:
                tracks[front.name] = self._take(keys, front.track or [spare.pop(0)])
            else:
                self._problems.add(
                    self._place(*keys), Text("destination {name} has no track. Name one.", name=front.name)
                )
        return tracks

    def _sidings(
        self, timetables: Timetables, for_trains: list[str], others: Iterable[list[str]]
    ) -> list[str]:
        """The tracks with no other use on which wagons stand at the start."""
        working = {*for_trains, *(track for tracks in others for track in tracks)}
        sidings = []
        for track, (first, *_) in timetables.standing.items():
            if track not in working:
                sidings += self._take(("wagons",), [track], place=first.place)
        return sidings

    def _named_entrances(self, timetables: Timetables, leads: Sequence[str]) -> list[str]:
        """A small station shunts on its main line, so an entrance may be a lead."""
        settings = self._settings
        named: list[tuple[Keys, str | None, str]] = [(("entrance",), settings.entrance, "")]
        named += [
            (("arrivals", i, "entrance"), given.entrance, "") for i, given in enumerate(settings.arrivals)
        ]
        named += [
            (("departures", i, "entrance"), given.entrance, "") for i, given in enumerate(settings.departures)
        ]
        named += [(("entrance",), train.entrance, train.place) for train in timetables.arrivals]
        for passing in timetables.through:
            named += [(("entrance",), track, passing.place) for track in (passing.entrance, passing.exit)]
        entrances: list[str] = []
        for keys, track, place in named:
            if track and track not in entrances:
                entrances += self._take(keys, [track], sharing=leads, place=place)
        return entrances

    def _entrances(
        self,
        timetables: Timetables,
        named: list[str],
        leads: Sequence[str],
        receiving: Sequence[str],
        departure: Sequence[str],
    ) -> tuple[list[str], dict[str, str]]:
        """All the entrances, the usual one first; and the one by which each of `departures` leaves."""
        settings = self._settings
        taken = [track for track in self._uses if track not in named and track not in leads]

        def usual(tracks: Sequence[str], preferred: str | None) -> str:
            found = settings.entrance or usual_entrance(
                self._layout, tracks, taken, [*leads, *named], preferred
            )
            if not found and not named:
                self._problems.add(self._place("entrance"), Text("this value is missing. Fill it in."))
                self._problems.check()
            return found or named[0]

        is_needed = any(not train.entrance for train in timetables.arrivals)
        is_needed |= any(given.mix and not given.entrance for given in settings.arrivals)
        way_in = usual(receiving, None) if is_needed or not named else named[0]
        way_out = "" if all(given.entrance for given in settings.departures) else usual(departure, way_in)
        exits = {given.name: given.entrance or way_out for given in settings.departures}
        return list(dict.fromkeys([way_in, *named, *exits.values()])), exits

    def _check_starts(self, leads: Sequence[str]) -> None:
        """Locomotives may share a stabling track, and one may start on each lead."""
        names = set()
        may_share = list(leads)
        filled_m: Counter[str] = Counter()
        for i, engine in enumerate(self._settings.locomotives):
            keys = "locomotives", i, "track"
            if engine.name in names:
                cause = Text("“{name}” is repeated. Keep one.", name=engine.name)
                self._problems.add(self._place("locomotives", i), cause)
            names.add(engine.name)
            if engine.track in may_share or engine.track not in self._uses:
                may_share.append(engine.track)
            self._take(keys, [engine.track], sharing=may_share)
            if engine.track in leads:
                may_share = [track for track in may_share if track != engine.track]
                self._uses[engine.track] = self._name_of_use(keys)
            filled_m[engine.track] += engine.length_m  # type: ignore[assignment]
            if engine.track in self._layout.tracks and filled_m[engine.track] > self._length_m(engine.track):
                self._problems.add(self._place(*keys), _no_room_for(engine, filled_m[engine.track]))

    def _with_role(self, role: str) -> list[str]:
        return [name for name, track in self._layout.tracks.items() if track.role == role]

    def _length_m(self, track: str) -> float:
        return self._layout.tracks[track].length_m


def _no_room_for(engine: Engine, filled_m: float) -> Text:
    if filled_m == engine.length_m:
        return Text(
            "{name} is longer than track {track}. Choose another.", name=engine.name, track=engine.track
        )
    return Text(
        "track {track} has no room for {name} beside the locomotives before it. Choose another.",
        name=engine.name,
        track=engine.track,
    )
