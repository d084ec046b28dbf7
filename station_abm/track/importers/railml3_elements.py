"""The rails of a railML 3 file: its `netElement`s, and what other elements say is located on them."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from station_abm.track.importers.parsing import as_name
from station_abm.track.importers.railml_limits import railml_gradient_permille, railml_speed_kmh
from station_abm.track.importers.unread import UnreadParts
from station_abm.track.relief import GradientSpan, Relief

_OUT_OF_USE = "disabled", "closed", "dismantled"


@dataclass(eq=False)
class NetElement:
    """Plain track from its end 0 to its end 1."""

    id: str
    length_m: float | None
    name: str = ""
    speed_kmh: float | None = None
    gradients: list[GradientSpan] = field(default_factory=list)  # from its end 0
    cut_m: float = 0  # what a buffer stop has taken off its end 0
    main: bool = False
    is_out_of_use: bool = False

    @property
    def relief(self) -> Relief:
        """Its gradients from end 0 to end 1."""
        return Relief.over(self.gradients, self.cut_m, self.cut_m + (self.length_m or 0))


class ElementEnd(NamedTuple):
    """One end of a net element, which is known by its id."""

    element: str
    end: int


class SpotOnElement(NamedTuple):
    """Where something stands: the nearer end of its element, and how far from that."""

    end: ElementEnd
    away_m: float


def net_elements(root: Any, unread: UnreadParts) -> dict[str, NetElement]:
    """The elements of the finest level, by their ids. Coarser ones are collections of those."""
    micro = {
        resource.get("ref")
        for resource in root.iterfind(".//level[@descriptionLevel='Micro']/networkResource")
    }
    elements = {}
    for listed in root.iter("netElement"):
        is_collection = listed.find(".//elementPart") is not None
        if not is_collection and (not micro or listed.get("id") in micro):
            own_id = listed.attrib["id"]
            elements[own_id] = NetElement(own_id, _length_m(listed), name_of(listed))
    out_of_use = _ids_out_of_use(root)
    _add_tracks(root, elements, out_of_use)
    for own_id in out_of_use:
        if own_id in elements:
            elements[own_id].is_out_of_use = True
    for section in root.iter("speedSection"):
        speed_kmh = railml_speed_kmh(section, "maxSpeed", unread)
        for element, _ in _located_on(section, elements):
            element.speed_kmh = min(filter(None, (element.speed_kmh, speed_kmh)), default=None)
    for curve in root.iter("gradientCurve"):
        permille = railml_gradient_permille(curve, "gradient", unread)
        for element, location in _located_on(curve, elements):
            is_reversed = location.get("keepsOrientation") in ("false", "0")
            from_m, to_m = sorted(_range_m(location, element))
            element.gradients.append(GradientSpan(from_m, to_m, 0 - permille if is_reversed else permille))
    return elements


def _range_m(location: Any, element: NetElement) -> tuple[float, float]:
    """Where on its element something begins and ends. Unless the file says, it covers all."""
    length_m = element.length_m or 0
    if "posBegin" in location.attrib and "posEnd" in location.attrib:
        return float(location.get("posBegin")), float(location.get("posEnd"))
    begin = float(location.get("intrinsicCoordBegin", 0))
    end = float(location.get("intrinsicCoordEnd", 1))
    return begin * length_m, end * length_m


def name_of(listed: Any) -> str:
    """The first name that an element of the file has, or else its first designator. It may be empty."""
    names = [name.get("name") for name in listed.findall("name")]
    names += [designator.get("entry") for designator in listed.findall("designator")]
    return as_name(next(filter(None, names), ""))


def spot_of(listed: Any, elements: dict[str, NetElement]) -> SpotOnElement | None:
    """Where a switch or a buffer stop stands, if the file says so."""
    for location in listed.findall("spotLocation"):
        element = elements.get(location.get("netElementRef"))
        if element is None or not element.length_m:
            continue
        if "intrinsicCoord" in location.attrib:
            at_m = float(location.get("intrinsicCoord")) * element.length_m
        elif "pos" in location.attrib:
            at_m = float(location.get("pos"))
        else:
            continue
        if at_m < element.length_m / 2:
            return SpotOnElement(ElementEnd(element.id, 0), max(at_m, 0))
        return SpotOnElement(ElementEnd(element.id, 1), max(element.length_m - at_m, 0))
    return None


def _length_m(listed: Any) -> float | None:
    """Its `length`, or else the distance between its ends along a line's mileage."""
    if "length" in listed.attrib:
        return float(listed.get("length"))
    for system in listed.findall("associatedPositioningSystem"):
        measures_m = {}
        for coordinate in system.findall("intrinsicCoordinate"):
            for linear in coordinate.findall("linearCoordinate")[:1]:
                measures_m[float(coordinate.attrib["intrinsicCoord"])] = float(linear.attrib["measure"])
        if 0 in measures_m and 1 in measures_m:
            return abs(measures_m[1] - measures_m[0])
    return None


def _add_tracks(root: Any, elements: dict[str, NetElement], out_of_use: set[str]) -> None:
    tracks = root.findall(".//tracks/track")
    all_main = all(track.get("type") == "mainTrack" for track in tracks)  # then it says nothing
    for track in tracks:
        parts = list(_located_on(track, elements))
        for element, location in parts:
            element.name = name_of(track) or element.name
            element.main |= track.get("type") == "mainTrack" and not all_main
            element.is_out_of_use |= track.get("id") in out_of_use
            if element.length_m is None:
                element.length_m = _located_length_m(location, track if len(parts) == 1 else None)


def _located_length_m(location: Any, whole_track: Any) -> float | None:
    """For an element with no length of its own: that of the track which lies on it."""
    if "posBegin" in location.attrib and "posEnd" in location.attrib:
        return abs(float(location.get("posEnd")) - float(location.get("posBegin")))
    begin = location.find("linearCoordinateBegin")
    end = location.find("linearCoordinateEnd")
    if begin is not None and end is not None:
        return abs(float(end.attrib["measure"]) - float(begin.attrib["measure"]))
    physical = None if whole_track is None else whole_track.find("length[@type='physical']")
    if physical is not None:
        return float(physical.attrib["value"])
    return None


def _located_on(listed: Any, elements: dict[str, NetElement]) -> Iterator[tuple[NetElement, Any]]:
    for location in listed.iterfind("linearLocation/associatedNetElement"):
        if location.get("netElementRef") in elements:
            yield elements[location.get("netElementRef")], location


def _ids_out_of_use(root: Any) -> set[str]:
    """Those that are closed, and not only for a time."""
    ids = set()
    for state in root.iter("elementState"):
        if state.get("value") in _OUT_OF_USE and state.find("validityTime") is None:
            ids.add(state.get("refersToElement"))
    return ids
