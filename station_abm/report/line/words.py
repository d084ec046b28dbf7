"""The words and colours that a line's sheets and its player share."""

from station_abm.line.record import AHEAD, FULL, MEETING, OVERTAKEN, PORT, SLOWED, WINDOW
from station_abm.texts import Text

CAUSE_NAMES = {
    WINDOW: Text("window"),
    AHEAD: Text("train ahead"),
    FULL: Text("full station"),
    PORT: Text("port"),
    MEETING: Text("meeting on a single track"),
    SLOWED: Text("speed limit"),
    OVERTAKEN: Text("giving way to a train of higher priority"),
}
CAUSE_COLOURS = {
    WINDOW: "#d55e00",
    AHEAD: "#56b4e9",
    FULL: "#e69f00",
    PORT: "#0072b2",
    MEETING: "#cc79a7",
    SLOWED: "#b8a000",
    OVERTAKEN: "#009e73",
}
TRACK_NAMES = {"down": Text("down track"), "up": Text("up track"), "both": Text("both tracks")}
WITH_WINDOWS = {True: Text("with windows"), False: Text("without windows")}
