"""A visitor's station. A new layout or timetable is fitted into it, so that it runs at once."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import PurePath
from typing import Annotated, Any, Self

from pydantic import Field

from station_abm.errors import InputError, Problems
from station_abm.files.schema import Settings, validate
from station_abm.files.source import bare_name
from station_abm.files.values import Number
from station_abm.scenario.station import StationRun, StationScenario, prepare
from station_abm.scenario.station.preparing import outlined
from station_abm.station.lists import ArrivalRow, read_rows
from station_abm.station.plan import StationPlan
from station_abm.texts import Text, joined
from station_abm.track.layout import Layout
from station_abm.track.load import cached_layout
from station_abm.web.scenario_input import ScenarioInput
from station_abm.web.station.fitting import uses_of_tracks, with_destinations

FIRST_DAYS = 3
TIMETABLE = "arrivals.0.timetable"


class _Percentage(Settings):
    percent: Annotated[Number, Field(ge=0, le=100)]


class StationInput(ScenarioInput[StationScenario]):
    kind = "station"

    @property
    def layout(self) -> Layout:
        return cached_layout(self.folder.read(self.settings.layout), self.settings.clearance_m)

    def run(self) -> StationRun:
        days = min(self.settings.days, FIRST_DAYS)
        return prepare(self.changed(days=days).draft).run().checked()

    def with_upload(self, key: str, files: Mapping[str, bytes]) -> Self:
        """A timetable takes the place of all other arrivals. The user's own scenario keeps its tracks."""
        if key == "scenario":
            return super().with_upload(key, files)
        inputs = self.changed(arrivals=[{}], line=None) if key == TIMETABLE else self
        inputs = ScenarioInput.with_upload(inputs, key, files)
        if self._is_example:
            own = inputs.settings.layout if inputs.settings.layout in inputs.uploads else next(iter(files))
            inputs = inputs.changed(name=PurePath(bare_name(own)).stem)
        if key == TIMETABLE:
            return inputs._for_its_timetable()
        return inputs._on_its_layout() if self._is_example and not inputs._is_sound() else inputs

    def with_destination(self, name: str) -> Self:
        """It gets trains, a track if there is one, and an even share of the random traffic."""
        inputs = self.changed(**with_destinations(self._plan(), self.data, [name], keep_all=True))
        for i, each in enumerate(self.settings.arrivals):
            if each.mix and name not in each.mix:
                inputs = inputs.with_value(f"arrivals.{i}.mix", each.mix | {name: 1 / len(each.mix)})
        return inputs

    def with_share(self, key: str, mix: Mapping[str, float], name: str, percent: str | None) -> Self:
        """The other destinations keep their proportions."""
        share = validate(_Percentage, {"percent": percent or 0}, lambda *_: name).percent / 100
        others = {other: weight for other, weight in mix.items() if other != name}
        scale = (1 - share) / (sum(others.values()) or 1)
        return self.with_value(
            key, {other: weight * scale for other, weight in others.items()} | {name: share}
        )

    def without_destination(self, key: str, i: int) -> Self:
        """`key` is `fronts` or `departures`. Its wagons are shared among the others."""
        settings = self.settings
        gone = getattr(settings, key)[i]
        others = [each.name for each in settings.departures if each is not gone]

        def without(mix: Mapping[str, float]) -> Mapping[str, float] | Sequence[str]:
            return {name: share for name, share in mix.items() if name != gone.name} or others

        values: dict[str, Any] = {
            **{
                f"arrivals.{n}.mix": without(each.mix) for n, each in enumerate(settings.arrivals) if each.mix
            },
            **{f"fronts.{n}.then": without(each.then) for n, each in enumerate(settings.fronts)},
        }
        standing = {track: n for track, n in settings.standing.items() if track not in (gone.tracks or ())}
        return self.with_values(values).without(key, i).changed(standing=standing or None)

    @property
    def _is_example(self) -> bool:
        return self.name not in self.uploads

    def _is_sound(self) -> bool:
        try:
            prepare(self.draft)
        except InputError:
            return False
        return True

    def _plan(self) -> StationPlan:
        return outlined(self.settings, self.draft.files(), self.draft.document.place)

    def _on_its_layout(self) -> Self:
        layout, keys = self.layout, None
        if layout.tracks:
            keys = uses_of_tracks(layout, self.settings, lambda keys: self.changed(**keys)._is_sound())
        if not keys:
            cause = Text(
                "no way was found to receive and sort a train here. A station needs a track for trains to "
                "come by, a lead, two tracks for trains and one for sorting. Add them under Layouts."
            )
            raise self.folder.read(self.settings.layout).error(cause)
        inputs, has_timetable = self.changed(**keys), TIMETABLE in self.named_files()
        if has_timetable:
            inputs = inputs.changed(arrivals=self.data["arrivals"])._for_its_timetable()
        uses = Text(
            "Trains come by {entrance} to {receiving}, and the lead is {lead}.",
            entrance=keys["entrance"],
            receiving=keys["receiving_tracks"],
            lead=keys["lead"],
        )
        return inputs._explained(uses, "" if has_timetable else Text("The traffic is invented."))

    def _for_its_timetable(self) -> Self:
        rows = read_rows(self.folder.read(self.named_files()[TIMETABLE]), ArrivalRow, Problems())
        wanted = list(dict.fromkeys(row.destination for _, row in rows))
        with suppress(InputError):  # the run will name the fault
            if {*wanted} - (plan := self._plan()).sorting.keys():
                keys = with_destinations(plan, self.data, wanted, keep_all=not self._is_example)
                return self.changed(**keys)._explained()
        return self

    def _explained(self, *more: str) -> Self:
        tracks = [
            f"{each.name} → {', '.join(each.tracks or '?')}" for _, each in self.settings.destinations()
        ]
        filled = Text("The task was filled in to fit: {tracks}.", tracks="; ".join(tracks))
        return replace(self, notice=joined(filled, *more, Text("You can change it under Task.")))
