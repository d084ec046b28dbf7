"""railML 2: tracks that carry their switches at positions, and whose connections name each other."""

from collections import Counter
from collections.abc import Iterator
from itertools import pairwise
from typing import Any, NamedTuple

from station_abm.files.source import File
from station_abm.texts import Text, joined
from station_abm.track.importers.network import Attachment, Network, Plug, check_size
from station_abm.track.importers.parsing import as_name, reading
from station_abm.track.importers.railml_limits import TrackLimits, group_speeds_kmh, railml_speed_kmh
from station_abm.track.importers.railml_places import PlaceOnTrack, draw, places_along

_UNREAD = "derailer", "trackCondition", "gaugeChange", "axleWeightChange", "serviceSection"
_OUT_OF_USE = "disabled", "closed"
_WITH_PERIOD = {
    "operatingPeriodRef",
    "startDateTime",
    "endDateTime",
    "startTime",
    "endTime",
    "beginDate",
    "endDate",
}
_CROSSINGS = {"simpleSwitchCrossing": "single-slip", "doubleSwitchCrossing": "double-slip"}
_JOINTS = "trackTopology/connections/*"  # a track's switches and crossings


class _Stop(NamedTuple):
    """Where a track is cut into rails."""

    pos_m: float
    before: Attachment  # what the rail before it meets
    after: Attachment


def read_railml(file: File, root: Any) -> Network:
    """The tracks and turnouts of a railML 2 file, whose root element is `root`."""
    tracks = [track for track in root.iter("track") if track.find("trackTopology") is not None]
    if not tracks:
        raise file.error(Text("the file has no track with a trackTopology. Export the infrastructure too."))
    with reading(file):
        reader = _RailmlReader(file, root, tracks)
        for track in reader.tracks:
            reader.add(track)
    reader.network.join()
    draw(file, reader.network)
    return reader.network


