"""railML 3: net elements are rails, and the relations between their ends say where a train can pass."""

import math
from collections import defaultdict
from collections.abc import Iterator
from itertools import permutations
from typing import Any, NamedTuple

import networkx as nx

from station_abm.files.source import File
from station_abm.texts import Text
from station_abm.track.importers.network import Network, check_size
from station_abm.track.importers.parsing import as_name, reading
from station_abm.track.importers.railml3_elements import (
    ElementEnd,
    NetElement,
    name_of,
    net_elements,
    spot_of,
)
from station_abm.track.importers.railml_limits import railml_speed_kmh
from station_abm.track.layout import KINDS
from station_abm.track.relief import Relief

MAX_RELATIONS = 40_000
_LONGEST_M = 1e6
_AT_END_M = 1  # a switch or a buffer stop that is this near an end stands at it
_UNREAD = "derailerIS", "restrictionArea", "serviceSection", "weightLimit", "trackGauge"

_EndPair = frozenset[ElementEnd]  # two ends between which a train can pass


class _Fitted(NamedTuple):
    """What some ends make: a kind of joint, and the end at each of its ports."""

    kind: str
    ends: dict[str, ElementEnd]


def read_railml3(file: File, root: Any) -> Network:
    """The tracks and turnouts of a railML 3 file, whose root element is `root`."""
    with reading(file):
        network = _Railml3Reader(file, root).read()
    network.join()
    return network


class _Railml3Reader:
    def __init__(self, file: File, root: Any) -> None:
        self.file = file
        self.root = root
        self.network = Network()
        self.elements = self._usable(net_elements(root, self.network.unread))
        self.relations: dict[str, _EndPair] = {}  # the navigable ones, by their ids
        self.meetings = nx.Graph()  # of ends that are at one place
        self.targets: dict[ElementEnd, str] = {}  # what each end meets, unless it is open or runs on
        self.runs_on: dict[ElementEnd, ElementEnd] = {}  # into another element of the same track

    def read(self) -> Network:
        self._read_relations()
        devices_at = self._devices()
        for ends in nx.connected_components(self.meetings):
            ordered = sorted(ends)
            self._add_joint(ordered, [device for end in ordered for device in devices_at[end]])
        self._add_buffer_stops()
        self._add_rails()
        for tag in _UNREAD:
            for _ in self.root.iter(tag):
                self.network.unread.add(tag)
        for state in self.root.iter("elementState"):
            if state.get("value") != "operational" and state.find("validityTime") is not None:
                self.network.unread.add("elementState")
        return self.network

    def _usable(self, elements: dict[str, NetElement]) -> dict[str, NetElement]:
        check_size(self.file, len(elements))
        closed = [
            element.name or as_name(element.id) for element in elements.values() if element.is_out_of_use
        ]
        if closed:
            self.network.notes.append(
                Text("these tracks are out of use, and left out: {names}.", names=closed)
            )
        usable = {key: element for key, element in elements.items() if not element.is_out_of_use}
        if not usable:
            raise self.file.error(
                Text("this railML 3 file has no net element in use. Export the topology too.")
            )
        unmeasured = [as_name(key) for key, element in usable.items() if not _is_length(element.length_m)]
        if unmeasured:
            cause = Text(
                "these net elements have no usable length: {names}. Export railML 3 with their `length`.",
                names=unmeasured,
            )
            raise self.file.error(cause)
        return usable

    def _read_relations(self) -> None:
        relations = list(self.root.iter("netRelation"))
        if len(relations) > MAX_RELATIONS:
            cause = Text("the file has more than {n} net relations. Export one station.", n=MAX_RELATIONS)
            raise self.file.error(cause)
        for relation in relations:
            one, other = (_related_end(relation, side) for side in "AB")
            if one.element not in self.elements or other.element not in self.elements or one == other:
                continue
            self.meetings.add_edge(one, other)
            navigability = relation.get("navigability", "Both")
            if navigability in ("AB", "BA"):
                self.network.unread.add_value("navigability", navigability)
            if navigability != "None":
                self.meetings.edges[one, other]["is_navigable"] = True
                self.relations[relation.get("id")] = frozenset((one, other))

    def _devices(self) -> dict[ElementEnd, list[Any]]:
        """The switches and crossings, each at one of its ends. A crossing ties its two paths together."""
        devices_at = defaultdict(list)
        for device in [*self.root.iter("switchIS"), *self.root.iter("crossing")]:
            references = [branch.get("netRelationRef") for branch in device]
            ends = sorted(end for key in references if key in self.relations for end in self.relations[key])
            spot = spot_of(device, self.elements)
            if not ends and spot and spot.away_m <= _AT_END_M and spot.end in self.meetings:
                ends = [spot.end]
            if not ends:
                self.network.unread.add(device.tag)
                continue
            if device.tag == "crossing":
                nx.add_path(self.meetings, dict.fromkeys(ends))
            devices_at[ends[0]].append(device)
        return devices_at

    def _add_joint(self, ends: list[ElementEnd], devices: list[Any]) -> None:
        edges = self.meetings.edges(ends, data="is_navigable")
        passages = {frozenset((one, other)) for one, other, is_navigable in edges if is_navigable}
        ends = sorted(set().union(*passages))
        if not ends:
            return
        devices.sort(key=lambda device: device.get("type") == "switchCrossingPart")  # the whole comes first
        device = devices[0] if devices else None
        name = f"n{len(self.network.turnouts) + 1}"
        if device is not None:
            name = name_of(device) or as_name(device.get("id")) or name
        fitted = next(_fitting_joints(ends, passages), None)
        if fitted is None:
            names = sorted({as_name(end.element) for end in ends})
            cause = Text("the relations of {names} fit no turnout, so those ends are left open.", names=names)
            self.network.notes.append(cause)
        elif fitted.kind == "joint" and self._is_one_track(*ends):
            self.runs_on |= {ends[0]: ends[1], ends[1]: ends[0]}
        else:
            self._add_turnout(name, fitted, device)

    def _is_one_track(self, one: ElementEnd, other: ElementEnd) -> bool:
        first = self.elements[one.element]
        second = self.elements[other.element]
        return first is not second and first.name == second.name

    def _add_turnout(self, name: str, fitted: _Fitted, device: Any) -> None:
        ends = fitted.ends
        side = None
        curves = []
        if device is not None and fitted.kind == "turnout":
            side = _branch_side(device)
            curves = device.findall(f"{side}Branch")
            for curve in curves:
                if ends["straight"] in self.relations.get(curve.get("netRelationRef"), ()):
                    ends = ends | {"straight": ends["branch"], "branch": ends["straight"]}
        elif device is not None:
            curves = [
                *device.findall("turningBranch"),
                *device.findall("leftBranch"),
                *device.findall("rightBranch"),
            ]
        speeds_kmh = []
        for curve in curves:
            for key in "branchingSpeed", "joiningSpeed":
                if curve.get(key) != "0":  # which files have for a speed that isn't known
                    speeds_kmh.append(railml_speed_kmh(curve, key, self.network.unread))
        name = self.network.add_turnout(name, fitted.kind, side, min(filter(None, speeds_kmh), default=None))
        for port, end in ends.items():
            self.targets[end] = f"{name}.{port}"

    def _add_buffer_stops(self) -> None:
        """Track beyond a buffer stop is of no use, so its element ends there."""
        spots = [spot_of(buffer, self.elements) for buffer in self.root.iter("bufferStop")]
        for spot in spots:
            if spot is None or spot.end in self.targets or spot.end in self.runs_on:
                self.network.unread.add("bufferStop")
                continue
            self.targets[spot.end] = "buffer"
            element = self.elements[spot.end.element]
            element.length_m = (element.length_m or 0) - spot.away_m
            if spot.end.end == 0:
                element.cut_m = spot.away_m

    def _add_rails(self) -> None:
        done: set[str] = set()
        entries = [ElementEnd(key, end) for key in self.elements for end in (0, 1)]
        for entry in sorted(entries, key=self.runs_on.__contains__):  # the rest start the rings
            if entry.element in done:
                continue
            run = []
            onward: ElementEnd | None = entry
            while onward and onward.element not in done:
                done.add(onward.element)
                run.append(onward)
                onward = self.runs_on.get(_far_end(onward))
            self._add_rail(run)

    def _add_rail(self, run: list[ElementEnd]) -> None:
        """`run` has the end by which each element of the rail is entered."""
        elements = [self.elements[entry.element] for entry in run]
        reliefs = []
        for entry, element in zip(run, elements, strict=True):
            reliefs.append(element.relief.flipped() if entry.end else element.relief)
        self.network.add_rail(
            self.targets.get(run[0], "open"),
            self.targets.get(_far_end(run[-1]), "open"),
            sum(element.length_m or 0 for element in elements),
            name=elements[0].name or as_name(elements[0].id),
            speed_kmh=min((element.speed_kmh for element in elements if element.speed_kmh), default=None),
            main=any(element.main for element in elements),
            **Relief.in_a_row(reliefs).form_keys(may_have_posts=True),
        )


