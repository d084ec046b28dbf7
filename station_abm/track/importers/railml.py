"""railML 2: tracks that carry their switches at positions, and whose connections name each other."""

import math
from collections import Counter
from collections.abc import Iterator
from itertools import pairwise
from typing import Any, NamedTuple

from station_abm.files.source import File
from station_abm.texts import Text, joined
from station_abm.track.importers.network import Attachment, Network, Plug, check_size
from station_abm.track.importers.parsing import as_name, reading, xml_events
from station_abm.track.importers.railml_places import PlaceOnTrack, draw, places_along

_CROSSINGS = {"simpleSwitchCrossing": "single-slip", "doubleSwitchCrossing": "double-slip"}
_JOINTS = "trackTopology/connections/*"  # a track's switches and crossings


class _Stop(NamedTuple):
    """Where a track is cut into rails."""

    pos_m: float
    before: Attachment  # what the rail before it meets
    after: Attachment


def read_railml(file: File) -> Network:
    """The tracks and turnouts of a railML 2 file."""
    with reading(file):
        tracks = _tracks(file)
        reader = _RailmlReader(file, tracks)
        for track in tracks:
            reader.add(track)
    reader.network.join()
    draw(file, reader.network)
    return reader.network


def _tracks(file: File) -> list[Any]:
    for event in xml_events(file):
        root = event.element  # its end comes last
    if root.tag == "railML" and root.find(".//netElements") is not None:
        raise file.error(Text("this is railML 3. Export the infrastructure as railML 2."))
    tracks = [track for track in root.iter("track") if track.find("trackTopology") is not None]
    if not tracks:
        raise file.error(Text("the file has no track with a trackTopology. Export the infrastructure too."))
    return tracks


class _RailmlReader:
    """Cuts each of railML's tracks into rails at its switches, and adds them to a network."""

    def __init__(self, file: File, tracks: list[Any]) -> None:
        self.file = file
        self.network = Network()
        joints = [joint for track in tracks for joint in track.findall(_JOINTS)]
        check_size(file, len(tracks) + len(joints))
        self.name_counts = Counter(joint.get("name") for joint in joints)
        self.ids_at_begins = set()
        for track in tracks:
            for connection in track.findall("trackTopology/trackBegin/connection"):
                self.ids_at_begins.add(connection.get("id"))
        self.all_main = all(track.get("type") == "mainTrack" for track in tracks)  # then it says nothing

    def add(self, track: Any) -> None:
        name = _track_name(track)
        stops = self._stops(track)
        if not all(-0.01 <= stop.pos_m - start.pos_m < 1e6 for start, stop in pairwise(stops)):
            cause = Text("its switches and its end must have a `pos` at or after its begin. Mend them.")
            raise self.file.error(joined(name, cause, by=": "))
        places = sorted(places_along(track))
        for start, stop in pairwise(stops):
            self.network.add_rail(
                start.after,
                stop.before,
                max(stop.pos_m - start.pos_m, 0),
                name=name,
                speed_kmh=_lowest_speed_kmh(track, start, stop),
                gradient_permille=_steepest_permille(track, start, stop),
                main=track.get("type") == "mainTrack" and not self.all_main,
                places=_places_between(places, start, stop),
            )

    def _stops(self, track: Any) -> list[_Stop]:
        """The begin of a track, its turnouts in their order, and its end."""
        begin = track.findall("trackTopology/trackBegin")[0]
        end = track.findall("trackTopology/trackEnd")[0]
        inner = [stop for joint in track.findall(_JOINTS) for stop in self._add_joint(joint)]
        inner.sort(key=lambda stop: stop.pos_m)
        return [_end(begin), *inner, _end(end)]

    def _add_joint(self, joint: Any) -> Iterator[_Stop]:
        """Add the turnouts that a switch or a crossing stands for, and give their stops."""
        name = self._joint_name(joint)
        pos_m = float(joint.attrib["pos"])
        connections = joint.findall("connection")
        outgoing = [connection for connection in connections if self._is_outgoing(connection)]
        incoming = [connection for connection in connections if connection not in outgoing]
        if joint.tag == "crossing" and len(connections) == 2:
            crossing = self._add_crossing(
                name, _CROSSINGS.get(joint.get("type"), "diamond"), incoming + outgoing
            )
            yield _Stop(pos_m, f"{crossing}.a1", f"{crossing}.b1")
        elif joint.tag == "switch" and connections and len(incoming) <= 2 and len(outgoing) <= 2:
            if incoming:
                turnout = self._add_turnout(name, incoming)
                yield _Stop(pos_m, f"{turnout}.straight", f"{turnout}.toe")
            if outgoing:
                turnout = self._add_turnout(name, outgoing)
                yield _Stop(pos_m, f"{turnout}.toe", f"{turnout}.straight")
        elif joint.tag in ("switch", "crossing"):
            self.network.notes.append(Text("{name} is left out: its connections make no turnout.", name=name))

    def _joint_name(self, joint: Any) -> str:
        """Its name, if no other joint has the same; else its id."""
        name = joint.get("name")
        if not name or self.name_counts[name] > 1:
            name = joint.get("id")
        return as_name(name) or "n"

    def _add_crossing(self, name: str, kind: str, connections: list[Any]) -> str:
        name = self.network.add_turnout(name, kind)
        self._connect(name, ["a2", "b2"], connections)
        if kind == "single-slip":
            self.network.notes.append(Text("the side of the single slip at {name} is a guess.", name=name))
        return name

    def _add_turnout(self, name: str, branches: list[Any]) -> str:
        side = branches[0].get("course")
        if side not in ("left", "right"):
            side = None
        kind = "turnout" if len(branches) == 1 else "three-way"
        name = self.network.add_turnout(name, kind, side)
        self._connect(name, ["branch", "branch2"], branches)
        return name

    def _is_outgoing(self, connection: Any) -> bool:
        orientation = connection.get("orientation")
        if orientation in ("incoming", "outgoing"):
            return orientation == "outgoing"
        return connection.get("ref") in self.ids_at_begins  # tracks of one station mostly run the same way

    def _connect(self, turnout: str, ports: list[str], connections: list[Any]) -> None:
        """Lead each port to its connection by a rail of no length, which `Network.join` takes out."""
        for port, connection in zip(ports, connections, strict=False):
            self.network.add_rail(f"{turnout}.{port}", _plug(connection), 0)


