"""A visitor's station. A new layout or timetable is fitted into it, so that it runs at once."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import replace
from pathlib import PurePath
from typing import Annotated, Self

from pydantic import Field

from station_abm.errors import InputError, Problems
from station_abm.files.schema import Settings, validate
from station_abm.files.source import Uploads, bare_name
from station_abm.files.values import Number
from station_abm.scenario.station import StationRun, StationScenario, prepare
from station_abm.scenario.station.preparing import outlined
from station_abm.station.inputs.categories import BLOCK
from station_abm.station.inputs.lists import ArrivalRow, read_rows
from station_abm.station.plan import StationPlan
from station_abm.texts import Text, joined
from station_abm.track.layout import Layout
from station_abm.track.load import cached_layout
from station_abm.web.scenario_input import ScenarioInput, shipped
from station_abm.web.station import destinations
from station_abm.web.station.fitting import uses_of_tracks

FIRST_EXAMPLE = "junction-day.yaml"
FIRST_DAYS = 3
TIMETABLE = "arrivals.0.timetable"


class _Percentage(Settings):
    percent: Annotated[Number, Field(ge=0, le=100)]


class StationInput(ScenarioInput[StationScenario]):
    """A station scenario with its files. An example is refitted freely; the user's own keeps all it has."""

    kind = "station"

    @property
    def folder(self) -> Uploads:
        """The user's own scenario never gets an example's table, whose name may be the same by chance."""
        if self._is_example:
            return super().folder
        others = {name: data for name, data in shipped().items() if not name.endswith(".csv")}
        return Uploads({**others, **self.uploads})

    @property
    def layout(self) -> Layout:
        """The layout as its file has it. Raises `InputError` if that can't be read."""
        return cached_layout(self.folder.read(self.settings.layout), self.settings.clearance_m)

    def run(self) -> StationRun:
        """The first days. The warnings are those of all the days, so a later train isn't called left out."""
        whole = prepare(self.draft)
        if self.settings.days <= FIRST_DAYS:
            return whole.run().checked()
        first_days = prepare(self.changed(days=FIRST_DAYS).draft)
        return replace(first_days, warnings=whole.warnings).run().checked()

    def with_upload(self, key: str, files: Mapping[str, bytes]) -> Self:
        """The same station with another scenario, layout or timetable."""
        if key == "scenario":
            return super().with_upload(key, files)
        inputs = self._ready_for_a_timetable() if key == TIMETABLE else self
        inputs = ScenarioInput.with_upload(inputs, key, files)
        if self._is_example:
            inputs = inputs._named_after_its_files()
        if key == TIMETABLE:
            inputs = inputs._fitted_to_its_timetable()
            # What was filled in for a list with a fault is first seen when the list has been mended.
            return replace(inputs, notice=inputs.notice or self.notice)
        if self._is_example and inputs._fault():
            return inputs._fitted_to_its_layout()
        return inputs

    def with_destination(self, name: str) -> Self:
        """A new one gets trains, a track, and an even share of the random traffic."""
        plan = self._plan()
        if name in plan.sorting or name in plan.services:
            raise InputError(Text("“{name}” is repeated. Keep one.", name=name))
        inputs = self.changed(**destinations.with_new(plan, self.data, [name], kept=plan.sorting))
        for i, arrivals in enumerate(self.settings.arrivals):
            if arrivals.mix and name not in arrivals.mix and arrivals.category != BLOCK:
                inputs = inputs.with_value(f"arrivals.{i}.mix", arrivals.mix | {name: 1 / len(arrivals.mix)})
        return inputs

    def with_share(self, key: str, mix: Mapping[str, float], name: str, percent: str | None) -> Self:
        """One destination gets a share of a mix. The others keep their proportions."""
        share = validate(_Percentage, {"percent": percent or 0}, lambda *_: name).percent / 100
        others = {other: weight for other, weight in mix.items() if other != name}
        scale = (1 - share) / (sum(others.values()) or 1)
        scaled = {other: weight * scale for other, weight in others.items()}
        return self.with_value(key, scaled | {name: share})

    def without_destination(self, key: str, index: int) -> Self:
        """Take out one of the `fronts` or `departures`. Its random wagons are shared among the others.

        One that a table still needs stays, since the page has no control that would bring it back whole.
        """
        inputs = self.with_values(destinations.without_references(self.settings, key, index))
        inputs = inputs.without(key, index)
        fault = inputs._fault()
        if fault and not self._fault():
            name = getattr(self.settings, key)[index].name
            raise InputError(joined(Text("{name} can't be removed:", name=name), fault.message, by="\n"))
        return inputs

    @property
    def _is_example(self) -> bool:
        return self.name not in self.uploads

    def _fault(self) -> InputError | None:
        """Why it can't run, if it can't."""
        try:
            prepare(self.draft)
        except InputError as error:
            return error
        return None

    def _plan(self) -> StationPlan:
        return outlined(self.settings, self.draft.files(), self.draft.document.place)

    def _own_rows(self) -> list[ArrivalRow]:
        """The sound rows of the timetable, if the user has uploaded one."""
        name = self.named_files().get(TIMETABLE, "")
        if name not in self.uploads:
            return []
        return [row for _, row in read_rows(self.draft.table(name), ArrivalRow, Problems())]

    def _ready_for_a_timetable(self) -> Self:
        """A timetable replaces all the arrivals; or, in the user's own scenario, the first train list."""
        earlier = self.named_files().get(TIMETABLE)
        if earlier and not self._is_example:
            return self
        # An earlier upload could hide the example's own table of that name.
        uploads = {name: data for name, data in self.uploads.items() if name != earlier}
        return replace(self, uploads=uploads).changed(arrivals=[{}], line=None)

    def _named_after_its_files(self) -> Self:
        file = self.settings.layout
        if file not in self.uploads:
            file = self.named_files()[TIMETABLE]
        return self.changed(name=PurePath(bare_name(file)).stem)

    def _fitted_to_its_layout(self) -> Self:
        layout = self.layout
        entrances = list(dict.fromkeys(row.entrance for row in self._own_rows() if row.entrance))
        values = None
        if layout.tracks:
            values = uses_of_tracks(
                layout, self.settings, entrances, lambda tried: not self.changed(**tried)._fault()
            )
        if not values:
            cause = Text(
                "no way was found to receive and sort a train here. A station needs a track for trains to "
                "come by, a lead, two tracks for trains and one for sorting. Add them under Layouts."
            )
            raise self.folder.read(self.settings.layout).error(cause)
        uses = Text(
            "Trains come by {entrance} to {receiving}, and the lead is {lead}.",
            entrance=values["entrance"],
            receiving=values["receiving_tracks"],
            lead=values["lead"],
        )
        inputs = self.changed(**values)
        if self.named_files().get(TIMETABLE) not in self.uploads:
            return inputs._explained(uses, Text("The traffic is invented."))
        return inputs.changed(arrivals=self.data["arrivals"])._fitted_to_its_timetable()._explained(uses)

    def _fitted_to_its_timetable(self) -> Self:
        try:
            plan = self._plan()
        except InputError:  # the run will name the fault
            return self
        wagons: Counter[str] = Counter()
        for row in self._own_rows():
            wagons[row.destination] += row.wagons or 1
        unknown = [code for code in wagons if not plan.formation.destination_of(code)]
        if not unknown or self._follows_the_formation_plan(wagons, unknown):
            return self
        new = [code for code in wagons if code not in plan.sorting]
        if len(new) > destinations.MOST_ADDED:
            new.sort(key=wagons.__getitem__, reverse=True)
        if not self._is_example:
            return self.changed(**destinations.with_new(plan, self.data, new, kept=plan.sorting))._explained()
        values = destinations.with_new(plan, self.data, new, kept=destinations.needed_for(plan, wagons))
        # The example's other tables name destinations that may have gone.
        return self.changed(**values, formation_plan=None, through=None, wagons=None)._explained()

    def _follows_the_formation_plan(self, wagons: Counter[str], unknown: list[str]) -> bool:
        """If it does, an unknown code is a slip, which the run names by its row, and no new destination."""
        settings = self.settings
        if self._is_example:
            unknown_wagons = sum(wagons[code] for code in unknown)
            return bool(settings.formation_plan) and unknown_wagons < wagons.total() / 2
        listed = [*settings.fronts, *settings.departures, *settings.blocks]
        return bool(settings.formation_plan) or any(destination.codes for destination in listed)

    def _explained(self, *more: str) -> Self:
        """The same, with a notice of what was filled in."""
        tracks = []
        for _, destination in self.settings.destinations():
            tracks.append(f"{destination.name} → {', '.join(destination.tracks or '?')}")
        filled = Text("The task was filled in to fit: {tracks}.", tracks="; ".join(tracks))
        return replace(self, notice=joined(filled, *more, Text("You can change it under Task.")))
