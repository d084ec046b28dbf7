"""Wording that every kind of report needs."""

from collections.abc import Mapping

from station_abm.texts import Text, say


def yes_or_no(fact: bool) -> Text:
    """A fact as a table's cell gives it."""
    return Text("yes") if fact else Text("no")


def say_labels(labels: Mapping[str, str], language: str) -> dict[str, str]:
    """Each label in `language`, under its own key."""
    return {key: say(label, language) for key, label in labels.items()}
