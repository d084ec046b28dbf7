"""What can be ordered at a panel, written as a choice, and why an order is refused."""

import json
from typing import Literal

from pydantic import ValidationError

from station_abm.files.schema import Settings
from station_abm.interlocking import signal_box
from station_abm.interlocking.signal_box import RouteBar, route_name
from station_abm.texts import Text
from station_abm.training.game import Refused
from station_abm.training.panel.settings import PanelFailure


class PanelOrder(Settings):
    """A trainee's order, or a failure that the instructor has put in."""

    do: Literal["set", "call_on", "cancel", "wait", "fail"]
    signal: str = ""
    track: str = ""
    failure: PanelFailure | None = None

    @property
    def choice(self) -> str:
        """The order as the records keep it."""
        return json.dumps(self.model_dump(mode="json", exclude_defaults=True), ensure_ascii=False)


WAIT = PanelOrder(do="wait")


def read_order(choice: str) -> PanelOrder:
    """The order that a choice stands for. Raises `Refused` if it is none."""
    try:
        return PanelOrder.model_validate_json(choice)
    except ValidationError:
        raise slip(Text("Choose a signal, and then the track on which the route ends.")) from None


def slip(rule: str) -> Refused:
    """A refusal that is no violation."""
    return Refused(rule, is_violation=False)


def section_name(section: str) -> Text:
    """A section's name, which can be said in any language."""
    kind, name = section.split(" ", 1)
    if kind == "turnout":
        return Text("turnout {name}", name=name)
    return Text("track {name}", name=name)


def rule_of(bar: RouteBar) -> Text:
    """Why a route can't be set, and what to do about it."""
    if bar.cause == signal_box.DARK:
        return Text("signal {name} has failed. Use the call-on.", name=bar.place)
    section = section_name(bar.place)
    if bar.holder:
        route = route_name(bar.holder.route)
        if bar.holder.is_cancelled:
            return Text("{section} is locked until route {route} is released.", section=section, route=route)
        if bar.cause == signal_box.PROTECTING:
            return Text(
                "{section} is locked to protect the flank of route {route}.", section=section, route=route
            )
        return Text("it conflicts with route {route} at {section}.", route=route, section=section)
    if bar.cause == signal_box.OCCUPIED:
        return Text("{section} is occupied by {name}.", section=section, name=bar.occupant)
    if bar.cause == signal_box.STUCK:
        return Text("{section} has failed, and can't be thrown.", section=section)
    if bar.cause == signal_box.UNPROTECTED:
        return Text("{section} has failed, and can't protect this route. Use the call-on.", section=section)
    return Text("{section} shows as occupied, though it is clear. Use the call-on.", section=section)
