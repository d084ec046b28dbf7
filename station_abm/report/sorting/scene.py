"""A run as the player needs it: plain data, with every text already in the reader's language."""

from typing import Any

from station_abm.report.sorting import words
from station_abm.report.yard_scene import YardScene
from station_abm.scenario.sorting import SortingRun
from station_abm.texts import Text, joined
from station_abm.trace.record import Movement, Operation
from station_abm.trace.results import activities


def scene(run: SortingRun, language: str = "en") -> dict[str, Any]:
    return _SortingScene(run, language).data()


class _SortingScene(YardScene):
    def __init__(self, run: SortingRun, language: str) -> None:
        self.run, self.plan = run, run.prepared.plan
        goal = run.prepared.settings.goal
        self.homes: dict[str | None, str] = {name: track for track, names in goal.items() for name in names}
        present = dict.fromkeys(v.destination for v in run.trace.vehicles.values() if not v.is_locomotive)
        self.destinations = {
            name: i for i, name in enumerate(n for n in self.homes | present if n in present)
        }
        leads = run.prepared.site.leads
        super().__init__(
            run.trace, run.prepared.files["layout"], leads, [*goal, *leads], run.trace.vehicles, language
        )
        self.several = sum(vehicle.is_locomotive for vehicle in self.trace.vehicles.values()) > 1

    def data(self) -> dict[str, Any]:
        trace = self.trace
        return super().layout_data(0, trace.duration_s) | {
            "destinations": [{"name": name, "track": self.homes.get(name)} for name in self.destinations],
            "vehicles": [self._vehicle(name) for name in self.vehicles],
            "activities": [self._activity(activity) for activity in activities(trace)],
            "steps": self._steps(),
            "ending": self._ending(),
            "failure": self._failure(),
        }

    def _vehicle(self, name: str) -> dict[str, Any]:
        vehicle, start = self.trace.vehicles[name], self.trace.starts[name]
        return {
            "name": name,
            "length": vehicle.length_m,
            "destination": self.destinations.get(vehicle.destination),
            "careful": vehicle.needs_care,
            "start": self.path_data(start),
            "track": start.ways[0].rail.name,
        }

    def _activity(self, activity: Movement | Operation) -> dict[str, Any]:
        doing = words.doing(activity, self.plan[activity.step - 1])
        sentence = Text("Step {n} of {total}: {doing}.", n=activity.step, total=len(self.plan), doing=doing)
        return self.activity_data(
            activity, 0, (f"{activity.locomotive} · " if self.several else "") + self.say(sentence)
        )

    def _steps(self) -> list[dict[str, Any]]:
        done = {order.step: order for order in self.trace.orders}
        steps = []
        for step in self.plan:
            text = (f"{step.locomotive} · " if self.several else "") + self.say(words.order(step))
            data = {"number": step.number, "text": text, "action": step.action, "wagons": []}
            data["locomotive"] = self.vehicles[step.locomotive]
            if order := done.get(step.number):
                data |= {"start": order.start_s, "end": order.end_s}
                data |= {"wagons": [self.vehicles[name] for name in order.wagons]}
            steps.append(data)
        return steps

    def _ending(self) -> str:
        time = words.clock(self.trace.duration_s)
        if self.trace.failure:
            return self.say(
                Text("Stopped at {time}: step {n} can't be done.", time=time, n=self.trace.failure.step)
            )
        if self.run.unmet:
            return self.say(
                Text("Done in {time}, short of the goal. {why}", time=time, why=self.run.unmet[0])
            )
        reached = Text("The goal is reached.") if self.run.prepared.settings.goal else ""
        return self.say(joined(Text("Done in {time}.", time=time), reached))

    def _failure(self) -> dict[str, Any] | None:
        failure = self.trace.failure
        return failure and {
            "step": failure.step,
            "text": self.say(Text("Step {n} can't be done: {cause}", n=failure.step, cause=failure.cause)),
            "path": failure.path and self.path_data(failure.path),
            "vehicles": [self.vehicles[name] for name in failure.vehicles],
        }
