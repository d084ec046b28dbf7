"""Fills in the parts of a sorting task that the user has not given: a lead, a train's place and a goal."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from itertools import groupby
from typing import Any

from station_abm.errors import InputError, Problems, at
from station_abm.scenario import Draft
from station_abm.scenario.sorting import SortingRun
from station_abm.scenario.sorting.fitting import fitted_goal, likely_lead, sorting_tracks
from station_abm.scenario.sorting.inventing import classic_can_work, wagons_within
from station_abm.shunting.wagon_list import ListedWagon, listed_tracks, read_wagons
from station_abm.texts import Text, joined
from station_abm.track.layout import Layout

GUESSABLE = ("name", "lead", "locomotives", "wagons", "wagons_track", "goal")
_MOST_INVENTED_WAGONS = 30
_NEAR_TRACKS = 8  # among which the train and its destinations are placed
_TRIES = 4  # tracks to put the train on

Guesses = dict[str, Any]  # by the scenario's key. None takes the key out.


class Guesser:
    """Proposes values for the keys in `guessed`, around those that the user has given."""

    def __init__(
        self,
        draft: Draft,
        layout: Layout | None,
        wagon_list: str | None,
        guessed: Collection[str],
        first_pulled: str | None,
    ) -> None:
        """`first_pulled` is the track from which the user's own plan takes its first wagons."""
        if layout is None or not layout.tracks:
            raise InputError(at(Text("Layout"), Text("the layout has no track. Add one.")))
        self.draft = draft
        self.data = draft.document.data
        self.layout = layout
        self.wagon_list = wagon_list
        self.guessed = guessed
        self.first_pulled = first_pulled
        self.leads = self._leads()
        self.served = sorting_tracks(layout, self.leads[0]) or list(layout.tracks)

    def guesses(self) -> Guesses:
        """The first proposal that the classic method can work or, if it can work none, the likeliest."""
        proposals = [self._crew() | train for train in self._trains()]
        for proposal in proposals:
            if classic_can_work(self.draft.changed(proposal)):
                return proposal
        return proposals[0]

    def goal(self) -> dict[str, list[str]]:
        """A track for each destination of the train, where it stands now."""
        if self.wagon_list:
            return self._goal_for(self._listed(self.data.get("wagons_track")))
        return self._invented_goal(self._random_track())

    def _leads(self) -> list[str]:
        typed = self.data.get("lead") or ()
        named = [typed] if isinstance(typed, str) else typed
        known = [lead for lead in named if lead in self.layout.tracks]
        if "lead" not in self.guessed and known:
            return known
        return list(self.layout.leads) or [likely_lead(self.layout)]

    def _crew(self) -> Guesses:
        guesses: Guesses = {}
        if "lead" in self.guessed:
            guesses["lead"] = None if self.layout.leads else self.leads[0]
        if "locomotives" in self.guessed:  # no more are kept than there are leads
            known = self.data.get("locomotives") or [{"name": "T1"}]
            pairs = zip(known, self.leads, strict=False)
            guesses["locomotives"] = [locomotive | {"track": lead} for locomotive, lead in pairs]
        return guesses

    def _trains(self) -> Iterator[Guesses]:
        """Places for the train, the likeliest first, each with the goal that suits it."""
        if "wagons" in self.guessed:
            yield from self._invented_trains()
        elif not self.wagon_list:
            yield self._only_guessed({"goal": self._invented_goal(self._random_track())})
        else:
            yield from self._listed_trains()

    def _listed_trains(self) -> list[Guesses]:
        trains = []
        try:
            for track in self._places_for_list():
                trains.append({"wagons_track": track, "goal": self._goal_for(self._listed(track))})
        except InputError:  # the run will say why the list can't be read
            trains.append({"wagons_track": self.served[0], "goal": None})
        return [self._only_guessed(train) for train in trains]

    def _places_for_list(self) -> list[str | None]:
        """None leaves the wagons where the list has them. A train on one track may be moved as a whole."""
        if "wagons_track" not in self.guessed:
            return [self.data.get("wagons_track")]
        named = listed_tracks(self.draft.table(str(self.wagon_list)))
        if len(named) > 1 or (named and named <= set(self.served)):
            return [None]
        if not named and self.first_pulled:
            return [self.first_pulled]
        length_m = sum(wagon.length_m for wagon in self._listed(self.served[0]))
        fitting = [track for track in self.served if self._length_m(track) >= length_m]
        others = fitting[:_TRIES] or [max(self.served, key=self._length_m)]
        if named and named <= self.layout.tracks.keys():
            return [None, *others]
        return [*others]

    def _invented_trains(self) -> Iterator[Guesses]:
        near = self.served[:_NEAR_TRACKS]
        roomiest = sorted(near, key=lambda track: -self._room(track))
        for track in roomiest[:_TRIES]:
            goal = self._invented_goal(track)
            for share, wagons_in_cut in (1, 3), (1, 1), (0.5, 1):  # a short lead takes only short cuts
                count = max(int(self._room(track) * share), 2)
                train = {"count": count, "cuts": max(count // wagons_in_cut, 2), "track": track}
                yield self._only_guessed({"wagons": {"random": train}, "wagons_track": None, "goal": goal})

    def _invented_goal(self, arrival_track: str) -> dict[str, list[str]]:
        others = [track for track in self.served[:_NEAR_TRACKS] if track != arrival_track]
        roomiest = sorted(others, key=lambda track: -self._room(track))
        tracks = roomiest if len(roomiest) > 1 else [*roomiest, arrival_track]
        return {track: [destination] for track, destination in zip(tracks, "ABC", strict=False)}

    def _goal_for(self, wagons: list[ListedWagon]) -> dict[str, list[str]]:
        needs_m: dict[str, float] = defaultdict(float)
        for wagon in wagons:
            needs_m[wagon.destination] += wagon.length_m
        occupied = {wagon.track for wagon in wagons}
        free = [track for track in self.served if track not in occupied] or self.served
        return fitted_goal(needs_m, self.layout, free)

    def _listed(self, track: str | None) -> list[ListedWagon]:
        """The sound rows, since the run reports the others."""
        rows = read_wagons(self.draft.table(str(self.wagon_list)), Problems(), track)
        return [wagon for _, wagon in rows]

    def _random_track(self) -> str:
        wagons = self.data.get("wagons") or {}
        return str((wagons.get("random") or {}).get("track"))

    def _only_guessed(self, values: Guesses) -> Guesses:
        return {key: value for key, value in values.items() if key in self.guessed}

    def _length_m(self, track: str) -> float:
        return self.layout.tracks[track].length_m

    def _room(self, track: str) -> int:
        """How many wagons an invented train may have on a track."""
        return min(_MOST_INVENTED_WAGONS, wagons_within(self._length_m(track)))


def what_was_guessed(guesses: Mapping[str, Any]) -> str:
    """The notice that tells the user of each guess."""
    sentences = []
    if guesses.get("lead"):
        sentences.append(Text("The lead is track {track}.", track=guesses["lead"]))
    if guesses.get("wagons"):
        sentences.append(Text("The train is an invented one."))
    if guesses.get("wagons_track"):
        sentences.append(Text("The wagons stand on track {track}.", track=guesses["wagons_track"]))
    if guesses.get("goal"):
        goal = "; ".join(f"{', '.join(names)} → {track}" for track, names in guesses["goal"].items())
        sentences.append(Text("The goal is {goal}.", goal=goal))
    if not sentences:
        return ""
    return joined(Text("The task was filled in to fit."), *sentences, Text("You can change it under Task."))


def goal_reached_by(run: SortingRun) -> dict[str, list[str]] | None:
    """Where a plan has put each destination, if it has gathered each in one place."""
    destinations: dict[str, str] = {}
    for groups in run.prepared.yard.groups.values():
        for group in groups:
            destinations |= {wagon.name: str(wagon.destination) for wagon in group.wagons}
    goal = {}
    for track, wagons in run.final.items():
        if wagons:
            goal[track] = [name for name, _ in groupby(destinations[wagon] for wagon in wagons)]
    if run.failure or sum(map(len, goal.values())) != len(set(destinations.values())):
        return None
    return goal
