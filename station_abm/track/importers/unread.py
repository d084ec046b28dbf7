"""What a file holds that could change a result, and that its importer has not read."""

from collections import Counter

from station_abm.texts import Text, joined

_MOST_KINDS = 40  # that the note names


class UnreadParts:
    """Counts the tags, attributes and objects that an importer passes over, so that none goes unremarked."""

    def __init__(self) -> None:
        self._counts: Counter[str] = Counter()

    def add(self, what: str) -> None:
        """Count one more of a kind, which is named as the file names it."""
        self._counts[what] += 1

    def add_value(self, key: str, value: str) -> None:
        """Count one more of a tag or an attribute that has this value."""
        self.add("".join(filter(str.isprintable, f"{key[:40]}={value[:40]}")))

    def notes(self) -> list[Text]:
        """One note that names them, the most frequent first; or none, if all was read."""
        if not self._counts:
            return []
        kinds = [joined(what, f"({count})") for what, count in self._counts.most_common(_MOST_KINDS)]
        if len(self._counts) > _MOST_KINDS:
            kinds.append(joined("…"))
        return [Text("not read, though it may matter: {parts}.", parts=joined(*kinds, by=", "))]
