"""What stays the same throughout some work: the layout, its leads, and how work is timed."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

from station_abm.norms.timing import Timing
from station_abm.shunting.speed import Timer
from station_abm.track.layout import Layout, Track
from station_abm.track.path import Path
from station_abm.track.routes import Router, nearest_ends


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

    def barrier_on(self, track: str) -> int:
        """How many ordinary wagons must stand before the dangerous goods on a finished track."""
        if track in self.without_barrier:
            return 0
        return self.barrier_wagons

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
