"""A study's variants and costs as plain data, for `--json`."""

from collections.abc import Mapping, Sequence
from typing import Any

from station_abm.studies.cost import Cost, pareto_front
from station_abm.studies.intervals import Estimate, share
from station_abm.studies.study import Sample, Study


def variants(study: Study, is_sweep: bool) -> list[dict[str, Any]]:
    """Each variant's means, their intervals, and the intervals of its differences from the first."""
    return [_variant(sample, study.samples[0], is_sweep) for sample in study.samples]


def priced(costs: Sequence[Cost]) -> list[dict[str, Any]]:
    """What each variant takes to build and to work. Its payback is against the first."""
    front = pareto_front(costs)
    return [
        {
            "name": cost.sample.name,
            **cost.works._asdict(),
            "capital": cost.capital,
            "running_per_year": cost.running.mean,
            "total_per_year": cost.total,
            "payback_years": cost.sure_payback_years(costs[0]),
            "on_front": cost in front,
        }
        for cost in costs
    ]


def _variant(sample: Sample, first: Sample, is_sweep: bool) -> dict[str, Any]:
    """Of a variant that fails, the share of replications that it solves, and no mean of those."""
    estimates = sample.estimates
    if sample.failed:
        replications = len(sample.outcomes)
        estimates = {"solved": share(replications - len(sample.failed), replications)}
    differences = {kpi: sample.against(first, kpi) for kpi in sample.estimates}
    data: dict[str, Any] = {
        "name": str(sample.name),
        "kpis": {kpi: estimate.mean for kpi, estimate in estimates.items()},
        "intervals": _intervals(estimates),
        "difference": _intervals(differences),
    }
    if is_sweep:
        data["values"] = sample.variant.point
        data["flags"] = sample.variant.flags
    if sample.failed:
        data["failed"] = len(sample.failed)
        data["failure"] = sample.failure
    return data


def _intervals(estimates: Mapping[str, Estimate | None]) -> dict[str, list[float]]:
    return {kpi: [estimate.low, estimate.high] for kpi, estimate in estimates.items() if estimate}
