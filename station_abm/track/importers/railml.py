"""railML 2: tracks that carry their switches at positions, and whose connections name each other."""

import math
from collections import Counter, deque
from collections.abc import Iterator
from itertools import pairwise
from typing import Any, NamedTuple

from station_abm.files.source import File
from station_abm.texts import Text, joined
from station_abm.track.importers.network import Network, Plug, RailEnd, check_size
from station_abm.track.importers.parsing import as_name, reading, xml_events
from station_abm.track.importers.railml_places import draw, places_along

_CROSSINGS = {"simpleSwitchCrossing": "single-slip", "doubleSwitchCrossing": "double-slip"}


class _Stop(NamedTuple):
    """Where a track is cut into rails."""

    pos_m: float
    before: RailEnd
    after: RailEnd


def read_railml(file: File) -> Network:
    with reading(file):
        root = deque(xml_events(file), maxlen=1)[0][1]  # its end comes last
        if root.tag == "railML" and root.find(".//netElements") is not None:
            raise file.error(Text("this is railML 3. Export the infrastructure as railML 2."))
        tracks = [track for track in root.iter("track") if track.find("trackTopology") is not None]
        if not tracks:
            raise file.error(
                Text("the file has no track with a trackTopology. Export the infrastructure too.")
            )
        reader = _RailmlReader(file, tracks)
        for track in tracks:
            reader.add(track)
    reader.network.join()
    draw(file, reader.network)
    return reader.network


class _RailmlReader:
    def __init__(self, file: File, tracks: list[Any]) -> None:
        self.file, self.network = file, Network()
        joints = [joint for track in tracks for joint in track.findall("trackTopology/connections/*")]
        check_size(file, len(tracks) + len(joints))
        self.uses = Counter(joint.get("name") for joint in joints)
        self.begins = {
            each.get("id") for t in tracks for each in t.findall("trackTopology/trackBegin/connection")
        }
        self.all_main = all(track.get("type") == "mainTrack" for track in tracks)  # then it says nothing

    def add(self, track: Any) -> None:
        name = as_name(track.get("name") or track.get("code") or track.get("id"))
        name = name[1:-1] if name == f"[{track.get('code')}]" else name
        begin, end = (track.findall(f"trackTopology/{tag}")[0] for tag in ("trackBegin", "trackEnd"))
        inner = [
            stop for joint in track.findall("trackTopology/connections/*") for stop in self._stops(joint)
        ]
        stops = [_end(begin), *sorted(inner, key=lambda stop: stop.pos_m), _end(end)]
        if not all(-0.01 <= b.pos_m - a.pos_m < 1e6 for a, b in pairwise(stops)):
            cause = Text("its switches and its end must have a `pos` at or after its begin. Mend them.")
            raise self.file.error(joined(name, cause, by=": "))
        places = sorted(places_along(track))
        for start, stop in pairwise(stops):
            speeds = [speed for speed in _values(track, "speedChange", "vMax", start, stop) if speed >= 1]
            slopes = [
                slope for slope in _values(track, "gradientChange", "slope", start, stop) if abs(slope) <= 100
            ]
            self.network.add_rail(
                start.after,
                stop.before,
                max(stop.pos_m - start.pos_m, 0),
                name=name,
                speed_kmh=speeds and min(*speeds, 400),
                gradient_permille=max(slopes, key=abs, default=0),
                main=track.get("type") == "mainTrack" and not self.all_main,
                places=[(at_m - start.pos_m, p) for at_m, p in places if start.pos_m <= at_m <= stop.pos_m],
            )

    def _stops(self, joint: Any) -> Iterator[_Stop]:
        is_own = joint.get("name") and self.uses[joint.get("name")] == 1
        name = as_name(joint.get("name") if is_own else joint.get("id")) or "n"
        pos_m, connections = float(joint.attrib["pos"]), joint.findall("connection")
        outgoing = [each for each in connections if self._is_outgoing(each)]
        incoming = [each for each in connections if each not in outgoing]
        if joint.tag == "crossing" and len(connections) == 2:
            name = self.network.add_turnout(name, _CROSSINGS.get(joint.get("type"), "diamond"))
            self._branch(name, ["a2", "b2"], incoming + outgoing)
            if joint.get("type") == "simpleSwitchCrossing":
                self.network.notes.append(
                    Text("the side of the single slip at {name} is a guess.", name=name)
                )
            yield _Stop(pos_m, f"{name}.a1", f"{name}.b1")
            return
        if joint.tag not in ("switch", "crossing"):
            return
        if joint.tag == "crossing" or not connections or max(len(incoming), len(outgoing)) > 2:
            self.network.notes.append(Text("{name} is left out: its connections make no turnout.", name=name))
            return
        for legs, ports in (incoming, ("straight", "toe")), (outgoing, ("toe", "straight")):
            if legs:
                side = legs[0].get("course") if legs[0].get("course") in ("left", "right") else None
                own = self.network.add_turnout(name, "turnout" if len(legs) == 1 else "three-way", side=side)
                self._branch(own, ["branch", "branch2"], legs)
                yield _Stop(pos_m, f"{own}.{ports[0]}", f"{own}.{ports[1]}")

    def _is_outgoing(self, connection: Any) -> bool:
        if (orientation := connection.get("orientation")) in ("incoming", "outgoing"):
            return orientation == "outgoing"
        return connection.get("ref") in self.begins  # tracks of one station mostly run the same way

    def _branch(self, name: str, ports: list[str], connections: list[Any]) -> None:
        for port, connection in zip(ports, connections, strict=False):
            self.network.add_rail(f"{name}.{port}", _plug(connection), 0)


def _plug(connection: Any) -> Plug:
    return Plug(frozenset((connection.get("id"), connection.get("ref"))))


def _end(element: Any) -> _Stop:
    connection = element.find("connection")
    free = "open" if element.find("bufferStop") is None else "buffer"
    end = free if connection is None else _plug(connection)
    return _Stop(float(element.attrib["pos"]), end, end)


def _values(track: Any, tag: str, key: str, start: _Stop, stop: _Stop) -> Iterator[float]:
    """Those that hold anywhere between two stops. A change holds from its place onwards in its direction."""
    for sign, direction in (1, "up"), (-1, "down"):
        own = [each for each in track.iter(tag) if (each.get("dir") == "down") == (direction == "down")]
        changes = sorted((sign * float(each.attrib["pos"]), each.get(key, "")) for each in own)
        first_m, last_m = sorted((sign * start.pos_m, sign * stop.pos_m))
        for (from_m, value), (to_m, _) in pairwise([*changes, (math.inf, "")]):
            if from_m < last_m and to_m > first_m and value not in ("", "end"):
                yield float(value)
