"""Finds out why no locomotive can do some shunting: which leg of its way fails, and which track is in it."""

from collections.abc import Iterator
from typing import NamedTuple

from station_abm.station.plan import StationPlan
from station_abm.station.ways.admission import Transfer
from station_abm.station.ways.routing import Routing
from station_abm.texts import Text
from station_abm.track.obstacles import Obstacles
from station_abm.track.path import Path
from station_abm.track.routes import ANY_PACE, Router


class _Leg(NamedTuple):
    source: str
    target: str
    has_wagons: bool


def why_no_way(routing: Routing, transfer: Transfer) -> Text:
    """The cause, for the first two tracks that can't be joined and the first locomotive that may try."""
    plan = routing.plan
    if transfer.kind == "hump":
        return _why_not_humped(plan, transfer.sources[0])
    pairs = [
        (source, target) for source in transfer.sources for target in transfer.targets if source != target
    ]
    failing = [
        pair for pair in pairs if not routing.serves(transfer.kind, pair[:1], pair[1:], leads=transfer.leads)
    ]
    if not failing:
        return Text(
            "no one locomotive can take wagons from {sources} to all of {targets} from one lead. "
            "Choose tracks that lie behind the same lead, or widen a district.",
            sources=transfer.sources,
            targets=transfer.targets,
        )
    source, target = failing[0]
    allowed = [name for name in plan.able[transfer.kind] if plan.forbidden[name].isdisjoint([source, target])]
    if not allowed:
        return Text(
            "no locomotive may take wagons from {source} to {target}. "
            "Widen the `jobs` or the `district` of one.",
            source=source,
            target=target,
        )
    locomotive = allowed[0]
    lead = transfer.leads[0] if transfer.leads else plan.own_leads[locomotive]
    home = plan.homes[locomotive]
    for leg in _Leg(home, source, False), _Leg(source, target, True), _Leg(target, home, False):
        cause = _what_stops(plan, locomotive, lead, leg)
        if cause:
            return cause
    return Text(
        "no locomotive has room to reverse with a wagon between {source} and {target}. "
        "Lengthen the lead, or move the shunting limit.",
        source=source,
        target=target,
    )


def _why_not_humped(plan: StationPlan, source: str) -> Text:
    if not plan.able["hump"]:
        return Text("no locomotive works the hump. Add `hump` to the `jobs` of one.")
    return Text(
        "there is no way, or no room to reverse, for {names} to get behind the wagons on {source}, push them "
        "over the crest and get home. That needs a way past the train, and behind it a spur, a lead or room "
        "under `shunting_limits_m`. To sort on the flat, turn the hump's `in_use` off.",
        names=plan.able["hump"],
        source=source,
    )


def _what_stops(plan: StationPlan, locomotive: str, lead: str, leg: _Leg) -> Text | None:
    site = plan.sites[lead]
    router = Router(plan.layout, site.router.leads)
    start = site.from_throat(plan.layout.tracks[leg.source])
    goal = site.from_throat(plan.layout.tracks[leg.target]).ways[0]
    body = start.part(0, min(plan.engines[locomotive].length_m, start.length_m / 2))
    pushing = True if leg.has_wagons else None
    behind = list(start.part(body.length_m, start.length_m).spans())
    others = [track for track in _barred(plan, locomotive) if track not in (leg.source, leg.target)]
    limits = Obstacles.closing(plan.layout, [*behind, *plan.beyond_limits])
    if router.route(body, goal, pushing, limits.plus((span, "") for span in plan.spans(others)), ANY_PACE):
        return None
    itinerary = router.route(body, goal, pushing, limits, ANY_PACE)
    if itinerary:
        return Text(
            "the way of {locomotive} from {source} to {target} leads over {tracks}, where wagons or another "
            "locomotive may stand. Give those tracks another use, or choose others.",
            locomotive=locomotive,
            source=leg.source,
            target=leg.target,
            tracks=_tracks_under(itinerary.legs, others),
        )
    itinerary = router.route(body, goal, pushing, Obstacles.closing(plan.layout, behind), ANY_PACE)
    if itinerary:
        return Text(
            "the way of {locomotive} from {source} to {target} passes the shunting limit on {tracks}. "
            "Move it under `shunting_limits_m`.",
            locomotive=locomotive,
            source=leg.source,
            target=leg.target,
            tracks=_tracks_under(itinerary.legs, [span.rail.name for span in plan.beyond_limits]),
        )
    if leg.has_wagons and not plan.front_on.keys().isdisjoint([leg.source, leg.target]):
        return Text(
            "{source} and {target} face opposite ways, and {locomotive} can't run round its wagons. "
            "That needs a receiving or departure track that is open at both ends, and a free way past it.",
            locomotive=locomotive,
            source=leg.source,
            target=leg.target,
        )
    return Text(
        "no route takes {locomotive} from {source} to {target} so that it can push wagons in. "
        "Check the layout, or add a lead at the other end.",
        locomotive=locomotive,
        source=leg.source,
        target=leg.target,
    )


def _barred(plan: StationPlan, locomotive: str) -> Iterator[str]:
    """The tracks that it can't count on: all that are in use, but for through tracks for trains."""
    clearing = {*plan.receiving, *plan.departure} & {*plan.through_tracks}
    yield from (track for track in plan.work_tracks if track not in clearing)
    yield from (home for name, home in plan.homes.items() if name != locomotive)


def _tracks_under(legs: tuple[Path, ...], tracks: list[str]) -> list[str]:
    passed = dict.fromkeys(way.rail.name for leg in legs for way in leg.ways)
    return [name for name in passed if name in tracks]
