"""Deals wagons out from track to track, in parts that the locomotive can take, and notes the steps."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import groupby
from typing import NamedTuple

from station_abm.errors import InputError, at
from station_abm.norms.sorting_time import even_parts, sorting
from station_abm.shunting.plan import MAX_STEPS, Step
from station_abm.shunting.site import Site
from station_abm.shunting.state import Yard, length_of, mass_of
from station_abm.texts import Text
from station_abm.trace.record import Vehicle
from station_abm.track.path import EPS_M


class WorkingSide(NamedTuple):
    """Tracks between which a locomotive pushes wagons without running round them."""

    ends: Mapping[str, str]  # by which each is worked
    at_hand: Sequence[str]  # those that may take wagons which are not bound for them
    away_m: Mapping[str, float]  # from where the consist reverses to each post
    room_m: float  # for the longest consist that can reverse


class _DealtCut(NamedTuple):
    """Neighbouring wagons, and the track that they are to be set on."""

    track: str
    wagons: Sequence[Vehicle]


_Part = list[_DealtCut]  # the cuts that are drawn out together


class _DoneStep(NamedTuple):
    """A step whose place on its track is not yet known."""

    action: str
    track: str
    wagons: int
    filled_m: float  # what the track holds afterwards

    @property
    def taken(self) -> int:
        """How many wagons the consist gains."""
        return self.wagons if self.action == "pull" else -self.wagons


class Stacks:
    """Sees each track as a stack of wagons, open at its working end. The rules time and pass its steps."""

    def __init__(self, site: Site, yard: Yard, side: WorkingSide, home: str, source: str) -> None:
        self.site = site
        self.side = side
        self.source = source
        self.locomotive = next(iter(yard.consists.values())).locomotive
        self.on: dict[str, list[Vehicle]] = defaultdict(list)
        for track in yard.groups:
            if track in side.ends:
                self.on[track] = yard.wagons_on(track, side.ends[track])
        self.warnings: list[str] = []
        self._home = home
        self._room_m = side.room_m - self.locomotive.length_m
        self._done: list[_DoneStep] = []

    def deal(
        self, track: str, count: int, target: Callable[[Vehicle], str], parts: int | None = None
    ) -> None:
        """Take `count` wagons from a track to their targets.

        Wagons that are set back on their own track are drawn out again with the next part.
        """
        cuts = _cuts(self.on[track][:count], target)
        if parts is None:
            cuts = [piece for cut in cuts for piece in self._within_lead(cut)]
            in_parts = self._best_parts(track, cuts)
        else:
            if parts > len(cuts):
                cause = Text(
                    "track {track} has only {n} cuts, so it is sorted in {n} parts.", track=track, n=len(cuts)
                )
                self._warn(cause)
            in_parts = _even_parts(cuts, min(parts, len(cuts)))
        set_back: list[Vehicle] = []
        for part in in_parts:
            pulled = set_back + _wagons_of(part)
            self._record("pull", track, len(pulled), self.on[track][len(pulled) :])
            for cut in reversed(_cuts(pulled, target)):
                self._record("set", cut.track, len(cut.wagons), [*cut.wagons, *self.on[cut.track]])
            set_back = [wagon for wagon in pulled if target(wagon) == track]

    def save_steps(self) -> None:
        """Make one step, or none, of two in a row on one track."""
        kept: list[_DoneStep] = []
        for done in self._done:
            if not kept or kept[-1].track != done.track:
                kept.append(done)
                continue
            taken = kept.pop().taken + done.taken
            if taken:
                kept.append(done._replace(action="pull" if taken > 0 else "set", wagons=abs(taken)))
        self._done = kept

    def steps(self) -> list[Step]:
        """All that has been done, as steps that have no numbers yet."""
        steps = []
        for done, at_m in zip(self._done, self._places_m(), strict=True):
            end = self.side.ends[done.track] if self.site.named_end(done.track) else None
            steps.append(Step(0, self.locomotive.name, done.action, done.track, done.wagons, at_m, end))
        return steps

    def can_take(self, wagons: Sequence[Vehicle]) -> bool:
        """Whether they have room to reverse, and the locomotive may move them."""
        return length_of(wagons) <= self._room_m + EPS_M and mass_of(wagons) <= self.locomotive.tonnage_t

    def free_m(self, track: str) -> float:
        """The length of the wagons that a track can still take."""
        return self.site.layout.tracks[track].length_m - length_of(self.on[track])

    def away_m(self, track: str) -> float:
        """From where the consist reverses to a track's post."""
        return self.side.away_m.get(track, 0)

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
            if done.track == self._home and self.side.ends[self._home] == self.site.throat_ends[self._home]:
                at_m += self.locomotive.length_m  # for its return
            places_m.append(round(at_m, 9))
        return places_m[::-1]

    def _record(self, action: str, track: str, wagons: int, stack_after: list[Vehicle]) -> None:
        if len(self._done) >= MAX_STEPS:
            cause = Text("the plan would be over the limit of {n} steps. Sort fewer wagons.", n=MAX_STEPS)
            raise InputError(at(self.source, cause))
        self.on[track] = stack_after
        self._done.append(_DoneStep(action, track, wagons, length_of(stack_after)))

    def _within_lead(self, cut: _DealtCut) -> Iterator[_DealtCut]:
        """The cut, in pieces if it can't be taken whole."""
        piece: list[Vehicle] = []
        for wagon in cut.wagons:
            if piece and not self.can_take([*piece, wagon]):
                self._warn(Text("a cut is too long or too heavy to take whole, so it is taken in pieces."))
                yield _DealtCut(cut.track, piece)
                piece = []
            piece.append(wagon)
        yield _DealtCut(cut.track, piece)

    def _best_parts(self, track: str, cuts: Sequence[_DealtCut]) -> list[_Part]:
        """The parts with the least T(x) among those that fit the lead and the locomotive."""
        wagons = sum(len(cut.wagons) for cut in cuts)
        formula = sorting(
            wagons,
            len(cuts),
            speed_kmh=self.site.timing.limit_kmh(wagons, pushing=True),
            throat_m=max(self.away_m(cut.track) for cut in cuts),
            train_m=self.away_m(track),
            wagon_m=sum(length_of(cut.wagons) for cut in cuts) / wagons,
            traction=self.site.timing.traction,
        )
        fullest = self._fullest_parts(track, cuts)
        for count in sorted(range(1, len(cuts) + 1), key=formula.time_in_parts_s):
            even = _even_parts(cuts, count)
            if self._can_take_all(track, even):
                return even
            if count == len(fullest) and self._can_take_all(track, fullest):
                return fullest
        return _even_parts(cuts, len(cuts))

    def _fullest_parts(self, track: str, cuts: Sequence[_DealtCut]) -> list[_Part]:
        """Parts that each have as many cuts as can be taken. Even ones may not fit, if long cuts meet."""
        parts: list[_Part] = [[]]
        consist: list[Vehicle] = []
        for cut in cuts:
            if parts[-1] and not self.can_take([*consist, *cut.wagons]):
                consist = _wagons_of([done for part in parts for done in part if done.track == track])
                parts.append([])
            parts[-1].append(cut)
            consist += cut.wagons
        return parts

    def _can_take_all(self, track: str, parts: Sequence[_Part]) -> bool:
        set_back: list[Vehicle] = []
        for part in parts:
            if not self.can_take(set_back + _wagons_of(part)):
                return False
            set_back += _wagons_of([cut for cut in part if cut.track == track])
        return True

    def _warn(self, cause: str) -> None:
        self.warnings.append(at(self.source, cause))


def _cuts(wagons: Sequence[Vehicle], target: Callable[[Vehicle], str]) -> list[_DealtCut]:
    return [_DealtCut(track, list(neighbours)) for track, neighbours in groupby(wagons, target)]


def _even_parts(cuts: Sequence[_DealtCut], count: int) -> list[_Part]:
    return [[cuts[index] for index in indices] for indices in even_parts(len(cuts), count)]


def _wagons_of(cuts: Sequence[_DealtCut]) -> list[Vehicle]:
    return [wagon for cut in cuts for wagon in cut.wagons]
