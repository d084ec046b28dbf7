"""Variants of a scenario, each run on the same replications, and what their results say."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple, Self

from station_abm.core.progress import ProgressCallback
from station_abm.errors import InputError, at, not_a_choice
from station_abm.scenario import Draft
from station_abm.studies.intervals import Estimate, estimate, paired
from station_abm.studies.replications import seed_of
from station_abm.studies.runner import Outcome, Runner
from station_abm.studies.trial import Trial
from station_abm.texts import Plural, Text

MAX_REPLICATIONS = 100_000
MAX_RUNS = 200_000
HEADLINES = {"sorting": "time_s", "station": "dwell_h", "line": "delay_train_h", "accumulation": "wait_h"}
_FIRST_LOOK = 10  # replications; fewer could look narrow by luck
_WARNINGS = 50


@dataclass(frozen=True, eq=False)
class Variant:
    name: str
    draft: Draft
    notes: Sequence[str] = ()  # what was adapted or assumed for it
    flags: Sequence[str] = ()  # why its geometry can't be built
    point: Mapping[str, str] = field(default_factory=dict)  # its values in a sweep

    @property
    def is_random(self) -> bool:
        """A listed train is sorted alike at every seed."""
        settings = self.draft.settings
        return settings.kind != "sorting" or settings.named_files()["wagons"] is None


@dataclass(frozen=True, eq=False)
class Sample:
    """A variant with its outcomes. If any failed it has no means: those of the rest would flatter it."""

    variant: Variant
    outcomes: Sequence[Outcome]

    @property
    def name(self) -> str:
        return self.variant.name

    @cached_property
    def failed(self) -> list[int]:
        return [i for i, each in enumerate(self.outcomes) if each.failure]

    @property
    def works(self) -> bool:
        return bool(self.outcomes) and not self.failed

    @property
    def is_unstable(self) -> bool:
        """A kind says so by a KPI `stable` of 0. Its means then follow the length of the run."""
        return "stable" in self.estimates and self.estimates["stable"].mean < 1

    @property
    def failure(self) -> Text | None:
        if not self.failed:
            return None
        first = self.failed[0]
        return Plural(
            "the work can't be done in {failed} of {n} replication. With seed {seed}: {cause}",
            "the work can't be done in {failed} of {n} replications. With seed {seed}: {cause}",
            failed=len(self.failed),
            n=len(self.outcomes),
            seed=seed_of(self.variant.draft, first),
            cause=self.outcomes[first].failure,
        )

    @cached_property
    def estimates(self) -> dict[str, Estimate]:
        kpis = self.outcomes[0].kpis if self.works else ()
        return {kpi: estimate(self.values(kpi)) for kpi in kpis if all(kpi in o.kpis for o in self.outcomes)}

    @cached_property
    def warnings(self) -> list[str]:
        return list(dict.fromkeys(text for each in self.outcomes for text in each.warnings))[:_WARNINGS]

    @property
    def findings(self) -> list[str]:
        return [f"{self.name}, #{i}: {text}" for i, o in enumerate(self.outcomes, 1) for text in o.findings]

    def values(self, kpi: str) -> list[float]:
        return [each.kpis[kpi] for each in self.outcomes]

    def against(self, other: "Sample", kpi: str) -> Estimate | None:
        """The paired difference, if both have the figure."""
        has_both = kpi in self.estimates and kpi in other.estimates
        return paired(self.values(kpi), other.values(kpi)) if has_both else None


class Precision(NamedTuple):
    """The half-width to reach: a share of the mean, or else in the KPI's own unit."""

    amount: float
    is_share: bool
    of_differences: bool = False

    @classmethod
    def read(cls, typed: str, of_differences: bool = False) -> Self:
        """
        >>> Precision.read("0,5 %")
        Precision(amount=0.005, is_share=True, of_differences=False)
        """
        is_share = typed.strip().endswith("%")
        try:
            amount = float(typed.strip().removesuffix("%").replace(",", "."))
        except ValueError:
            amount = math.nan
        if not 1e-9 < amount < math.inf:
            cause = Text("give a half-width above zero: a share such as 1%, or a number in the KPI's unit.")
            raise InputError(at(f"--precision {typed[:60]}", cause))
        return cls(amount / 100 if is_share else amount, is_share, of_differences)

    def shortfall(self, study: "Study") -> float:
        """The widest interval, in widths that are wanted."""
        working = [
            sample for sample in study.samples if study.kpi in sample.estimates and not sample.is_unstable
        ]
        widths = [0.0]
        for sample in working:
            base = working[0] if self.of_differences and len(working) > 1 else None
            found = (base and sample.against(base, study.kpi)) or sample.estimates[study.kpi]
            wanted = self.amount * (abs((base or sample).estimates[study.kpi].mean) if self.is_share else 1)
            widths.append(found.half_width / max(wanted, 1e-12))
        return max(widths)


