"""The one live state of a yard: which cuts stand on each track. A `Yard` is a snapshot of it."""

from collections import Counter
from collections.abc import Iterable, Sequence

from station_abm.core.model import Model
from station_abm.shunting.state import Group, lined_up
from station_abm.trace.record import Trace
from station_abm.track.path import Path
from station_abm.yard.wagons import Cut, Footprint, Wagon


class LiveYard:
    """The wagons on a layout. A cut either stands on a track here, or is coupled to a locomotive."""

    def __init__(self, model: Model, trace: Trace) -> None:
        self.model = model
        self.trace = trace
        self.wagons: dict[str, Wagon] = {}
        self.cuts: dict[str, list[Cut]] = {}  # those that stand, by track
        self.counts: Counter[str] = Counter()  # of the wagons in those

    def bring(self, wagons: Sequence[Wagon], place: Path, at_s: float | None = None) -> Cut:
        """Put wagons on the layout as one cut: from the start, or at `at_s`."""
        cut = Cut(self.model, wagons, Footprint(place))
        for wagon, (vehicle, own_place) in zip(wagons, lined_up(cut.vehicles, place), strict=True):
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
        return tuple([cut.group for cut in self.cuts.get(track, ())])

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
