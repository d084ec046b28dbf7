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
from station_abm.training.game import Answer, Game, Position, Refused, Workload, tell
from station_abm.training.review import Judged, Review

RUN_OUT_H = 4
MOST_DECISIONS = 200  # that par's policy makes in the trainee's hours


class PolicyGame(Game):
    """A game in which the trainee takes the place of a built-in policy for some hours."""

    board_speed = 600
    seconds_to_decide = 20
    passive: ClassVar[tuple[str, ...]]  # the answers that amount to doing nothing
    least_scale: ClassVar[float]  # a tiny par must not make a tiny gap a failure
    looks_ahead = False  # par tries each answer before it gives one, and so does better than its policy
    policies: Mapping[str, Policy]  # the built-in ones. The first works until the trainee takes over.

    def __init__(self, place: str, from_h: float, hours: float) -> None:
        self.from_s = from_h * HOUR_S
        self.to_s = (from_h + hours) * HOUR_S
        self.finish_s = self.to_s + RUN_OUT_H * HOUR_S
        self._place = place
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
        """What a run has cost so far, in the game's own unit."""

    def first_answer(self, decision: Decision[Any] | None, choice: str) -> str:
        """What the model is answered for a trainee's choice. Raises `Refused` unless that is an option."""
        check(decision, choice)
        return choice

    def standing_answer(self, decision: Decision[Any], choices: Sequence[str]) -> str | None:
        """The answer that one of the trainee's earlier choices gives to a decision, if one does."""
        return None

    def lapse(self, decision: Decision[Any]) -> str:
        """Doing nothing or, where nothing may wait, the first safe answer."""
        for choice in decision.options:
            if choice in self.passive:
                return choice
        return decision.options[0]

    def workload(self, par: Sequence[str]) -> Workload:
        """Par's cost and decisions."""
        run, asked = self.finished(par[1:], par[0])
        return Workload(self.cost(run), len(asked), self.least_scale)

    def find_par(self, on_progress: ProgressCallback | None = None) -> list[str]:
        """The name of the best policy and, if par looks ahead, the answers that it gives in its place."""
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
        best = min(costs, key=costs.__getitem__)
        if self.looks_ahead:
            return [best, *self._tried_ahead(best, on_progress)]
        return [best]

    def _tried_ahead(self, name: str, on_progress: ProgressCallback | None) -> list[str]:
        """At each decision, the answer after which a policy finishes cheapest."""
        choices: list[str] = []
        _, asked = self.finished(choices, name)
        while len(choices) < len(asked):
            tell(on_progress, len(choices) / len(asked))
            openings = self._openings(choices, asked[len(choices)], name)
            finishes = [self.finished(opening, name) for opening in openings]
            costs = [round(self.cost(run), 6) for run, _ in finishes]
            best = costs.index(min(costs))
            choices = openings[best]
            _, asked = finishes[best]
        return choices

    def _openings(self, choices: list[str], decision: Decision[Any], name: str) -> list[list[str]]:
        """The ways to go on, the policy's own first. One waits for something, so a wait has its sequels."""
        options = dict.fromkeys([self.policies[name](decision), *decision.options])
        openings = [[*choices, option] for option in options]
        for waiting in [opening for opening in openings if opening[-1] in self.passive]:
            _, asked = self.finished(waiting, name)
            if len(asked) > len(waiting):
                openings += [[*waiting, option] for option in asked[len(waiting)].options]
        return openings

    def par_run(self, par: Sequence[str]) -> Any:
        """The whole run under the policy that `par` names."""
        name = par[0]
        if name not in self.policies:
            raise Refused(not_a_choice(name, self.policies))
        run, _ = self.finished(par[1:], name)
        return run

    def play(self, answers: Sequence[Answer]) -> Position:
        """The position after these answers.

        It goes on from the last position if it can. That one's run then goes on with it.
        """
        choices = [answer.choice for answer in answers]
        answered = [choice for _, choice in self._history]
        if self._started is None or answered != choices[: len(answered)]:
            self._take_over()
        model = self._started.model
        for choice in choices[len(self._history) :]:
            answer = self.first_answer(model.decision, choice)
            self._history.append((model.decision, choice))
            self._answer_and_run_on(answer, choices[: len(self._history)])
        at_s = model.decision.at_s if model.decision else self.to_s
        return Position(self.run_of(self._started), model.decision, at_s, tuple(self._history))

    def hint(self, answers: Sequence[Answer], par: Sequence[str]) -> str | None:
        """What par answers next or, once the trainee has left its way, what its policy would."""
        decision = self.play(answers).decision
        if decision is None:
            return None
        return self._advice(decision, [answer.choice for answer in answers], par)

    def _advice(self, decision: Decision[Any], choices: Sequence[str], par: Sequence[str]) -> str:
        ahead = _ahead_of(choices, par)
        return ahead[0] if ahead else self.policies[par[0]](decision)

    def review(
        self, answers: Sequence[Answer], par: Sequence[str], on_progress: ProgressCallback | None = None
    ) -> Review:
        """How much each answer changed the cost of letting par's policy finish."""
        choices = [answer.choice for answer in answers]
        par_name = par[0]
        par_run = self.par_run(par)
        par_cost = self.cost(par_run)
        run, asked = self.finished([*choices, *_ahead_of(choices, par)], par_name)
        advice = [self._advice(asked[index], choices[:index], par) for index in range(len(choices))]
        unlike_par = [index for index, choice in enumerate(choices) if choice != advice[index]]
        forecast = par_cost
        decisions = []
        for index, choice in enumerate(choices):
            decision = asked[index]
            before = forecast
            if index in unlike_par:
                tell(on_progress, unlike_par.index(index) / len(unlike_par))
                run_from_here = run  # after the last such answer, the trainee did as par would
                if index != unlike_par[-1]:
                    run_from_here, _ = self.finished(choices[: index + 1], par_name)
                forecast = self.cost(run_from_here)
            better = advice[index] if forecast > before + 1e-9 else None
            decisions.append(Judged(index + 1, decision.at_s, decision, choice, forecast - before, better))
        solved = len(asked) == len(choices)
        done = self._share_done(asked, len(choices))
        scale = max(par_cost, self.least_scale)
        return Review(
            solved, forecast, par_cost, done, decisions, run, par_run, from_s=self.from_s, scale=scale
        )

    def _answer_and_run_on(self, first_answer: str, choices: Sequence[str]) -> None:
        """Run to the next decision that the trainee's choices so far leave open."""
        model = self._started.model
        answer: str | None = first_answer
        while answer is not None:
            model.answer(answer)
            model.advance(self.to_s)
            answer = self.standing_answer(model.decision, choices) if model.decision else None

    def _share_done(self, asked: Sequence[Decision[Any]], answered: int) -> float:
        """The share of the trainee's hours that lies before the first decision left unanswered."""
        if answered == len(asked):
            return 1
        if not answered:
            return 0.0
        return (asked[answered].at_s - self.from_s) / (self.to_s - self.from_s)

    @property
    def _first_policy(self) -> Policy:
        return next(iter(self.policies.values()))

    def _take_over(self) -> None:
        """Start afresh, and run to the trainee's first decision."""
        self._started = self.start(self._first_policy)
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
                return self._first_policy(decision)
            if decision.at_s < self.to_s:
                standing = self.standing_answer(decision, choices[: len(asked)])
                if standing is not None:
                    return standing
                asked.append(decision)
                if len(asked) <= len(choices):
                    return self.first_answer(decision, choices[len(asked) - 1])
            return self.policies[finisher](decision)

        started = self.start(policy)
        started.model.advance(self.finish_s)
        return self.run_of(started), asked


def _ahead_of(choices: Sequence[str], par: Sequence[str]) -> Sequence[str]:
    """The answers that par has listed after these, if it began with them."""
    _, *listed = par
    if listed[: len(choices)] != list(choices):
        return []
    return listed[len(choices) :]


def check(decision: Decision[Any] | None, choice: str) -> None:
    """Raise `Refused` unless the choice is one of the open decision's options."""
    if decision is None:
        raise Refused(Text("No more orders can be given. Go on to the debrief."), is_violation=False)
    if choice in decision.refused:
        raise Refused(decision.refused[choice], choice)
    if choice not in decision.options:
        raise Refused(Text("This is not one of the answers."), is_violation=False)
