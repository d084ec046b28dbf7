"""The one set of rules: given this yard and this step, what follows, or why not."""

from collections.abc import Iterable
from contextlib import suppress
from functools import partial
from typing import NamedTuple

from station_abm.shunting import refusals
from station_abm.shunting.hump import hump
from station_abm.shunting.kick import kick, series_room_m
from station_abm.shunting.letting_go import cuts_of
from station_abm.shunting.move import Blocked, Move, NoWay, Refusal
from station_abm.shunting.plan import Step
from station_abm.shunting.shunt import Shunt
from station_abm.shunting.site import Site
from station_abm.shunting.state import Consist, Yard, length_of, names_of
from station_abm.texts import Text
from station_abm.track.obstacles import Obstacles
from station_abm.track.path import EPS_M, Path


class _Approach(NamedTuple):
    useful: Path  # the track, in the direction in which the consist works on it
    stays: bool  # it is on the track already
    pushing: bool | None = None  # None: either end may lead


def work_out(site: Site, yard: Yard, step: Step) -> Move:
    """The quickest way to do a step. Raises `Refusal` if there is none.

    The end of the track is chosen as if the locomotive were alone, so that another one in the way
    may change the route, but never which wagons are taken.
    """
    refusals.check_step(site, yard, step)
    if step.action == "hump":
        attempt = partial(hump, site, yard, step, _drawing_kind(yard.consists[step.locomotive], step))
        move = attempt(mind_others=False)
    else:
        move, approach = _quickest_alone(site, yard, step)
        attempt = partial(_attempt, site, yard, step, approach)
    if len(yard.consists) == 1:
        return move
    others = Obstacles(site.layout, yard.spans_of_others(step.locomotive))
    blocked = _blocked(move, others)
    if not blocked:
        return move
    with suppress(Refusal):
        way_round = attempt(mind_others=True)
        if not way_round.rolls or not _blocked(way_round, others):  # a cut can't go round
            return way_round
    raise blocked


def worked(site: Site, yard: Yard, steps: Iterable[Step]) -> list[Move]:
    """The moves of some steps, one after another. Raises `Refusal` if the rules don't pass one."""
    moves = []
    for step in steps:
        moves.append(work_out(site, yard, step))
        yard = moves[-1].yard
    return moves


def _blocked(move: Move, others: Obstacles) -> Blocked | None:
    """The refusal of a move that meets another locomotive, if it does."""
    for task in move.tasks:
        for path in task.paths:
            hit = others.first(path)
            if hit:
                other = hit.obstacle.vehicle
                cause = Text("{one} waits for {other}", one=move.step.locomotive, other=other)
                return Blocked(move.step, cause, path.part(0, hit.at_m), (other,))
    return None


def _quickest_alone(site: Site, yard: Yard, step: Step) -> tuple[Move, _Approach]:
    quickest = None
    refused = []
    for approach in _approaches(site, yard, step):
        try:
            move = _attempt(site, yard, step, approach, mind_others=False)
        except Refusal as refusal:
            refused.append(refusal)
            continue
        if step.end:
            return move, approach  # the other way in by that end is only for want of this one
        if quickest is None or move.duration_s < quickest[0].duration_s:
            quickest = move, approach
    if quickest is None:
        raise min(refused, key=lambda refusal: isinstance(refusal, NoWay))
    return quickest


def _approaches(site: Site, yard: Yard, step: Step) -> list[_Approach]:
    """The ways in which a consist could work on the step's track."""
    track = site.track(step.track)
    consist = yard.consists[step.locomotive]
    is_on_track = track.rail in consist.body.ways.index_of
    entered = [track.entered(end) for end in _ends_to_try(site, step)]
    if step.action == "go":
        return [_Approach(useful, stays=is_on_track) for useful in entered]
    if step.action == "pull":
        pushing = True if consist.wagons else None
        return [_Approach(useful, _faces_wagons(yard, consist, useful), pushing) for useful in entered]
    if step.action == "kick":
        cuts_of(site, yard, step)
        return [_Approach(useful, useful.ways[0] in consist.body.ways, pushing=True) for useful in entered]
    if is_on_track:
        way = consist.body.ways[consist.body.ways.index_of[track.rail]]
        return [_Approach(track.entered(way.entry), stays=True)]
    ways_in = [_Approach(useful, stays=False, pushing=True) for useful in entered]
    if step.end and len(site.layout.entries(track)) == 2:
        # Hauled in, with a way out for the locomotive at the other end.
        ways_in.append(_Approach(entered[0], stays=False, pushing=False))
    if site.for_trains:
        ways_in.reverse()
    return ways_in


def _ends_to_try(site: Site, step: Step) -> list[str]:
    """The step's own end, or else those that the track has, the throat first."""
    if step.end:
        return [step.end]
    throat = site.throat_ends[step.track]
    entries = site.layout.entries(site.layout.tracks[step.track])
    if not entries or (step.action == "go" and step.track in site.leads):
        return [throat]
    return sorted(entries, key=lambda end: end != throat)


