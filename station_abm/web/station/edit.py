"""A station's keys while the page changes them, with a record of which are only guesses."""

from collections.abc import Collection, Iterable, Mapping
from typing import Any

from station_abm.web.station.guessing import guessable
from station_abm.web.station.references import Reference, editable, tidy


class StationEdit:
    """It works on a copy. `guessed` has the dotted keys that the page fills in after every change."""

    def __init__(self, data: Mapping[str, Any], guessed: Iterable[str]) -> None:
        self.data = editable(data)
        self.guessed = set(guessed)

    def items(self, key: str) -> list[Any]:
        """The items of one of the scenario's lists."""
        items = self.data.get(key)
        return items if isinstance(items, list) else []

    def add(self, key: str, item: Mapping[str, Any], guessed: Iterable[str] = ()) -> None:
        """Adds an item to a list, and leaves some of its keys to the page."""
        index = len(self.items(key))
        self.data[key] = [*self.items(key), dict(item)]
        self.guessed.update(f"{key}.{index}.{own_key}" for own_key in guessed)

    def remove(self, key: str, index: int) -> None:
        """Takes an item out of a list. The guesses of later items move up with them."""
        del self.items(key)[index : index + 1]
        if not self.items(key):
            self.data.pop(key, None)
        moved = set()
        for dotted in self.guessed_under(key):
            self.guessed.remove(dotted)
            _, number, own_key = dotted.split(".")
            if int(number) < index:
                moved.add(dotted)
            elif int(number) > index:
                moved.add(f"{key}.{int(number) - 1}.{own_key}")
        self.guessed |= moved

    def guessed_under(self, dotted: str) -> set[str]:
        """The guessed keys of one list or item."""
        return {guess for guess in self.guessed if guess.startswith(f"{dotted}.")}

    def settle(self, dotted: str) -> None:
        """Makes a value the user's word. The destination or the trains that it belongs to are then theirs."""
        item = ".".join(dotted.split(".")[:2])
        self.guessed -= {f"{item}.name", f"{item}.trains_per_day"}
        self.guessed -= {guess for guess in self.guessed if f"{dotted}.".startswith(f"{guess}.")}

    def leave_open(self, dotted: str) -> None:
        """Leaves a key to the page, if it is one that the page can fill in."""
        if any(reference.dotted == dotted for reference in guessable(self.data)):
            self.guessed.add(dotted)

    def strike_out(self, reference: Reference, names: Collection[str]) -> bool:
        """Takes some names out of a key, and says whether it had any. One with none left is left open."""
        holder, key, dotted = reference
        kept = [name for name in reference.names if name not in names]
        if kept == reference.names:
            return False
        if not kept:
            del holder[key]
            self.leave_open(dotted)
        elif isinstance(holder[key], dict):
            holder[key] = {name: item for name, item in holder[key].items() if tidy(name) in kept}
        else:
            holder[key] = kept
        return True
