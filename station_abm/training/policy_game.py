"""Exercises in which the model lists the answers: a station shift, and a line in a window.

The trainee is the policy for some hours. A built-in policy has brought the model to their start, and par's
policy runs it on for a while after their end, so that work put off is paid for. A decision's loss is how much
it changed the cost of letting par's policy finish from there. Those changes add up to the gap.
"""

from abc import abstractmethod
from collections.abc import Mapping, Sequence
from typing import Any, ClassVar

from station_abm.core.decision import Decision
from station_abm.core.model import Policy
from station_abm.core.progress import ProgressCallback
from station_abm.errors import InputError, at, not_a_choice
from station_abm.files.times import HOUR_S
from station_abm.texts import Text
from station_abm.training.game import Answer, Game, Position, Refused, tell
from station_abm.training.review import Judged, Review

RUN_OUT_H = 4
MOST_DECISIONS = 200  # that par's policy makes in the trainee's hours


class PolicyGame(Game):
    least_scale: ClassVar[float]  # a tiny par must not make a tiny gap a failure
    policies: Mapping[str, Policy]  # the built-in ones. The first works until the trainee takes over.

    def __init__(self, place: str, from_h: float, hours: float) -> None:
        self.from_s, self.to_s = from_h * HOUR_S, (from_h + hours) * HOUR_S
        self.finish_s, self._place = self.to_s + RUN_OUT_H * HOUR_S, place
        self._started: Any = None  # the part that stands at the trainee's next decision
        self._history: list[tuple[Decision[Any], str]] = []  # what it has been answered

    @abstractmethod
    def start(self, policy: Policy) -> Any:
        """Something with a `model` whose clock has yet to be advanced."""

    @abstractmethod
    def run_of(self, started: Any) -> Any:
        """The run up to the model's present time."""

    @abstractmethod
    def cost(self, run: Any) -> float:
        """So far."""

    def find_par(self, on_progress: ProgressCallback | None = None) -> list[str]:
        """The name of the best policy."""
        costs: dict[str, float] = {}
        for name in self.policies:
            tell(on_progress, len(costs) / len(self.policies))
            run, asked = self.finished([], name)
            if not 0 < len(asked) <= MOST_DECISIONS:
                cause = Text(
                    "these hours hold {n} decisions, and an exercise needs 1 to {most}. "
                    "Change `from_h` or `hours`.",
                    n=len(asked),
                    most=MOST_DECISIONS,
                )
                raise InputError(at(self._place, cause))
            costs[name] = self.cost(run)
        return [min(costs, key=costs.__getitem__)]

    def par_run(self, par: Sequence[str]) -> Any:
        if par[0] not in self.policies:
            raise Refused(not_a_choice(par[0], self.policies))
        return self.finished([], par[0])[0]

    def play(self, answers: Sequence[Answer]) -> Position:
        """Goes on from the last position if it can. That one's run then goes on with it."""
        choices = [answer.choice for answer in answers]
        given = [choice for _, choice in self._history]
        if self._started is None or given != choices[: len(given)]:
            self._take_over()
        model = self._started.model
        for choice in choices[len(self._history) :]:
            check(model.decision, choice)
            self._history.append((model.decision, choice))
            model.answer(choice)
            model.advance(self.to_s)
        at_s = model.decision.at_s if model.decision else self.to_s
        return Position(self.run_of(self._started), model.decision, at_s, tuple(self._history))

    def hint(self, answers: Sequence[Answer], par: Sequence[str]) -> str | None:
        decision = self.play(answers).decision
        return self.policies[par[0]](decision) if decision else None

    def review(
        self, answers: Sequence[Answer], par: Sequence[str], on_progress: ProgressCallback | None = None
    ) -> Review:
        choices, policy, par_run = (
            [answer.choice for answer in answers],
            self.policies[par[0]],
            self.par_run(par),
        )
        run, asked = self.finished(choices, par[0])
        others = [i for i, choice in enumerate(choices) if choice != policy(asked[i])]
        forecast, decisions = self.cost(par_run), []
        for i, choice in enumerate(choices):
            before, better = forecast, None
            if i in others:
                tell(on_progress, others.index(i) / len(others))
                forecast = self.cost(run if i == others[-1] else self.finished(choices[: i + 1], par[0])[0])
                better = policy(asked[i]) if forecast > before + 1e-9 else None
            decisions.append(Judged(i + 1, asked[i].at_s, asked[i], choice, forecast - before, better))
        solved = len(asked) == len(choices)
        done = (
            1
            if solved
            else (asked[len(choices)].at_s - self.from_s) / (self.to_s - self.from_s) * bool(choices)
        )
        par_cost = self.cost(par_run)
        scale = max(par_cost, self.least_scale)
        return Review(
            solved, forecast, par_cost, done, decisions, run, par_run, from_s=self.from_s, scale=scale
        )

    def _take_over(self) -> None:
        """Start afresh, and run to the trainee's first decision."""
        self._started = self.start(next(iter(self.policies.values())))
        self._history = []
        model = self._started.model
        model.advance(self.from_s)
        model.policy = None
        model.advance(self.to_s)

    def finished(self, choices: Sequence[str], finisher: str) -> tuple[Any, list[Decision[Any]]]:
        """The whole run, and all that was asked in the trainee's hours."""
        asked: list[Decision[Any]] = []

        def policy(decision: Decision[Any]) -> str:
            if decision.at_s < self.from_s:
                return next(iter(self.policies.values()))(decision)
            if decision.at_s < self.to_s:
                asked.append(decision)
                if len(asked) <= len(choices):
                    return choices[len(asked) - 1]
            return self.policies[finisher](decision)

        started = self.start(policy)
        started.model.advance(self.finish_s)
        return self.run_of(started), asked


def check(decision: Decision[Any] | None, choice: str) -> None:
    if decision is None:
        raise Refused(Text("No more orders can be given. Go on to the debrief."))
    if choice not in decision.options:
        raise Refused(decision.refused.get(choice) or not_a_choice(choice[:60], decision.options), choice)
