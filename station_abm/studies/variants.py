"""Makes the variants of a study, and checks them all before any of them runs."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import NamedTuple, Self

from station_abm.errors import InputError, at
from station_abm.files.document import read_value
from station_abm.files.source import File, bare_name, legible
from station_abm.scenario import Draft
from station_abm.scenario.sorting.preparing import plan_name
from station_abm.scenario.sorting.settings import Sorting
from station_abm.studies import changes, layouts
from station_abm.studies.moving import missing_tracks, moved_to, refusals
from station_abm.studies.study import Variant
from station_abm.texts import Text, joined

MAX_COMPARED = 50


class VariantWording(NamedTuple):
    """A variant as a user words it."""

    values: Mapping[str, str]  # as typed
    name: str = ""

    @classmethod
    def read(cls, typed: str) -> Self:
        """The variant as it is typed after `--variant`.

        >>> VariantWording.read("Short: lead_m=300; frog=1/6")
        VariantWording(values={'lead_m': '300', 'frog': '1/6'}, name='Short')
        """
        typed = legible(typed)
        before_first_value, _, _ = typed.partition("=")
        name, _, _ = before_first_value.rpartition(":")
        parts = typed.removeprefix(name).lstrip(": ").split(";")
        pairs = [part.partition("=") for part in parts if part.strip()]
        if not pairs or not all(key.strip() and equals for key, equals, _ in pairs):
            cause = Text("write it as KEY=VALUE; KEY=VALUE, such as lead_m=300; frog=1/6.")
            raise InputError(at(f"--variant {typed[:200]}", cause))
        return cls({key.strip(): value.strip() for key, _, value in pairs}, name.strip())

    @property
    def title(self) -> str:
        """Its name, or else its values in words."""
        phrases = (changes.phrase(key, value[:60] or "–") for key, value in self.values.items())
        return self.name or joined(*phrases, by=", ")

    @property
    def typed(self) -> str:
        """The text that `read` would make it from."""
        pairs = "; ".join(f"{key}={value}" for key, value in self.values.items())
        if self.name:
            return f"{self.name}: {pairs}"
        return pairs

    def of(self, variant: Variant) -> Variant:
        """Another variant, which is `variant` with these values."""
        values = {key: read_value(value, key) for key, value in self.values.items()}
        return changes.changed(replace(variant, name=self.title), values)


def compared(
    draft: Draft, files: Sequence[File] = (), varied: Sequence[VariantWording] = ()
) -> list[Variant]:
    """The scenario on each layout, or as it is if there are none; and then each change of the first of those.

    A file may also be another scenario, which is run with this one's seed.
    """
    _ = draft.settings  # its own faults are said first, and once
    if len(files) + len(varied) > MAX_COMPARED:
        raise InputError(Text("At most {n} variants can be compared at once.", n=MAX_COMPARED))
    faults = Faults()
    variants = []
    for file in files:
        with faults.of(""):
            variants.append(_on(draft, file))
            draft = _with_a_layout(draft, variants[0])
    faults.check()
    variants = _named_apart(variants, [bare_name(file.name) for file in files])
    if not variants:
        variants.append(Variant(draft.name, draft))
    for change in varied:
        with faults.of(change.title):
            variants.append(change.of(variants[0]))
    faults.check()
    numbers = [str(number) for number in range(1, len(variants) + 1)]
    return checked(_named_apart(variants, numbers))


def checked(variants: Sequence[Variant]) -> list[Variant]:
    """The variants with their flags. Bad input raises; what a layout merely can't do is to be its result.

    Bad input is a file or a key at fault, a track that is not there, or a fault that all variants share.
    """
    faults = Faults()
    flagged = []
    problems_of_each = []
    for variant in variants:
        with faults.of(variant.name):
            variant.draft.files()
            layout = layouts.track_layout(variant.draft)
            flagged.append(replace(variant, flags=layouts.geometry_flags(variant.draft)))
            problems = refusals(variant.draft)
            problems_of_each.append(problems)
            bad_input = missing_tracks(problems, layout) if layout else problems
            if bad_input:
                raise InputError(*bad_input)
    faults.check(len(variants))
    shared = problems_of_each[0]
    for problems in problems_of_each[1:]:
        shared = [problem for problem in shared if problem in problems]
    if shared:
        raise InputError(*shared)
    return _with_idle_humps_named(flagged)


def _with_idle_humps_named(variants: list[Variant]) -> list[Variant]:
    """A hump that no variant works would be priced and judged as if it gained nothing."""
    if len(variants) < 2 or variants[0].draft.settings.kind != "sorting":
        return variants
    worked = {layouts.layout_file(each.draft).data for each in variants if _may_hump(each.draft)}
    warned = []
    for variant in variants:
        draft = variant.draft
        if layouts.layout_file(draft).data not in worked and layouts.has_a_hump(layouts.yard_layout(draft)):
            cause = Text("the hump goes unused, since the method sorts without it. Set `method` to best.")
            variant = replace(variant, warnings=[cause])
        warned.append(variant)
    return warned


def _may_hump(draft: Draft) -> bool:
    """Whether a sorting follows a plan file, or a method that lets cuts roll from a crest."""
    settings = draft.settings
    assert isinstance(settings, Sorting)
    has_plan = "plan" in draft.given or plan_name(draft.document, settings) is not None
    return has_plan or settings.method in ("best", "hump")


class Faults:
    """Says each fault once, with the variants that have it."""

    def __init__(self) -> None:
        self._variants_by_problem: dict[str, list[str]] = {}

    @contextmanager
    def of(self, name: str) -> Iterator[None]:
        """Keep the problems that the block raises as those of this variant, and go on after it."""
        try:
            yield
        except InputError as error:
            for problem in error.problems:
                self._variants_by_problem.setdefault(problem, []).append(name)

    def check(self, variants: int = 0) -> None:
        """Raise all that was kept. A fault that all the `variants` have needs no names."""
        problems = []
        for problem, names in self._variants_by_problem.items():
            shown = [] if len(names) == variants else names[:3]
            problems.append(at(joined(*shown, by=" | "), problem))
        if problems:
            raise InputError(*problems)


def _on(draft: Draft, file: File) -> Variant:
    document = layouts.typed(file)
    if document is None or "kind" not in document.data:
        name = layouts.title(file)
        moved, notes = moved_to(draft, file)
        return Variant(name, moved, notes)
    other = Draft.read(file).changed({"seed": draft.settings.seed})
    if other.settings.kind != draft.settings.kind:
        raise file.error(Text("only scenarios of one kind can be compared."))
    return Variant(other.name, other)


def _with_a_layout(draft: Draft, first: Variant) -> Draft:
    """A scenario whose own layout is not there takes its tracks' roles from the first that is compared."""
    try:
        layouts.track_layout(draft)
    except InputError:
        return draft.changed(files={"layout": layouts.layout_file(first.draft)})
    return draft


def _named_apart(variants: Sequence[Variant], marks: Sequence[str]) -> list[Variant]:
    """Those that share a name get their marks after it."""
    counts = Counter(variant.name for variant in variants)
    named = []
    for variant, mark in zip(variants, marks, strict=True):
        if counts[variant.name] > 1:
            named.append(replace(variant, name=joined(variant.name, f"({mark})")))
        else:
            named.append(variant)
    return named
