"""The one set of rules: given this yard and this step, what follows, or why not."""

from collections.abc import Iterator
from typing import NamedTuple

from station_abm.shunting.move import Blocked, Move, NoWay, Refusal
from station_abm.shunting.plan import Step
from station_abm.shunting.refusals import no_room
from station_abm.shunting.shunt import Shunt
from station_abm.shunting.site import Site
from station_abm.shunting.state import Consist, Yard, length_of, names_of
from station_abm.texts import Plural, Text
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
    _check(site, yard, step)
    moves, refused = [], []
    for approach in _approaches(site, yard, step):
        try:
            moves.append((_attempt(site, yard, step, approach, mind_others=False), approach))
        except Refusal as refusal:
            refused.append(refusal)
        if moves and step.end:
            break  # the other way in by that end is only for want of this one
    if not moves:
        raise min(refused, key=lambda refusal: isinstance(refusal, NoWay))
    move, approach = min(moves, key=lambda pair: pair[0].duration_s)
    others = Obstacles(site.layout, yard.spans_of_others(step.locomotive))
    for task in move.tasks:
        if hit := others.first(task.path):
            try:
                return _attempt(site, yard, step, approach, mind_others=True)
            except Refusal:
                other = hit.obstacle.vehicle
                cause = Text("{one} waits for {other}", one=step.locomotive, other=other)
                raise Blocked(step, cause, task.path.part(0, hit.at_m), (other,)) from None
    return move


def _check(site: Site, yard: Yard, step: Step) -> None:
    track, held = site.layout.tracks[step.track], yard.consists[step.locomotive].wagons
    standing = sum(len(group.wagons) for group in yard.groups.get(step.track, ()))
    shown = track.entered("A")
    if step.end and step.end not in site.layout.entries(track):
        cause = Text(
            "track {track} can't be entered by end {end}. Leave that cell empty.",
            track=step.track,
            end=step.end,
        )
    elif step.action == "pull" and step.wagons > standing:
        cause = Plural(
            "track {track} has {n} wagon, and the step pulls {pulled}. Pull fewer, or check the steps "
            "before.",
            "track {track} has {n} wagons, and the step pulls {pulled}. Pull fewer, or check the steps "
            "before.",
            track=step.track,
            n=standing,
            pulled=step.wagons,
        )
    elif step.action != "set":
        return
    elif step.wagons > len(held):
        shown = yard.consists[step.locomotive].body
        cause = Plural(
            "the consist has {n} wagon, and the step sets {asked}. Set fewer, or pull more first.",
            "the consist has {n} wagons, and the step sets {asked}. Set fewer, or pull more first.",
            n=len(held),
            asked=step.wagons,
        )
    elif step.track in site.leads:
        cause = Text(
            "{track} is a lead, and no wagon is left on a lead. Choose another track.", track=step.track
        )
    elif step.at_m < 0:
        cause = Text(
            "wagon {wagon} would stand {past} m past the clearance post of track {track}, "
            "and close the next track. Give at_m of 0 or more.",
            wagon=held[-step.wagons].name,
            past=-step.at_m,
            track=step.track,
        )
    else:
        return
    raise Refusal(step, cause, shown)


def _approaches(site: Site, yard: Yard, step: Step) -> Iterator[_Approach]:
    track, consist = site.layout.tracks[step.track], yard.consists[step.locomotive]
    on_track = next((way for way in consist.body.ways if way.rail is track.rail), None)
    throat, entries = site.throat_ends[step.track], site.layout.entries(track)
    ends = [step.end] if step.end else sorted(entries, key=lambda end: end != throat) or [throat]
    if step.action == "go":
        for end in [throat] if step.track in site.leads and not step.end else ends:
            yield _Approach(track.entered(end), stays=on_track is not None)
    elif step.action == "set" and on_track:
        yield _Approach(track.entered(on_track.entry), stays=True)
    elif step.action == "set":
        ways_in = [_Approach(track.entered(end), stays=False, pushing=True) for end in ends]
        if step.end and len(entries) == 2:  # hauled in, with a way out for the locomotive at the other end
            ways_in.append(_Approach(track.entered(step.end), stays=False, pushing=False))
        yield from reversed(ways_in) if site.for_trains else ways_in
    else:
        for end in ends:
            useful = track.entered(end)
            yield _Approach(useful, _faces_wagons(yard, consist, useful), True if consist.wagons else None)


