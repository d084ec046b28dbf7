"""Answers a dispatcher's decisions from a plan."""

from collections import deque
from collections.abc import Sequence

from station_abm.core.decision import Decision
from station_abm.shunting.move import Blocked, Refusal
from station_abm.shunting.plan import Step, in_series
from station_abm.shunting.rules import work_out
from station_abm.shunting.site import Site
from station_abm.shunting.state import Yard
from station_abm.stages import tell
from station_abm.texts import Text, joined

_STAGE = Text("Following the plan")


class Follower:
    """Gives out the steps in the plan's order. A step waits while another locomotive has yet to make way."""

    def __init__(self, site: Site, plan: Sequence[Step]) -> None:
        self._site = site
        self._count = len(plan)
        self._steps: dict[str, deque[Step]] = {}
        for step in in_series(plan):
            self._steps.setdefault(step.locomotive, deque()).append(step)

    def __call__(self, decision: Decision[Yard]) -> Step | Refusal | None:
        """The next step, or why none can be done; None at the end of the plan."""
        if not self._steps:
            tell(_STAGE, 1)
            return None
        step = min((steps[0] for steps in self._steps.values()), key=lambda step: step.number)
        tell(_STAGE, (step.number - 1) / self._count)
        if len(decision.state.consists) > 1:
            try:
                step = self._first_possible(decision.state, step)
            except Refusal as refusal:
                return refusal
        self._steps[step.locomotive].popleft()
        if not self._steps[step.locomotive]:
            del self._steps[step.locomotive]
        return step

    def _first_possible(self, yard: Yard, step: Step) -> Step:
        """Follow who waits for whom to a locomotive that can move."""
        waits: list[Blocked] = []
        last_resort = None  # a step that shuts another locomotive in
        visited = set()
        while step.locomotive not in visited:
            visited.add(step.locomotive)
            try:
                work_out(self._site, yard, step)
            except Blocked as blocked:
                waits.append(blocked)
                other = blocked.vehicles[0]
            else:
                shut_in = self._shut_in(yard, step)
                if not shut_in:
                    return step
                last_resort = last_resort or step
                other = shut_in
            if other not in self._steps:
                break
            step = self._steps[other][0]
        if last_resort:
            return last_resort
        raise self._stuck(waits)

    def _shut_in(self, yard: Yard, step: Step) -> str | None:
        """A locomotive with work still to do, in the dead end to which this step leads."""
        track = self._site.layout.tracks[step.track]
        if len(self._site.layout.entries(track)) > 1:
            return None
        on_track = [
            name for name, consist in yard.consists.items() if track.rail in consist.body.ways.index_of
        ]
        if step.locomotive in on_track:
            return None
        return next((name for name in on_track if name in self._steps), None)

    def _stuck(self, waits: list[Blocked]) -> Refusal:
        last = waits[-1].vehicles[0]
        if last in self._steps:
            way_out = Text("Send one of them out of the way first.")
        else:
            way_out = Text("{locomotive} has no step left. Give it one that clears the way.", locomotive=last)
        cause = Text("nothing can move any more: {waits}.", waits=[blocked.cause for blocked in waits])
        in_the_way = tuple(blocked.vehicles[0] for blocked in waits)
        return Refusal(waits[0].step, joined(cause, way_out), waits[0].path, in_the_way)
