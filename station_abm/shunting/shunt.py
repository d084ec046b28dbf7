"""A consist at work on one step: it drives, couples and uncouples, and each of these becomes a timed task."""

from dataclasses import replace

from station_abm.shunting import refusals
from station_abm.shunting.move import Drive, Handling, Move, Task, route_setting
from station_abm.shunting.plan import Step
from station_abm.shunting.site import Site
from station_abm.shunting.state import Group, Yard, length_of, names_of
from station_abm.track.obstacles import Obstacles
from station_abm.track.path import EPS_M, Path, Way
from station_abm.track.routes import Pace


class Shunt:
    """A scratch copy of the yard. After `enter` or `stay`, places are measured along `way` from its entry."""

    course: Path  # from the consist's tail to the far end of `way`
    head_m: float
    pushing: bool  # whether the far end leads along `course`

    def __init__(self, site: Site, yard: Yard, step: Step, way: Way, mind_others: bool) -> None:
        self.site, self.step, self.way = site, step, way
        self.consist = yard.consists[step.locomotive]
        self.groups = yard.standing(step.track, way.entry)
        self._yard = yard
        self._norms = site.timing.operations
        self._positions = dict(yard.positions)
        self._tasks: list[Task] = []
        elsewhere = (
            group for track, groups in yard.groups.items() if track != step.track for group in groups
        )
        self._fixed = [end for group in elsewhere for end in group.ends()]
        self._fixed += yard.spans_of_others(step.locomotive) if mind_others else []
        self._fixed += [(span, "") for span in yard.closed]

    def enter(self, pushing: bool | None, kind: str) -> None:
        """Draw back and reverse as often as it takes to face `way`. Those half-runs are of `kind`."""
        timing, wagons, obstacles = self.site.timing, len(self.consist.wagons), self._obstacles()
        speed_kmh = timing.limit_kmh(wagons, pushing=True)
        pace = Pace(speed_kmh, timing.traction.inertia(wagons) * speed_kmh / 2 + 60 * self._norms.reverse_min)
        route = self.site.router.route(self.consist.body, self.way, pushing, obstacles, pace)
        if route is None:
            raise refusals.no_route(self.site, self.step, self.consist, self.way, pushing, obstacles, pace)
        self.pushing = route.front_first == (len(route.legs) % 2 == 1)
        for leg in route.legs[:-1]:
            self._drive(leg, self.pushing, kind)
            self.pushing = not self.pushing
        self._follow(route.legs[-1])

    def stay(self) -> None:
        """Work on the track that the consist is already on."""
        body = self.consist.body
        self.pushing = self.way in body.ways
        self._follow((body if self.pushing else body.flipped()).through())

    def group_ahead(self) -> Group | None:
        return next((group for group in self.groups if group.place.start_m > self.head_m - EPS_M), None)

    def run_to(self, head_m: float, kind: str, closing_up: bool = False) -> None:
        """Move along the course, or back, until the leading end is at `head_m`."""
        length_m, distance_m = self.consist.body.length_m, head_m - self.head_m
        if abs(distance_m) < EPS_M:
            return
        onward = distance_m > 0
        known = self.course if onward else self.course.part(0, length_m).flipped()
        needed_m, obstacles = length_m + abs(distance_m), self._obstacles()
        swept = self.site.router.extended(known, needed_m, obstacles)
        if hit := obstacles.first(swept, length_m):
            raise refusals.in_the_way(self.step, swept, hit)
        if swept.length_m < needed_m - EPS_M:
            raise refusals.no_room(self.site, self.step, self.consist, swept, needed_m, obstacles)
        self._drive(swept, self.pushing == onward, kind, self._norms.closing_up_m if closing_up else 0)
        if onward:
            ahead = max(swept, self.course, key=lambda path: path.length_m)
            self.course = ahead.part(distance_m, ahead.length_m)
        else:
            self.course = swept.flipped().through()
        self.head_m = head_m

    def couple(self, group: Group, kind: str) -> None:
        """Close up to a group, couple to it, and take out its brake shoes."""
        self.run_to(group.place.start_m, kind, closing_up=True)
        last, wagons = self.consist.vehicles[-1], self.consist.wagons + group.wagons
        body = self.course.part(0, self.consist.locomotive.length_m + length_of(wagons))
        self._set_route(body)  # wagons that stand right at the points put the consist astride them
        self.groups.remove(group)
        self.consist, self.head_m = replace(self.consist, body=body, wagons=wagons), group.place.end_m
        self._handle("couple", self._norms.couple_min, 1, last.name, group.wagons[0].name)
        self._shoes("shoes_out", len(group.wagons))

    def leave(self, count: int, walk_m: float) -> None:
        """Secure the last `count` wagons and uncouple them. The shunter walks `walk_m` to the coupling."""
        vehicles, body = self.consist.vehicles, self.consist.body
        kept, left = vehicles[:-count], vehicles[-count:]
        self._handle("walk", self._norms.walk_min_per_m * walk_m, walk_m)
        self._shoes("shoes_in", count)
        self._handle("uncouple", self._norms.uncouple_min, 1, kept[-1].name, left[0].name)
        self.groups.append(Group(body.part(length_of(kept), body.length_m), left).facing(self.way.forward))
        self.consist = replace(self.consist, body=body.part(0, length_of(kept)), wagons=kept[1:])

    def test_brakes(self, wagons: int) -> None:
        self._handle(
            "brakes", self._norms.brake_test_min + self._norms.brake_test_min_per_wagon * wagons, wagons
        )

    def finish(self, wagons: tuple[str, ...]) -> Move:
        consist = replace(self.consist, last_action=self.step.action)
        yard = Yard(
            {**self._yard.groups, self.step.track: tuple(self.groups)},
            {**self._yard.consists, self.step.locomotive: consist},
            self._positions,
            self._yard.closed,
        )
        return Move(self.step, tuple(self._tasks), wagons, yard)

    def _follow(self, course: Path) -> None:
        consist = self.consist
        if not consist.wagons and not self.pushing:  # a light locomotive couples at either end
            turned = None if consist.was_pushing is None else not consist.was_pushing
            self.consist, self.pushing = (
                replace(consist, body=consist.body.flipped(), was_pushing=turned),
                True,
            )
        self.course = course
        self.head_m = consist.body.length_m - course.entries_m[course.ways.index(self.way)]

    def _obstacles(self) -> Obstacles:
        return Obstacles(
            self.site.layout, [*self._fixed, *(e for group in self.groups for e in group.ends())]
        )

    def _drive(self, swept: Path, pushing: bool, kind: str, creep_m: float = 0) -> None:
        consist, timing = self.consist, self.site.timing
        if sum(wagon.mass_t for wagon in consist.wagons) > consist.locomotive.tonnage_t + 1e-6:
            raise refusals.too_heavy(self.step, consist)
        careful = any(wagon.needs_care for wagon in consist.wagons)
        if consist.was_pushing not in (None, pushing):
            self._handle("reverse", self._norms.reverse_min, 1)
        self._set_route(swept)
        vehicles = names_of(consist.vehicles if pushing else consist.vehicles[::-1])
        body_m, wagons = length_of(consist.vehicles), len(consist.wagons)
        distance_m = swept.length_m - body_m
        run_m = max(0, distance_m - creep_m)
        for name, from_m, length_m in (kind, 0, run_m), ("creep", run_m, distance_m - run_m):
            if length_m < EPS_M:
                continue
            path = swept.part(from_m, from_m + length_m + body_m)
            speed_kmh = min(
                [
                    timing.limit_kmh(wagons, pushing, careful),
                    *filter(None, (w.rail.speed_kmh for w in path.ways)),
                ]
            )
            if name == "creep":
                speed_kmh = min(speed_kmh, self._norms.closing_up_kmh)
                duration_s = 3.6 * length_m / speed_kmh
            else:
                duration_s = timing.half_run_s(length_m, wagons, speed_kmh)
            self._tasks.append(Drive(name, duration_s, path, vehicles, length_m, speed_kmh))
        body = swept.part(distance_m, swept.length_m)
        self.consist = replace(consist, body=body if pushing else body.flipped(), was_pushing=pushing)

    def _set_route(self, path: Path) -> None:
        if throwing := route_setting(self._norms, path, self.site.layout.turns(path), self._positions):
            self._tasks.append(throwing)

    def _shoes(self, kind: str, wagons: int) -> None:
        count = self._norms.shoes(wagons, self.way.rail.gradient_permille)
        self._handle(kind, self._norms.shoe_min * count, count)

    def _handle(self, kind: str, minutes: float, amount: float, *subjects: str) -> None:
        if minutes or subjects:
            self._tasks.append(Handling(kind, 60 * minutes, self.consist.body, amount, subjects))
