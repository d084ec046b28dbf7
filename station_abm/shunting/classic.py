"""The classic method: draw the train onto the lead in parts, and push each cut to its final place."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from station_abm.errors import InputError, at
from station_abm.norms.sorting_time import even_parts, sorting
from station_abm.shunting.goal import Goal, homes, in_order, with_barriers
from station_abm.shunting.plan import MAX_STEPS, Step, step_name
from station_abm.shunting.site import Site
from station_abm.shunting.state import Yard, length_of
from station_abm.texts import Text, joined
from station_abm.trace.record import Vehicle
from station_abm.track.path import EPS_M


class _DealtCut(NamedTuple):
    track: str
    wagons: Sequence[Vehicle]


class _DoneStep(NamedTuple):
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
        self.site, self.goal, self.source = site, goal, source
        self.consist = next(iter(yard.consists.values()))
        self.home = self.consist.body.ways[0].rail.name
        self.stacks: dict[str, list[Vehicle]] = defaultdict(list)
        self.stacks |= {track: yard.wagons_on(track, site.throat_ends[track]) for track in yard.groups}
        self.room_m = site.layout.tracks[site.leads[0]].length_m - self.consist.locomotive.length_m
        self.warnings: list[str] = []
        self._done: list[_DoneStep] = []
        parked = {consist.body.ways[0].rail.name for consist in yard.consists.values()} - {self.home}
        self._at_hand = [
            t
            for t in site.layout.tracks
            if t not in (*site.leads, *parked) and self.site.post_m(t) is not None
        ]

    def sort(self, track: str, parts: int | None) -> None:
        home, wagons = homes(self.goal), self.stacks[track]
        if track not in self.goal:  # wagons that may stay and stand at the back are not touched
            wagons = wagons[: max((i + 1 for i, w in enumerate(wagons) if w.destination in home), default=0)]
        if any(home.get(wagon.destination) != track for wagon in wagons):
            others = [wagon for wagon in wagons if wagon.destination not in home]
            spare = self._spare(track, others) if others else track
            own = [wagon for wagon in wagons if home.get(wagon.destination) == track]
            siding = self._siding(own, avoid=spare) if not self._can_take(wagons) else None
            targets = home | {wagon.destination: siding or track for wagon in own}
            self._deal(track, len(wagons), lambda wagon: targets.get(wagon.destination, spare), parts)
            if siding:
                self._deal(siding, len(own), lambda _: track)

    def put_in_order(self, track: str, destinations: Sequence[str]) -> None:
        """Sort a track's wagons out onto other tracks, and gather them again, the deepest group first."""
        present = [name for name in destinations if any(w.destination == name for w in self.stacks[track])]
        helpers = [
            t
            for t in self._at_hand
            if t != track and self._free_m(t) >= length_of(self.stacks[track]) / len(present)
        ]
        if not helpers:
            cause = Text("no other track has room to put track {track} in order. Give a plan.", track=track)
            raise InputError(at(self.source, cause))
        helpers.sort(key=lambda helper: (bool(self.stacks[helper]), self.site.post_m(helper)))
        helper_of: dict[str | None, str] = {name: helpers[i % len(helpers)] for i, name in enumerate(present)}
        self._deal(track, len(self.stacks[track]), lambda wagon: helper_of[wagon.destination])
        for name in reversed(present):
            here = helper_of.pop(name)
            onward = next((helper for helper in helpers if helper != here), here)
            waiting = sum(wagon.destination in present for wagon in self.stacks[here])
            helper_of.update({other: onward for other, helper in helper_of.items() if helper == here})
            self._deal(here, waiting, lambda wagon: helper_of.get(wagon.destination, track))

    def steps(self) -> list[Step]:
        """A cut's place leaves room for all that is set on its track before the next pull from there."""
        locomotive, fullest_m, places_m = self.consist.locomotive, dict[str, float](), []
        for action, track, _, filled_m in reversed(self._done):
            if action == "pull":
                fullest_m.pop(track, None)
                places_m.append(0.0)
            else:
                kept_m = locomotive.length_m if track == self.home else 0  # for its return
                places_m.append(round(fullest_m.setdefault(track, filled_m) - filled_m + kept_m, 9))
        rows = [(*done[:3], at_m) for done, at_m in zip(self._done, reversed(places_m), strict=True)]
        rows += [("go", self.home, 0, 0.0)] if rows else []
        return [
            Step(
                i,
                locomotive.name,
                *row,
                self.site.named_end(row[1]),
                joined(self.source, step_name(i), by=", "),
            )
            for i, row in enumerate(rows, 1)
        ]

    def _deal(
        self, track: str, count: int, target: Callable[[Vehicle], str], parts: int | None = None
    ) -> None:
        """Wagons that are set back on their own track are drawn out again with the next part."""
        cuts = [_DealtCut(to, list(wagons)) for to, wagons in groupby(self.stacks[track][:count], target)]
        if parts is None:
            cuts = [piece for cut in cuts for piece in self._within_lead(cut)]
            parts = self._best_parts(track, cuts)
        elif parts > len(cuts):
            self._warn(
                Text(
                    "track {track} has only {n} cuts, so it is sorted in {n} parts.", track=track, n=len(cuts)
                )
            )
        set_back: list[Vehicle] = []
        for part in even_parts(len(cuts), min(parts, len(cuts))):
            pulled = set_back + [wagon for i in part for wagon in cuts[i].wagons]
            self._change("pull", track, len(pulled), self.stacks[track][len(pulled) :])
            for to, cut in groupby(reversed(pulled), target):
                wagons = list(cut)[::-1]
                self._change("set", to, len(wagons), wagons + self.stacks[to])
            set_back = [wagon for wagon in pulled if target(wagon) == track]

    def _change(self, action: str, track: str, wagons: int, stack: list[Vehicle]) -> None:
        if len(self._done) >= MAX_STEPS:
            raise InputError(
                at(
                    self.source,
                    Text("the plan would be over the limit of {n} steps. Sort fewer wagons.", n=MAX_STEPS),
                )
            )
        self.stacks[track] = stack
        self._done.append(_DoneStep(action, track, wagons, length_of(stack)))

    def _can_take(self, wagons: Sequence[Vehicle]) -> bool:
        mass_t = sum(wagon.mass_t for wagon in wagons)
        return length_of(wagons) <= self.room_m + EPS_M and mass_t <= self.consist.locomotive.tonnage_t

    def _within_lead(self, cut: _DealtCut) -> Iterator[_DealtCut]:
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

        def fits(parts: int) -> bool:
            set_back: list[Vehicle] = []
            for part in even_parts(len(cuts), parts):
                if not self._can_take([*set_back, *(wagon for i in part for wagon in cuts[i].wagons)]):
                    return False
                set_back += [wagon for i in part if cuts[i].track == track for wagon in cuts[i].wagons]
            return True

        wagons, timing = sum(len(cut.wagons) for cut in cuts), self.site.timing
        formula = sorting(
            wagons,
            len(cuts),
            speed_kmh=timing.limit_kmh(wagons, pushing=True),
            throat_m=max(self.site.post_m(cut.track) or 0 for cut in cuts),
            train_m=self.site.post_m(track) or 0,
            wagon_m=sum(length_of(cut.wagons) for cut in cuts) / wagons,
            traction=timing.traction,
        )
        return next(filter(fits, sorted(range(1, len(cuts) + 1), key=formula.time_in_parts_s)), len(cuts))

    def _siding(self, wagons: Sequence[Vehicle], avoid: str) -> str | None:
        """An empty track outside the goal, where wagons can wait until their own track is cleared."""
        empty = (t for t in self._at_hand if t not in (*self.goal, avoid) and not self.stacks[t])
        return next((t for t in empty if wagons and self._free_m(t) >= length_of(wagons)), None)

    def _spare(self, track: str, others: Sequence[Vehicle]) -> str:
        """Where wagons go that the goal doesn't name: another track with room, or else their own."""
        home = homes(self.goal)
        spares = [
            t
            for t in self._at_hand
            if t not in self.goal and t != track and self._free_m(t) >= length_of(others)
        ]
        spares.sort(key=lambda t: (any(w.destination in home for w in self.stacks[t]), self.site.post_m(t)))
        if not spares and track in self.goal:
            cause = Text(
                "the goal can't be reached: no track outside it has room for {wagons}. "
                "Leave a track out of the goal, or add their destinations to it.",
                wagons=[wagon.name for wagon in others],
            )
            raise InputError(at(self.source, cause))
        return spares[0] if spares else track

    def _free_m(self, track: str) -> float:
        return self.site.layout.tracks[track].length_m - length_of(self.stacks[track])

    def _warn(self, cause: str) -> None:
        self.warnings.append(at(self.source, cause))