def _faces_wagons(yard: Yard, consist: Consist, useful: Path) -> bool:
    """Whether the consist is on the track, with a free coupler towards wagons that lie farther along."""
    (way,) = useful.ways
    body = consist.body
    if not consist.wagons and way not in body.ways:
        body = body.flipped()
    if body.ways[-1] != way:
        return False
    last = yard.standing(way.rail.name, way.entry)[-1]
    return body.length_m - body.entry_m(-2) < last.place.start_m + EPS_M


def _attempt(site: Site, yard: Yard, step: Step, approach: _Approach, mind_others: bool) -> Move:
    drawing = _drawing_kind(yard.consists[step.locomotive], step)
    shunt = Shunt(site, yard, step, approach.useful.ways[0], mind_others)
    if approach.stays:
        shunt.stay()
    elif step.action == "kick":
        shunt.enter(approach.pushing, drawing, series_room_m(site, yard, step))
    else:
        shunt.enter(approach.pushing, drawing)
    if step.action == "pull":
        return _pull(shunt, approach.useful)
    if step.action == "set":
        shunter_at = yard.consists[step.locomotive].shunter_at if approach.stays else None
        return _set(shunt, approach.useful, shunter_at)
    if step.action == "kick":
        return kick(shunt, yard, approach.useful)
    return _go(shunt, approach.useful, drawing)


def _drawing_kind(consist: Consist, step: Step) -> str:
    """What the half-runs count as that bring a consist before its track."""
    if consist.last_action in ("set", "kick", "hump"):
        return "return"
    if consist.wagons:
        return "pull"
    return "approach" if step.action == "pull" else "return"


def _pull(shunt: Shunt, useful: Path) -> Move:
    step = shunt.step
    held = len(shunt.wagons)
    missing = step.wagons
    while missing > 0:
        group = shunt.group_ahead()
        if group is None:
            raise refusals.too_few_ahead(step, step.wagons - missing, useful)
        shunt.shunter_at = len(shunt.wagons) if len(group.wagons) <= missing else None
        shunt.couple(group, "approach")
        if len(group.wagons) > missing:
            shunt.leave(len(group.wagons) - missing, walk_m=length_of(group.wagons[:missing]))
        elif shunt.site.has_shoes_at_far_end(shunt.way):
            shunt.walk_to_far_end(group.place.length_m)
        missing -= len(group.wagons)
    if shunt.site.timing.brakes:
        shunt.test_brakes(step.wagons)
    return shunt.finish(names_of(shunt.wagons[held:]))


def _set(shunt: Shunt, useful: Path, shunter_at: int | None) -> Move:
    step = shunt.step
    kept = len(shunt.wagons) - step.wagons
    cut = shunt.wagons[kept:]
    cut_m = length_of(cut)
    if step.end in (None, useful.ways[0].entry):
        near_m = useful.start_m + step.at_m
    else:  # measured from the far post
        near_m = useful.end_m - step.at_m - cut_m
    far_m = near_m + cut_m
    pushed = []
    for group in shunt.groups:
        if shunt.pushing and shunt.head_m - EPS_M < group.place.start_m < far_m + EPS_M:
            far_m += group.place.length_m
            pushed.append(group)
    over_m = max(far_m - useful.end_m, useful.start_m - near_m)
    if over_m > EPS_M:
        raise refusals.track_too_short(step, useful, over_m, names_of(cut))
    walk_m = 0 if shunt.site.for_trains else cut_m  # a train's own crew uncouples it, at the locomotive
    is_drawn_up = shunt.pushing and not pushed and far_m < shunt.head_m + EPS_M
    if is_drawn_up and shunter_at is not None and shunt.site.has_lone_shunter:
        nearer, farther = sorted([shunter_at, kept])
        walk_m = min(walk_m, length_of(shunt.wagons[nearer:farther]))
    for group in pushed:
        shunt.couple(group, "push")
        if far_m > shunt.head_m + EPS_M:  # nobody may push wagons with no one at their far end
            shunt.walk_to_far_end(group.place.length_m)
    if shunt.pushing:
        shunt.run_to(far_m, "push" if far_m > shunt.head_m else "pull")
    else:
        shunt.run_to(near_m + shunt.body.length_m, "pull")
    shunt.leave(len(shunt.wagons) - kept, walk_m)
    return shunt.finish(names_of(cut))


def _go(shunt: Shunt, useful: Path, kind: str) -> Move:
    length_m = shunt.body.length_m
    if length_m > useful.length_m + EPS_M:
        nothing = Obstacles(shunt.site.layout)
        raise refusals.no_room(shunt.site, shunt.step, shunt.consist, useful, length_m, nothing)
    shunt.run_to(useful.start_m + shunt.step.at_m + length_m, kind)
    return shunt.finish(())
