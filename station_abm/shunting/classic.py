"""The classic method: draw the train onto the lead in parts, and push each cut to its final place."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from station_abm.errors import InputError, at
from station_abm.norms.sorting_time import even_parts, sorting
from station_abm.shunting.goal import Goal, homes, in_order, with_barriers
from station_abm.shunting.plan import MAX_STEPS, Step, step_source
from station_abm.shunting.site import Site
from station_abm.shunting.state import Consist, Yard, length_of, mass_of
from station_abm.texts import Text
from station_abm.trace.record import Vehicle
from station_abm.track.path import EPS_M


class _DealtCut(NamedTuple):
    """Neighbouring wagons, and the track that they are to be set on."""

    track: str
    wagons: Sequence[Vehicle]


class _DoneStep(NamedTuple):
    """A step whose place on its track is not yet known."""

    action: str
    track: str
    wagons: int
    filled_m: float  # what the track holds afterwards


def classic_plan(
    site: Site, yard: Yard, goal: Goal, parts: int | None, source: str
) -> tuple[list[Step], list[str]]:
    """The plan for the first locomotive, and warnings. Its site must reverse at the lead."""
    goal, yard = with_barriers(goal, site, yard)
    sorter = _Sorter(site, yard, goal, source)
    for track in list(sorter.stacks):
        sorter.sort(track, parts)
    for track, destinations in goal.items():
        if not in_order(sorter.stacks[track], destinations):
            sorter.put_in_order(track, destinations)
    return sorter.steps(), list(dict.fromkeys(sorter.warnings))


class _Sorter:
    """Sees each track as a stack of wagons, open at the throat. The rules time and pass its plan."""

    def __init__(self, site: Site, yard: Yard, goal: Goal, source: str) -> None:
        self.site = site
        self.goal = goal
        self.source = source
        self.homes = homes(goal)
        first_consist = next(iter(yard.consists.values()))
        self.locomotive = first_consist.locomotive
        self.start_track = _track_under(first_consist)
        self.room_m = site.layout.tracks[site.leads[0]].length_m - self.locomotive.length_m
        self.stacks: dict[str, list[Vehicle]] = defaultdict(list)
        for track in yard.groups:
            self.stacks[track] = yard.wagons_on(track, site.throat_ends[track])
        self.warnings: list[str] = []
        self._done: list[_DoneStep] = []
        parked_on = {_track_under(consist) for consist in yard.consists.values()} - {self.start_track}
        usable = [track for track in site.layout.tracks if track not in site.leads and track not in parked_on]
        self._at_hand = [track for track in usable if site.post_m(track) is not None]

    def sort(self, track: str, parts: int | None) -> None:
        """Deal a track's wagons out to the tracks of their destinations."""
        wagons = self._to_sort(track)
        own = [wagon for wagon in wagons if self.homes.get(wagon.destination) == track]
        if len(own) == len(wagons):
            return
        spare = self._spare(track, [wagon for wagon in wagons if wagon.destination not in self.homes])
        siding = None
        if not self._can_take(wagons):
            siding = self._siding(own, avoid=spare)
        targets = self.homes | {wagon.destination: siding or track for wagon in own}
        self._deal(track, len(wagons), lambda wagon: targets.get(wagon.destination, spare), parts)
        if siding:
            self._deal(siding, len(own), lambda _: track)

    def put_in_order(self, track: str, destinations: Sequence[str]) -> None:
        """Sort a track's wagons out onto other tracks, and gather them again, the deepest group first."""
        bound_for = {wagon.destination for wagon in self.stacks[track]}
        present = [destination for destination in destinations if destination in bound_for]
        sidings = self._sidings_for_ordering(track, groups=len(present))
        waits_on: dict[str | None, str] = {}
        for index, destination in enumerate(present):
            waits_on[destination] = sidings[index % len(sidings)]
        self._deal(track, len(self.stacks[track]), lambda wagon: waits_on[wagon.destination])
        for destination in reversed(present):
            here = waits_on.pop(destination)
            onward = next((siding for siding in sidings if siding != here), here)
            for other in waits_on:  # groups that share its siding move on to the next
                if waits_on[other] == here:
                    waits_on[other] = onward
            waiting = sum(wagon.destination in present for wagon in self.stacks[here])
            self._deal(here, waiting, lambda wagon: waits_on.get(wagon.destination, track))

    def steps(self) -> list[Step]:
        """All that has been done, and the run home."""
        steps = []
        for number, (done, at_m) in enumerate(zip(self._done, self._places_m(), strict=True), 1):
            steps.append(self._step(number, done.action, done.track, done.wagons, at_m))
        if steps:
            steps.append(self._step(len(steps) + 1, "go", self.start_track, wagons=0, at_m=0.0))
        return steps

    def _step(self, number: int, action: str, track: str, wagons: int, at_m: float) -> Step:
        end = self.site.named_end(track)
        source = step_source(self.source, number)
        return Step(number, self.locomotive.name, action, track, wagons, at_m, end, source)

    def _places_m(self) -> list[float]:
        """Each step's `at_m`. A cut leaves room for all that is set on its track before the next pull."""
        fullest_m: dict[str, float] = {}
        places_m = []
        for done in reversed(self._done):
            if done.action == "pull":
                fullest_m.pop(done.track, None)
                places_m.append(0.0)
                continue
            at_m = fullest_m.setdefault(done.track, done.filled_m) - done.filled_m
            if done.track == self.start_track:
                at_m += self.locomotive.length_m  # for its return
            places_m.append(round(at_m, 9))
        return places_m[::-1]

    def _to_sort(self, track: str) -> list[Vehicle]:
        """Outside the goal, wagons that may stay and stand at the back are not touched."""
        wagons = list(self.stacks[track])
        if track not in self.goal:
            while wagons and wagons[-1].destination not in self.homes:
                wagons.pop()
        return wagons

    def _deal(
        self, track: str, count: int, target: Callable[[Vehicle], str], parts: int | None = None
    ) -> None:
        """Take `count` wagons from a track to their targets.

        Wagons that are set back on their own track are drawn out again with the next part.
        """
        cuts = _cuts(self.stacks[track][:count], target)
        if parts is None:
            cuts = [piece for cut in cuts for piece in self._within_lead(cut)]
            parts = self._best_parts(track, cuts)
        elif parts > len(cuts):
            parts = len(cuts)
            cause = Text(
                "track {track} has only {n} cuts, so it is sorted in {n} parts.", track=track, n=parts
            )
            self._warn(cause)
        set_back: list[Vehicle] = []
        for part in _in_parts(cuts, parts):
            pulled = set_back + _wagons_of(part)
            self._record("pull", track, len(pulled), self.stacks[track][len(pulled) :])
            for cut in reversed(_cuts(pulled, target)):
                self._record("set", cut.track, len(cut.wagons), [*cut.wagons, *self.stacks[cut.track]])
            set_back = [wagon for wagon in pulled if target(wagon) == track]

    def _record(self, action: str, track: str, wagons: int, stack_after: list[Vehicle]) -> None:
        if len(self._done) >= MAX_STEPS:
            cause = Text("the plan would be over the limit of {n} steps. Sort fewer wagons.", n=MAX_STEPS)
            raise InputError(at(self.source, cause))
        self.stacks[track] = stack_after
        self._done.append(_DoneStep(action, track, wagons, length_of(stack_after)))

    def _can_take(self, wagons: Sequence[Vehicle]) -> bool:
        """Whether they fit the lead, and the locomotive may move them."""
        return length_of(wagons) <= self.room_m + EPS_M and mass_of(wagons) <= self.locomotive.tonnage_t

    def _within_lead(self, cut: _DealtCut) -> Iterator[_DealtCut]:
        """The cut, in pieces if it can't be taken whole."""
        piece: list[Vehicle] = []
        for wagon in cut.wagons:
            if piece and not self._can_take([*piece, wagon]):
                self._warn(Text("a cut is too long or too heavy to take whole, so it is taken in pieces."))
                yield _DealtCut(cut.track, piece)
                piece = []
            piece.append(wagon)
        yield _DealtCut(cut.track, piece)

    def _best_parts(self, track: str, cuts: Sequence[_DealtCut]) -> int:
        """The least T(x) among the numbers of parts that fit the lead and the locomotive."""
        wagons = sum(len(cut.wagons) for cut in cuts)
        formula = sorting(
            wagons,
            len(cuts),
            speed_kmh=self.site.timing.limit_kmh(wagons, pushing=True),
            throat_m=max(self._post_m(cut.track) for cut in cuts),
            train_m=self._post_m(track),
            wagon_m=sum(length_of(cut.wagons) for cut in cuts) / wagons,
            traction=self.site.timing.traction,
        )
        for parts in sorted(range(1, len(cuts) + 1), key=formula.time_in_parts_s):
            if self._can_take_in_parts(track, cuts, parts):
                return parts
        return len(cuts)

    def _can_take_in_parts(self, track: str, cuts: Sequence[_DealtCut], parts: int) -> bool:
        set_back: list[Vehicle] = []
        for part in _in_parts(cuts, parts):
            if not self._can_take(set_back + _wagons_of(part)):
                return False
            set_back += _wagons_of([cut for cut in part if cut.track == track])
        return True

    def _siding(self, wagons: Sequence[Vehicle], avoid: str) -> str | None:
        """An empty track outside the goal, where wagons can wait until their own track is cleared."""
        if not wagons:
            return None
        for track in self._with_room(length_of(wagons), other_than=avoid):
            if track not in self.goal and not self.stacks[track]:
                return track
        return None

    def _sidings_for_ordering(self, track: str, groups: int) -> list[str]:
        """The tracks with room for an average group of this one's wagons: empty and near ones first."""
        sidings = self._with_room(length_of(self.stacks[track]) / groups, other_than=track)
        if not sidings:
            cause = Text("no other track has room to put track {track} in order. Give a plan.", track=track)
            raise InputError(at(self.source, cause))
        return sorted(sidings, key=lambda siding: (bool(self.stacks[siding]), self._post_m(siding)))

    def _spare(self, track: str, unnamed: Sequence[Vehicle]) -> str:
        """Where wagons go that the goal doesn't name: another track with room, or else their own."""
        if not unnamed:
            return track
        with_room = self._with_room(length_of(unnamed), other_than=track)
        spares = [spare for spare in with_room if spare not in self.goal]
        if spares:
            return min(spares, key=lambda spare: (self._has_wagons_to_sort(spare), self._post_m(spare)))
        if track not in self.goal:
            return track
        cause = Text(
            "the goal can't be reached: no track outside it has room for {wagons}. "
            "Leave a track out of the goal, or add their destinations to it.",
            wagons=[wagon.name for wagon in unnamed],
        )
        raise InputError(at(self.source, cause))

    def _has_wagons_to_sort(self, track: str) -> bool:
        return any(wagon.destination in self.homes for wagon in self.stacks[track])

    def _with_room(self, length_m: float, other_than: str) -> list[str]:
        return [track for track in self._at_hand if track != other_than and self._free_m(track) >= length_m]

    def _free_m(self, track: str) -> float:
        return self.site.layout.tracks[track].length_m - length_of(self.stacks[track])

    def _post_m(self, track: str) -> float:
        return self.site.post_m(track) or 0

    def _warn(self, cause: str) -> None:
        self.warnings.append(at(self.source, cause))


def _track_under(consist: Consist) -> str:
    return consist.body.ways[0].rail.name


def _cuts(wagons: Sequence[Vehicle], target: Callable[[Vehicle], str]) -> list[_DealtCut]:
    return [_DealtCut(track, list(neighbours)) for track, neighbours in groupby(wagons, target)]


def _in_parts(cuts: Sequence[_DealtCut], parts: int) -> Iterator[list[_DealtCut]]:
    for indices in even_parts(len(cuts), parts):
        yield [cuts[index] for index in indices]


def _wagons_of(cuts: Sequence[_DealtCut]) -> list[Vehicle]:
    return [wagon for cut in cuts for wagon in cut.wagons]
