"""The titles of the shipped examples, which are English in their files."""

from station_abm.texts import Text

_SHIPPED = {
    str(title): title
    for title in (
        Text("Fan, 20 wagons"),
        Text("Fan, 50 wagons"),
        Text("Fan, 70 wagons"),
        Text("Ladder, 50 wagons"),
        Text("Double-ended yard, two locomotives"),
        Text("Humping a train"),
        Text("Six tracks, 50 wagons"),
        Text("Junction, 1,250 wagons a day"),
        Text("Junction"),
        Text("Hump yard, 3,200 wagons a day"),
        Text("Flat lead or small hump"),
        Text("Flat lead"),
        Text("Small hump"),
        Text("Port station, 450 wagons a day"),
        Text("Port station, one locomotive"),
        Text("Port station, three locomotives"),
        Text("Port station, fed by a line under repair"),
        Text("Port station, with train lists over a line under repair"),
        Text("A port line under repair (a stand-in)"),
        Text("A branch with a timetable and a single track"),
        Text("A summer of track works"),
        Text("Line to the bay"),
        Text("School line, one window"),
        Text("The Odesa study, 450 wagons a day"),
        Text("Groups and closed peak hours (invented)"),
        Text("Four weeks from a log (invented)"),
        Text("Fan of four tracks"),
        Text("Ladder of eight tracks"),
        Text("Double-ended yard"),
        Text("Port station"),
        Text("Line to a port (a stand-in)"),
        Text("Branch to a harbour"),
        Text("Fan"),
        Text("Ladder"),
        Text("School line"),
        Text("School yard"),
        Text("School station"),
        Text("Panel station"),
        Text("Yard with a short lead"),
    )
}


def titled(name: str) -> str:
    """A shipped title can be said in the reader's language. Any other stays as it is."""
    return _SHIPPED.get(name, name)
