"""What an importer had to guess at one place. `editing.overruled` chooses otherwise."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Literal

from station_abm.files.schema import Settings
from station_abm.files.values import Number
from station_abm.texts import Text
from station_abm.track.form import Coordinate

CHOICES = {  # the first is the importer's
    "snap": ("joined", "apart"),
    "tee": ("joined", "apart"),
    "gap": ("apart", "joined"),
    "stop": ("apart", "joined"),
    "duplicate": ("dropped", "kept"),
    "diamond": ("diamond", "single-slip", "other-single-slip", "double-slip", "bridge"),
    "single-slip": ("single-slip", "diamond", "other-single-slip", "double-slip", "bridge"),
    "bridge": ("bridge", "diamond", "single-slip", "other-single-slip", "double-slip"),
    "hairpin": ("hairpin", "turnout"),
    "arm": ("apart", "joined"),
    "slip-arm": ("joined", "apart"),
    "loose": ("apart",),
    "name": ("named", "unnamed"),
}


class Guess(Settings):
    """A place where a file left room for doubt, and what was chosen there."""

    kind: Literal[
        "snap",
        "tee",
        "gap",
        "stop",
        "duplicate",
        "diamond",
        "single-slip",
        "bridge",
        "hairpin",
        "arm",
        "slip-arm",
        "loose",
        "name",
    ]
    point: tuple[Coordinate, Coordinate]
    name: str = ""
    metres: Number = 0
    # The line that was dropped, or that of the moved end.
    line: tuple[tuple[Coordinate, Coordinate], ...] = ()
    overruled: str = ""  # the user's choice

    @property
    def chosen(self) -> str:
        """The choice that holds: the user's, or else the importer's."""
        return self.overruled or CHOICES[self.kind][0]

    @property
    def text(self) -> Text:
        """What the importer found there, in words."""
        match self.kind:
            case "snap":
                return Text("Ends that miss each other by {metres} m", metres=self.metres)
            case "tee":
                return Text("An end on the side of another line, {metres} m off", metres=self.metres)
            case "gap":
                return Text("An end that stops {metres} m short of another line", metres=self.metres)
            case "stop":
                return Text("A buffer stop with rail on both sides")
            case "duplicate":
                return Text("{metres} m of line drawn twice", metres=self.metres)
            case "diamond":
                return Text("Four rails meet at {name}", name=self.name)
            case "single-slip":
                return Text("The side of single slip {name}", name=self.name)
            case "bridge":
                return Text("Lines cross without a common point")
            case "hairpin":
                return Text("Rails meet in a hairpin at {name}", name=self.name)
            case "arm" | "slip-arm":
                return Text("Crossing {name} has only three arms", name=self.name)
            case "loose":
                return Text("The rails at {name} fit no turnout", name=self.name)
        return Text("The text “{name}” beside a track", name=self.name)


def summed_up(guesses: Sequence[Guess]) -> Iterator[Text]:
    """One warning for each kind of guess that was made."""
    by_kind = defaultdict(list)
    for guess in guesses:
        by_kind[guess.kind].append(guess)
    for kind, alike in by_kind.items():
        yield _warning(kind, alike)


def _warning(kind: str, guesses: Sequence[Guess]) -> Text:
    count = len(guesses)
    names = [guess.name for guess in guesses]
    most_m = max(guess.metres for guess in guesses)
    match kind:
        case "snap":
            return Text("ends joined across gaps of up to {metres} m: {n}.", n=count, metres=most_m)
        case "tee":
            return Text("lines split where another ends on them: {n}.", n=count)
        case "gap":
            return Text(
                "ends left open, though another line is within {metres} m: {n}.", n=count, metres=most_m
            )
        case "stop":
            return Text("rails parted at a buffer stop that is not at an end: {n}.", n=count)
        case "duplicate":
            return Text("lines drawn twice and counted once: {n}.", n=count)
        case "diamond":
            return Text("four rails meet untagged at {names}. Taken as diamonds, with no slip.", names=names)
        case "single-slip":
            return Text("the side of the single slip at {names} is guessed from its angles.", names=names)
        case "bridge":
            return Text("crossings without a common point, taken as bridges: {n}.", n=count)
        case "hairpin":
            return Text("rails meet in a hairpin at {names}. There is no way through.", names=names)
        case "arm":
            return Text(
                "the crossing at {names} has only three arms. The odd one leads nowhere.", names=names
            )
        case "slip-arm":
            return Text("the single slip at {names} has only three arms. Taken as a turnout.", names=names)
        case "loose":
            return Text("the rails at {names} fit no turnout. Some are left unconnected.", names=names)
    return Text("tracks named after the text beside them: {names}.", names=names)