class _RailmlReader:
    """Cuts each of railML's tracks into rails at its switches, and adds them to a network."""

    def __init__(self, file: File, root: Any, tracks: list[Any]) -> None:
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
        self.group_speeds_kmh = group_speeds_kmh(root, self.network.unread)
        self.tracks = [track for track in tracks if not _is_out_of_use(track)]
        self.cut_ids = set()  # of the connections through which nothing can pass
        disabled = [track for track in tracks if _is_out_of_use(track)]
        for track in disabled:
            self.cut_ids |= {connection.get("id") for connection in track.iter("connection")}
        if disabled:
            names = [_track_name(track) for track in disabled]
            self.network.notes.append(
                Text("these tracks are out of use, and left out: {names}.", names=names)
            )
        for track in self.tracks:
            self._note_restrictions(track)

    def _note_restrictions(self, track: Any) -> None:
        for element in track.iter():
            if element.tag in _UNREAD or (element.tag == "state" and _restricts(element)):
                self.network.unread.add(element.tag)
        for switch in track.iter("switch"):
            for connection in switch.findall("connection"):
                if _is_false(connection.get("passable")):
                    self.cut_ids |= {connection.get("id"), connection.get("ref")}
                    note = Text(
                        "the branch of {name} is not passable, so it ends there.",
                        name=self._joint_name(switch),
                    )
                    self.network.notes.append(note)

    def add(self, track: Any) -> None:
        name = _track_name(track)
        stops = self._stops(track)
        if not all(-0.01 <= stop.pos_m - start.pos_m < 1e6 for start, stop in pairwise(stops)):
            cause = Text("its switches and its end must have a `pos` at or after its begin. Mend them.")
            raise self.file.error(joined(name, cause, by=": "))
        places = sorted(places_along(track))
        limits = TrackLimits(track, self.group_speeds_kmh, self.network.unread)
        for start, stop in pairwise(stops):
            self.network.add_rail(
                start.after,
                stop.before,
                max(stop.pos_m - start.pos_m, 0),
                name=name,
                speed_kmh=limits.lowest_speed_kmh(start.pos_m, stop.pos_m),
                main=track.get("type") == "mainTrack" and not self.all_main,
                places=_places_between(places, start, stop),
                **limits.relief(start.pos_m, stop.pos_m).form_keys(may_have_posts=True),
            )

    def _stops(self, track: Any) -> list[_Stop]:
        """The begin of a track, its turnouts in their order, and its end."""
        begin = track.findall("trackTopology/trackBegin")[0]
        end = track.findall("trackTopology/trackEnd")[0]
        inner = [stop for joint in track.findall(_JOINTS) for stop in self._add_joint(joint)]
        inner.sort(key=lambda stop: stop.pos_m)
        return [self._end(begin), *inner, self._end(end)]

    def _end(self, element: Any) -> _Stop:
        connection = element.find("connection")
        attachment: Attachment = "open"
        if connection is not None:
            attachment = self._attachment(connection)
        elif element.find("bufferStop") is not None:
            attachment = "buffer"
        return _Stop(float(element.attrib["pos"]), attachment, attachment)

    def _attachment(self, connection: Any) -> Attachment:
        if connection.get("ref") in self.cut_ids:
            return "buffer"
        return Plug(frozenset((connection.get("id"), connection.get("ref"))))

    def _add_joint(self, joint: Any) -> Iterator[_Stop]:
        """Add the turnouts that a switch or a crossing stands for, and give their stops."""
        name = self._joint_name(joint)
        pos_m = float(joint.attrib["pos"])
        connections = joint.findall("connection")
        if joint.tag == "switch" and connections:
            connections = [
                connection for connection in connections if connection.get("ref") not in self.cut_ids
            ]
            if not connections:
                return
        outgoing = [connection for connection in connections if self._is_outgoing(connection)]
        incoming = [connection for connection in connections if connection not in outgoing]
        if joint.tag == "crossing" and len(connections) == 2:
            yield self._add_crossing(name, joint, incoming + outgoing)
        elif joint.tag == "switch" and connections and len(incoming) <= 2 and len(outgoing) <= 2:
            if incoming:
                toe, leg = self._add_turnout(name, joint, incoming)
                yield _Stop(pos_m, leg, toe)
            if outgoing:
                toe, leg = self._add_turnout(name, joint, outgoing)
                yield _Stop(pos_m, toe, leg)
        elif joint.tag in ("switch", "crossing"):
            self.network.notes.append(Text("{name} is left out: its connections make no turnout.", name=name))

    def _joint_name(self, joint: Any) -> str:
        """Its name, if no other joint has the same; else its id."""
        name = joint.get("name")
        if not name or self.name_counts[name] > 1:
            name = joint.get("id")
        return as_name(name) or "n"

    def _add_crossing(self, name: str, crossing: Any, connections: list[Any]) -> _Stop:
        """A connection is `passable` if a train can turn between it and the crossing's own track."""
        kind = _CROSSINGS.get(crossing.get("type"), "diamond")
        barred = [_is_false(connection.get("passable")) for connection in connections]
        passable = [_is_true(connection.get("passable")) for connection in connections]
        if all(barred):
            kind = "diamond"
        elif any(barred) and kind == "double-slip":
            kind = "single-slip"
        branch_kmh = self._lowest_kmh(connections) if kind != "diamond" else None
        name = self.network.add_turnout(name, kind, branch_kmh=branch_kmh)
        slips_in = passable[0] or barred[1]
        slips_out = passable[1] or barred[0]
        if kind == "single-slip" and slips_in == slips_out:
            self.network.notes.append(Text("the side of the single slip at {name} is a guess.", name=name))
        pos_m = float(crossing.attrib["pos"])
        if kind == "single-slip" and slips_in and not slips_out:  # a single slip leads from a1 to b2
            self._connect(name, ["a1", "b1"], connections)
            return _Stop(pos_m, f"{name}.a2", f"{name}.b2")
        self._connect(name, ["a2", "b2"], connections)
        return _Stop(pos_m, f"{name}.a1", f"{name}.b1")

    def _add_turnout(self, name: str, switch: Any, connections: list[Any]) -> tuple[str, str]:
        """Returns its toe, and the leg along which the switch's own track goes on."""
        straight = [connection for connection in connections if connection.get("course") == "straight"][:1]
        if switch.get("trackContinueCourse") == "straight":
            straight = []
        branches = [connection for connection in connections if connection not in straight]
        own_leg = "straight"
        ports = ["branch", "branch2"]
        side = connections[0].get("course")
        if straight:
            own_leg = "branch"
            ports = ["straight", "branch2"]
            side = switch.get("trackContinueCourse")
            if straight[0].get("maxSpeed"):
                self.network.unread.add('maxSpeed, course="straight"')
        if side not in ("left", "right"):
            side = None
        kind = "turnout" if len(connections) == 1 else "three-way"
        name = self.network.add_turnout(name, kind, side, self._lowest_kmh(branches))
        self._connect(name, ports, straight + branches)
        return f"{name}.toe", f"{name}.{own_leg}"

    def _lowest_kmh(self, connections: list[Any]) -> float | None:
        speeds_kmh = [railml_speed_kmh(each, "maxSpeed", self.network.unread) for each in connections]
        return min(filter(None, speeds_kmh), default=None)

    def _is_outgoing(self, connection: Any) -> bool:
        orientation = connection.get("orientation")
        if orientation in ("incoming", "outgoing"):
            return orientation == "outgoing"
        return connection.get("ref") in self.ids_at_begins  # tracks of one station mostly run the same way

    def _connect(self, turnout: str, ports: list[str], connections: list[Any]) -> None:
        """Lead each port to its connection by a rail of no length, which `Network.join` takes out."""
        for port, connection in zip(ports, connections, strict=False):
            self.network.add_rail(f"{turnout}.{port}", self._attachment(connection), 0)


def _track_name(track: Any) -> str:
    name = as_name(track.get("name") or track.get("code") or track.get("id"))
    if name == f"[{track.get('code')}]":
        return name[1:-1]
    return name


def _is_out_of_use(track: Any) -> bool:
    """Whether the track itself is disabled, and not only for a time."""
    states = track.findall("states/state") + track.findall("state")
    return any(
        _restricts(state) and _WITH_PERIOD.isdisjoint(state.attrib) and not len(state) for state in states
    )


def _restricts(state: Any) -> bool:
    return _is_true(state.get("disabled")) or state.get("status") in _OUT_OF_USE


def _is_true(value: str | None) -> bool:
    return value in ("true", "1")


def _is_false(value: str | None) -> bool:
    return value in ("false", "0")


def _places_between(places: list[PlaceOnTrack], start: _Stop, stop: _Stop) -> list[PlaceOnTrack]:
    """Those of a track's places that lie on one rail, measured from its start."""
    on_rail = [place for place in places if start.pos_m <= place.at_m <= stop.pos_m]
    return [PlaceOnTrack(place.at_m - start.pos_m, place.point) for place in on_rail]
