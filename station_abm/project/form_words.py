"""A message may advise a scenario's key. On a page or a printout, it is known by its field's label."""

import re
from collections.abc import Mapping

from station_abm.project.key_labels import CHOICE_LABELS, KEY_LABELS
from station_abm.texts import say

# In backticks, perhaps with a value; or bare, if it has an underscore and is no file's name or KEY=VALUE.
_ADVISED_KEY = re.compile(
    r"`(?P<key>\w+)(: (?P<value>true|false))?`|(?<!\S)(?P<bare>[a-z]+_[a-z_]+)(?!\.?\w| ?=)"
)
_ALSO_COLUMNS = "length_m", "mass_t", "tare_t", "load_t", "speed_kmh"  # of the user's tables


def in_form_words(text: str, language: str, labels: Mapping[str, str] = KEY_LABELS) -> str:
    """`text` in `language`, with a label in place of each key that it advises."""

    def label(match: re.Match[str]) -> str:
        key = match["key"] or match["bare"]
        if key not in labels or match["bare"] in _ALSO_COLUMNS:
            return match[0]
        words = say(labels[key], language)
        if match["value"] in CHOICE_LABELS:
            return f"«{words}: {say(CHOICE_LABELS[match['value']], language)}»"
        return f"«{words}»"

    return _ADVISED_KEY.sub(label, say(text, language))
