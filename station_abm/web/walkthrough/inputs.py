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
_MOST_WARNINGS = 10
_MOST_INVENTED_WAGONS = 30


@dataclass(frozen=True, eq=False)
class SortingInput(ScenarioInput[Sorting]):
    """A sorting scenario with its files."""

    kind = "sorting"

    plans: tuple[str, ...] = ()  # every plan so far, to go back to
    goal_is_guessed: bool = False
    edited_step: int | None = None

    @classmethod
    def open(cls, name: str, uploads: Mapping[str, bytes] | None = None) -> Self:
        """Reads the scenario of this name. Its plan's file, if it follows one, is named outright."""
        inputs = super().open(name, uploads)
        method = "best" if inputs.settings.method == "best" else None
        return inputs.changed(plan=plan_name(inputs.draft.document, inputs.settings), method=method)

    def changed(self, **keys: Any) -> Self:
        """A copy with these top-level keys. A new plan joins `plans`, and a new goal is no longer a guess."""
        plans = self.plans
        plan = keys.get("plan")
        if plan and plan not in plans:
            plans = (*plans, plan)
        has_new_goal = "goal" in keys and keys["goal"] is not self.data.get("goal")
        is_guessed = self.goal_is_guessed and not has_new_goal
        return replace(super().changed(**keys), plans=plans, goal_is_guessed=is_guessed, edited_step=None)

    def with_timing(self, **keys: Any) -> Self:
        """A copy with these keys in its `timing`."""
        timing = self.data.get("timing") or {}
        return self.changed(timing={**timing, **keys})

    def run(self) -> SortingRun:
        """Runs the scenario. An uploaded plan is not judged by a goal that we only guessed."""
        has_uploaded_plan = self.settings.plan not in (None, _EDITED_PLAN, _FOUND_PLAN)
        if self.goal_is_guessed and has_uploaded_plan and self.settings.wagons.file:
            return prepare(self.changed(goal=None).draft).run()
        return prepare(self.draft).run()

    def best_plan(self, on_progress: ProgressCallback) -> Planned:
        """What the planner finds for the task."""
        planned = prepare(self.changed(plan=None, method="best").draft, on_progress).planned
        assert planned
        return planned

    def with_found_plan(self, steps: Sequence[Step]) -> Self:
        """A copy that follows the planner's steps, which it keeps as a file."""
        return self.with_file(_FOUND_PLAN, csv_bytes(plan_rows(steps))).changed(plan=_FOUND_PLAN, method=None)

    @property
    def is_classic(self) -> bool:
        """Whether it is sorted by the classic method."""
        return not self.settings.plan and self.settings.method != "best"

    @property
    def layout(self) -> Layout:
        """The layout that it names. Raises `InputError` if that can't be read."""
        return cached_layout(self.folder.read(self.settings.layout), self.settings.clearance_m)

    @property
    def leads(self) -> Sequence[str]:
        """The scenario's leads, or else the layout's."""
        return self.settings.lead or self.layout.leads

    def locomotive_keys(self) -> list[dict[str, Any]]:
        """The keys of each locomotive, as copies that may be changed."""
        return [locomotive.model_dump(exclude_unset=True) for locomotive in self.settings.locomotives]

    def with_upload(self, key: str, files: Mapping[str, bytes]) -> Self:
        """A copy that uses an uploaded file, with the rest of the task fitted to it.

        Raises `InputError` for a file that can't be read; then nothing has changed.
        """
        uploaded_name, data = next(iter(files.items()))
        name = bare_name(uploaded_name)
        if key == "wagons":
            with_list = self._with_train_list(self.draft.as_table(File(name, data, self.folder)))
            if with_list:
                return with_list
        inputs = super().with_upload(key, files)
        is_own_scenario = self._is_own(self.name)
        if key in ("scenario", "plan"):
            return inputs
        if is_own_scenario and name == self.named_files().get(key):  # the scenario was written for this file
            return inputs
        if not is_own_scenario:  # it is an example no longer
            inputs = replace(inputs, name=_OWN_SCENARIO).changed(name=self._title_after_upload(key, name))
        if not self._is_own(self.settings.plan):
            own_plans = tuple(plan for plan in inputs.plans if self._is_own(plan))
            inputs = replace(inputs, plans=own_plans).changed(plan=None, parts=None)
        if key == "layout":
            inputs = inputs._on_its_layout()
        return inputs._with_fitted_goal(self)

    def with_plan(self, rows: Sequence[Sequence[str]], edited_step: int) -> Self:
        """A copy with an edited plan. The classic one still reverses at the lead, so nothing else changes."""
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
        source = self.settings.wagons
        if source.random:
            destinations = [name for names in self.settings.goal.values() for name in names]
            if len(destinations) < 2:
                return []
            return list(random_wagons(source.random, destinations, self.settings.seed))
        problems = Problems()
        rows = read_wagons(self.draft.table(source.file or ""), problems)
        problems.check()
        return [wagon for _, wagon in rows]

    def _with_train_list(self, file: File) -> Self | None:
        """A copy with the wagons of a list that names no track. None for a list that names its own."""
        track = self._arrival_track()
        problems = Problems()
        placed_list = placed(file, track, problems)
        if not placed_list:
            return None
        placed_name, data = placed_list
        inputs = self.with_upload("wagons", {placed_name: data})
        where = Text("The list names no track, so its wagons stand on track {track}.", track=track)
        notice = joined(where, *problems.warnings[:_MOST_WARNINGS], inputs.notice)
        if inputs.settings.name == PurePath(placed_name).stem:  # the title is to be the user's own file's
            inputs = inputs.changed(name=PurePath(file.name).stem)
        return replace(inputs, notice=notice)

    def _arrival_track(self) -> str:
        """Where the train stands now."""
        with suppress(InputError, IndexError):  # the list that is being replaced may be at fault
            return self._wagons[0].track
        tracks = sorting_tracks(self.layout, likely_lead(self.layout)) or list(self.layout.tracks)
        return tracks[0]

    def _title_after_upload(self, key: str, name: str) -> str | None:
        """The task is called after the user's wagon list or, until there is one, after their layout."""
        if key == "wagons" or not self._is_own(self.settings.wagons.file):
            return PurePath(name).stem
        return self.settings.name

    def _is_own(self, name: str | None) -> bool:
        return name is not None and name != _FOUND_PLAN and bare_name(name) in self.uploads

    def _on_its_layout(self) -> Self:
        """Moves what the example placed to tracks that the new layout has. The user's own files are kept."""
        if not self.layout.tracks:
            raise InputError(at(self.settings.layout, Text("the layout has no track. Add one.")))
        inputs = self._with_fitted_lead()._with_locomotives_on_leads()
        if self._is_own(self.settings.wagons.file):
            return inputs
        return inputs._with_invented_train()

    def _with_fitted_lead(self) -> Self:
        layout = self.layout
        if layout.leads:
            return self.changed(lead=None)
        leads = self.settings.lead
        if leads and all(lead in layout.tracks for lead in leads):
            return self
        return self.changed(lead=likely_lead(layout))

    def _with_locomotives_on_leads(self) -> Self:
        """No more locomotives are kept than there are leads."""
        leads = self.leads
        locomotives = self.locomotive_keys()[: len(leads)]
        for locomotive, lead in zip(locomotives, leads, strict=False):
            if locomotive["track"] not in leads:
                locomotive["track"] = lead
        return self.changed(locomotives=locomotives)

    def _with_invented_train(self) -> Self:
        """A random train on the first sorting track, for up to three destinations."""
        lead = self.leads[0]
        tracks = sorting_tracks(self.layout, lead)
        if len(tracks) < 2:
            return self
        arrival_track = tracks[0]
        other_tracks = tracks[1:4]
        must_hold = [arrival_track, *other_tracks]
        if len(other_tracks) < 3:  # the arrival track takes a destination, so the whole train is drawn out
            must_hold.append(lead)
        shortest_m = min(self.layout.tracks[name].length_m for name in must_hold)
        count = int(min(_MOST_INVENTED_WAGONS, shortest_m // WAGON_M - 2))
        goal = dict(zip([*other_tracks, arrival_track], "ABC", strict=False))
        train = {"count": max(count, 2), "cuts": max(count // 3, 2), "track": arrival_track}
        return self.changed(wagons={"random": train}, goal=goal)

    def _with_fitted_goal(self, before: Self) -> Self:
        served = list(self.layout.tracks)
        if self.leads:
            served = sorting_tracks(self.layout, self.leads[0])
        occupied = {wagon.track for wagon in self._wagons}
        free = [track for track in served if track not in occupied] or served
        usable = {track: names for track, names in self.settings.goal.items() if track in served}
        inputs = self.changed(goal=fitted_goal(usable, self.needs_m(), self.layout, free))
        if inputs.settings.goal == before.settings.goal and inputs.settings.lead == before.settings.lead:
            return replace(inputs, goal_is_guessed=before.goal_is_guessed)
        return replace(inputs, notice=inputs._what_was_filled_in(), goal_is_guessed=True)

    def _what_was_filled_in(self) -> Text:
        goal = "; ".join(f"{', '.join(names)} → {track}" for track, names in self.settings.goal.items())
        sentences = [
            Text("The task was filled in to fit: lead {leads}; {goal}.", leads=self.leads, goal=goal)
        ]
        if self.settings.wagons.random:
            sentences.append(Text("The train is an invented one."))
        sentences.append(Text("You can change it under Task."))
        return joined(*sentences)
