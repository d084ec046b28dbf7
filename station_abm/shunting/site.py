"""What stays the same throughout a job: the layout, its leads, and how work is timed."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from station_abm.norms.timing import Timing
from station_abm.track.layout import Layout, Track
from station_abm.track.path import Path
from station_abm.track.routes import Router, nearest_ends


@dataclass(frozen=True, eq=False)
class Site:
    layout: Layout
    timing: Timing
    leads: Sequence[str] = ()
    reverse_at: str = "nearest"
    in_use: Sequence[
        str
    ] = ()  # tracks that tell on which side of a lead the yard lies, or where the throat is
    barrier_wagons: int = 1  # between the throat end of a finished track and dangerous goods
    for_trains: bool = False  # which are hauled into a track rather than pushed

    @cached_property
    def throat_ends(self) -> dict[str, str]:
        """The end of each track that faces the first lead; and of a lead, the end that faces the yard."""
        tracks = self.layout.tracks
        known = list(dict.fromkeys([*self.leads[:1], *self.in_use, *tracks]))
        ends = nearest_ends(self.layout, tracks[known[0]])
        if inner := next((name for name in known[1:] if name not in self.leads), None):
            from_inside = nearest_ends(self.layout, tracks[inner])
            ends |= {name: from_inside[name] for name in (known[0], *self.leads)}
        return ends

    @cached_property
    def router(self) -> Router:
        leads = [self.from_throat(self.layout.tracks[name]) for name in self.leads]
        return Router(self.layout, leads, only_at_leads=self.reverse_at == "lead")

    def from_throat(self, track: Track) -> Path:
        return track.entered(self.throat_ends[track.name])

    def named_end(self, track: str) -> str | None:
        """The `end` that keeps a step to the throat; a dead end needs none."""
        return self.throat_ends[track] if len(self.layout.entries(self.layout.tracks[track])) > 1 else None

    def post_m(self, track: str) -> float | None:
        return self.router.post_m(self.from_throat(self.layout.tracks[track]))
