"""A consist at work on one step: it drives, couples and uncouples, and each of these becomes a timed task."""

from collections import defaultdict
from collections.abc import Sequence

from station_abm.shunting import refusals
from station_abm.shunting.move import (
    Drive,
    Handling,
    Move,
    Release,
    RouteSetting,
    Task,
    lying_otherwise,
    throwing_s,
)
from station_abm.shunting.plan import Step
from station_abm.shunting.site import Site
from station_abm.shunting.state import Consist, Group, Yard, coupled, length_of, mass_of, need_care
from station_abm.trace.record import Vehicle
from station_abm.track.obstacles import Obstacles
from station_abm.track.path import EPS_M, Path, Way
from station_abm.track.routes import Pace


class Shunt:
    """A scratch copy of the yard. After `enter` or `stay`, places are measured along `way` from its entry."""

    course: Path  # from the consist's tail to the far end of `way`
    head_m: float
    pushing: bool  # whether the far end leads along `course`

    def __init__(self, site: Site, yard: Yard, step: Step, way: Way, mind_others: bool) -> None:
        self.site = site
        self.step = step
        self.way = way
        self.groups = yard.standing(step.track, way.entry)
        consist = yard.consists[step.locomotive]
        self.locomotive = consist.locomotive
        self.body = consist.body
        self.shunter_at: int | None = None  # as in `Consist`, when the step is over
        self._was_pushing = consist.was_pushing
        self._hold(consist.wagons)
        self._yard = yard
        self._norms = site.timing.operations
        self._positions = {**site.layout.normal_positions, **yard.positions}
        self._tasks: list[Task] = []
        self._elsewhere = self._obstacles_elsewhere(mind_others)
        self._obstacles = self._with_own_track()

    @property
    def consist(self) -> Consist:
        """The consist as it is at this point of the step."""
        return Consist(
            self.locomotive, self.body, self.wagons, self._was_pushing, self.step.action, self.shunter_at
        )

    @property
    def obstacles(self) -> Obstacles:
        """All that it must keep off."""
        return self._obstacles

    @property
    def duration_s(self) -> float:
        """How long its tasks so far take."""
        return sum(task.duration_s for task in self._tasks)

    def enter(self, pushing: bool | None, kind: str, further_m: float = 0) -> None:
        """Draw back and reverse as often as it takes to face `way`. Those half-runs are of `kind`.

        The last of them goes `further_m` beyond what it must, as far as there is room.
        """
        timing = self.site.timing
        speed_kmh = timing.limit_kmh(len(self.wagons), pushing=True)
        stopping_s = timing.traction.inertia(len(self.wagons)) * speed_kmh / 2
        pace = Pace(speed_kmh, stopping_s + 60 * self._norms.reverse_min)
        itinerary = self.site.router.route(self.body, self.way, pushing, self._obstacles, pace)
        if itinerary is None:
            raise refusals.no_route(
                self.site, self.step, self.consist, self.way, pushing, self._obstacles, pace
            )
        *drawing_back, last = itinerary.legs
        self.pushing = itinerary.front_first == (len(drawing_back) % 2 == 0)
        goes_further = further_m and drawing_back
        if goes_further:
            leg = drawing_back.pop()
            drawing_back.append(self.site.router.extended(leg, leg.length_m + further_m, self._obstacles))
        for leg in drawing_back:
            self._drive(leg, self.pushing, kind)
            self.pushing = not self.pushing
        if goes_further:
            self.enter(pushing, kind)
        else:
            self._follow(last)

    def stay(self) -> None:
        """Work on the track that the consist is already on."""
        self.pushing = self.way in self.body.ways
        facing = self.body if self.pushing else self.body.flipped()
        self._follow(facing.through())

    def face(self, way: Way, kind: str) -> None:
        """Get ready to push along a way, whether or not the consist is on it already."""
        self.way = way
        if way in self.body.ways:
            self.stay()
        else:
            self.enter(True, kind)

    def free_behind_m(self, most_m: float) -> float:
        """How far the consist can draw back from its course, up to `most_m`."""
        length_m = self.body.length_m
        behind = self.course.part(0, length_m).flipped()
        return self.site.router.extended(behind, length_m + most_m, self._obstacles).length_m - length_m

    def group_ahead(self) -> Group | None:
        """The next group along the way, if there is one."""
        return next((group for group in self.groups if group.place.start_m > self.head_m - EPS_M), None)

    def run_to(self, head_m: float, kind: str, closing_up: bool = False) -> None:
        """Move along the course, or back, until the leading end is at `head_m`."""
        distance_m = head_m - self.head_m
        if distance_m >= EPS_M:
            swept = self._sweep(self.course, distance_m)
            self._drive(swept, self.pushing, kind, closing_up)
            ahead = self.course if self.course.length_m > swept.length_m else swept
            self.course = ahead.part(distance_m, ahead.length_m)
            self.head_m = head_m
        elif distance_m <= -EPS_M:
            swept = self._sweep(self.course.part(0, self.body.length_m).flipped(), -distance_m)
            self._drive(swept, not self.pushing, kind, closing_up)
            behind = swept.flipped()
            ways = self.course.ways
            self.course = behind.through(*ways[ways.index_of[behind.ways[-1].rail] + 1 :])
            self.head_m = head_m

    def couple(self, group: Group, kind: str) -> None:
        """Close up to a group, couple to it, and take out its brake shoes."""
        self.run_to(group.place.start_m, kind, closing_up=True)
        last = self._last_of(self.wagons)
        self._hold(self.wagons + group.wagons)
        self.body = self.course.part(0, self._length_m)
        self.head_m = group.place.end_m
        self.groups.remove(group)
        self._obstacles = self._with_own_track()
        self._set_route(self.body)  # wagons that stand right at the points put the consist astride them
        self._handle("couple", self._norms.couple_min, 1, last.name, group.wagons[0].name)
        self._shoes("shoes_out", len(group.wagons))

    def leave(self, count: int, walk_m: float) -> None:
        """Secure the last `count` wagons and uncouple them. The shunter walks `walk_m` to the coupling."""
        kept = self.wagons[:-count]
        left = self.wagons[-count:]
        self._handle("walk", self._norms.walk_min_per_m * walk_m, walk_m)
        self._shoes("shoes_in", count)
        self._handle("uncouple", self._norms.uncouple_min, 1, self._last_of(kept).name, left[0].name)
        self._hold(kept)
        place = self.body.part(self._length_m, self.body.length_m)
        self.groups.append(Group(place, left).facing(self.way.forward))
        self.body = self.body.part(0, self._length_m)

    def walk_to_far_end(self, standing_m: float) -> None:
        """The shunter walks along standing wagons and back, where there is nobody else to stand there."""
        if self.site.has_lone_shunter:
            self._handle("walk", self._norms.walk_min_per_m * 2 * standing_m, 2 * standing_m)

    def test_brakes(self, wagons: int) -> None:
        """Join the hoses of the wagons just taken, and test their brakes."""
        minutes = self._norms.brake_test_min + self._norms.brake_test_min_per_wagon * wagons
        self._handle("brakes", minutes, wagons)

    def make_ready(self, route: Path) -> None:
        """Get ready to kick or hump. The shunter has taken his place while the consist moved past him."""
        self._check_tonnage()
        if self._was_pushing is False:
            self._handle("reverse", self._norms.reverse_min, 1)
        if self.step.action == "kick":
            self._handle("uncouple", self._norms.uncouple_min, 1)
        self._set_route(route)

    def let_go(self, release: Release, arrivals: Sequence[Group]) -> Move:
        """The move that ends with this kick or humping. `arrivals` are its cuts, where they come to stand."""
        self._tasks.append(release)
        last = release.pushes[-1]
        self._hold(self.wagons[: last.wagons])
        self.body = last.path.part(last.length_m, last.path.length_m)
        self._was_pushing = True
        self._positions.update({throw.joint: throw.position for throw in release.throws})
        on_track = defaultdict(list)
        for group in arrivals:
            on_track[group.place.ways[0].rail.name].append(group)
        groups = dict(self._yard.groups)
        for track, arrived in on_track.items():
            groups[track] = coupled([*groups.get(track, ()), *arrived])
        self._yard = self._yard._replace(groups=groups)
        self.groups = list(groups.get(self.step.track, ()))
        move = self.finish(())
        for roll in move.rolls:  # with those before the hump last stopped
            move.wagons += roll.vehicles
        return move

    def finish(self, wagons: tuple[str, ...]) -> Move:
        """The move that all this makes. `wagons` are those that it takes or leaves."""
        yard = Yard(
            {**self._yard.groups, self.step.track: tuple(self.groups)},
            {**self._yard.consists, self.step.locomotive: self.consist},
            self._positions,
            self._yard.closed,
        )
        return Move(self.step, self._tasks, wagons, yard)

    def _hold(self, wagons: tuple[Vehicle, ...]) -> None:
        self.wagons = wagons
        self._length_m = self.locomotive.length_m + length_of(wagons)

    def _last_of(self, wagons: tuple[Vehicle, ...]) -> Vehicle:
        return wagons[-1] if wagons else self.locomotive

    def _follow(self, course: Path) -> None:
        if not self.wagons and not self.pushing:  # a light locomotive couples at either end
            self.body = self.body.flipped()
            self.pushing = True
            if self._was_pushing is not None:
                self._was_pushing = not self._was_pushing
        self.course = course
        self.head_m = self.body.length_m - course.entry_m(course.ways.index(self.way))

    def _obstacles_elsewhere(self, mind_others: bool) -> Obstacles:
        vehicles = []
        for track, groups in self._yard.groups.items():
            if track != self.step.track:
                for group in groups:
                    vehicles += group.ends()
        if mind_others:
            vehicles += self._yard.spans_of_others(self.step.locomotive)
        return (self._yard.closed or Obstacles(self.site.layout)).plus(vehicles)

    def _with_own_track(self) -> Obstacles:
        if not self.groups:
            return self._elsewhere
        return self._elsewhere.plus([end for group in self.groups for end in group.ends()])

    def _sweep(self, known: Path, distance_m: float) -> Path:
        """The track that the consist sweeps in running so far along `known`, and on if need be."""
        needed_m = self.body.length_m + distance_m
        swept = self.site.router.extended(known, needed_m, self._obstacles)
        hit = self._obstacles.first(swept, self.body.length_m)
        if hit:
            raise refusals.in_the_way(self.step, swept, hit)
        if swept.length_m < needed_m - EPS_M:
            raise refusals.no_room(self.site, self.step, self.consist, swept, needed_m, self._obstacles)
        return swept

    def _drive(self, swept: Path, pushing: bool, kind: str, closing_up: bool = False) -> None:
        self._check_tonnage()
        if self._was_pushing not in (None, pushing):
            self._handle("reverse", self._norms.reverse_min, 1)
        self._set_route(swept)
        limit_kmh = self.site.timing.limit_kmh(len(self.wagons), pushing, need_care(self.wagons))
        distance_m = swept.length_m - self._length_m
        creep_m = min(distance_m, self._norms.closing_up_m) if closing_up else 0
        run_m = distance_m - creep_m
        if run_m >= EPS_M:
            path = swept.part(0, run_m + self._length_m) if creep_m else swept
            motion = self.site.timer.half_run(path, run_m, len(self.wagons), limit_kmh)
            self._tasks.append(Drive(kind, motion.duration_s, path, run_m, pushing, motion))
        if creep_m >= EPS_M:
            path = swept.part(run_m, swept.length_m)
            motion = self.site.timer.creep(path, creep_m, limit_kmh)
            self._tasks.append(Drive("creep", motion.duration_s, path, creep_m, pushing, motion))
        self.body = swept.part(distance_m, swept.length_m)
        if not pushing:
            self.body = self.body.flipped()
        self._was_pushing = pushing

    def _check_tonnage(self) -> None:
        if mass_of(self.wagons) > self.locomotive.tonnage_t + 1e-6:
            raise refusals.too_heavy(self.step, self.consist)

    def _set_route(self, path: Path) -> None:
        layout = self.site.layout
        needed = layout.positions_for(path.ways)
        if needed:
            duration_s = throwing_s(layout, self._norms, lying_otherwise(needed, self._positions))
            self._tasks.append(RouteSetting("route", duration_s, path))
            self._positions.update(needed)

    def _shoes(self, kind: str, wagons: int) -> None:
        count = self._norms.shoes(wagons, self.way.rail.gradient_permille)
        self._handle(kind, self._norms.shoe_min * count, count)

    def _handle(self, kind: str, minutes: float, amount: float, *subjects: str) -> None:
        if minutes or subjects:
            self._tasks.append(Handling(kind, 60 * minutes, self.body, amount, subjects))
