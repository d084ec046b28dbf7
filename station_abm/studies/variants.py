"""Makes the variants of a study, and checks them all before any of them runs."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import Any, NamedTuple, Self

from station_abm.errors import InputError, at
from station_abm.files.document import read_value
from station_abm.files.source import File, bare_name, legible
from station_abm.scenario import Draft
from station_abm.studies import changes, layouts
from station_abm.studies.study import Variant
from station_abm.texts import Text, joined
from station_abm.track.build import no_such_track

MAX_COMPARED = 50


class VariantWording(NamedTuple):
    """A variant as a user words it."""

    values: Mapping[str, str]  # as typed
    name: str = ""

    @classmethod
    def read(cls, typed: str) -> Self:
        """
        >>> VariantWording.read("Short: lead_m=300; frog=1/6")
        VariantWording(values={'lead_m': '300', 'frog': '1/6'}, name='Short')
        """
        typed = legible(typed)
        name, _, _ = typed.partition("=")[0].rpartition(":")
        pairs = [part.partition("=") for part in typed[len(name) :].lstrip(": ").split(";") if part.strip()]
        if not pairs or not all(key.strip() and equals for key, equals, _ in pairs):
            cause = Text("write it as KEY=VALUE; KEY=VALUE, such as lead_m=300; frog=1/6.")
            raise InputError(at(f"--variant {typed[:200]}", cause))
        return cls({key.strip(): value.strip() for key, _, value in pairs}, name.strip())

    @property
    def title(self) -> str:
        said = (changes.phrase(key, value[:60] or "–") for key, value in self.values.items())
        return self.name or joined(*said, by=", ")

    @property
    def typed(self) -> str:
        return f"{self.name}: " * bool(self.name) + "; ".join(f"{k}={v}" for k, v in self.values.items())

    def of(self, variant: Variant) -> Variant:
        values = {key: read_value(value, key) for key, value in self.values.items()}
        return changes.changed(replace(variant, name=self.title), values)


def compared(
    draft: Draft, files: Sequence[File] = (), varied: Sequence[VariantWording] = ()
) -> list[Variant]:
    """The scenario on each layout, or as it is if there are none; and then each change of the first of those.

    A file may also be another scenario, which is run with this one's seed.
    """
    _ = draft.settings
    if len(files) + len(varied) > MAX_COMPARED:
        raise InputError(Text("At most {n} variants can be compared at once.", n=MAX_COMPARED))
    faults, variants = Faults(), []
    for file in files:
        with faults.of(""):
            variants.append(_on(draft, file))
    faults.check()
    variants = _named_apart(variants, [bare_name(file.name) for file in files]) or [
        Variant(draft.name, draft)
    ]
    for change in varied:
        with faults.of(change.title):
            variants.append(change.of(variants[0]))
    faults.check()
    return checked(_named_apart(variants, [str(i) for i in range(1, len(variants) + 1)]))


def checked(variants: Sequence[Variant]) -> list[Variant]:
    """Raises for bad input. What a layout merely can't do is left to be its result.

    Bad input is a file or a key at fault, a track that is not there, or a fault that all variants share.
    """
    faults, sound, refusals = Faults(), [], []
    for variant in variants:
        with faults.of(variant.name):
            variant.draft.files()
            layout = layouts.track_layout(variant.draft)
            sound.append(replace(variant, flags=layouts.geometry_flags(variant.draft)))
            refusals.append(problems := _refusals(variant.draft))
            no_track = no_such_track("", layout).values["part0"].template if layout else None
            if misnamed := [each for each in problems if no_track is None or _says(each, no_track)]:
                raise InputError(*misnamed)
    faults.check(len(variants))
    if common := [problem for problem in refusals[0] if all(problem in others for others in refusals)]:
        raise InputError(*common)
    return sound


class Faults:
    """Says each fault once, with the variants that have it."""

    def __init__(self) -> None:
        self._found: dict[str, list[str]] = {}

    @contextmanager
    def of(self, name: str) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            for problem in error.problems:
                self._found.setdefault(problem, []).append(name)

    def check(self, variants: int = 0) -> None:
        """A fault that all the `variants` have needs no names."""
        if self._found:
            named = ((problem, names * (len(names) != variants)) for problem, names in self._found.items())
            raise InputError(*(at(joined(*names[:3], by=" | "), problem) for problem, names in named))


def _on(draft: Draft, file: File) -> Variant:
    document = layouts.typed(file)
    if document is None or "kind" not in document.data:
        return Variant(layouts.title(file), *layouts.moved_to(draft, file))
    other = Draft.read(file).changed({"seed": draft.settings.seed})
    if other.settings.kind != draft.settings.kind:
        raise file.error(Text("only scenarios of one kind can be compared."))
    return Variant(other.name, other)


def _named_apart(variants: Sequence[Variant], marks: Sequence[str]) -> list[Variant]:
    counts = Counter(variant.name for variant in variants)
    return [
        replace(v, name=joined(v.name, f"({mark})")) if counts[v.name] > 1 else v
        for v, mark in zip(variants, marks, strict=True)
    ]


def _refusals(draft: Draft) -> Sequence[str]:
    try:
        draft.prepared(lambda _: False)  # a planner stops at its first plan
    except InputError as error:
        return error.problems
    return ()


def _says(text: Any, template: str) -> bool:
    return isinstance(text, Text) and (
        text.template == template or any(_says(part, template) for part in text.values.values())
    )
