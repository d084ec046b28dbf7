"""What an importer had to guess at one place. `editing.overrule` chooses otherwise."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Literal

from station_abm.files.schema import Settings
from station_abm.files.values import Number
from station_abm.texts import Text
from station_abm.track.form import Coordinate

_CROSSINGS = "diamond", "single-slip", "other-single-slip", "double-slip", "bridge"
CHOICES = {  # the first is the importer's
    "snap": ("joined", "apart"),
    "tee": ("joined", "apart"),
    "gap": ("apart", "joined"),
    "stop": ("apart", "joined"),
    "duplicate": ("dropped", "kept"),
    "diamond": _CROSSINGS,
    "single-slip": ("single-slip", *(kind for kind in _CROSSINGS if kind != "single-slip")),
    "bridge": ("bridge", *_CROSSINGS[:-1]),
    "hairpin": ("hairpin", "turnout"),
    "loose": ("apart",),
    "name": ("named", "unnamed"),
}


class Guess(Settings):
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
        "loose",
        "name",
    ]
    point: tuple[Coordinate, Coordinate]
    name: str = ""
    metres: Number = 0
    line: tuple[
        tuple[Coordinate, Coordinate], ...
    ] = ()  # the line that was dropped, or that of the moved end
    overruled: str = ""  # the user's choice

    @property
    def chosen(self) -> str:
        return self.overruled or CHOICES[self.kind][0]

    @property
    def text(self) -> Text:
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
            case "loose":
                return Text("The rails at {name} fit no turnout", name=self.name)
        return Text("The text “{name}” beside a track", name=self.name)


def summed_up(guesses: Sequence[Guess]) -> Iterator[Text]:
    """One warning for each kind."""
    found = defaultdict(list)
    for guess in guesses:
        found[guess.kind].append(guess)
    for kind, alike in found.items():
        n, names, most_m = len(alike), [guess.name for guess in alike], max(guess.metres for guess in alike)
        yield {
            "snap": Text("ends joined across gaps of up to {metres} m: {n}.", n=n, metres=most_m),
            "tee": Text("lines split where another ends on them: {n}.", n=n),
            "gap": Text("ends left open, though another line is within {metres} m: {n}.", n=n, metres=most_m),
            "stop": Text("rails parted at a buffer stop that is not at an end: {n}.", n=n),
            "duplicate": Text("lines drawn twice and counted once: {n}.", n=n),
            "diamond": Text(
                "four rails meet untagged at {names}. Taken as diamonds, with no slip.", names=names
            ),
            "single-slip": Text(
                "the side of the single slip at {names} is guessed from its angles.", names=names
            ),
            "bridge": Text("crossings without a common point, taken as bridges: {n}.", n=n),
            "hairpin": Text("rails meet in a hairpin at {names}. There is no way through.", names=names),
            "loose": Text("the rails at {names} fit no turnout. Some are left unconnected.", names=names),
            "name": Text("tracks named after the text beside them: {names}.", names=names),
        }[kind]
