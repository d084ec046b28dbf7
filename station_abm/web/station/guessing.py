"""Fills in the keys of a station that the user has left to the page."""

from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import suppress
from typing import Any

from station_abm.shunting.wagon_list import WAGON_M
from station_abm.station.bowl import usual_leads
from station_abm.station.inputs.settings import Engine, StationSettings
from station_abm.track.extending import way_off_the_map
from station_abm.track.layout import Layout
from station_abm.track.names import natural
from station_abm.track.picking import GivenTracks, TrackPicker, likely_leads_and_entrance
from station_abm.track.proposals import Proposals
from station_abm.web.station.references import (
    Reference,
    StationKeys,
    blocks,
    destinations,
    names_under,
    references,
    tidy,
)

STATION_TRACKS = ("lead", "entrance", "shunting_limits_m", "receiving_tracks", "departure_tracks")
_OF_DESTINATIONS = ("fronts.*.track", "fronts.*.tracks", "departures.*.tracks")
OWN_TRACKS = ("locomotives.*.track", *_OF_DESTINATIONS)
_TRAFFIC = ("fronts.*.then", "departures.*.train_wagons", "arrivals.*.wagons", "arrivals.*.mix")
_WORK_TRACKS = (
    "receiving_tracks",
    "departure_tracks",
    *_OF_DESTINATIONS,
    "blocks.*.tracks",
    "hump.spare_tracks",
)
_TRAIN_WAGONS = 50
_TRAIN_LOCOMOTIVE_M = StationSettings.model_fields["train_locomotive_m"].default
_LOCOMOTIVE_M = Engine.model_fields["length_m"].default


def guessable(data: Mapping[str, Any]) -> Iterator[Reference]:
    """The keys of a scenario that the page can fill in."""
    for pattern in (*STATION_TRACKS, *OWN_TRACKS, *_TRAFFIC):
        yield from references(data, pattern)


