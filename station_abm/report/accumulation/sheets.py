"""The sheets of a run, of the policies side by side, and of a search."""

from collections.abc import Sequence
from functools import partial

from station_abm.report.accumulation import words
from station_abm.report.accumulation.charts import charts, search_chart
from station_abm.report.accumulation.tables import ComparisonTables, single_tables
from station_abm.report.sheet import Sheet
from station_abm.report.titles import titled
from station_abm.scenario.accumulation import AccumulationRun
from station_abm.studies.accumulation import SearchResult, SideBySide, TriedPolicy
from station_abm.texts import Plural, Text, joined


def summary(run: AccumulationRun) -> Sheet:
    """The figures of one run, and its cost in a year."""
    prepared = run.prepared
    costs = prepared.settings.costs
    option = TriedPolicy(prepared.departures, run.kpis)
    sentences = (
        joined(words.setting(prepared.departures, with_size=True), ".", by=""),
        words.basis(prepared, prepared.arrivals.days),
        words.trade(option, costs),
        words.prices(costs),
    )
    return Sheet(titled(prepared.name), _not_empty(sentences), single_tables(option, costs.currency))


def side_by_side_sheet(study: SideBySide) -> Sheet:
    """The policies on the same wagons. Its first sentence recommends one."""
    prepared = study.trials.prepared
    costs = prepared.settings.costs
    own = study.own
    flexible = next(option for option in study.options if option.departures.policy == "flexible")
    basis = joined(
        words.basis(prepared, round(own.kpis["days"])),
        Text("Every policy gets the same wagons and train size; the search tries shorter trains too."),
        words.intervals(own),
    )
    sentences = (
        words.recommendation(study.best, own, study.trials.target, costs),
        words.trade(own, costs) or words.trade(flexible, costs),
        basis,
        words.prices(costs),
    )
    tables = ComparisonTables(study.options, own, study.best, with_size=False).tables(costs.currency)
    return Sheet(titled(prepared.name), _not_empty(sentences), tables, charts(study))


def search_sheet(result: SearchResult) -> Sheet:
    """The best settings that a search found. Its first sentence recommends one."""
    trials = result.trials
    costs = trials.prepared.settings.costs
    tried = Plural(
        "Settings tried: {tried}, on {n} day of arrivals, with up to {slots} slots a day.",
        "Settings tried: {tried}, on {n} days of arrivals, with up to {slots} slots a day.",
        tried=len(trials.tried),
        n=trials.arrivals.days,
        slots=trials.max_slots,
    )
    sentences = [words.recommendation(result.best, result.own, trials.target, costs)]
    if result.stopped:
        sentences.append(Text("The search was stopped: this is the best so far."))
    sentences += [
        joined(tried, words.intervals(result.own)),
        words.basis(trials.prepared, round(result.own.kpis["days"])),
        words.prices(costs),
    ]
    title = joined(titled(trials.prepared.name), Text("the search"), by=": ")
    finalists = ComparisonTables(result.finalists, result.own, result.best, with_size=True)
    return Sheet(title, sentences, finalists.tables(costs.currency), [partial(search_chart, result)])


def _not_empty(sentences: Sequence[str]) -> list[str]:
    return [sentence for sentence in sentences if sentence]
