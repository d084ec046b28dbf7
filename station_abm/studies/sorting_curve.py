"""The classic method's time against the number of cuts, simulated on a user's layout."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from statistics import fmean

from station_abm.errors import InputError, at
from station_abm.files.document import Document
from station_abm.files.source import File
from station_abm.norms.physics import Traction
from station_abm.scenario import Draft
from station_abm.scenario.sorting import PreparedSorting, prepare
from station_abm.scenario.sorting.fitting import likely_lead, sorting_tracks
from station_abm.texts import Text
from station_abm.track.load import cached_layout

TRAINS = 5  # for each point of the curve
_DESTINATIONS = 7


@dataclass(frozen=True)
class SortingYard:
    """The train stands on the longest of the nearest tracks, and each of the others takes one destination."""

    layout: File
    wagons: int
    speed_kmh: float
    traction: Traction
    lead: str | None = None

    def distances_m(self) -> tuple[float, float]:
        """From the first points to the farthest clearance post, and to the train."""
        prepared = self._prepared(cuts=1, seed=0)
        (source,) = prepared.yard.groups
        farthest_m = max(prepared.site.post_m(track) or 0 for track in prepared.goal)
        return farthest_m, prepared.site.post_m(source) or 0

    def minutes(self, cuts: Sequence[int]) -> Iterator[float]:
        """The mean of `TRAINS` random trains for each number of cuts: half-runs alone, as in the formula."""
        for count in cuts:
            runs = (self._prepared(count, seed).run().checked() for seed in range(TRAINS))
            yield fmean(run.duration_s for run in runs) / 60

    def _prepared(self, cuts: int, seed: int) -> PreparedSorting:
        layout = cached_layout(self.layout, None)
        lead = self.lead or ""
        if not lead and layout.tracks:
            lead = likely_lead(layout)
        tracks = []
        if lead in layout.tracks:
            tracks = sorting_tracks(layout, lead)[: _DESTINATIONS + 1]
        if len(tracks) < 3:
            cause = Text(
                "sorting needs three tracks behind the lead “{lead}”. Choose another lead.", lead=lead
            )
            raise InputError(at(self.layout.name, cause))
        source = max(tracks, key=lambda name: round(layout.tracks[name].length_m))
        data = {
            "kind": "sorting",
            "layout": self.layout.name,
            "lead": lead,
            "wagons": {"random": {"count": self.wagons, "cuts": cuts, "track": source}},
            "seed": seed,
            "locomotives": [{"name": "locomotive", "track": lead}],
            "goal": {track: track for track in tracks if track != source},
            "timing": {"speed_kmh": self.speed_kmh, "operations": "none", "traction": self.traction},
        }
        return prepare(Draft(Document(self.layout.name, data), self.layout, {"layout": self.layout}))