class StationGuesser:
    """Changes `data`. A key for which nothing suits is left without a value."""

    def __init__(
        self, data: StationKeys, guessed: Collection[str], layout: Layout, proposals: Proposals
    ) -> None:
        """`guessed` are the dotted keys to fill in."""
        self._data = data
        self._open = set(guessed)
        self._layout = layout
        self._proposals = proposals

    def fill_in(self, listed_entrances: Sequence[str]) -> None:
        """Guesses afresh. The entrances that the train lists name get no other use."""
        for holder, key, dotted in guessable(self._data):
            if dotted in self._open:
                holder.pop(key, None)
        entrances = [track for track in listed_entrances if track in self._layout.tracks]
        entrances += self._tracks("arrivals.*.entrance", "departures.*.entrance")
        if self._in_line and "receiving_tracks" in self._open and not self._with_role("receiving"):
            self._data["receiving_tracks"] = sorted(self._in_line, key=natural)
        self._namesake_tracks()
        in_use = self._tracks(*_WORK_TRACKS)
        self._leads_and_entrance(in_use, entrances)
        in_use += self._tracks("locomotives.*.track")  # only now, since a locomotive may start on a lead
        in_use += [*entrances, *self._with_role("receiving"), *self._with_role("departure")]
        entrance = next(iter(self._tracks("entrance") or entrances), None)
        picker = TrackPicker(self._layout, self._proposals, self._leads, entrance, in_use)
        self._tracks_for_trains(picker)
        self._homes(picker)
        departures = self._open_under("departures.*.tracks")
        self._sorting_tracks(picker, departures[:1])
        self._front_tracks(picker)  # before the other departures, which can share a track
        self._sorting_tracks(picker, departures[1:])
        self._waiting_tracks(picker)
        self._second_tracks(picker, departures)
        self._traffic()

    @property
    def _leads(self) -> Sequence[str]:
        return self._tracks("lead") or usual_leads(self._layout)

    @property
    def _in_line(self) -> Sequence[str]:
        """The tracks from which trains are pushed straight to the hump, if it is in use."""
        hump = self._proposals.hump
        is_off = any(value.lower() == "false" for value in names_under(self._data, "hump.in_use"))
        return hump.receiving if hump and not is_off else ()

    def _leads_and_entrance(self, in_use: Sequence[str], named_entrances: Sequence[str]) -> None:
        data = self._data
        if not self._open.isdisjoint(["lead", "entrance"]):
            entrance = next(iter(self._tracks("entrance") or named_entrances), None)
            for_trains = self._tracks("receiving_tracks", "departure_tracks")
            given = GivenTracks(self._leads or self._trimming_lead(), entrance, for_trains, in_use)
            likely = likely_leads_and_entrance(self._layout, self._proposals, given)
            if likely and "lead" in self._open and not self._layout.leads:
                data["lead"] = list(likely.leads)
            # Trains leave a yard in line by its other end, and the run finds the entrance at each.
            if likely and "entrance" in self._open and not self._in_line:
                data["entrance"] = likely.entrance
        for track in self._tracks("entrance"):
            if track in self._leads and "shunting_limits_m" in self._open:
                data["shunting_limits_m"] = {track: int(self._length_m(track))}

    def _trimming_lead(self) -> list[str]:
        """The first that is proposed, where trains come in line with a hump."""
        return [lead.track for lead in self._proposals.leads[:1] if self._in_line]

    def _tracks_for_trains(self, picker: TrackPicker) -> None:
        """Trains leave from the tracks on which they are received, unless others are given.

        Where they are received in line with a hump, they leave from tracks that the lead serves.
        """
        data = self._data
        key = "departure_tracks" if self._in_line else "receiving_tracks"
        if key in self._open and not self._with_role(key.removesuffix("_tracks")):
            tracks = picker.for_departures() if self._in_line else picker.for_trains()
            if tracks:
                data[key] = sorted(tracks, key=natural)
        receiving = self._tracks("receiving_tracks")
        has_departure_tracks = "departure_tracks" in data or self._with_role("departure")
        if "departure_tracks" in self._open and receiving and not has_departure_tracks:
            data["departure_tracks"] = receiving

    def _homes(self, picker: TrackPicker) -> None:
        """A locomotive gets a spur, or else room beside another, or else a track. None gets a lead."""
        for engine, key, _ in self._open_under("locomotives.*.track"):
            length_m = _metres(engine, "length_m", _LOCOMOTIVE_M)
            home = None
            if self._in_line and names_under(engine, "jobs") == ["hump"]:
                home = picker.spur_behind(self._in_line[0], length_m)
            home = home or picker.spur(length_m) or self._home_to_share(length_m)
            home = home or picker.for_a_locomotive(length_m)
            if home:
                engine[key] = home

    def _home_to_share(self, length_m: float) -> str | None:
        filled_m = dict.fromkeys(self._tracks("locomotives.*.track"), length_m)
        for reference in references(self._data, "locomotives.*.track"):
            for track in filled_m.keys() & reference.names:
                filled_m[track] += _metres(reference.holder, "length_m", _LOCOMOTIVE_M)
        for track, needed_m in filled_m.items():
            if track not in self._leads and needed_m <= self._length_m(track):
                return track
        return None

    def _namesake_tracks(self) -> None:
        """A front is worked on the side track that has its name, unless that has been given another use."""
        taken = [*self._tracks(*STATION_TRACKS, *_WORK_TRACKS, *OWN_TRACKS), *self._leads]
        for front, key, _ in self._open_under("fronts.*.track"):
            track = self._layout.tracks.get(tidy(front.get("name")))
            if track and track.name not in taken and track.role in (None, "front") and not track.rail.main:
                front[key] = [track.name]

    def _front_tracks(self, picker: TrackPicker) -> None:
        for front, key, _ in self._open_under("fronts.*.track"):
            track = None if key in front else picker.for_a_front()
            if track:
                front[key] = [track]

    def _waiting_tracks(self, picker: TrackPicker) -> None:
        for front, key, _ in self._open_under("fronts.*.tracks"):
            track = picker.for_sorting()
            front[key] = []  # with none, its wagons go straight to it
            if track:
                front[key] = [track]

    def _sorting_tracks(self, picker: TrackPicker, departures: Sequence[Reference]) -> None:
        """Where none is free, destinations share a track."""
        for outbound, key, _ in departures:
            track = picker.for_sorting() or self._least_shared_track()
            if track:
                outbound[key] = [track]

    def _second_tracks(self, picker: TrackPicker, departures: Sequence[Reference]) -> None:
        """Below a hump, cuts can then roll onto one track while a train is drawn off the other."""
        hump = self._proposals.hump
        for outbound, key, _ in departures:
            track = picker.for_sorting() if hump and key in outbound else None
            if hump and track in hump.sorting:
                outbound[key].append(track)

    def _least_shared_track(self) -> str | None:
        sharing = self._departures_on()
        return min(sharing, key=sharing.__getitem__, default=None)

    def _departures_on(self) -> Counter[str]:
        """How many of `departures` gather their wagons on each track."""
        sharing: Counter[str] = Counter()
        for reference in references(self._data, "departures.*.tracks"):
            sharing.update(track for track in reference.names if track in self._layout.tracks)
        return sharing

    def _traffic(self) -> None:
        """Trains are as long as their tracks allow, and their wagons are for all destinations alike."""
        onward = blocks(self._data)
        shares = dict.fromkeys(destinations(self._data), 1)
        receiving = self._tracks("receiving_tracks") or self._with_role("receiving")
        departure = self._tracks("departure_tracks") or self._with_role("departure") or receiving
        sharing = self._departures_on()
        for front, key, _ in self._open_under("fronts.*.then"):
            if onward:
                front[key] = onward[0]
        for outbound, key, _ in self._open_under("departures.*.train_wagons"):
            tracks = [track for track in names_under(outbound, "tracks") if track in self._layout.tracks]
            room = sum(self._wagons_in(self._length_m(track) / sharing[track]) for track in tracks)
            if outbound.keys().isdisjoint(["train_m", "train_t"]):  # either is then the limit
                outbound[key] = min(self._train_wagons(departure), room or _TRAIN_WAGONS)
        for arrivals, key, _ in self._open_under("arrivals.*.wagons"):
            arrivals[key] = self._train_wagons(receiving)
        for arrivals, key, _ in self._open_under("arrivals.*.mix"):
            if shares:
                arrivals[key] = dict(shares)

    def _train_wagons(self, tracks: Sequence[str]) -> int:
        """How many fit on all these tracks, and on an entrance that can't be extended beyond the map."""
        entrances = [track for track in self._tracks("entrance") if not way_off_the_map(self._layout, track)]
        engine_m = _metres(self._data, "train_locomotive_m", _TRAIN_LOCOMOTIVE_M)
        wagons = [self._wagons_in(self._length_m(track) - engine_m) for track in (*tracks, *entrances)]
        return min([_TRAIN_WAGONS, *wagons])

    def _wagons_in(self, length_m: float) -> int:
        return max(int(length_m / _metres(self._data, "wagon_m", WAGON_M)), 1)

    def _open_under(self, pattern: str) -> list[Reference]:
        return [reference for reference in references(self._data, pattern) if reference.dotted in self._open]

    def _tracks(self, *patterns: str) -> list[str]:
        """Those that some keys name, and the layout has."""
        return [track for track in names_under(self._data, *patterns) if track in self._layout.tracks]

    def _with_role(self, role: str) -> list[str]:
        return [name for name, track in self._layout.tracks.items() if track.role == role]

    def _length_m(self, track: str) -> float:
        return self._layout.tracks[track].length_m


def _metres(keys: Mapping[str, Any], key: str, usual_m: float) -> float:
    """A length as it was typed. The run will name one that is faulty."""
    with suppress(ValueError):
        typed_m = float(tidy(keys.get(key)).replace(",", "."))
        if typed_m >= 1:
            return typed_m
    return usual_m
