"""A visitor's sorting task. A new layout or wagon list is fitted into it, so that it runs at once."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import PurePath
from typing import Any, Self

from station_abm.core.progress import ProgressCallback
from station_abm.errors import InputError, Problems, at
from station_abm.files.source import File, bare_name
from station_abm.files.writing import csv_bytes
from station_abm.planner.best import Planned
from station_abm.scenario.sorting import SortingRun
from station_abm.scenario.sorting.fitting import fitted_goal, likely_lead, sorting_tracks
from station_abm.scenario.sorting.preparing import plan_name, prepare
from station_abm.scenario.sorting.settings import Sorting
from station_abm.shunting.plan import COLUMNS, Step, plan_rows
from station_abm.shunting.wagon_list import WAGON_M, ListedWagon, random_wagons, read_wagons
from station_abm.texts import Text, joined
from station_abm.track.layout import Layout
from station_abm.track.load import cached_layout
from station_abm.web.scenario_input import ScenarioInput
from station_abm.web.walkthrough.train_list import placed

_OWN_SCENARIO = "scenario.yaml"
_FOUND_PLAN = "best-plan.csv"
_EDITED_PLAN = "edited-plan.csv"


@dataclass(frozen=True, eq=False)
class SortingInput(ScenarioInput[Sorting]):
    kind = "sorting"

    plans: tuple[str, ...] = ()  # every plan so far, to go back to
    goal_is_guessed: bool = False
    edited_step: int | None = None

    @classmethod
    def open(cls, name: str, uploads: Mapping[str, bytes] | None = None) -> Self:
        inputs = super().open(name, uploads)
        method = "best" if inputs.settings.method == "best" else None
        return inputs.changed(plan=plan_name(inputs.draft.document, inputs.settings), method=method)

    def changed(self, **keys: Any) -> Self:
        plans = tuple(dict.fromkeys(filter(None, [*self.plans, keys.get("plan")])))
        is_guessed = self.goal_is_guessed and keys.get("goal", self.data.get("goal")) is self.data.get("goal")
        return replace(super().changed(**keys), plans=plans, goal_is_guessed=is_guessed, edited_step=None)

    def with_timing(self, **keys: Any) -> Self:
        return self.changed(timing={**(self.data.get("timing") or {}), **keys})

    def run(self) -> SortingRun:
        """An uploaded plan is not judged by a goal that we only guessed."""
        unjudged = self.goal_is_guessed and self.settings.plan not in (None, _EDITED_PLAN, _FOUND_PLAN)
        inputs = self.changed(goal=None) if unjudged and self.settings.wagons.file else self
        return prepare(inputs.draft).run()

    def best_plan(self, on_progress: ProgressCallback) -> Planned:
        planned = prepare(self.changed(plan=None, method="best").draft, on_progress).planned
        assert planned
        return planned

    def with_found_plan(self, steps: Sequence[Step]) -> Self:
        return self.with_file(_FOUND_PLAN, csv_bytes(plan_rows(steps))).changed(plan=_FOUND_PLAN, method=None)

    @property
    def is_classic(self) -> bool:
        return not self.settings.plan and self.settings.method != "best"

    @property
    def layout(self) -> Layout:
        return cached_layout(self.folder.read(self.settings.layout), self.settings.clearance_m)

    @property
    def leads(self) -> Sequence[str]:
        return self.settings.lead or self.layout.leads

    def with_upload(self, role: str, files: Mapping[str, bytes]) -> Self:
        """Raises `InputError` for a file that can't be read; then nothing has changed."""
        name, data = next(iter(files.items()))
        problems = Problems()
        if role == "wagons" and (
            listed := placed(File(bare_name(name), data, self.folder), self._arrival_track(), problems)
        ):
            inputs = self.with_upload(role, dict([listed]))
            if inputs.settings.name == PurePath(listed[0]).stem:
                inputs = replace(inputs.changed(name=PurePath(bare_name(name)).stem), notice=inputs.notice)
            where = Text(
                "The list names no track, so its wagons stand on track {track}.", track=self._arrival_track()
            )
            return replace(inputs, notice=joined(where, *problems.warnings[:10], inputs.notice))
        inputs, name = super().with_upload(role, files), bare_name(name)
        if role in ("scenario", "plan") or (self._is_own(self.name) and name == self.named_files().get(role)):
            return inputs
        if not self._is_own(self.name):  # it is an example no longer
            title = (
                PurePath(name).stem
                if role == "wagons" or not self._is_own(self.settings.wagons.file)
                else None
            )
            inputs = replace(inputs, name=_OWN_SCENARIO).changed(name=title or self.settings.name)
        if not self._is_own(self.settings.plan):
            inputs = replace(inputs, plans=tuple(filter(self._is_own, inputs.plans))).changed(
                plan=None, parts=None
            )
        return (inputs._on_its_layout() if role == "layout" else inputs)._with_fitted_goal(self)

    def with_plan(self, rows: Sequence[Sequence[str]], edited_step: int) -> Self:
        """An edit of the classic plan still reverses at the lead, so that nothing else changes."""
        inputs = self.with_file(_EDITED_PLAN, csv_bytes([COLUMNS, *rows]))
        reverse_at = "lead" if self.is_classic else self.settings.reverse_at
        inputs = inputs.changed(plan=_EDITED_PLAN, reverse_at=reverse_at)
        return replace(inputs, edited_step=edited_step)

    def needs_m(self) -> dict[str, float]:
        """The length of the wagons for each destination."""
        needs_m: dict[str, float] = defaultdict(float)
        for wagon in self._wagons:
            needs_m[wagon.destination] += wagon.length_m
        return needs_m

    @cached_property
    def _wagons(self) -> list[ListedWagon]:
        source, problems = self.settings.wagons, Problems()
        if source.random:
            names = [name for names in self.settings.goal.values() for name in names]
            return list(random_wagons(source.random, names, self.settings.seed)) if len(names) > 1 else []
        rows = read_wagons(self.folder.read(source.file or ""), problems)
        problems.check()
        return [row for _, row in rows]

    def _arrival_track(self) -> str:
        """Where the train stands now."""
        with suppress(InputError, IndexError):  # the list that is being replaced may be at fault
            return self._wagons[0].track
        return next(iter(sorting_tracks(self.layout, likely_lead(self.layout)) or self.layout.tracks))

    def _is_own(self, name: str | None) -> bool:
        return name is not None and name != _FOUND_PLAN and bare_name(name) in self.uploads

    def _on_its_layout(self) -> Self:
        """Move what the example placed to tracks that the new layout has. The user's own files are kept."""
        layout, settings = self.layout, self.settings
        if not layout.tracks:
            raise InputError(at(settings.layout, Text("the layout has no track. Add one.")))
        keeps_lead = settings.lead and not layout.leads and {*settings.lead} <= layout.tracks.keys()
        inputs = self if keeps_lead else self.changed(lead=None if layout.leads else likely_lead(layout))
        locomotives = [
            each.model_dump(exclude_unset=True)
            | {"track": each.track if each.track in inputs.leads else lead}
            for each, lead in zip(settings.locomotives, inputs.leads, strict=False)
        ]
        inputs, tracks = inputs.changed(locomotives=locomotives), sorting_tracks(layout, inputs.leads[0])
        if self._is_own(settings.wagons.file) or len(tracks) < 2:
            return inputs
        must_hold = tracks[:4] if len(tracks) > 3 else [*tracks, inputs.leads[0]]
        count = int(min(30, *(layout.tracks[name].length_m // WAGON_M - 2 for name in must_hold)))
        goal = dict(zip([*tracks[1:4], tracks[0]], "ABC", strict=False))
        train = {"count": max(count, 2), "cuts": max(count // 3, 2), "track": tracks[0]}
        return inputs.changed(wagons={"random": train}, goal=goal)

    def _with_fitted_goal(self, before: Self) -> Self:
        occupied = {wagon.track for wagon in self._wagons}
        served = sorting_tracks(self.layout, self.leads[0]) if self.leads else list(self.layout.tracks)
        usable = {track: names for track, names in self.settings.goal.items() if track in served}
        free = [track for track in served if track not in occupied] or served
        inputs = self.changed(goal=fitted_goal(usable, self.needs_m(), self.layout, free))
        if inputs.settings.goal == before.settings.goal and inputs.settings.lead == before.settings.lead:
            return replace(inputs, goal_is_guessed=before.goal_is_guessed)
        goal = [f"{', '.join(names)} → {track}" for track, names in inputs.settings.goal.items()]
        notice = joined(
            Text(
                "The task was filled in to fit: lead {leads}; {goal}.",
                leads=inputs.leads,
                goal="; ".join(goal),
            ),
            Text("The train is an invented one.") if inputs.settings.wagons.random else "",
            Text("You can change it under Task."),
        )
        return replace(inputs, notice=notice, goal_is_guessed=True)
