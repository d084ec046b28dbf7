"""The dispatcher's choices, as `Decision`s. Unless the line is told to ask, none of this runs."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from station_abm.core.decision import Decision
from station_abm.core.model import Model, Process
from station_abm.errors import InputError, not_a_choice
from station_abm.line import interlocking
from station_abm.line.interlocking import Hindrance, LineInterlocking, LineRoute
from station_abm.line.plan import DOWN, UP, LinePlan
from station_abm.line.queues import SectionQueue
from station_abm.line.train import Train
from station_abm.texts import Text

HOLD = "hold"


@dataclass(frozen=True)
class Situation:
    """What whoever answers a decision on the line is shown."""

    advice: str  # what the built-in rules answer
    question: str
    wording: Mapping[str, str]  # of each option and each refused answer
    trains: Sequence[Train]  # the subjects
    is_window: bool  # false for a meeting on a single track, and for a diversion


LinePolicy = Callable[[Decision[Situation]], str]


def built_in(decision: Decision[Situation]) -> str:
    """The policy that always follows the built-in rules."""
    return decision.state.advice


class LineQuestions:
    """Puts each choice into words, asks it of the model, and checks the answer."""

    def __init__(self, model: Model, interlocking: LineInterlocking) -> None:
        self._model = model
        self._interlocking = interlocking
        self._plan = interlocking.plan

    def whom_to_send(
        self, queue: SectionQueue, first_routes: list[LineRoute], advice: LineRoute | None, now_s: float
    ) -> Process[LineRoute | None]:
        """The route of the train that goes next over a shared track, or None if all are held."""
        routes, hindrances = self._try_each_train(queue, now_s)
        # Holding must end by itself: a train is yet to clear the track, to ask for it, or to come from afar.
        may_hold = not advice or first_routes[0].first_lane.clear_s > now_s or self._is_one_coming(queue)
        options = tuple(routes)
        if may_hold:
            options += (HOLD,)
        if len(options) == 1:
            return advice
        advised = _send_option(advice.train) if advice else HOLD
        if queue.declined == (options, advised):
            return None
        refused = {option: _rule(self._plan, hindrance) for option, hindrance in hindrances.items()}
        if not may_hold:
            refused[HOLD] = Text("The track is free, and no other train is on its way to it.")
        answer = yield from self._ask("send", self._sending(queue, advised, now_s), options, refused)
        if answer == HOLD:
            queue.declined = (options, advised)
            return None
        return routes[answer]

    def whether_to_couple(self, section: int, pair: list[Train], advice: bool) -> Process[bool]:
        """Whether two trains that stand at a window are to run as one."""
        first, second = pair
        question = Text(
            "Are {first} and {second} to run coupled over {section}?",
            first=first.name,
            second=second.name,
            section=self._plan.section_name(section),
        )
        wording = {"couple": Text("Couple them"), "apart": Text("Keep them apart")}
        advised = "couple" if advice else "apart"
        situation = Situation(advised, question, wording, pair, is_window=True)
        answer = yield from self._ask("couple", situation, tuple(wording), {})
        return answer == "couple"

    def whether_to_divert(self, train: Train, wait_s: float, advice: bool) -> Process[bool]:
        """Whether a train that faces a wait of `wait_s` is to take the parallel line."""
        question = Text(
            "{train} is likely to lose {minutes} min ahead. Is it to take the parallel line?",
            train=train.name,
            minutes=round(wait_s / 60),
        )
        wording = {"divert": Text("Divert it"), "keep": Text("Keep it on this line")}
        advised = "divert" if advice else "keep"
        situation = Situation(advised, question, wording, [train], is_window=False)
        answer = yield from self._ask("divert", situation, tuple(wording), {})
        return answer == "divert"

    def _try_each_train(
        self, queue: SectionQueue, now_s: float
    ) -> tuple[dict[str, LineRoute], dict[str, Hindrance]]:
        """The routes of the trains that could go, and what holds the others, by the answer for each."""
        routes = {}
        hindrances = {}
        for train in queue.waiting:
            route = self._interlocking.route(train, now_s, on_free=lambda _: None)
            if isinstance(route, Hindrance):
                hindrances[_send_option(train)] = route
            else:
                routes[_send_option(train)] = route
        return routes, hindrances

    def _is_one_coming(self, queue: SectionQueue) -> bool:
        """More tracks are taken at the section's two ends than by the trains that wait there."""
        berths = self._interlocking.berths
        taken = berths[DOWN][queue.section].held + berths[UP][queue.section + 1].held
        partners = [train.partner for train in queue.waiting if train.partner]
        return taken > len(queue.waiting) + len(partners)

    def _sending(self, queue: SectionQueue, advised: str, now_s: float) -> Situation:
        wording: dict[str, str] = {HOLD: Text("Send nobody yet")}
        for train in queue.waiting:
            station = self._plan.stations[train.station].name
            wording[_send_option(train)] = Text(
                "Send {train} from {station}", train=train.name, station=station
            )
        question = Text("Who goes next over {section}?", section=self._plan.section_name(queue.section))
        is_window = self._interlocking.is_in_window(queue.section, now_s)
        return Situation(advised, question, wording, tuple(queue.waiting), is_window)

    def _ask(
        self, kind: str, situation: Situation, options: tuple[str, ...], refused: Mapping[str, str]
    ) -> Process[str]:
        subjects = tuple(train.name for train in situation.trains)
        answer = yield self._model.ask(
            Decision(self._model.now_s, kind, subjects, situation, options, refused)
        )
        if answer not in options:
            raise InputError(refused.get(answer) or not_a_choice(str(answer), options))
        return answer


def _send_option(train: Train) -> str:
    return f"send:{train.name}"


def _rule(plan: LinePlan, hindrance: Hindrance) -> Text:
    section = plan.section_name(hindrance.stretch.section)
    match hindrance.rule:
        case interlocking.COUPLING:
            return Text("The two trains are still being coupled.")
        case interlocking.NO_TRACK:
            station = plan.stations[hindrance.stretch.goal].name
            return Text(
                "A train leaves only with a track kept for it, and {station} has none.", station=station
            )
        case interlocking.CLOSED:
            return Text("No track of {section} is open.", section=section)
        case interlocking.TOO_LATE:
            return Text("It would not clear {section} before the window opens.", section=section)
        case interlocking.ONCOMING:
            return Text("An oncoming train is on {section}.", section=section)
        case interlocking.WHOLE_SECTION:
            return Text("Without wrong-line signals it needs the whole of {section}.", section=section)
    return Text("The train ahead has not cleared the first blocks of {section}.", section=section)
