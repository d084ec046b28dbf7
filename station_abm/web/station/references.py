"""Where a station's scenario names its tracks, destinations and other things.

All of it works on the keys as the user gave them, which need not be valid.
"""

from collections.abc import Iterator, Mapping
from copy import deepcopy
from typing import Any, NamedTuple

StationKeys = dict[str, Any]  # a scenario's, before they are checked

# For each kind of thing, the keys that name one. A star stands for each item of a list or a mapping.
NAMED_BY = {
    "track": (
        "lead",
        "entrance",
        "receiving_tracks",
        "departure_tracks",
        "shunting_limits_m",
        "standing",
        "locomotives.*.track",
        "locomotives.*.district",
        "arrivals.*.entrance",
        "fronts.*.track",
        "fronts.*.tracks",
        "departures.*.tracks",
        "departures.*.entrance",
        "blocks.*.tracks",
        "disruptions.*.track",
        "hump.spare_tracks",
    ),
    "destination": (
        "fronts.*.name",
        "departures.*.name",
        "departures.*.blocks",
        "blocks.*.name",
        "arrivals.*.mix",
        "fronts.*.then",
        "fronts.*.loading.*.then",
        "locomotives.*.district",
    ),
    "locomotive": ("locomotives.*.name", "disruptions.*.locomotive"),
    "sorting track": ("lead", "locomotives.*.track", "goal", "wagons_track", "wagons.*.track"),
}
_MAY_BE_ONE_ITEM = ("arrivals", "through", "fronts.*.loading")


class Reference(NamedTuple):
    """One key of a scenario, in the mapping that holds it."""

    holder: dict[str, Any]
    key: str
    dotted: str

    @property
    def names(self) -> list[str]:
        """The names that its value gives: one, a list of them, or the keys of a mapping."""
        value = self.holder.get(self.key)
        if value is None:
            return []
        if isinstance(value, dict | list):
            return [tidy(name) for name in value]
        return [tidy(value)]


def tidy(name: object) -> str:
    """A name as the checked scenario will have it."""
    return " ".join(str(name).split())


def editable(data: Mapping[str, Any]) -> StationKeys:
    """A copy that can be changed, in which no item stands for a list of one."""
    copy = deepcopy(dict(data))
    for pattern in _MAY_BE_ONE_ITEM:
        for holder, key, _ in references(copy, pattern):
            if isinstance(holder.get(key), dict):
                holder[key] = [holder[key]]
    return copy


def references(data: Any, pattern: str, path: str = "") -> Iterator[Reference]:
    """The keys that a pattern stands for, whether or not they have a value."""
    key, has_items, inner_pattern = pattern.partition(".*.")
    if not isinstance(data, dict):
        return
    group, is_nested, inner_key = key.partition(".")
    if is_nested and not has_items:
        yield from references(data.get(group), inner_key, f"{path}{group}.")
        return
    if not has_items:
        yield Reference(data, key, path + key)
        return
    items = data.get(key)
    if isinstance(items, list):
        items = dict(enumerate(items))
    if isinstance(items, dict):
        for index, item in items.items():
            yield from references(item, inner_pattern, f"{path}{key}.{index}.")


def names_under(data: Mapping[str, Any], *patterns: str) -> list[str]:
    """All the names that some keys give, each once."""
    names = []
    for pattern in patterns:
        for reference in references(data, pattern):
            names += reference.names
    return list(dict.fromkeys(names))


def blocks(data: Mapping[str, Any]) -> list[str]:
    """The destinations that the station's trains carry."""
    names = []
    for reference in references(data, "departures.*.blocks"):
        names += reference.names or names_under(reference.holder, "name")
    return list(dict.fromkeys(names))


def destinations(data: Mapping[str, Any]) -> list[str]:
    """All that wagons can be bound for: the fronts and the blocks."""
    return [*names_under(data, "fronts.*.name"), *blocks(data)]


def rename(data: StationKeys, kind: str, new_names: Mapping[str, str]) -> None:
    """Give some things of one kind their new names, in every key that names them."""
    for pattern in NAMED_BY[kind]:
        for holder, key, _ in references(data, pattern):
            value = holder.get(key)
            if isinstance(value, dict):
                holder[key] = {new_names.get(tidy(name), name): item for name, item in value.items()}
            elif isinstance(value, list):
                holder[key] = [new_names.get(tidy(name), name) for name in value]
            elif value is not None:
                holder[key] = new_names.get(tidy(value), value)
