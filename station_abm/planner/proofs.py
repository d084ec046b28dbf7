"""The complete searches. They better the plans of small tasks, and prove the best one where they finish."""

from collections.abc import Callable, Sequence
from itertools import groupby

from station_abm.norms.timing import NO_OPERATIONS
from station_abm.planner import exact, fewest
from station_abm.planner.bounds import Bound
from station_abm.planner.effort import Budget
from station_abm.planner.outline import Outline
from station_abm.planner.shortlist import Shortlist
from station_abm.planner.sketch import Sketch, SketchStep
from station_abm.shunting.site import Site

FEW_WAGONS = 12  # the quickest plan is sought for so many, in any number of cuts
_FEW_CUTS = 7  # and for so many cuts,
_MOST_WAGONS = 40  # of so many wagons


class Prover:
    """Raises `bound` as far as the budget allows."""

    def __init__(
        self,
        sketch: Sketch,
        shortlist: Shortlist,
        propose: Callable[[Sequence[SketchStep]], bool],
        bound: Bound,
        sees_all: bool,
    ) -> None:
        """It `sees_all` if a search that is complete on the sketch leaves out no plan of the real task."""
        self.sketch = sketch
        self.shortlist = shortlist
        self.bound = bound
        self._propose = propose
        self._sees_all = sees_all
        self._by_moves = shortlist.task.objective == "moves"
        self._wishes = shortlist.task.wishes

    @property
    def seeks_fewest(self) -> bool:
        """Whether the order of the wagons is the hard part, and there are few enough to try every one."""
        wagons = len(self.sketch.wagons)
        if self._by_moves:
            return wagons <= fewest.MAX_WAGONS
        return wagons <= FEW_WAGONS and self.sketch.has_ordered_track and self.sketch.is_plain

    @property
    def seeks_quickest(self) -> bool:
        """Whether the task is small enough for the exact search."""
        sketch = self.sketch
        if self._by_moves or self._wishes.move_s or not sketch.is_plain:
            return False
        cuts = 0
        for row in (sketch.held, *sketch.rows):
            cuts += len(list(groupby(sketch.kinds[kind].block for kind in row)))
        return len(sketch.wagons) <= (_MOST_WAGONS if cuts <= _FEW_CUTS else FEW_WAGONS)

    def search_fewest(self, budget: Budget) -> bool:
        """Returns whether it is settled that no plan has fewer moves, or that there is no plan at all."""
        is_last_hope = self.shortlist.best is None and len(self.sketch.wagons) <= fewest.MAX_WAGONS
        if not self.seeks_fewest and not is_last_hope:
            return False
        with budget.part(1 if self._by_moves or is_last_hope else 0.5):
            outcome = fewest.fewest(self.sketch, self.shortlist.moves, budget)
        if outcome.orders:
            self._propose(outcome.orders)
        if not self._sees_all:
            return False
        self.bound = self.bound._replace(moves=max(self.bound.moves, outcome.least_moves))
        rules_agree = not outcome.orders or self.shortlist.moves == len(outcome.orders)
        return outcome.is_complete and rules_agree

    def search_quickest(self, budget: Budget) -> bool:
        """Returns whether it is settled that no plan is quicker."""
        if not self.seeks_quickest:
            return False
        outline = Outline(self.sketch, self.shortlist.time_s, budget)
        if outline.orders:
            self._propose(outline.orders)
        if self._sees_all:  # an outline runs at the highest speed, so no limit makes its bound false
            self._raise_to(outline.least_s)
        if not outline.is_complete:
            return False
        outcome = exact.quickest(outline, self.shortlist.time_s, budget, self._wishes.may_push_up)
        if outcome.orders:
            self._propose(outcome.orders)
        site = self.sketch.site
        if not (self._sees_all and _is_timed_exactly(site) and self._wishes.may_push_up):
            return False
        is_reached = abs(self.shortlist.time_s - outcome.least_s) < 1e-3
        # Where time is concave in length, leaving wagons between the places tried gains nothing.
        if site.timing.operations == NO_OPERATIONS and site.timing.model in ("kinematic", "official"):
            self._raise_to(self.shortlist.time_s if is_reached else outcome.least_s)
        return outcome.is_complete and is_reached

    def _raise_to(self, time_s: float) -> None:
        self.bound = self.bound._replace(time_s=max(self.bound.time_s, time_s))


def _is_timed_exactly(site: Site) -> bool:
    """The searches time hand turnouts and the limits of rails and branches only roughly."""
    has_hand_turnouts = any(joint.by_hand for joint in site.layout.joints.values())
    if has_hand_turnouts and site.timing.operations.hand_turnout_min:
        return False
    highest_kmh = site.timing.highest_kmh
    for rail in site.layout.rails.values():
        if rail.speed_kmh or any(limit.speed_kmh < highest_kmh for limit in rail.branch_limits):
            return False
    return True
