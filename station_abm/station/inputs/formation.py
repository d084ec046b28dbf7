"""The formation plan: which destination each code belongs to, and how wagons flow from front to front."""

import re
from collections.abc import Iterator, Sequence
from functools import cache

import networkx as nx

from station_abm.errors import Problems, suggestion
from station_abm.files.schema import PlaceNamer
from station_abm.files.table import Row
from station_abm.station.inputs.lists import CodeRow
from station_abm.station.inputs.settings import Front, Outbound, StationSettings
from station_abm.texts import Text, joined

_RANGE = re.compile(r"(\d+) ?[-–—] ?(\d+)", re.ASCII)


def blocks_of(outbound: Outbound) -> list[str]:
    """What a train carries, from its locomotive on. One that lists no blocks carries that of its own name."""
    return outbound.blocks or [outbound.name]


class Formation:
    """A destination is a front, or a block that some train carries."""

    def __init__(
        self, settings: StationSettings, rows: Sequence[Row[CodeRow]], place: PlaceNamer, problems: Problems
    ) -> None:
        self.fronts = {front.name: front for front in settings.fronts}
        self.blocks = list(dict.fromkeys(name for each in settings.departures for name in blocks_of(each)))
        self.destinations = [*self.fronts, *self.blocks]
        self.destination_of = cache(self._destination_of)
        self._codes: dict[str, tuple[str, str]] = {}  # each with its destination and its place
        self._problems = problems
        self._check_names(settings, place)
        for code_place, code, destination in _listed_codes(settings, rows, place):
            self._add_code(code_place, code, destination)
        self.flows = self._flows(settings, place)

    def unknown(self, name: str) -> Text:
        """Why wagons can't be bound for a name."""
        if self._codes:
            cause = Text("code {name} is in no block. Add it to the formation plan.", name=name)
        else:
            cause = Text("destination {name} has no track. List it under fronts or departures.", name=name)
        return joined(cause, suggestion(name, self.destinations))

    def callers(self, front: str | None) -> list[Front]:
        """The fronts that may call for the empties of a front, or with None for those that arrive."""
        loading = [caller for caller in self.fronts.values() if caller.loading]
        if front is None:
            return loading
        return [caller for caller in loading if self.flows.has_edge(front, caller.name)]

    def distances(self) -> dict[str, int]:
        """The most fronts that a wagon bound for each destination has yet to pass."""
        distances = dict.fromkeys(self.destinations, 0)
        for name in reversed(list(nx.topological_sort(self.flows))):
            for onward in self.flows[name]:
                distances[name] = max(distances[name], distances[onward] + 1)
        return distances

    def _destination_of(self, code: str) -> str | None:
        """A name comes first, then a whole code, and then the narrowest range or pattern that has it."""
        if code in self.destinations:
            return code
        if code in self._codes:
            return self._codes[code][0]
        for whole, (destination, _) in self._codes.items():
            if whole.isdecimal() and whole.lstrip("0") == code.lstrip("0"):  # Excel drops leading zeros
                return destination
        widths = {pattern: _width(pattern, code) for pattern in self._codes}
        matching = [pattern for pattern, width in widths.items() if width]
        if not matching:
            return None
        return self._codes[min(matching, key=widths.__getitem__)][0]

    def _check_names(self, settings: StationSettings, place: PlaceNamer) -> None:
        seen = set()
        for keys, given in settings.destinations():
            names = [given.name]
            if isinstance(given, Outbound):
                names += [
                    name for name in given.blocks if name in self.fronts or given.blocks.count(name) > 1
                ]
            for name in names:
                if name in seen or name != given.name:
                    self._problems.add(place(*keys), Text("“{name}” is repeated. Keep one.", name=name))
                seen.add(name)
        for i, block in enumerate(settings.blocks):
            if block.name not in self.blocks:
                cause = Text(
                    "no train carries block {name}. List it in the blocks of a departure.", name=block.name
                )
                self._problems.add(place("blocks", i), cause)

    def _add_code(self, place: str, code: str, destination: str) -> None:
        earlier, earlier_place = self._codes.setdefault(code, (destination, place))
        if destination not in self.destinations:
            cause = Text("{name} is neither a front nor a block.", name=destination)
            self._problems.add(place, joined(cause, suggestion(destination, self.destinations)))
        elif earlier != destination:
            cause = Text(
                "code {code} belongs to {other} in {place}. Keep one.",
                code=code,
                other=earlier,
                place=earlier_place,
            )
            self._problems.add(place, cause)

    def _flows(self, settings: StationSettings, place: PlaceNamer) -> nx.DiGraph:
        """Wagons only ever move on towards a departure, which is why the station can't lock itself up."""
        flows = nx.DiGraph()
        flows.add_nodes_from(self.destinations)
        for i, front in enumerate(settings.fronts):
            mixes = [front.then, *(call.then for call in front.loading if call.then)]
            for name in dict.fromkeys(name for mix in mixes for name in mix):
                onward = self.destination_of(name)
                if onward is None:
                    cause = Text("destination {name} has no track. List it under departures.", name=name)
                    self._problems.add(place("fronts", i, "then"), cause)
                elif nx.has_path(flows, onward, front.name):
                    cause = Text(
                        "wagons sent on to {name} would come back to {front}. Send them to a departure.",
                        name=name,
                        front=front.name,
                    )
                    self._problems.add(place("fronts", i, "then"), cause)
                else:
                    flows.add_edge(front.name, onward)
        loading = [front.name for front in settings.fronts if front.loading]
        after_loading = set(loading).union(*(nx.descendants(flows, name) for name in loading))
        for front in settings.fronts:
            if front.name not in after_loading and front.unloads:
                flows.add_edges_from((front.name, caller) for caller in loading)
        return flows


def _listed_codes(
    settings: StationSettings, rows: Sequence[Row[CodeRow]], place: PlaceNamer
) -> Iterator[tuple[str, str, str]]:
    """Each code with its place and its destination."""
    lists = {"fronts": settings.fronts, "departures": settings.departures, "blocks": settings.blocks}
    for key, destinations in lists.items():
        for i, destination in enumerate(destinations):  # type: ignore[arg-type, var-annotated]
            for code in destination.codes:
                yield place(key, i, "codes"), code, destination.name
    for row_place, row in rows:
        for code in row.codes:
            yield row_place, code, row.block


def _width(pattern: str, code: str) -> int:
    """How many codes of this length a range or a pattern has, if it has this one; else 0.

    >>> _width("41*", "4107"), _width("4100-4149", "4107"), _width("4100-4149", "410")
    (100, 50, 0)
    """
    if pattern.endswith("*") and code.startswith(pattern[:-1]):
        return 10 ** (len(code) - len(pattern) + 1)
    ends = _RANGE.fullmatch(pattern)
    if ends and code.isascii() and code.isdecimal() and int(ends[1]) <= int(code) <= int(ends[2]):
        return int(ends[2]) - int(ends[1]) + 1
    return 0