def _is_length(length_m: float | None) -> bool:
    return length_m is not None and 0 <= length_m < _LONGEST_M


def _related_end(relation: Any, side: str) -> ElementEnd:
    element = relation.findall(f"element{side}")[0].attrib["ref"]
    return ElementEnd(element, round(float(relation.attrib[f"positionOn{side}"])))


def _far_end(end: ElementEnd) -> ElementEnd:
    return ElementEnd(end.element, 1 - end.end)


def _branch_side(switch: Any) -> str | None:
    """The side that the file names, or else the slower one."""
    if switch.get("branchCourse") in ("left", "right"):
        return switch.get("branchCourse")
    if switch.get("continueCourse") in ("left", "right"):
        return "left" if switch.get("continueCourse") == "right" else "right"
    speeds_kmh = {}
    for side in "left", "right":
        for branch in switch.findall(f"{side}Branch[@branchingSpeed]"):
            speeds_kmh[side] = float(branch.get("branchingSpeed")) or math.inf
    return min(speeds_kmh, key=speeds_kmh.__getitem__, default=None)


def _fitting_joints(ends: list[ElementEnd], passages: set[_EndPair]) -> Iterator[_Fitted]:
    """Each way to put the ends at the ports of a joint that allows just these passages."""
    for name, kind in KINDS.items():
        if len(kind.ports) != len(ends):
            continue
        for ordered in permutations(ends):
            end_at = dict(zip(kind.ports, ordered, strict=True))
            allowed = {frozenset((end_at[one], end_at[other])) for one, other in kind.positions.values()}
            if allowed == passages:
                yield _Fitted(name, end_at)