def _track_name(track: Any) -> str:
    name = as_name(track.get("name") or track.get("code") or track.get("id"))
    if name == f"[{track.get('code')}]":
        return name[1:-1]
    return name


def _plug(connection: Any) -> Plug:
    return Plug(frozenset((connection.get("id"), connection.get("ref"))))


def _end(element: Any) -> _Stop:
    connection = element.find("connection")
    attachment: Attachment = "open"
    if connection is not None:
        attachment = _plug(connection)
    elif element.find("bufferStop") is not None:
        attachment = "buffer"
    return _Stop(float(element.attrib["pos"]), attachment, attachment)


def _places_between(places: list[PlaceOnTrack], start: _Stop, stop: _Stop) -> list[PlaceOnTrack]:
    """Those of a track's places that lie on one rail, measured from its start."""
    on_rail = [place for place in places if start.pos_m <= place.at_m <= stop.pos_m]
    return [PlaceOnTrack(place.at_m - start.pos_m, place.point) for place in on_rail]


def _lowest_speed_kmh(track: Any, start: _Stop, stop: _Stop) -> float | None:
    speeds_kmh = [speed for speed in _values(track, "speedChange", "vMax", start, stop) if speed >= 1]
    if not speeds_kmh:
        return None
    return min(min(speeds_kmh), 400)


def _steepest_permille(track: Any, start: _Stop, stop: _Stop) -> float:
    slopes = [slope for slope in _values(track, "gradientChange", "slope", start, stop) if abs(slope) <= 100]
    return max(slopes, key=abs, default=0)


def _values(track: Any, tag: str, key: str, start: _Stop, stop: _Stop) -> Iterator[float]:
    """Those that hold anywhere between two stops. A change holds from its place onwards in its direction."""
    up = [change for change in track.iter(tag) if change.get("dir") != "down"]
    down = [change for change in track.iter(tag) if change.get("dir") == "down"]
    for sign, elements in (1, up), (-1, down):  # with negated positions, down is like up
        changes = sorted((sign * float(element.attrib["pos"]), element.get(key, "")) for element in elements)
        changes.append((math.inf, ""))
        first_m, last_m = sorted((sign * start.pos_m, sign * stop.pos_m))
        for (from_m, value), (to_m, _) in pairwise(changes):
            if from_m < last_m and to_m > first_m and value not in ("", "end"):
                yield float(value)
