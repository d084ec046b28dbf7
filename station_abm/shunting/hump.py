"""The rule of a `hump`: the consist gets behind a crest, and pushes its cuts over it without stopping."""

from collections.abc import Sequence

from station_abm.norms.rolling import Rolling
from station_abm.rolling.bowl import Bowl
from station_abm.rolling.descent import Descent, HumpedCut, TooClose
from station_abm.rolling.faults import RollFault
from station_abm.rolling.runner import runner_of
from station_abm.shunting import letting_go
from station_abm.shunting.move import CannotRoll, Move, NoWay, Refusal, Release
from station_abm.shunting.plan import Step
from station_abm.shunting.shunt import Shunt
from station_abm.shunting.site import Site
from station_abm.shunting.speed import limits_along
from station_abm.shunting.state import Yard, length_of, names_of, need_care
from station_abm.texts import Text
from station_abm.trace.motion import Piece, quickest_pieces
from station_abm.trace.record import Movement, Vehicle
from station_abm.track.layout import Hump
from station_abm.track.path import Path, Way

_Wagons = tuple[Vehicle, ...]


def hump(site: Site, yard: Yard, step: Step, drawing: str, mind_others: bool) -> Move:
    """Hump a step's cut and its further ones. Where two would come too close, the hump stops between them."""
    cuts = letting_go.cuts_of(site, yard, step)
    bowl, shunt = _at_a_crest(site, yard, step, drawing, mind_others)
    steps = list(step.series)
    first_to_each_track = {each.track: each for each in reversed(steps)}
    for each in first_to_each_track.values():
        course = bowl.course(each.track, 1)
        letting_go.check_way_is_clear(each, course.path.part(0, course.clear_m), shunt.obstacles)
    while True:
        move, count = _Humping(shunt, bowl, yard).as_many_as_can(steps, cuts)
        del steps[:count]
        del cuts[:count]
        if not steps:
            return move
        yard = move.yard
        _get_behind_crest(shunt, bowl.hump, "pull")


def _at_a_crest(site: Site, yard: Yard, step: Step, drawing: str, mind_others: bool) -> tuple[Bowl, Shunt]:
    """The consist, facing down the hump that it can get to soonest."""
    ready = []
    refused = []
    for bowl in _bowls_for(site, step):
        way = bowl.hump.way
        is_on_it = way in yard.consists[step.locomotive].body.ways
        ways_in = [way] if is_on_it else [way, way.back]
        for entered in ways_in:
            shunt = Shunt(site, yard, step, entered, mind_others)
            try:
                _get_behind_crest(shunt, bowl.hump, drawing)
            except Refusal as refusal:
                refused.append(refusal)
            else:
                ready.append((bowl, shunt))
                if not shunt.duration_s:
                    break
    if not ready:
        # Any other refusal tells the user more than that there is no way.
        raise min(refused, key=lambda refusal: isinstance(refusal, NoWay))
    return min(ready, key=lambda each: _to_crest_s(*each))


def _bowls_for(site: Site, step: Step) -> list[Bowl]:
    if not site.bowls:
        cause = Text("the layout has no hump. Give one of its rails a crest, or use kick or set.")
        raise CannotRoll(step, "no_way", cause)
    bowls = site.bowls
    for each in step.series:
        bowls = [bowl for bowl in bowls if each.track in bowl.ways]
        if each.end:
            bowls = [bowl for bowl in bowls if bowl.ways[each.track][-1].entry == each.end]
        if not bowls:
            cause = Text("no cut can roll from this hump into track {track}. Use set.", track=each.track)
            raise CannotRoll(each, "no_way", cause, site.track(each.track).entered("A"))
    return bowls


def _get_behind_crest(shunt: Shunt, hump: Hump, drawing: str) -> None:
    """From the receiving side it comes up pushing. From the tracks below, it draws back over the crest."""
    run_up_m = _run_up_m(shunt)
    if shunt.way != hump.way:
        shunt.enter(False, drawing)
        shunt.run_to(hump.way.rail.length_m - hump.crest_m + run_up_m + shunt.body.length_m, drawing)
    shunt.face(hump.way, drawing)
    if shunt.head_m > hump.crest_m - run_up_m:
        shunt.run_to(hump.crest_m - run_up_m, drawing)


def _run_up_m(shunt: Shunt) -> float:
    """The way that the consist needs to gain the humping speed, and a metre."""
    timing = shunt.site.timing
    humping_ms = timing.rolling.humping_kmh / 3.6
    rate_ms2 = timing.traction.rate_ms2(len(shunt.wagons))
    return 1 + humping_ms**2 / (2 * rate_ms2)


def _to_crest_s(bowl: Bowl, shunt: Shunt) -> float:
    """The time that a consist has taken to get behind a crest, and will take to push up to it."""
    left_m = bowl.hump.crest_m - shunt.head_m
    return shunt.duration_s + 3.6 * left_m / shunt.site.timing.rolling.approach_kmh


