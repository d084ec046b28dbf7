"""The one live state of a yard: which cuts stand on each track. A `Yard` is a snapshot of it."""

from collections import Counter
from collections.abc import Iterable, Sequence

from station_abm.core.model import Model, Process
from station_abm.shunting.state import Group, coupled, lined_up
from station_abm.trace.record import Roll, Trace
from station_abm.track.path import EPS_M, Path
from station_abm.yard.wagons import Cut, Footprint, Wagon


class LiveYard:
    """The wagons on a layout. A cut either stands on a track here, or is coupled to a locomotive.

    One that rolls counts as standing already where it will stop, since nothing can change that any more.
    """

    def __init__(self, model: Model, trace: Trace) -> None:
        self.model = model
        self.trace = trace
        self.wagons: dict[str, Wagon] = {}
        self.cuts: dict[str, list[Cut]] = {}  # those that stand, by track
        self.counts: Counter[str] = Counter()  # of the wagons in those
        self.rolling: list[Roll] = []  # under way

    def bring(self, wagons: Sequence[Wagon], place: Path, at_s: float | None = None) -> Cut:
        """Put wagons on the layout as one cut: from the start, or at `at_s`."""
        vehicles = tuple([wagon.vehicle for wagon in wagons])
        cut = Cut(self.model, list(wagons), vehicles, Footprint(place))
        for wagon, (vehicle, own_place) in zip(wagons, lined_up(vehicles, place), strict=True):
            self.wagons[wagon.name] = wagon
            self.trace.enter(vehicle, own_place, at_s)
        return cut

    def take_away(self, cut: Cut) -> None:
        """Take the wagons of a train that leaves off the layout, and out of the model."""
        now_s = self.model.now_s
        for wagon in cut.wagons:
            del self.wagons[wagon.name]
            self.trace.left_s[wagon.name] = now_s
            wagon.remove()
        cut.wagons = []  # so that they are freed at once
        cut.remove()

    def stand(self, cut: Cut) -> None:
        """Leave a cut standing where it is."""
        track = _track_under(cut)
        self.cuts.setdefault(track, []).append(cut)
        self.counts[track] += len(cut.wagons)

    def let_roll(self, cut: Cut, roll: Roll) -> None:
        """Take a cut that has just been let go."""
        cut.footprint = Footprint(roll.place, roll)
        self.stand(cut)
        self.rolling.append(roll)
        self.trace.rolls.append(roll)
        self.model.clock.process(self._until_it_stands(cut, roll))

    def _until_it_stands(self, cut: Cut, roll: Roll) -> Process[None]:
        yield self.model.clock.timeout(roll.duration_s)
        cut.footprint.movement = None
        self.rolling = [other for other in self.rolling if other is not roll]
        forward = roll.path.ways[-1].forward
        for other in list(self.cuts[roll.track]):
            if other is not cut and other.footprint.movement is None:
                cut = self._coupled_if_touching(cut, other, forward)

    def _coupled_if_touching(self, cut: Cut, other: Cut, forward: bool) -> Cut:
        """The cut, or else the one that it has become part of."""
        near, far = sorted([cut, other], key=_from_end_a_m, reverse=not forward)
        near_group, far_group = near.group.facing(forward), far.group.facing(forward)
        if far_group.place.start_m > near_group.place.end_m + EPS_M:
            return cut
        self.cuts[_track_under(far)].remove(far)
        near.list_from(self.wagons[near_group.wagons[0].name])
        near.join(self.wagons[far_group.wagons[0].name])
        near.footprint = Footprint(
            Path(near_group.place.ways, near_group.place.start_m, far_group.place.end_m)
        )
        return near

    def lift(self, cut: Cut) -> None:
        """Hand a standing cut over to a locomotive."""
        track = _track_under(cut)
        self.cuts[track].remove(cut)
        self.counts[track] -= len(cut.wagons)

    def groups(self, tracks: Iterable[str]) -> dict[str, tuple[Group, ...]]:
        """What stands on some tracks, as the rules see it."""
        return {track: self.groups_on(track) for track in tracks}

    def groups_on(self, track: str) -> tuple[Group, ...]:
        """What stands on a track, as the rules see it."""
        groups = tuple([cut.group for cut in self.cuts.get(track, ())])
        if self.rolling and len(groups) > 1:
            return coupled(groups)
        return groups

    def length_m(self, track: str) -> float:
        """The length of the wagons that stand on a track."""
        return sum([cut.footprint.path.length_m for cut in self.cuts.get(track, ())])

    def free_at_end_m(self, track: str, end: str) -> float:
        """The length from the post at one end of a track to its first wagon, or to its other end."""
        useful = self.trace.layout.tracks[track].entered(end)
        places = [group.facing(end == "A").place for group in self.groups_on(track)]
        return min((place.start_m for place in places), default=useful.end_m) - useful.start_m

    def wagons_on(self, track: str, end: str = "A") -> list[Wagon]:
        """The wagons that stand on a track, as met from one of its ends."""
        cuts = sorted(self.cuts.get(track, ()), key=_from_end_a_m)
        wagons = []
        for cut in cuts:
            is_from_a = cut.footprint.path.ways[0].forward
            wagons += cut.wagons if is_from_a else cut.wagons[::-1]
        if end == "B":
            wagons.reverse()
        return wagons


def _track_under(cut: Cut) -> str:
    return cut.footprint.path.ways[0].rail.name


def _from_end_a_m(cut: Cut) -> float:
    place = cut.footprint.path
    return place.ways[0].span(place.start_m, place.end_m).from_m
