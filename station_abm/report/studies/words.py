"""A study's findings, in words."""

from collections.abc import Iterator, Sequence

from station_abm.errors import at
from station_abm.report.studies.measures import own_measure
from station_abm.studies.changes import phrase
from station_abm.studies.intervals import Estimate
from station_abm.studies.study import HEADLINES, Sample, Study
from station_abm.texts import Text, joined


def verdict(study: Study, sample: Sample) -> Text:
    """A variant's name, and how it did against the baseline."""
    return at(sample.name, _finding(study, sample))


def _finding(study: Study, sample: Sample) -> str:
    if not sample.outcomes:
        return Text("not run.")
    if sample.failure:
        return sample.failure
    if study.kpi not in sample.estimates:
        return Text("it has no figure {kpi}.", kpi=study.kpi)
    if sample.is_unstable:
        return Text("unstable: its queue grows with the length of the run, and has no mean.")
    baseline = study.baseline
    if baseline is None or sample is baseline:
        return _own_figure(study, sample)
    difference = sample.against(baseline, study.kpi)
    if difference is None:
        return _own_figure(study, sample)
    finding = _difference(study, baseline, sample, difference)
    if sample.variant.flags:
        return joined(finding, Text("It can't be built."))
    return finding


def _own_figure(study: Study, sample: Sample) -> Text:
    kpi = own_measure(study)
    estimate = sample.estimates[study.kpi]
    figure = joined(kpi.name, kpi.said(estimate.mean))
    if estimate.half_width:
        return joined(figure, " (", kpi.span(estimate), ").", by="")
    return joined(figure, ".", by="")


def _difference(study: Study, baseline: Sample, sample: Sample, difference: Estimate) -> Text:
    kpi = own_measure(study)
    name = baseline.name
    if not study.has_intervals:
        amount = kpi.said(difference.mean)
        if difference.mean > 0:
            amount = joined("+", amount, by="")
        return Text(
            "{amount} against “{name}”, which may be chance: one replication gives no interval.",
            amount=amount,
            name=name,
        )
    if sample.values(study.kpi) == baseline.values(study.kpi):
        return Text("no difference at all from “{name}”.", name=name)
    if not difference.is_clear:
        return Text("no clear difference from “{name}” ({span}).", name=name, span=kpi.span(difference))
    return _clear_difference(study, baseline, difference)


def _clear_difference(study: Study, baseline: Sample, difference: Estimate) -> Text:
    """The wording gives its direction, so the figures have no sign."""
    kpi = own_measure(study)
    size = abs(difference.mean)
    details = []
    baseline_size = abs(baseline.estimates[study.kpi].mean)
    if baseline_size:
        details.append(Text("{n} %", n=100 * size / baseline_size))
    if difference.half_width:
        low, high = sorted([abs(difference.low), abs(difference.high)])
        details.append(kpi.span(Estimate(size, low, high)))
    parts = {"name": baseline.name, "amount": kpi.said(size), "more": joined(*details, by="; ") or "–"}
    if study.kpi == HEADLINES["sorting"]:
        if difference.mean < 0:
            return Text("faster than “{name}” by {amount} ({more}).", **parts)
        return Text("slower than “{name}” by {amount} ({more}).", **parts)
    if difference.mean < 0:
        return Text("lower than “{name}” by {amount} ({more}).", **parts)
    return Text("higher than “{name}” by {amount} ({more}).", **parts)


def near_the_least(names: list[str]) -> Text:
    """The sentence that lists the variants which can't be told from the least."""
    return Text("No clear difference from the least: {names}.", names=_listed(names, most=6))


def _listed(names: Sequence[str], most: int) -> Text:
    if len(names) > most:
        names = [*names[:most], "…"]
    return joined(*names, by=" | ")


def basis(study: Study) -> Text:
    """What the figures rest on: the replications, the baseline and the precision."""
    return joined(*_basis(study))


def _basis(study: Study) -> Iterator[str]:
    has_several_variants = len(study.samples) > 1
    if study.is_stopped:
        yield Text("The study was stopped, and keeps what had finished.")
    yield Text("Replications: {n}.", n=study.replications)
    if not study.is_random:
        yield Text("The train is a given list, so the figures are exact for it and say nothing of others.")
    elif study.replications == 1:
        yield Text("One replication gives no interval.")
    elif has_several_variants:
        yield Text("All variants get the same random draws. The 95 % is for each interval by itself.")
    if has_several_variants and study.baseline:
        yield Text("The baseline is “{name}”.", name=study.baseline.name)
    if study.precision and study.is_random and not study.is_stopped and study.baseline:
        if study.replications > 1 and study.precision.shortfall(study) <= 1:
            yield Text("The precision is reached.")
        else:
            yield Text("The precision is not reached yet.")
    if study.resumed:
        yield Text("Runs taken from the journal: {n}.", n=study.resumed)


def notes(study: Study) -> list[str]:
    """What was assumed or adjusted in making the variants."""
    return _gathered(study, {sample: list(sample.variant.notes) for sample in study.samples})


def warnings(study: Study) -> list[str]:
    """Geometry that can't be built, and then what the runs themselves doubted."""
    return _gathered(study, {sample: _warnings_of(sample) for sample in study.samples})


def _warnings_of(sample: Sample) -> list[str]:
    flags = sample.variant.flags
    texts: list[str] = [Text("can't be built: {cause}", cause=flag) for flag in flags]
    texts += sample.variant.warnings
    for warning in sample.warnings:
        if not any(flag in warning for flag in flags):
            texts.append(warning)
    return texts


def _gathered(study: Study, texts: dict[Sample, list[str]]) -> list[str]:
    """Each text once, after the names of the variants that have it, unless all do."""
    owners: dict[str, list[Sample]] = {}
    for sample, own_texts in texts.items():
        for text in dict.fromkeys(own_texts):
            owners.setdefault(text, []).append(sample)
    return [at(_name_of(study, samples), text) for text, samples in owners.items()]


def _name_of(study: Study, samples: list[Sample]) -> str:
    """The shortest way to name some of a study's variants."""
    if len(study.samples) == 1:
        return ""
    if len(samples) == len(study.samples):
        return Text("Every variant")
    for key, value in samples[0].variant.point.items():
        sweep_row = [sample for sample in study.samples if sample.variant.point[key] == value]
        if samples == sweep_row:
            return phrase(key, value)
    return _listed([sample.name for sample in samples], most=3)
