"""The dispatcher's choices, as `Decision`s. Unless the line is told to ask, none of this runs."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from math import inf
from typing import TYPE_CHECKING

from station_abm.core.decision import Decision
from station_abm.core.model import Process
from station_abm.errors import InputError, not_a_choice
from station_abm.line import interlocking
from station_abm.line.interlocking import Hindrance, LineRoute
from station_abm.line.plan import DIRECTIONS, LinePlan
from station_abm.line.queues import SectionQueue
from station_abm.texts import Text

if TYPE_CHECKING:
    from station_abm.line.dispatcher import LineDispatcher
    from station_abm.line.part import Line
    from station_abm.line.train import Train

HOLD = "hold"


@dataclass(frozen=True)
class Situation:
    line: "Line"  # its `record()` is the run so far
    advice: str  # what the built-in rules answer
    question: str
    wording: Mapping[str, str]  # of each option and each refused answer
    trains: Sequence["Train"]  # the subjects
    is_window: bool  # false for a meeting on a single track, and for a diversion


LinePolicy = Callable[[Decision[Situation]], str]


def built_in(decision: Decision[Situation]) -> str:
    return decision.state.advice


def whom_to_send(
    dispatcher: "LineDispatcher",
    desk: SectionQueue,
    firsts: list[LineRoute],
    advice: LineRoute | None,
    now_s: float,
) -> Process[LineRoute | None]:
    found = {
        f"send:{train.name}": dispatcher.interlocking.route(train, now_s, lambda _: None)
        for train in desk.waiting
    }
    routes = {option: route for option, route in found.items() if isinstance(route, LineRoute)}
    # Holding must end by itself: a train is yet to clear the track, to ask for it, or to come from afar.
    may_hold = not advice or firsts[0].way[0][1].clear_s > now_s or _is_one_coming(dispatcher, desk)
    options = (*routes, *([HOLD] if may_hold else []))
    advised = f"send:{advice.train.name}" if advice else HOLD
    if len(options) == 1:
        return advice
    if desk.declined == (options, advised):
        return None
    plan = dispatcher.plan
    refused = {option: _rule(plan, each) for option, each in found.items() if isinstance(each, Hindrance)}
    if not may_hold:
        refused[HOLD] = Text("The track is free, and no other train is on its way to it.")
    wording: dict[str, str] = {HOLD: Text("Send nobody yet")}
    for option, train in zip(found, desk.waiting, strict=True):
        wording[option] = Text(
            "Send {train} from {station}", train=train.name, station=plan.stations[train.station].name
        )
    question = Text("Who goes next over {section}?", section=plan.section_name(desk.section))
    is_window = dispatcher.interlocking.is_in_window(desk.section, now_s)
    situation = Situation(dispatcher.line, advised, question, wording, tuple(desk.waiting), is_window)
    answer = yield from _ask(dispatcher, "send", situation, options, refused)
    desk.declined = (options, advised) if answer == HOLD else None
    return routes.get(answer)


def whether_to_couple(
    dispatcher: "LineDispatcher", desk: SectionQueue, pair: list["Train"], advice: bool
) -> Process[bool]:
    question = Text(
        "Are {first} and {second} to run coupled over {section}?",
        first=pair[0].name,
        second=pair[1].name,
        section=dispatcher.plan.section_name(desk.section),
    )
    wording = {"couple": Text("Couple them"), "apart": Text("Keep them apart")}
    situation = Situation(dispatcher.line, "couple" if advice else "apart", question, wording, pair, True)
    answer = yield from _ask(dispatcher, "couple", situation, tuple(wording), {})
    return answer == "couple"


def whether_to_divert(
    dispatcher: "LineDispatcher", train: "Train", wait_s: float, advice: bool
) -> Process[bool]:
    question = Text(
        "{train} is likely to lose {minutes} min ahead. Is it to take the parallel line?",
        train=train.name,
        minutes=round(wait_s / 60),
    )
    wording = {"divert": Text("Divert it"), "keep": Text("Keep it on this line")}
    situation = Situation(dispatcher.line, "divert" if advice else "keep", question, wording, [train], False)
    answer = yield from _ask(dispatcher, "divert", situation, tuple(wording), {})
    return answer == "divert"


def _ask(
    dispatcher: "LineDispatcher",
    kind: str,
    state: Situation,
    options: tuple[str, ...],
    refused: Mapping[str, str],
) -> Process[str]:
    subjects = tuple(train.name for train in state.trains)
    answer = yield dispatcher.model.ask(
        Decision(dispatcher.model.now_s, kind, subjects, state, options, refused)
    )
    if answer not in options:
        raise InputError(refused.get(answer) or not_a_choice(str(answer), options))
    return answer


def _is_one_coming(dispatcher: "LineDispatcher", desk: SectionQueue) -> bool:
    """More tracks are taken at the section's two ends than by the trains that wait there."""
    ends = zip(DIRECTIONS, (desk.section, desk.section + 1), strict=True)
    taken = sum(dispatcher.interlocking.berths[way][station].free_s.count(inf) for way, station in ends)
    return taken > sum(2 if train.partner else 1 for train in desk.waiting)


def _rule(plan: LinePlan, obstacle: Hindrance) -> Text:
    section = plan.section_name(obstacle.stretch.section)
    match obstacle.rule:
        case interlocking.COUPLING:
            return Text("The two trains are still being coupled.")
        case interlocking.NO_TRACK:
            station = plan.stations[obstacle.stretch.goal].name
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
