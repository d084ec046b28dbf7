"""The sentences about policies and their cost."""

from station_abm.accumulation.costs import Costs
from station_abm.core.departures import Departures
from station_abm.files.times import clock_time
from station_abm.scenario.accumulation import PreparedAccumulation
from station_abm.studies.accumulation import TriedPolicy
from station_abm.texts import Plural, Text, joined

POLICIES = {
    "norm": Text("Wait for a full train"),
    "rigid": Text("Rigid timetable"),
    "flexible": Text("Flexible timetable"),
}


def whole(figure: float) -> str:
    """A rounded figure with thin spaces between thousands, which read the same in all three languages."""
    return f"{round(figure):,}".replace(",", "\u202f").replace("-", "−")


def money(amount: float, costs: Costs) -> str:
    """A rounded amount with its currency."""
    return f"{whole(amount)} {costs.currency}"


def policy(departures: Departures) -> Text:
    """The policy's name, with the fewest wagons that a train takes if that is more than one."""
    name = POLICIES[departures.policy]
    if departures.policy == "norm" or departures.least_wagons <= 1:
        return name
    minimum = Plural("at least {n} wagon", "at least {n} wagons", n=departures.least_wagons)
    return joined(name, minimum, by=", ")


def setting(departures: Departures, with_size: bool = False) -> Text:
    """The policy with its slots and, if asked, the size of its trains."""
    parts = [policy(departures)]
    if departures.policy != "norm":
        parts.append(_slots(departures))
    if with_size:
        size = Plural("trains of up to {n} wagon", "trains of up to {n} wagons", n=departures.train_wagons)
        parts.append(size)
    return joined(*parts, by=", ")


def _slots(departures: Departures) -> Text:
    if departures.slot_times:
        return Plural("{n} own slot", "{n} own slots", n=departures.slots)
    return Plural("{n} slot a day", "{n} slots a day", n=departures.slots)


def marks(option: TriedPolicy, own: TriedPolicy, best: TriedPolicy | None) -> list[Text]:
    """The words that pick out the user's own setting and the recommended one."""
    words = []
    if option is own:
        words.append(Text("yours"))
    if option is best:
        words.append(Text("recommended"))
    return words


def recommendation(best: TriedPolicy | None, own: TriedPolicy, target: float, costs: Costs) -> Text:
    """The sentence that names the cheapest reliable setting, and sets it against the user's own."""
    percent = 100 * float(target)
    if best is None:
        return Text(
            "No setting that was tried is {target} % reliable: lower the target, "
            "or allow more slots or longer trains.",
            target=percent,
        )
    return Text(
        "The cheapest setting that is at least {target} % reliable is “{setting}”: {cost} a year, {against}.",
        target=percent,
        setting=setting(best.departures, with_size=True),
        cost=money(best.cost, costs),
        against=_against_own(best, own, target, costs),
    )


def _against_own(best: TriedPolicy, own: TriedPolicy, target: float, costs: Costs) -> Text:
    if best is own:
        return Text("and it is the one that you have")
    if not own.is_stable:
        return Text("whereas yours is unstable")
    saving = best.saving(own).mean
    if saving >= 0:
        return Text("{amount} less than yours", amount=money(saving, costs))
    if own.meets(target):
        return Text("all but the same as yours, and simpler")
    return Text("{amount} more than yours, which misses the target", amount=money(-saving, costs))


def trade(option: TriedPolicy, costs: Costs) -> str:
    """The wagon-hours that it saves against waiting for full trains, set against the trains that it adds."""
    kpis = option.kpis
    saved_wagon_h = kpis["saved_wagon_hours_per_year"]
    extra_trains = kpis["extra_trains_per_year"]
    if not option.is_stable or saved_wagon_h < 1 or extra_trains < 1:
        return ""
    return Text(
        "Against waiting for full trains, “{setting}” saves {hours} wagon-hours a year, worth {saving}, and "
        "adds {trains} trains, which cost {cost}. It pays if a train costs less than {even} {currency}.",
        setting=setting(option.departures),
        hours=whole(saved_wagon_h),
        saving=money(kpis["waiting_saving_per_year"], costs),
        trains=whole(extra_trains),
        cost=money(kpis["extra_train_cost_per_year"], costs),
        even=kpis["waiting_saving_per_year"] / extra_trains,
        currency=costs.currency,
    )


def basis(prepared: PreparedAccumulation, days: int) -> Text:
    """How the wagons arrive, and in which hours no train leaves."""
    arrivals = Plural(
        "{flow} wagons a day arrive {source}, for {n} day.",
        "{flow} wagons a day arrive {source}, for {n} days.",
        flow=float(prepared.arrivals.wagons_per_day),
        source=_source(prepared),
        n=days,
    )
    closed = ["–".join(map(clock_time, period)) for period in prepared.settings.closed_hours]
    if not closed:
        return arrivals
    return joined(arrivals, Text("No train leaves in {periods}.", periods=closed))


def _source(prepared: PreparedAccumulation) -> Text:
    settings = prepared.settings
    if settings.wagons:
        return Text("from the log {file}", file=prepared.files["wagons"].name)
    if settings.batch_wagons > 1:
        source = Text("at random in groups of {n} on average", n=float(settings.batch_wagons))
    else:
        source = Text("at random, one by one")
    if settings.hourly_profile:
        return joined(source, Text("by an hourly profile"), by=", ")
    return source


def prices(costs: Costs) -> Text:
    """The prices that the costs rest on, and what the tables' terms mean."""
    sentences = [
        Text(
            "A wagon-hour costs {hour:.3f} {currency} and a train {train} {currency}.",
            hour=float(costs.wagon_hour),
            train=float(costs.per_train),
            currency=costs.currency,
        )
    ]
    if "per_train" not in costs.model_fields_set:
        sentences.append(Text("The price of a train is an assumption: put in your own."))
    sentences.append(Text("Reliability is the share of slots that leave no wagon behind."))
    sentences.append(Text("cv is the standard deviation as a share of the mean."))
    return joined(*sentences)


def intervals(option: TriedPolicy) -> str:
    """How many runs the figures are means of. For a single run it says nothing."""
    if len(option.runs) < 2:
        return ""
    return Plural(
        "Figures are means of {n} run, with 95 % intervals.",
        "Figures are means of {n} runs, with 95 % intervals.",
        n=len(option.runs),
    )