@dataclass(frozen=True, eq=False)
class Study:
    samples: Sequence[Sample]
    kpi: str  # the one that the verdict is about
    is_stopped: bool = False
    precision: Precision | None = None
    resumed: int = 0  # runs that came from the journal

    @property
    def replications(self) -> int:
        return max(len(sample.outcomes) for sample in self.samples)

    @cached_property
    def seeds(self) -> list[str]:
        """`run --seed` repeats a replication. As text, since Excel would round them."""
        first = self.samples[0].variant.draft
        return [str(seed_of(first, i)) for i in range(self.replications)]

    @property
    def kind(self) -> str:
        return self.samples[0].variant.draft.settings.kind

    @property
    def baseline(self) -> Sample | None:
        """The first variant that does the work; in a sweep, the first that can also be built."""
        working = (
            sample for sample in self.samples if self.kpi in sample.estimates and not sample.is_unstable
        )
        return min(working, key=lambda each: bool(each.variant.point and each.variant.flags), default=None)

    @property
    def kpis(self) -> list[str]:
        return list(dict.fromkeys(kpi for sample in self.samples for kpi in sample.estimates))

    @property
    def is_random(self) -> bool:
        return any(sample.variant.is_random for sample in self.samples)

    @property
    def has_intervals(self) -> bool:
        """One replication of a random scenario says nothing of its spread."""
        return self.replications > 1 or not self.is_random


def replicate(
    variants: Sequence[Variant],
    replications: int,
    runner: Runner | None = None,
    on_progress: ProgressCallback | None = None,
    *,
    kpi: str | None = None,
    precision: Precision | None = None,
    audit: bool = False,
) -> Study:
    """With a `precision`, `replications` is the most to run. A stop keeps those that every variant finished.

    The looks at the precision depend on the results alone, so the count is the same on any workers.
    """
    check_size(len(variants), replications)
    drafts = [variant.draft.packed() for variant in variants]
    named, kpi = kpi, kpi or HEADLINES[variants[0].draft.settings.kind]
    outcomes: list[Outcome] = []
    # A first look of one replication finds a mistyped KPI at once.
    aim = 1 if named else min(replications, _FIRST_LOOK) if precision else replications
    expected = replications

    def watch(share: float) -> bool:
        finished = len(outcomes) + share * (aim * len(drafts) - len(outcomes))
        return not on_progress or on_progress(finished / (expected * len(drafts)))

    with runner or Runner() as runner:
        while True:
            later = range(len(outcomes) // len(drafts), aim)
            outcomes += runner.run([Trial(draft, i, audit) for i in later for draft in drafts], watch)
            is_stopped = len(outcomes) < aim * len(drafts)
            study = Study(_samples(variants, outcomes), kpi, is_stopped, precision, runner.resumed)
            if study.kpis and kpi not in study.kpis:
                raise InputError(at("--kpi", not_a_choice(kpi, study.kpis)))
            expected = min(replications, _needed(study, precision) if precision else replications)
            if is_stopped or expected <= aim:
                return study
            aim = min(expected, max(4 * aim, _FIRST_LOOK)) if precision else expected


def usual_replications(variants: Sequence[Variant], usual: int) -> int:
    return usual if any(variant.is_random for variant in variants) else 1


def check_size(variants: int, replications: int) -> None:
    if not 1 <= replications <= MAX_REPLICATIONS or variants * replications > MAX_RUNS:
        raise InputError(
            Text(
                "A study has 1 to {replications} replications and at most {runs} runs in all. "
                "This one asks for {n} × {variants}.",
                replications=MAX_REPLICATIONS,
                runs=MAX_RUNS,
                n=replications,
                variants=variants,
            )
        )


def _needed(study: Study, precision: Precision) -> int:
    """An interval narrows with the root of the count."""
    n = study.replications
    if n < _FIRST_LOOK:
        return _FIRST_LOOK
    shortfall = min(precision.shortfall(study), 1e3)
    return n if shortfall <= 1 else max(math.ceil(n * shortfall**2), n + math.ceil(n / 10))


def _samples(variants: Sequence[Variant], outcomes: Sequence[Outcome]) -> list[Sample]:
    """If not even one replication is whole, the variants that have run keep theirs."""
    whole = len(outcomes) - len(outcomes) % len(variants) or len(outcomes)
    return [Sample(variant, outcomes[i : whole : len(variants)]) for i, variant in enumerate(variants)]
