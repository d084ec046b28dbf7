"""What the planner is asked, and what it answers."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from station_abm.planner.wishes import Wishes
from station_abm.shunting.goal import Goal
from station_abm.shunting.plan import Step
from station_abm.shunting.site import Site
from station_abm.shunting.state import Yard


@dataclass(frozen=True)
class PlanningTask:
    """To reach a goal from a yard, with one locomotive."""

    site: Site
    yard: Yard  # as it stands, which may be in the middle of a plan
    goal: Goal
    locomotive: str
    home: str  # the track on which it ends
    objective: str = "time"
    source: str = ""  # for messages
    wishes: Wishes = field(default_factory=Wishes)


@dataclass(frozen=True)
class WorkablePlan:
    """A plan that the rules have passed and timed."""

    steps: Sequence[Step]
    time_s: float
    pushes: int  # the sets that push standing wagons up

    @property
    def moves(self) -> int:
        """How many pulls and sets it has."""
        return moves_in(self.steps)


@dataclass(frozen=True)
class Planned(WorkablePlan):
    """The best plan that was found, and what is known of how good it is."""

    lower_bound_s: float
    lower_bound_moves: int
    is_proven: bool
    is_stopped: bool  # by the user, before the effort was spent
    is_unimproved: bool = False  # the effort ran out before the search bettered the plan that it began with
    # Other good plans, by what each is better in: `quickest`, `fewer_moves` or `no_pushing_up`.
    alternatives: dict[str, WorkablePlan] = field(default_factory=dict)

    @property
    def bound_share(self) -> float:
        """The lower bound as a share of the plan's time. At 1, no plan is quicker."""
        return self.lower_bound_s / self.time_s if self.time_s else 1.0


def moves_in(steps: Sequence[Step]) -> int:
    """How many of some steps are pulls and sets."""
    return sum(step.action != "go" for step in steps)
