"""What a user should know of the cuts that were to roll: which were set, and which coupled hard."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence

from station_abm.norms.rolling import HARD_KMH, SHOE
from station_abm.planner.loose import LoosePlan
from station_abm.rolling.faults import too_weak
from station_abm.texts import Plural, Text, joined
from station_abm.trace.record import Roll

_MOST_CAUSES = 5  # that one warning lists
_MOST_STEPS = 12
_FULL_SHARE = 0.98  # of its strength, at which a retarder had nothing left


def of_the_plan(plan: LoosePlan, may_push_up: bool) -> Iterator[Text]:
    """Where a plan departs from its method."""
    steps_by_cause: dict[str, list[int]] = defaultdict(list)
    for cut in plan.set_cuts:
        if cut.why.reason != "no_room":  # its set pushes the standing wagons up, which is everyday work
            steps_by_cause[cut.why.cause].append(cut.step)
    if steps_by_cause:
        opening = Plural(
            "{n} cut can't be let roll, so the locomotive sets it.",
            "{n} cuts can't be let roll, so the locomotive sets them.",
            n=sum(map(len, steps_by_cause.values())),
        )
        yield joined(opening, *_by_cause(steps_by_cause))
    elif plan.steps and not plan.rolls:
        yield Text(
            "no cut rolls in this plan, since none has a free way to its track with room behind the post."
        )
    if plan.with_gaps and may_push_up:
        yield Text(
            "gaps are left on these tracks, since the locomotive can't push their wagons up: {tracks}.",
            tracks=list(plan.with_gaps),
        )


def hard_couplings(rolls: Sequence[Roll]) -> list[Text]:
    """A warning with the causes, if some cuts coupled too fast."""
    hard = [roll for roll in rolls if roll.coupling_kmh > HARD_KMH]
    if not hard:
        return []
    steps_by_cause: dict[str, list[int]] = defaultdict(list)
    for roll in hard:
        steps_by_cause[_why_hard(roll)].append(roll.step)
    fastest_kmh = max(roll.coupling_kmh for roll in hard)
    opening = Plural(
        "{n} cut couples at more than {most} km/h, at up to {speed} km/h.",
        "{n} cuts couple at more than {most} km/h, at up to {speed} km/h.",
        n=len(hard),
        most=HARD_KMH,
        speed=math.ceil(10 * fastest_kmh) / 10,  # rounded up, or 5.02 would read as 5
    )
    return [joined(opening, *_by_cause(steps_by_cause))]


def _by_cause(steps_by_cause: dict[str, list[int]]) -> Iterator[Text]:
    for cause, steps in list(steps_by_cause.items())[:_MOST_CAUSES]:
        numbers = [str(step) for step in steps[:_MOST_STEPS]]
        if len(steps) > _MOST_STEPS:
            numbers.append("…")
        yield Plural(
            "Step {steps}: {cause}",
            "Steps {steps}: {cause}",
            n=min(len(steps), 2),
            steps=numbers,
            cause=cause,
        )


def _why_hard(roll: Roll) -> Text:
    strengths_m = {each.name: each.height_m for way in roll.path.ways for each in way.rail.retarders}
    taken_m = {braking.name: braking.height_m for braking in roll.brakings}
    spent = [name for name in strengths_m if taken_m.get(name, 0) >= _FULL_SHARE * strengths_m[name]]
    if roll.track != roll.bound_for:
        return Text("the cut went to a wrong track, for which it had not been braked. Hump more slowly.")
    if spent:
        return joined(Text("the cut comes too fast."), too_weak(spent))
    if SHOE in taken_m:
        return Text("the shoe did not brake the cut enough. Lower `aim_kmh`, or set such cuts.")
    if roll.joined_s:
        return Text("the cut caught one that was still rolling. Lower `aim_kmh`, or hump more slowly.")
    if strengths_m:
        return Text(
            "the last retarder let the cut go too fast, or the track falls too much after it. "
            "Lower `aim_kmh`, or the retarder's error_kmh."
        )
    return Text("the cut came too fast for a shoe to be laid. Lower `slowest_kick_kmh`, or set such cuts.")