class _Humping:
    """One unbroken push, from a standstill before the crest to the next."""

    def __init__(self, shunt: Shunt, bowl: Bowl, yard: Yard) -> None:
        self._shunt = shunt
        self._bowl = bowl
        self._yard = yard
        self._run_m = bowl.hump.crest_m - shunt.head_m
        ways = shunt.course.ways
        ways = ways.part(0, ways.index(bowl.hump.way))
        self._to_crest = Path(ways, shunt.course.start_m, ways.entries_m[-2] + bowl.hump.crest_m)
        timing = shunt.site.timing
        own_kmh = timing.limit_kmh(len(shunt.wagons), True, need_care(shunt.wagons))
        self._limits = limits_along(self._to_crest, self._run_m, min(own_kmh, timing.rolling.approach_kmh))
        self._rolling = _no_faster_than(timing.rolling, min(limit.speed_kmh for limit in self._limits))
        self._speed_ms = self._rolling.humping_kmh / 3.6

    def as_many_as_can(self, steps: Sequence[Step], cuts: Sequence[_Wagons]) -> tuple[Move, int]:
        """The move up to the first cut before which the hump must stop, and how many cuts it lets go."""
        shunt = self._shunt
        descent = self._descent(steps, cuts)
        approach = self._approach(steps[0])
        pushes = [approach]
        rolls = []
        wagons = shunt.wagons
        for step, cut, rolled in zip(steps, cuts, descent.cuts, strict=False):
            start_s = approach.end_s + rolled.start_s
            wagons = wagons[: -len(cut)]
            stops_after_m = rolled.free.at_m if rolled is descent.cuts[-1] else None
            rolls.append(letting_go.record_of(step, cut, rolled, start_s))
            pushes.append(self._push(step, wagons, length_of(cut), start_s, rolled.track.name, stops_after_m))
        throws = [throw._replace(at_s=approach.end_s + throw.at_s) for throw in descent.throws()]
        shunt.make_ready(self._to_crest)
        release = Release("hump", pushes[-1].end_s, self._to_crest, pushes, rolls, throws)
        return shunt.let_go(release, letting_go.arrivals(rolls, cuts[: len(rolls)])), len(rolls)

    def _descent(self, steps: Sequence[Step], cuts: Sequence[_Wagons]) -> Descent:
        site = self._shunt.site
        humped = []
        for step, wagons in zip(steps, cuts, strict=True):
            runner = runner_of(wagons, self._rolling, site.seed)
            humped.append(
                HumpedCut(runner, step.track, step.at_m or None, letting_go.errors_for(site, wagons))
            )
        while True:
            descent = Descent(
                self._rolling,
                lambda track, length_m: self._bowl.course(track, length_m, self._to_crest.ways),
                lambda track: letting_go.siding_on(site, self._yard, self._way_into(track)),
            )
            try:
                descent.roll(humped)
            except TooClose as too_close:
                del humped[too_close.cut :]
            except RollFault as fault:
                step = steps[fault.cut]
                useful = site.track(step.track).entered("A")
                raise CannotRoll(step, fault.reason, fault.cause, useful, names_of(cuts[fault.cut])) from None
            else:
                return descent

    def _way_into(self, track: str) -> Way:
        return self._bowl.ways[track][-1]

    def _approach(self, step: Step) -> Movement:
        shunt = self._shunt
        rate_ms2 = shunt.site.timing.traction.rate_ms2(len(shunt.wagons))
        pieces, duration_s = quickest_pieces(self._limits, rate_ms2, 0, self._rolling.humping_kmh)
        return self._movement(step, shunt.wagons, 0, duration_s, self._to_crest, pieces)

    def _push(
        self,
        step: Step,
        wagons: _Wagons,
        cut_m: float,
        start_s: float,
        track: str,
        stops_after_m: float | None,
    ) -> Movement:
        """What is left of the consist follows a cut up to the crest; after the last, it stops."""
        pieces = [Piece(0, 0, self._speed_ms, 0)]
        run_m = cut_m
        duration_s = cut_m / self._speed_ms
        way_on = self._to_crest
        if stops_after_m is not None:
            rate_ms2 = self._shunt.site.timing.traction.rate_ms2(len(wagons))
            pieces.append(Piece(stops_after_m / self._speed_ms, stops_after_m, self._speed_ms, -rate_ms2))
            run_m = stops_after_m + self._speed_ms**2 / (2 * rate_ms2)
            duration_s = pieces[-1].start_s + self._speed_ms / rate_ms2
            way_on = way_on.through(*self._bowl.ways[track])
        head_m = self._to_crest.length_m - cut_m
        path = way_on.part(head_m - length_of(wagons) - self._shunt.locomotive.length_m, head_m + run_m)
        return self._movement(step, wagons, start_s, duration_s, path, tuple(pieces))

    def _movement(
        self,
        step: Step,
        wagons: _Wagons,
        start_s: float,
        duration_s: float,
        path: Path,
        pieces: tuple[Piece, ...],
    ) -> Movement:
        vehicles = (self._shunt.locomotive, *wagons)
        run_m = path.length_m - length_of(vehicles)
        end_s = start_s + duration_s
        speed_kmh = self._rolling.humping_kmh
        names = names_of(vehicles)
        return Movement(
            step.number, step.locomotive, "hump", start_s, end_s, path, names, run_m, speed_kmh, pieces
        )


def _no_faster_than(rolling: Rolling, limit_kmh: float) -> Rolling:
    if limit_kmh < rolling.humping_kmh:
        return rolling.model_copy(update={"humping_kmh": limit_kmh})
    return rolling
