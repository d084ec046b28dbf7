"""A study's findings, in words."""

from collections.abc import Iterator

from station_abm.errors import at
from station_abm.report.studies.measures import measure
from station_abm.studies.changes import phrase
from station_abm.studies.intervals import Estimate
from station_abm.studies.study import HEADLINES, Sample, Study
from station_abm.texts import Text, joined


def verdict(study: Study, sample: Sample) -> Text:
    base, what = study.baseline, measure(study.kind, study.kpi)
    if not sample.outcomes:
        return at(sample.name, Text("not run."))
    if sample.failure or study.kpi not in sample.estimates:
        return at(sample.name, sample.failure or Text("it has no figure {kpi}.", kpi=study.kpi))
    if sample.is_unstable:
        return at(sample.name, Text("unstable: its queue grows with the length of the run, and has no mean."))
    own, difference = sample.estimates[study.kpi], sample.against(base, study.kpi) if base else None
    spread = joined("(", what.span(own), ")", by="") if own.half_width else ""
    if base is None or sample is base or difference is None:
        return at(sample.name, joined(joined(what.name, what.said(own.mean), spread), ".", by=""))
    flag = Text("It can't be built.") if sample.variant.flags else ""
    return at(sample.name, joined(_difference(study, base, sample, difference), flag))


def _difference(study: Study, base: Sample, sample: Sample, found: Estimate) -> Text:
    what, name = measure(study.kind, study.kpi), base.name
    if not study.has_intervals:
        return Text(
            "{amount} against “{name}”, which may be chance: one replication gives no interval.",
            amount=joined("+" * (found.mean > 0), what.said(found.mean), by=""),
            name=name,
        )
    if sample.values(study.kpi) == base.values(study.kpi):
        return Text("no difference at all from “{name}”.", name=name)
    if not found.is_clear:
        return Text("no clear difference from “{name}” ({span}).", name=name, span=what.span(found))
    whole, size = abs(base.estimates[study.kpi].mean), abs(found.mean)
    span = what.span(Estimate(size, *sorted(map(abs, found[1:])))) if found.half_width else ""
    share = Text("{n} %", n=100 * size / whole) if whole else ""
    said = {"name": name, "amount": what.said(size), "more": joined(share, span, by="; ") or "–"}
    if study.kpi == HEADLINES["sorting"] and found.mean < 0:
        return Text("faster than “{name}” by {amount} ({more}).", **said)
    if study.kpi == HEADLINES["sorting"]:
        return Text("slower than “{name}” by {amount} ({more}).", **said)
    if found.mean < 0:
        return Text("lower than “{name}” by {amount} ({more}).", **said)
    return Text("higher than “{name}” by {amount} ({more}).", **said)


def near_the_least(names: list[str]) -> Text:
    listed = joined(*names[:6], "…" * (len(names) > 6), by=" | ")
    return Text("No clear difference from the least: {names}.", names=listed)


def basis(study: Study) -> Text:
    return joined(*_basis(study))


def _basis(study: Study) -> Iterator[str]:
    n, several = study.replications, len(study.samples) > 1
    if study.is_stopped:
        yield Text("The study was stopped, and keeps what had finished.")
    yield Text("Replications: {n}.", n=n)
    if not study.is_random:
        yield Text("The train is a given list, so the figures are exact for it and say nothing of others.")
    elif n == 1:
        yield Text("One replication gives no interval.")
    elif several:
        yield Text("All variants get the same random draws. The 95 % is for each interval by itself.")
    if several and study.baseline:
        yield Text("The baseline is “{name}”.", name=study.baseline.name)
    if study.precision and study.is_random and not study.is_stopped and study.baseline:
        is_met = n > 1 and study.precision.shortfall(study) <= 1
        yield Text("The precision is reached.") if is_met else Text("The precision is not reached yet.")
    if study.resumed:
        yield Text("Runs taken from the journal: {n}.", n=study.resumed)


def notes(study: Study) -> list[str]:
    return _gathered(study, {sample: list(sample.variant.notes) for sample in study.samples})


def warnings(study: Study) -> list[str]:
    """Geometry that can't be built, and then what the runs themselves doubted."""

    def own(sample: Sample) -> list[str]:
        flags = sample.variant.flags
        others = [text for text in sample.warnings if not any(flag in text for flag in flags)]
        return [*(Text("can't be built: {cause}", cause=flag) for flag in flags), *others]

    return _gathered(study, {sample: own(sample) for sample in study.samples})


def _gathered(study: Study, texts: dict[Sample, list[str]]) -> list[str]:
    """Each text once, after the names of the variants that have it, unless all do."""
    owners: dict[str, list[Sample]] = {}
    for sample, own in texts.items():
        for text in dict.fromkeys(own):
            owners.setdefault(text, []).append(sample)

    def whose(found: list[Sample]) -> str:
        if len(found) == len(study.samples):
            return Text("Every variant") if len(found) > 1 else ""
        for key, value in found[0].variant.point.items():  # a whole row of a sweep
            if found == [sample for sample in study.samples if sample.variant.point[key] == value]:
                return phrase(key, value)
        return joined(*(sample.name for sample in found[:3]), "…" * (len(found) > 3), by=" | ")

    return [at(whose(found), text) for text, found in owners.items()]
