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
    """With thin spaces between thousands, which read the same in all three languages."""
    return f"{round(figure):,}".replace(",", "\u202f").replace("-", "−")


def money(amount: float, costs: Costs) -> str:
    return f"{whole(amount)} {costs.currency}"


def policy(departures: Departures) -> Text:
    least = departures.least_wagons if departures.policy != "norm" else 1
    floor = Plural("at least {n} wagon", "at least {n} wagons", n=least) if least > 1 else ""
    return joined(POLICIES[departures.policy], floor, by=", ")


def setting(departures: Departures, with_size: bool = False) -> Text:
    size = (
        Plural("trains of up to {n} wagon", "trains of up to {n} wagons", n=departures.train_wagons)
        if with_size
        else ""
    )
    if departures.policy == "norm":
        return joined(policy(departures), size, by=", ")
    if departures.slot_times:
        slots = Plural("{n} own slot", "{n} own slots", n=departures.slots)
    else:
        slots = Plural("{n} slot a day", "{n} slots a day", n=departures.slots)
    return joined(policy(departures), slots, size, by=", ")


def recommendation(best: TriedPolicy | None, own: TriedPolicy, target: float, costs: Costs) -> Text:
    percent = 100 * float(target)
    if best is None:
        return Text(
            "No setting that was tried is {target} % reliable: lower the target, "
            "or allow more slots or longer trains.",
            target=percent,
        )
    saving = best.saving(own).mean
    if best is own:
        against = Text("and it is the one that you have")
    elif not own.is_stable:
        against = Text("whereas yours is unstable")
    elif saving >= 0:
        against = Text("{amount} less than yours", amount=money(saving, costs))
    elif own.meets(target):
        against = Text("all but the same as yours, and simpler")
    else:
        against = Text("{amount} more than yours, which misses the target", amount=money(-saving, costs))
    return Text(
        "The cheapest setting that is at least {target} % reliable is “{setting}”: {cost} a year, {against}.",
        target=percent,
        setting=setting(best.departures, with_size=True),
        cost=money(best.cost, costs),
        against=against,
    )


def trade(option: TriedPolicy, costs: Costs) -> str:
    """The wagon-hours that it saves against waiting for full trains, set against the trains that it adds."""
    kpis = option.kpis
    hours, trains = kpis["saved_wagon_hours_per_year"], kpis["extra_trains_per_year"]
    if not option.is_stable or hours < 1 or trains < 1:
        return ""
    return Text(
        "Against waiting for full trains, “{setting}” saves {hours} wagon-hours a year, worth {saving}, and "
        "adds {trains} trains, which cost {cost}. It pays if a train costs less than {even} {currency}.",
        setting=setting(option.departures),
        hours=whole(hours),
        saving=money(kpis["waiting_saving_per_year"], costs),
        trains=whole(trains),
        cost=money(kpis["extra_train_cost_per_year"], costs),
        even=kpis["waiting_saving_per_year"] / trains,
        currency=costs.currency,
    )


def basis(prepared: PreparedAccumulation, days: int) -> Text:
    """The arrivals and the closed hours."""
    settings, flow = prepared.settings, float(prepared.arrivals.wagons_per_day)
    if settings.wagons:
        source = Text("from the log {file}", file=prepared.files["wagons"].name)
    elif settings.batch_wagons > 1:
        source = Text("at random in groups of {n} on average", n=float(settings.batch_wagons))
    else:
        source = Text("at random, one by one")
    profile = Text("by an hourly profile") if settings.hourly_profile and not settings.wagons else ""
    closed = ["–".join(map(clock_time, period)) for period in settings.closed_hours]
    return joined(
        Plural(
            "{flow} wagons a day arrive {source}, for {n} day.",
            "{flow} wagons a day arrive {source}, for {n} days.",
            flow=flow,
            source=joined(source, profile, by=", "),
            n=days,
        ),
        Text("No train leaves in {periods}.", periods=closed) if closed else "",
    )


def prices(costs: Costs) -> Text:
    is_assumed = "per_train" not in costs.model_fields_set
    return joined(
        Text(
            "A wagon-hour costs {hour:.3f} {currency} and a train {train} {currency}.",
            hour=float(costs.wagon_hour),
            train=float(costs.per_train),
            currency=costs.currency,
        ),
        Text("The price of a train is an assumption: put in your own.") if is_assumed else "",
        Text("Reliability is the share of slots that leave no wagon behind."),
        Text("cv is the standard deviation as a share of the mean."),
    )


def intervals(option: TriedPolicy) -> str:
    runs = len(option.runs)
    return (
        Plural(
            "Figures are means of {n} run, with 95 % intervals.",
            "Figures are means of {n} runs, with 95 % intervals.",
            n=runs,
        )
        if runs > 1
        else ""
    )