def _faces_wagons(yard: Yard, consist: Consist, useful: Path) -> bool:
    """Whether the consist is on the track, with a free coupler towards wagons that lie farther along."""
    (way,) = useful.ways
    body = consist.body if consist.wagons or way in consist.body.ways else consist.body.flipped()
    last = yard.standing(way.rail.name, way.entry)[-1]
    return body.ways[-1] == way and body.length_m - body.entries_m[-2] < last.place.start_m + EPS_M


def _attempt(site: Site, yard: Yard, step: Step, approach: _Approach, mind_others: bool) -> Move:
    shunt = Shunt(site, yard, step, approach.useful.ways[0], mind_others)
    drawing = _drawing_kind(shunt.consist, step)
    if approach.stays:
        shunt.stay()
    else:
        shunt.enter(approach.pushing, drawing)
    if step.action == "pull":
        return _pull(shunt, approach.useful)
    if step.action == "set":
        return _set(shunt, approach.useful)
    return _go(shunt, approach.useful, drawing)


def _drawing_kind(consist: Consist, step: Step) -> str:
    """What the half-runs count as that bring a consist before its track."""
    if consist.wagons and consist.last_action != "set":
        return "pull"
    return "approach" if step.action == "pull" and consist.last_action != "set" else "return"


def _pull(shunt: Shunt, useful: Path) -> Move:
    step, held = shunt.step, len(shunt.consist.wagons)
    while (missing := held + step.wagons - len(shunt.consist.wagons)) > 0:
        group = shunt.group_ahead()
        if group is None:
            cause = Text(
                "the consist faces only {n} of the wagons on track {track}. "
                "Pull fewer, or name the other end.",
                n=step.wagons - missing,
                track=step.track,
            )
            raise Refusal(step, cause, useful)
        shunt.couple(group, "approach")
        if len(group.wagons) > missing:
            shunt.leave(len(group.wagons) - missing, walk_m=length_of(group.wagons[:missing]))
    if shunt.site.timing.brakes:
        shunt.test_brakes(step.wagons)
    return shunt.finish(names_of(shunt.consist.wagons[held:]))


def _set(shunt: Shunt, useful: Path) -> Move:
    step = shunt.step
    cut = shunt.consist.wagons[-step.wagons :]
    cut_m, held = length_of(cut), len(shunt.consist.wagons)
    from_far_post = step.end not in (None, useful.ways[0].entry)
    near_m = useful.end_m - step.at_m - cut_m if from_far_post else useful.start_m + step.at_m
    far_m, pushed = near_m + cut_m, []
    for group in shunt.groups if shunt.pushing else []:
        if shunt.head_m - EPS_M < group.place.start_m < far_m + EPS_M:
            far_m += group.place.length_m
            pushed.append(group)
    if (over_m := max(far_m - useful.end_m, useful.start_m - near_m)) > EPS_M:
        cause = Text(
            "track {track} holds {room} m, and the wagons would reach {length} m: {short} m short. "
            "Set fewer, or nearer the post, or on another track.",
            track=step.track,
            room=useful.length_m,
            length=useful.length_m + over_m,
            short=over_m,
        )
        raise Refusal(step, cause, useful, names_of(cut))
    for group in pushed:
        shunt.couple(group, "push")
    head_m = far_m if shunt.pushing else near_m + shunt.consist.body.length_m
    shunt.run_to(head_m, "push" if shunt.pushing and head_m > shunt.head_m else "pull")
    shunt.leave(step.wagons + len(shunt.consist.wagons) - held, walk_m=cut_m)
    return shunt.finish(names_of(cut))


def _go(shunt: Shunt, useful: Path, kind: str) -> Move:
    consist = shunt.consist
    if consist.body.length_m > useful.length_m + EPS_M:
        raise no_room(
            shunt.site, shunt.step, consist, useful, consist.body.length_m, Obstacles(shunt.site.layout)
        )
    shunt.run_to(useful.start_m + consist.body.length_m, kind)
    return shunt.finish(())
