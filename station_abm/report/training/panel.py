"""A panel shift in words, and for its board."""

from itertools import accumulate
from typing import Any

from station_abm.files.times import DAY_S, clock_time
from station_abm.interlocking.signal_box import RouteBar, route_name
from station_abm.interlocking.signal_routes import Signalling
from station_abm.report.animation import TRANSPORT_LABELS
from station_abm.report.common_words import say_labels
from station_abm.report.shunting_words import clock
from station_abm.report.training.mimic import mimic_of, panel_at_rest, panel_scene
from station_abm.report.training.voice import Voice
from station_abm.texts import Text, joined, say
from station_abm.training.attempt import Attempt, BrokenRule
from station_abm.training.game import Position, Refused
from station_abm.training.panel.movers import Mover
from station_abm.training.panel.orders import PanelOrder, read_order
from station_abm.training.panel.run import PanelRun
from station_abm.training.panel.settings import PanelFailure
from station_abm.training.panel.shunters import PanelShunterAgent
from station_abm.training.panel.trains import PanelTrainAgent
from station_abm.training.review import Judged

_EXPECTED = 4  # movements that are listed before they are due
_LABELS = {
    "signal": Text("Signal"),
    "track": Text("To track"),
    "set": Text("Set the route"),
    "call_on": Text("Call-on"),
    "cancel": Text("Cancel the route"),
    "wait": Text("Run on"),
    "metres": Text("m"),
    "locked": Text("locked"),
    "occupied": Text("occupied"),
    "released": Text("released"),
    "cancelled": Text("being cancelled"),
    "conflict": Text("conflict"),
    "zoomIn": Text("Zoom in"),
    "zoomOut": Text("Zoom out"),
}


class PanelVoice(Voice):
    """Words the routes that a dispatcher sets and cancels."""

    unit = Text("min")
    step = 0.1
    measure = Text("Delay, min")
    keys = Text(
        "Click a signal, then the name of the track on which the route ends. Keys: a digit for a movement's "
        "signal, ↑ ↓ signal, ← → track, Enter set, C call-on, X cancel, N run on to the next event."
    )
    practice_keys = Text("H hint, Space pause.")

    def origin_s(self, from_s: float) -> float:
        """A scene counts from the start of the shift."""
        return 0

    def recent_s(self, position: Position) -> float:
        """A panel shows the present alone."""
        return position.at_s

    def amount(self, cost: float) -> str:
        """Minutes, to a tenth."""
        return Text("{n:.1f}", n=float(cost))

    def clock(self, at_s: float) -> str:
        """The time since the shift began."""
        return clock(at_s)

    def order_time(self, run: PanelRun, at_s: float) -> str:
        """The time of day, as the panel's clock and the timetable have it."""
        return clock_time((run.plan.settings.start + round(at_s)) % DAY_S)

    def better_order(self, run: PanelRun, judged: Judged) -> str:
        """With its time, since it is often the same order given sooner."""
        return joined(self.order_time(run, judged.better.at_s), self.order(None, judged.better.order))

    def refused_order(self, run: PanelRun, broken: BrokenRule) -> str:
        """Its time and its route. A debrief leaves some waits out, so a number would mislead."""
        at_s = sum(answer.waited_s for answer in [*broken.before, broken.answer])
        return joined(self.order_time(run, at_s), self.order(None, read_order(broken.answer.choice)))

    def scene(self, run: PanelRun, from_s: float, language: str) -> dict[str, Any]:
        """The panel from a time until now, with the failures so far."""
        failures = []
        for outage in run.station.outages:
            failure = outage.failure
            until = Text("Expected back at {time}.", time=_time_of_day(run, outage.end_s))
            period = {"start": outage.start_s, "end": outage.end_s}
            text = say(joined(failure_text(failure), until), language)
            failures.append({**period, "kind": failure.kind, "name": failure.name, "text": text})
        labels = say_labels(TRANSPORT_LABELS | _LABELS, language)
        return panel_scene(run, from_s) | {"failures": failures, "labels": labels}

    def order(self, decision: Any, choice: PanelOrder) -> str:
        """An order in words."""
        if choice.failure:
            return failure_text(choice.failure)
        orders = {
            "set": Text("Set {signal} → {track}", signal=choice.signal, track=choice.track),
            "call_on": Text("Call on {signal} → {track}", signal=choice.signal, track=choice.track),
            "cancel": Text("Cancel the route from {signal}", signal=choice.signal),
        }
        return orders.get(choice.do, Text("Let the clock run on"))

    def log(self, attempt: Attempt) -> list[tuple[float, str]]:
        """The orders so far, without the waits."""
        answers = attempt.answers
        log = []
        for at_s, answer in zip(accumulate(answer.waited_s for answer in answers), answers, strict=True):
            order = read_order(answer.choice)
            if order.do != "wait":
                log.append((at_s, self.order(None, order)))
        return log

    def figures(self, attempt: Attempt) -> list[tuple[str, str]]:
        """The time now, the end of the shift, and the delay so far."""
        run: PanelRun = attempt.position.run
        return [
            (Text("Now"), _time_of_day(run, attempt.position.at_s)),
            (Text("Until"), _time_of_day(run, run.plan.end_s)),
            (self.measure, self.amount(run.cost_min)),
        ]

    def question(self, attempt: Attempt, language: str) -> dict[str, Any]:
        """The movements at hand and the next ones, the tracks to which each signal leads, and what is set."""
        run: PanelRun = attempt.position.run
        station = run.station
        signalling = run.plan.signalling
        text = Text("A minute of a passenger train counts 3, of a freight train 1, and of shunting 0.5.")
        if attempt.position.decision is None:
            text = Text("Your hours are over.")
        set_routes = {}
        for name, set_route in station.box.at_signal.items():
            cancelling = Text("Cancelling takes {n} s.", n=station.release_s(set_route))
            if set_route.is_cancelled:
                cancelling = Text("It is being cancelled.")
            about = joined(Text("Route {route} is set.", route=route_name(set_route.route)), cancelling)
            set_routes[name] = {"track": set_route.route.track.name, "text": say(about, language)}
        return {
            "text": say(text, language),
            "movements": [_movement(run, mover, language) for mover in _listed(run)],
            "routes": {
                name: list(signalling.routes_from(signal)) for name, signal in signalling.signals.items()
            },
            "set": set_routes,
        }

    def preview(self, attempt: Attempt, choice: str, language: str) -> dict[str, Any]:
        """An order in words, and the lines of its route. It doesn't say whether that is clear."""
        run: PanelRun = attempt.position.run
        order = read_order(choice)
        lines = []
        if order.do in ("set", "call_on"):
            route = run.station.route_of(order)
            mimic = mimic_of(run.plan.layout)
            lines = [line for section in route.sections for line in mimic.section_lines(section, route)]
        return {"text": say(self.order(None, order), language), "route": lines}

    def pointing(self, attempt: Attempt, refused: Refused) -> dict[str, Any]:
        """The section that bars a route, and what the route that holds it has yet to release."""
        run: PanelRun = attempt.position.run
        bar = refused.detail
        if not isinstance(bar, RouteBar):
            return {}
        mimic = mimic_of(run.plan.layout)
        lines = list(mimic.section_lines(bar.place))
        if bar.holder and bar.holder in run.station.box.routes:
            for section in run.station.box.locked_for(bar.holder):
                lines += mimic.section_lines(section, bar.holder.route)
        return {"conflict": lines}


