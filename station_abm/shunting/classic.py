"""The classic method: draw the train onto the lead in parts, and push each cut to its final place."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from itertools import chain, groupby
from typing import NamedTuple

from station_abm.errors import InputError, at
from station_abm.norms.sorting_time import even_parts, sorting
from station_abm.shunting.goal import Goal, homes, in_order, with_barriers
from station_abm.shunting.move import Refusal
from station_abm.shunting.plan import MAX_STEPS, Step, step_source
from station_abm.shunting.rules import work_out
from station_abm.shunting.site import Site
from station_abm.shunting.stages import lots_on_sidings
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


class ClassicPlan(NamedTuple):
    """The steps, and where they depart from the method."""

    steps: list[Step]
    warnings: list[str]


def classic_plan(site: Site, yard: Yard, goal: Goal, parts: int | None, source: str) -> ClassicPlan:
    """The plan for the first locomotive. Where the nearest tracks would block its way, it takes others."""
    goal, yard = with_barriers(goal, site, yard)
    first, *others = _choices_of_spares(site, yard, goal)
    plan = _plan_with(first, site, yard, goal, parts, source)
    if not others or not first_refusal(site, yard, plan.steps):
        return plan
    for spares in others:
        with suppress(InputError):
            other = _plan_with(spares, site, yard, goal, parts, source)
            if not first_refusal(site, yard, other.steps):
                return other
    return plan


def first_refusal(site: Site, yard: Yard, steps: Sequence[Step]) -> Refusal | None:
    """Why the rules stop one locomotive's plan, if they do."""
    try:
        for step in steps:
            yard = work_out(site, yard, step).yard
    except Refusal as refusal:
        return refusal
    return None


def _choices_of_spares(site: Site, yard: Yard, goal: Goal) -> list[list[str]]:
    """The tracks that may take wagons: all behind the lead; those off every way in use; the named alone."""
    first, *others = yard.consists.values()
    parked_on = {_track_under(consist) for consist in others} - {_track_under(first)}
    usable = [track for track in site.layout.tracks if track not in site.leads and track not in parked_on]
    behind_lead = [track for track in usable if site.post_m(track) is not None]
    if site.has_only_dead_ends:
        return [behind_lead]
    named = [track for track in behind_lead if track in goal or track in yard.groups]
    clear = list(named)
    crossed: set[str] = set()
    for track in named:
        crossed |= site.rails_to_lead(track)
    for track in sorted(behind_lead, key=lambda track: site.post_m(track) or 0):
        if track not in clear and track not in crossed and site.rails_to_lead(track).isdisjoint(clear):
            clear.append(track)
            crossed |= site.rails_to_lead(track)
    return [behind_lead, clear, named]


def _plan_with(
    at_hand: Sequence[str], site: Site, yard: Yard, goal: Goal, parts: int | None, source: str
) -> ClassicPlan:
    sorter = _Sorter(site, yard, goal, at_hand, source)
    for track in list(sorter.stacks):
        sorter.sort(track, parts)
    for track, destinations in goal.items():
        if not in_order(sorter.stacks[track], destinations):
            sorter.put_in_order(track, destinations)
    return ClassicPlan(sorter.steps(), list(dict.fromkeys(sorter.warnings)))


class _Sorter:
    """Sees each track as a stack of wagons, open at the throat. The rules time and pass its plan."""

    def __init__(self, site: Site, yard: Yard, goal: Goal, at_hand: Sequence[str], source: str) -> None:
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
        self._at_hand = at_hand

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
        """Deal a track's wagons out into lots, and each lot in turn, until all are back in order."""
        lots = self._part_lot(track, len(self.stacks[track]), track, destinations)[::-1]
        while lots:
            siding, count = lots.pop()
            wagons = self.stacks[siding][:count]
            if in_order(wagons, destinations) and self._can_take(wagons):
                self._deal(siding, count, lambda _: track, parts=1)
            else:
                lots += self._part_lot(siding, count, track, destinations)[::-1]

    def _part_lot(
        self, here: str, count: int, track: str, destinations: Sequence[str]
    ) -> list[tuple[str, int]]:
        """One stage for the first wagons on a track. Returns each lot's siding and size, deepest first."""
        by_destination: dict[str | None, list[Vehicle]] = {name: [] for name in reversed(destinations)}
        for wagon in self.stacks[here][:count]:
            by_destination[wagon.destination].append(wagon)
        blocks = [block for block in by_destination.values() if block]
        is_on_siding = here != track
        delivered = blocks.pop(0) if is_on_siding else []
        lots = self._lots(blocks, here, track)
        targets = dict.fromkeys(delivered, track)
        for siding, lot in lots.items():
            targets |= dict.fromkeys(lot, siding)
        self._deal(here, count, targets.__getitem__)
        return [(siding, len(lot)) for siding, lot in lots.items()]

    def _lots(self, blocks: Sequence[list[Vehicle]], here: str, track: str) -> dict[str, list[Vehicle]]:
        """On tracks with no finished wagons if there are enough, else on any; else back where they stand."""
        if not blocks:
            return {}
        sidings = [siding for siding in self._at_hand if siding not in (here, track)]
        sidings.sort(key=lambda siding: (bool(self.stacks[siding]), self._post_m(siding)))
        unfinished = [siding for siding in sidings if siding not in self.goal or not self.stacks[siding]]
        choices = [unfinished, sidings] if len(unfinished) > 1 else [sidings]
        for chosen in choices:
            lots = lots_on_sidings(blocks, {siding: self._free_m(siding) for siding in chosen})
            if lots:
                return lots
        if here == track:
            cause = Text("no other track has room to put track {track} in order. Give a plan.", track=track)
            raise InputError(at(self.source, cause))
        return {here: list(chain.from_iterable(blocks))}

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
