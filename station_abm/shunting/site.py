"""What stays the same throughout some work: the layout, its leads, and how work is timed."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

from station_abm.norms.timing import Timing
from station_abm.rolling.bowl import Bowl
from station_abm.shunting.speed import Timer
from station_abm.track.layout import Layout, Track
from station_abm.track.obstacles import Obstacles
from station_abm.track.path import Path, Way
from station_abm.track.routes import Router, nearest_ends

_LEVEL_PERMILLE = 0.5  # up to this, a track counts as level for securing wagons


@dataclass(frozen=True, eq=False)
class Site:
    """A layout as it is worked."""

    layout: Layout
    timing: Timing
    leads: Sequence[str] = ()
    reverse_at: str = "nearest"
    in_use: Sequence[str] = ()  # these tell on which side of a lead the yard lies, or where the throat is
    barrier_wagons: int = 1  # between the throat end of a finished track and dangerous goods
    for_trains: bool = False  # which are hauled into a track rather than pushed
    make_router: Callable[[Layout, Sequence[Path], bool], Router] = Router
    without_barrier: Sequence[str] = ()  # tracks that count as finished with no barrier wagons
    has_lone_shunter: bool = False  # with no yard staff at the far end of standing wagons, he walks there
    seed: int = 0  # decides how well each wagon rolls, and how far each retarder misses

    @cached_property
    def throat_ends(self) -> dict[str, str]:
        """The end of each track that faces the first lead; and of a lead, the end that faces the yard."""
        tracks = self.layout.tracks
        first, *others = dict.fromkeys([*self.leads[:1], *self.in_use, *tracks])
        ends = nearest_ends(self.layout, tracks[first])
        inner = next((name for name in others if name not in self.leads), None)
        if inner:
            from_inside = nearest_ends(self.layout, tracks[inner])
            ends |= {name: from_inside[name] for name in (first, *self.leads)}
        return ends

    @cached_property
    def router(self) -> Router:
        """Finds the ways over this site."""
        leads = [self.from_throat(self.layout.tracks[name]) for name in self.leads]
        return self.make_router(self.layout, leads, self.reverse_at == "lead")

    @cached_property
    def timer(self) -> Timer:
        """Times the movements on this site."""
        return Timer(self.timing)

    @cached_property
    def bowls(self) -> list[Bowl]:
        """The tracks below each of the layout's crests."""
        return [Bowl(self.layout, hump) for hump in self.layout.humps]

    @cached_property
    def has_only_dead_ends(self) -> bool:
        """Whether every track is a dead end straight behind a lead, so that none lies on another's way."""
        if any(map(self.named_end, self.layout.tracks)):
            return False
        return all(track in self.leads or self.post_m(track) is not None for track in self.layout.tracks)

    def barrier_on(self, track: str) -> int:
        """How many ordinary wagons must stand before the dangerous goods on a finished track."""
        if track in self.without_barrier:
            return 0
        return self.barrier_wagons

    def has_shoes_at_far_end(self, way: Way) -> bool:
        """Whether the track falls along `way`: shoes lie under the lower end of the wagons that they hold."""
        falls_permille = way.rail.gradient_permille if way.forward else -way.rail.gradient_permille
        return falls_permille > _LEVEL_PERMILLE

    def track(self, name: str) -> Track:
        """One of the layout's tracks, or a link on which a consist can stop."""
        return self.layout.tracks.get(name) or self.layout.long_stretches[name]

    def from_throat(self, track: Track) -> Path:
        """A track's useful part, as it is entered from the throat."""
        return track.entered(self.throat_ends[track.name])

    def named_end(self, track: str) -> str | None:
        """The `end` that keeps a step to the throat; a dead end needs none."""
        if len(self.layout.entries(self.layout.tracks[track])) > 1:
            return self.throat_ends[track]
        return None

    def post_m(self, track: str) -> float | None:
        """From a lead's first points to a track's post, if the track can be entered so without reversing."""
        return self.router.post_m(self.from_throat(self.layout.tracks[track]))

    def rails_to_lead(self, track: str) -> set[str]:
        """The rails between a track and its lead."""
        outward = self.from_throat(self.layout.tracks[track]).part(0, 1).flipped()
        way_out = self.router.extended(outward, (self.post_m(track) or 0) + 1, Obstacles(self.layout))
        return {way.rail.name for way in way_out.ways[1:]}