def idle_scene(signalling: Signalling, language: str) -> dict[str, Any]:
    """A layout's panel with no shift on it."""
    return panel_at_rest(signalling) | {"labels": say_labels(_LABELS, language)}


def failure_text(failure: PanelFailure) -> Text:
    """What the dispatcher is told of a failure."""
    texts = {
        "turnout": Text("Turnout {name} can't be thrown.", name=failure.name),
        "track": Text("Track {name} shows as occupied with no vehicle on it.", name=failure.name),
        "signal": Text("Signal {name} won't clear.", name=failure.name),
    }
    return texts[failure.kind]


def _time_of_day(run: PanelRun, at_s: float) -> str:
    return clock_time((run.plan.settings.start + at_s) // 60 * 60 % DAY_S)


def _listed(run: PanelRun) -> list[Mover]:
    movers = sorted((mover for mover in run.movers if mover.state != "done"), key=_due_s)
    to_come = [mover for mover in movers if mover.state in ("expected", "idle")]
    return [mover for mover in movers if mover not in to_come] + to_come[:_EXPECTED]


def _due_s(mover: Mover) -> float:
    if isinstance(mover, PanelTrainAgent):
        return mover.due_s
    assert isinstance(mover, PanelShunterAgent)
    moves = mover.shunter.moves[mover.moves_done :]
    return mover.plan.since_start_s(moves[0].time) if moves else 0


def _movement(run: PanelRun, mover: Mover, language: str) -> dict[str, Any]:
    signals = [signal.name for signal in mover.signals]
    if mover.errand:
        ways = sorted(run.plan.ways.ways_from(mover.errand, mover.signals), key=len)
        signals = [way[0].signal.name for way in ways]
    return {
        "name": mover.name,
        "signal": signals[0] if signals else None,
        "text": say(_about(mover), language),
        "state": mover.state,
        "doing": say(_doing(run, mover, signals[0] if signals else ""), language),
    }


def _about(mover: Mover) -> Text:
    """All that the dispatcher must weigh: what it is, how long, where it goes, and where it must stop."""
    length = Text("{n} m", n=round(mover.length_m))
    if isinstance(mover, PanelShunterAgent):
        move = mover.shunter.moves[min(mover.moves_done, len(mover.shunter.moves) - 1)]
        return joined(Text("shunting to track {track}", track=move.to), length, by=", ")
    assert isinstance(mover, PanelTrainAgent)
    train = mover.train
    category = Text("passenger train") if train.category == "passenger" else Text("freight train")
    facts = [category, length, f"{train.entrance} → {train.exit}"]
    if train.stop_min:
        facts.append(Text("stops for {n} min", n=train.stop_min))
    if train.tracks:
        facts.append(Text("only on track {tracks}", tracks=train.tracks))
    return joined(*facts, by=", ")


def _doing(run: PanelRun, mover: Mover, signal: str) -> Text:
    time = _time_of_day(run, _due_s(mover) if mover.state == "idle" else mover.ready_s)
    for own_signal in mover.signals:
        set_route = run.station.box.at_signal.get(own_signal.name)
        is_at_hand = mover.errand and mover.state != "expected"
        if is_at_hand and set_route and not set_route.is_cancelled and not mover.suits(set_route.route):
            return Text("It can't take route {route}. Cancel that.", route=route_name(set_route.route))
    if mover.state == "waiting":
        minutes = int((run.model.now_s - mover.waits[-1].start_s) // 60)
        return Text("Waits at signal {signal}, for {n} min.", signal=signal, n=minutes)
    if mover.state == "running":
        return Text("Runs to track {track}.", track=mover.track)
    if mover.state == "stopping":
        return Text("Stands on track {track}, and is ready at {time}.", track=mover.track, time=time)
    if mover.state == "approaching":
        return Text("Approaches signal {signal}, due at {time}.", signal=signal, time=time)
    return Text("Due at {time}.", time=time)


VOICE = PanelVoice()
