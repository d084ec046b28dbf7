"""Variants of a scenario, each run on the same replications, and what their results say."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import chain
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


@dataclass(frozen=True, eq=False)
class Variant:
    """One of the scenarios that a study compares."""

    name: str
    draft: Draft
    notes: Sequence[str] = ()  # what was adapted or assumed for it
    flags: Sequence[str] = ()  # why its geometry can't be built
    point: Mapping[str, str] = field(default_factory=dict)  # its values in a sweep
    warnings: Sequence[str] = ()  # why the comparison may be unfair to it

    @property
    def is_random(self) -> bool:
        """Whether its result depends on the seed. A listed train is sorted alike at every one."""
        settings = self.draft.settings
        return settings.kind != "sorting" or settings.named_files()["wagons"] is None


@dataclass(frozen=True, eq=False)
class Sample:
    """A variant with its outcomes. If any failed it has no means: those of the rest would flatter it."""

    variant: Variant
    outcomes: Sequence[Outcome]

    @property
    def name(self) -> str:
        """The name of its variant."""
        return self.variant.name

    @cached_property
    def failed(self) -> list[int]:
        """The replications in which the work could not be done, counted from 0."""
        return [replication for replication, outcome in enumerate(self.outcomes) if outcome.failure]

    @property
    def works(self) -> bool:
        """Whether it has run, and did the work every time."""
        return bool(self.outcomes) and not self.failed

    @property
    def is_unstable(self) -> bool:
        """Whether its means follow the length of the run. A kind says so by a KPI `stable` of 0."""
        return "stable" in self.estimates and self.estimates["stable"].mean < 1

    @property
    def failure(self) -> Text | None:
        """How often the work could not be done, and why not the first time."""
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
        """The mean and the interval of each KPI that is known in every replication."""
        if not self.works:
            return {}
        estimates = {}
        for kpi in self.outcomes[0].kpis:
            if not any(math.isnan(outcome.kpis.get(kpi, math.nan)) for outcome in self.outcomes):
                estimates[kpi] = estimate(self.values(kpi))
        return estimates

    @cached_property
    def warnings(self) -> list[str]:
        """The warnings of its runs, each once."""
        warnings = chain.from_iterable(outcome.warnings for outcome in self.outcomes)
        return list(dict.fromkeys(warnings))

    @property
    def findings(self) -> list[str]:
        """What the auditor found, each with its variant and its replication."""
        findings = []
        for number, outcome in enumerate(self.outcomes, 1):
            findings += [f"{self.name}, #{number}: {finding}" for finding in outcome.findings]
        return findings

    def values(self, kpi: str) -> list[float]:
        """A KPI in each replication."""
        return [outcome.kpis[kpi] for outcome in self.outcomes]

    def against(self, other: "Sample", kpi: str) -> Estimate | None:
        """The paired difference, if both have the figure."""
        if kpi not in self.estimates or kpi not in other.estimates:
            return None
        return paired(self.values(kpi), other.values(kpi))


class Precision(NamedTuple):
    """The half-width to reach: a share of the mean, or else in the KPI's own unit."""

    amount: float
    is_share: bool
    of_differences: bool = False

    @classmethod
    def read(cls, typed: str, of_differences: bool = False) -> Self:
        """The precision as it is typed after `--precision`.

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
        if is_share:
            amount /= 100
        return cls(amount, is_share, of_differences)

    def shortfall(self, study: "Study") -> float:
        """The widest interval, in widths that are wanted."""
        samples = study.measured
        widths = [0.0]
        for sample in samples:
            if self.of_differences and len(samples) > 1:
                base = samples[0]
                interval = paired(sample.values(study.kpi), base.values(study.kpi))
            else:
                base = sample
                interval = sample.estimates[study.kpi]
            wanted = self.amount
            if self.is_share:
                wanted *= abs(base.estimates[study.kpi].mean)
            widths.append(interval.half_width / max(wanted, 1e-12))
        return max(widths)


@dataclass(frozen=True, eq=False)
class Study:
    """The results of all the variants, on the same replications."""

    samples: Sequence[Sample]
    kpi: str  # the one that the verdict is about
    is_stopped: bool = False
    precision: Precision | None = None
    resumed: int = 0  # runs that came from the journal

    @property
    def replications(self) -> int:
        """How many times each variant has run."""
        return max(len(sample.outcomes) for sample in self.samples)

    @cached_property
    def seeds(self) -> list[str]:
        """The seed with which `run --seed` repeats each replication. As text: Excel would round them."""
        first = self.samples[0].variant.draft
        return [str(seed_of(first, replication)) for replication in range(self.replications)]

    @property
    def kind(self) -> str:
        """The kind of its scenarios."""
        return self.samples[0].variant.draft.settings.kind

    @property
    def measured(self) -> list[Sample]:
        """The samples that have a steady mean of the study's KPI."""
        return [sample for sample in self.samples if self.kpi in sample.estimates and not sample.is_unstable]

    @property
    def baseline(self) -> Sample | None:
        """The first variant that does the work; in a sweep, the first that can also be built."""
        measured = self.measured
        for sample in measured:
            if not (sample.variant.point and sample.variant.flags):
                return sample
        return next(iter(measured), None)

    @property
    def kpis(self) -> list[str]:
        """The names of all the KPIs that some variant has."""
        return list(dict.fromkeys(kpi for sample in self.samples for kpi in sample.estimates))

    @property
    def is_random(self) -> bool:
        """Whether the result of some variant depends on the seed."""
        return any(sample.variant.is_random for sample in self.samples)

    @property
    def has_intervals(self) -> bool:
        """Whether its intervals mean something: one run of a random scenario says nothing of its spread."""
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
    """Run every variant so many times. A stop keeps the replications that all of them finished.

    With a `precision`, `replications` is the most to run. The looks at it depend on the results alone,
    so the count is the same on any workers.
    """
    check_size(len(variants), replications)
    drafts = [variant.draft.packed() for variant in variants]
    if kpi:
        next_look = 1  # which finds a mistyped KPI at once
    elif precision:
        next_look = min(replications, _FIRST_LOOK)
    else:
        next_look = replications
    kpi = kpi or HEADLINES[variants[0].draft.settings.kind]
    outcomes: list[Outcome] = []
    expected = replications

    def on_round_progress(share: float) -> bool:
        finished = len(outcomes) + share * (next_look * len(drafts) - len(outcomes))
        return not on_progress or on_progress(finished / (expected * len(drafts)))

    with runner or Runner() as runner:
        while True:
            due = range(len(outcomes) // len(drafts), next_look)
            trials = [Trial(draft, replication, audit) for replication in due for draft in drafts]
            outcomes += runner.run(trials, on_round_progress)
            is_stopped = len(outcomes) < next_look * len(drafts)
            study = Study(_samples(variants, outcomes), kpi, is_stopped, precision, runner.resumed)
            if study.kpis and kpi not in study.kpis:
                raise InputError(at("--kpi", not_a_choice(kpi, study.kpis)))
            if precision:
                expected = min(replications, _needed(study, precision))
            if is_stopped or expected <= next_look:
                return study
            furthest_look = expected
            if precision:
                furthest_look = max(4 * next_look, _FIRST_LOOK)
            next_look = min(expected, furthest_look)


def usual_replications(variants: Sequence[Variant], usual: int) -> int:
    """How many to run unless the user says: `usual`, or one where chance plays no part."""
    if any(variant.is_random for variant in variants):
        return usual
    return 1


def check_size(variants: int, replications: int) -> None:
    """Refuse a study that has no runs, or too many."""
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
    done = study.replications
    if done < _FIRST_LOOK:
        return _FIRST_LOOK
    shortfall = min(precision.shortfall(study), 1e3)
    if shortfall <= 1:
        return done
    a_tenth_more = done + math.ceil(done / 10)
    return max(math.ceil(done * shortfall**2), a_tenth_more)


def _samples(variants: Sequence[Variant], outcomes: Sequence[Outcome]) -> list[Sample]:
    """If not even one replication is whole, the variants that have run keep theirs."""
    whole_replications = len(outcomes) // len(variants)
    if whole_replications:
        outcomes = outcomes[: whole_replications * len(variants)]
    return [Sample(variant, outcomes[index :: len(variants)]) for index, variant in enumerate(variants)]
