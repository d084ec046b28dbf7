"""A run as the player needs it: plain data, with every text already in the reader's language."""

from typing import Any

from station_abm.report import shunting_words
from station_abm.report.sorting import words
from station_abm.report.yard_scene import YardScene
from station_abm.scenario.sorting import SortingRun
from station_abm.shunting.plan import Step
from station_abm.texts import Text, joined
from station_abm.trace.record import Movement, Operation, Order
from station_abm.trace.results import activities


def scene(run: SortingRun, language: str = "en") -> dict[str, Any]:
    """The scene of a whole sorting run."""
    return _SortingScene(run, language).data()


class _SortingScene(YardScene):
    def __init__(self, run: SortingRun, language: str) -> None:
        goal = run.goal
        leads = run.prepared.site.leads
        vehicles = run.trace.vehicles
        super().__init__(run.trace, run.prepared.files["layout"], leads, [*goal, *leads], vehicles, language)
        self.run = run
        self.plan = run.prepared.plan
        self.said = words.orders(run)
        self.goal_tracks: dict[str | None, str] = {
            name: track for track, names in goal.items() for name in names
        }
        self.destinations = {name: number for number, name in enumerate(self._destinations_in_order())}
        self.has_several_locomotives = sum(vehicle.is_locomotive for vehicle in vehicles.values()) > 1

    def data(self) -> dict[str, Any]:
        trace = self.trace
        orders = {order.step: order for order in trace.orders}
        return self.layout_data(0, trace.duration_s) | {
            "destinations": [
                {"name": name, "track": self.goal_tracks.get(name)} for name in self.destinations
            ],
            "vehicles": [self._vehicle(name) for name in self.vehicles],
            "activities": [self._activity(activity) for activity in activities(trace)],
            "steps": [self._step(step, orders.get(step.number)) for step in self.plan],
            "ending": self.say(self._ending()),
            "failure": self._failure(),
        }

    def _destinations_in_order(self) -> list[str | None]:
        """Those that the wagons have: first as the goal lists them, and then the others."""
        wagons = [vehicle for vehicle in self.trace.vehicles.values() if not vehicle.is_locomotive]
        present = dict.fromkeys(wagon.destination for wagon in wagons)
        in_goal = [name for name in self.goal_tracks if name in present]
        others = [name for name in present if name not in self.goal_tracks]
        return in_goal + others

    def _vehicle(self, name: str) -> dict[str, Any]:
        vehicle = self.trace.vehicles[name]
        start = self.trace.starts[name]
        return {
            "name": name,
            "length": vehicle.length_m,
            "destination": self.destinations.get(vehicle.destination),
            "careful": vehicle.needs_care,
            "noRoll": not vehicle.may_roll,
            "start": self.path_data(start),
            "track": start.ways[0].rail.name,
        }

    def _activity(self, activity: Movement | Operation) -> dict[str, Any]:
        doing = shunting_words.doing(activity, self.plan[activity.step - 1])
        sentence = Text("Step {n} of {total}: {doing}.", n=activity.step, total=len(self.plan), doing=doing)
        return self.activity_data(activity, 0, self._said_of(activity.locomotive, sentence))

    def _step(self, step: Step, order: Order | None) -> dict[str, Any]:
        """A step that was not carried out has no order, and so no times."""
        data = {
            "number": step.number,
            "text": self._said_of(step.locomotive, self.said[step.number]),
            "action": step.action,
            "wagons": [],
            "locomotive": self.vehicles[step.locomotive],
        }
        if order:
            data["start"] = order.start_s
            data["end"] = order.end_s
            data["wagons"] = [self.vehicles[name] for name in order.wagons]
        return data

    def _said_of(self, locomotive: str, text: str) -> str:
        """A text in the reader's language, after the locomotive's name if there are several."""
        if self.has_several_locomotives:
            return f"{locomotive} · {self.say(text)}"
        return self.say(text)

    def _ending(self) -> Text:
        time = shunting_words.clock(self.trace.duration_s)
        if self.trace.failure:
            return Text("Stopped at {time}: step {n} can't be done.", time=time, n=self.trace.failure.step)
        if self.run.unmet:
            return Text("Done in {time}, short of the goal. {why}", time=time, why=self.run.unmet[0])
        done = Text("Done in {time}.", time=time)
        if self.run.prepared.settings.goal:
            return joined(done, Text("The goal is reached."))
        return done

    def _failure(self) -> dict[str, Any] | None:
        failure = self.trace.failure
        if failure is None:
            return None
        return {
            "step": failure.step,
            "text": self.say(Text("Step {n} can't be done: {cause}", n=failure.step, cause=failure.cause)),
            "path": self.path_data(failure.path) if failure.path else None,
            "vehicles": [self.vehicles[name] for name in failure.vehicles],
        }
