"""The command that repeats a study. A downloaded study holds it, and is opened again by it."""

import re
from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple, Self

from station_abm.errors import InputError
from station_abm.studies.variants import VariantWording

COMMAND_FILE = "command.txt"
PRICES_FILE = "prices.yaml"

_WORD = re.compile(r'"(?P<quoted>[^"]*)"|(?P<bare>\S+)')


class StudyCommand(NamedTuple):
    """What `station-abm compare` or `station-abm sweep` is told."""

    scenario: str
    is_sweep: bool
    layouts: tuple[str, ...]
    changes: tuple[VariantWording, ...]
    ranges: tuple[tuple[str, str], ...]  # each is a key, and its values as they were typed
    replications: str | None

    @classmethod
    def read(cls, data: bytes) -> Self | None:
        """The command that `written` has given. Any other text is none."""
        words = [word["bare"] or word["quoted"] for word in _WORD.finditer(data.decode(errors="replace"))]
        if len(words) < 3 or words[1] not in ("compare", "sweep"):
            return None
        _, verb, scenario, *rest = words
        plain, options = _plain_and_options(rest)
        replications = next(iter(options.get("--replications", ())), None)
        if verb == "sweep":
            ranges = tuple(_key_and_values(word) for word in plain)
            return cls(scenario, True, tuple(options.get("--layout", ())), (), ranges, replications)
        with suppress(InputError):
            changes = tuple(map(VariantWording.read, options.get("--variant", ())))
            return cls(scenario, False, tuple(plain), changes, (), replications)
        return None

    def written(self) -> bytes:
        """The line to type."""
        if self.is_sweep:
            words = ["station-abm", "sweep", self.scenario]
            words += [f"{key}={values}" for key, values in self.ranges]
            if self.layouts:
                words += ["--layout", self.layouts[0]]
        else:
            words = ["station-abm", "compare", self.scenario, *self.layouts]
            for change in self.changes:
                words += ["--variant", change.typed]
        words += ["--replications", str(self.replications), "--prices", PRICES_FILE, "--out", "results"]
        return (" ".join(map(_quoted, words)) + "\n").encode()


def _plain_and_options(words: Sequence[str]) -> tuple[list[str], dict[str, list[str]]]:
    plain = []
    options: dict[str, list[str]] = {}
    remaining = iter(words)
    for word in remaining:
        if word.startswith("--"):
            options.setdefault(word, []).append(next(remaining, ""))
        else:
            plain.append(word)
    return plain, options


def _key_and_values(word: str) -> tuple[str, str]:
    key, _, values = word.partition("=")
    return key, values


def _quoted(word: str) -> str:
    """In double quotes where it needs any, since Windows takes no others."""
    if any(character in word for character in " ;,&()"):
        return f'"{word}"'
    return word
