"""The tracks below a crest, and the course of a cut to each. A plan may name any that a cut could reach."""

from functools import lru_cache

from station_abm.rolling.course import Course
from station_abm.track.descents import ways_down
from station_abm.track.layout import Hump, Layout
from station_abm.track.path import Chain, Path

_REMEMBERED = 4000  # courses


class Bowl:
    """`ways` has, for each track that a cut can roll into, the ways that follow the hump's own."""

    def __init__(self, layout: Layout, hump: Hump) -> None:
        self.layout = layout
        self.hump = hump
        self.ways = {track: ways[1:] for track, ways in ways_down(layout, hump.way).items()}
        self._course = lru_cache(_REMEMBERED)(self._new_course)

    def course(self, track: str, length_m: float, approach: Chain | None = None) -> Course:
        """The course of a cut whose head is at the crest. `approach` is the ways up to the hump's own.

        Without them, the cut is taken to stand on the hump's own rail, however long it is.
        """
        behind = approach or Chain.shared((self.hump.way,))
        crest_m = behind.entries_m[-2] + self.hump.crest_m
        under_cut = Path(behind, 0, crest_m).part(crest_m - length_m, behind.entries_m[-1])
        return self._course(track, round(length_m, 9), under_cut.ways)

    def _new_course(self, track: str, length_m: float, behind: Chain) -> Course:
        ways = Chain.shared(behind + self.ways[track])
        start_m = behind.entries_m[-2] + self.hump.crest_m - length_m
        useful = self.layout.tracks[track].entered(ways[-1].entry)
        return Course(self.layout, Path(ways, start_m, ways.entries_m[-2] + useful.end_m), length_m)
