"""A station as it is worked from one lead, whose locomotive always has its wagons on the same side."""

from functools import cached_property

from station_abm.shunting.site import Site
from station_abm.track.layout import Layout
from station_abm.track.path import Way


class LeadSite(Site):
    """A through track is entered by the end that wagons can be pushed into, though the other be nearer."""

    @cached_property
    def throat_ends(self) -> dict[str, str]:
        """The end by which each track is worked; and of the lead, the end that faces the yard."""
        layout = self.layout
        (lead,) = self.leads
        ends = dict(super().throat_ends)
        nearest = {name: track.entered(ends[name]).ways[0] for name, track in layout.tracks.items()}
        pushed = _ways_pushed_along(layout, nearest[lead].back)
        if pushed.isdisjoint(nearest[name] for name in self.in_use):
            return ends  # the whole yard faces away from this lead, and is worked from its other side
        for name, way in nearest.items():
            is_open_at_both = len(layout.entries(layout.tracks[name])) == 2
            if is_open_at_both and name != lead and way not in pushed and way.back in pushed:
                ends[name] = way.back.entry
        return ends


def _ways_pushed_along(layout: Layout, start: Way) -> set[Way]:
    """Where wagons that are pushed along `start` can come to lead, however often they reverse."""
    pushed = {start}
    to_follow = [start]
    while to_follow:
        way = to_follow.pop()
        for neighbour in (*layout.onward[way], *layout.before[way]):
            if neighbour not in pushed:
                pushed.add(neighbour)
                to_follow.append(neighbour)
    return pushed
