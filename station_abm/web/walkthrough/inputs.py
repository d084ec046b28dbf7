"""A visitor's sorting task. What they have not said is guessed, so that a new layout or list runs at once."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import PurePath
from typing import Any, Self

from station_abm.core.progress import ProgressCallback
from station_abm.errors import InputError, Problems
from station_abm.files.columns import Columns
from station_abm.files.schema import Keys
from station_abm.files.source import File
from station_abm.files.writing import csv_bytes
from station_abm.planner.best import Planned
from station_abm.project.form import FormField
from station_abm.project.project import free_name, name_for
from station_abm.scenario.sorting import SortingRun
from station_abm.scenario.sorting.preparing import plan_name, prepare
from station_abm.scenario.sorting.settings import METHODS, Sorting
from station_abm.shunting.plan import COLUMNS, PLAN_COLUMNS, Step, first_pulled_track, plan_rows
from station_abm.shunting.wagon_list import TRAIN_COLUMNS, read_wagons
from station_abm.stages import planning_stage
from station_abm.texts import joined
from station_abm.web.scenario_input import ScenarioInput
from station_abm.web.walkthrough.guessing import GUESSABLE, Guesser, goal_reached_by, what_was_guessed

_TRACK_KEYS = "lead", "track", "wagons_track", "people_on"
_GUESSES_REST_ON = "layout", "clearance_m", "lead", "wagons", "wagons_track", "tables", "encoding"


@dataclass(frozen=True, eq=False)
class SortingInput(ScenarioInput[Sorting]):
    """A sorting scenario with its files."""

    kind = "sorting"

    guessed: tuple[str, ...] = ()  # the keys that the user has not given. They follow every change.
    plans: tuple[str, ...] = ()  # every plan so far, to go back to
    own_plans: tuple[str, ...] = ()  # those that were not made for a guessed goal, and aren't judged by it
    rewritable_plans: tuple[str, ...] = ()  # those that the page has written. An upload is never changed.

    @classmethod
    def blank(cls, name: str, uploads: Mapping[str, bytes]) -> Self:
        """A task in which everything is still to be guessed."""
        return replace(super().blank(name, uploads), guessed=GUESSABLE)

    @property
    def plan(self) -> str | None:
        """The name of the plan's file, if it follows one."""
        with suppress(InputError):
            return plan_name(self.draft.document, self.settings)
        return self.data.get("plan")

    @property
    def is_classic(self) -> bool:
        """Whether it is sorted by the classic method."""
        return not self.plan and str(self.value("method")).lower() not in ("best", "kick", "hump")

    @property
    def wagon_list(self) -> str | None:
        """The name of the wagons' file, unless the train is a random one."""
        wagons = self.data.get("wagons")
        if isinstance(wagons, dict):
            return wagons.get("file")
        return wagons

    def with_typed(self, keys: Keys | str, value: Any) -> Self:
        """What the user has typed is no longer a guess. Their own layout or list ends the example."""
        field = self.form_field(keys)
        top_key = str(field.keys[0])
        inputs = self
        if field.keys in (("layout",), ("wagons",)) and isinstance(value, str):
            inputs = self._before_new_file(top_key, value)
        inputs = ScenarioInput.with_typed(inputs, keys, value)
        guessed = [key for key in inputs.guessed if key != top_key]
        if top_key == "plan" and value:
            return inputs.following(value, is_own=value not in self.plans)
        return replace(inputs, guessed=tuple(guessed))

    def following(self, plan: str, is_own: bool = False) -> Self:
        """A copy that follows a plan's file, or one of the methods."""
        known = [*self.plans, *filter(None, [self.plan])]
        inputs = replace(self, plans=tuple(dict.fromkeys(known)))
        if plan == "kick":  # a better plan may then kick too
            inputs = inputs.changed(kicks=True)
        if plan in METHODS:
            return inputs.changed(plan=None, method=plan)
        own_plans = [*self.own_plans, plan] if is_own else self.own_plans
        inputs = replace(inputs, plans=tuple(dict.fromkeys([*known, plan])), own_plans=tuple(own_plans))
        return inputs.changed(plan=plan, method=None)

    def with_edited_plan(self, rows: Sequence[Sequence[str]]) -> Self:
        """A copy with an edited plan. The classic one still reverses at the lead, so nothing else changes."""
        inputs = self
        if self.is_classic:
            inputs = self.changed(reverse_at="lead")
        name = self.plan
        if name not in self.rewritable_plans:
            name = free_name(f"{PurePath(name or self.name).stem}-edited.csv", self.uploads)
        inputs = inputs.with_file(name, csv_bytes([COLUMNS, *rows]))
        inputs = replace(inputs, rewritable_plans=tuple(dict.fromkeys([*self.rewritable_plans, name])))
        return inputs.following(name, is_own=self.plan in self.own_plans and name not in self.own_plans)

    def with_goal_to_plan_for(self) -> Self:
        """The task for the planner. With a plan but no goal, it is to do what that plan does."""
        if self.data.get("goal"):
            return self
        goal = None
        with suppress(InputError):
            goal = goal_reached_by(self.run())
        return self.changed(goal=goal or self._guesser().goal())

    def best_plan(self, on_progress: ProgressCallback) -> Planned:
        """What the planner finds for the task."""
        planned = prepare(self.changed(plan=None, method="best").draft, on_progress).planned
        assert planned
        return planned

    def with_found_plan(self, steps: Sequence[Step], merit: str = "best") -> Self:
        """A copy that follows the planner's steps, which it keeps in a file that is named for their merit."""
        data = csv_bytes(plan_rows(steps))
        name = name_for(f"{PurePath(self.name).stem}-{merit}.csv", data, self.uploads)
        return self.with_file(name, data).following(name)

    def fitted(self, before: Self) -> Self:
        """Guesses afresh once the layout, the lead, the train or the plan's first pull has changed."""
        inputs = self
        is_pulled_elsewhere = self._first_pulled() not in (
            None,
            before._first_pulled(),
            self.data.get("wagons_track"),
        )
        if is_pulled_elsewhere or (self.guessed and self._basis_of_guesses() != before._basis_of_guesses()):
            inputs = self._guessed_afresh()
        if "goal" not in inputs.guessed:
            return inputs
        if inputs.plan in inputs.own_plans:
            return replace(inputs.changed(goal=None), notice=inputs.notice)
        if "goal" not in inputs.data:
            with suppress(InputError):
                return replace(inputs.changed(goal=inputs._guesser().goal()), notice=inputs.notice)
        return inputs

    def names_for(self, form_field: FormField) -> Sequence[str]:
        """The layout's tracks, wherever a track is asked for."""
        is_goal = form_field.keys == ("goal",)
        if form_field.word in _TRACK_KEYS or is_goal:
            layout = self.readable_layout()
            return list(layout.tracks) if layout else ()
        if form_field.word == "goal":
            return self.destinations()
        return super().names_for(form_field)

    def destinations(self) -> list[str]:
        """Those of its listed wagons. A random train takes its own from the goal, so it has none."""
        if not self.wagon_list:
            return []
        try:
            rows = read_wagons(self.draft.table(self.wagon_list), Problems(), track="any")
        except InputError:
            return []
        return list(dict.fromkeys(wagon.destination for _, wagon in rows))

    def table_files(self) -> dict[str, Columns]:
        """The wagon list and the plan."""
        named = {self.wagon_list: TRAIN_COLUMNS, self.plan: PLAN_COLUMNS}
        return {name: columns for name, columns in named.items() if name}

    def used_files(self) -> list[File]:
        """With the plan, which `method` may name too."""
        return [*super().used_files(), *map(self.folder.read, filter(None, [self.plan]))]

    def run(self) -> SortingRun:
        """Runs the scenario."""
        with planning_stage() as on_progress:
            prepared = prepare(self.draft, on_progress)
        return prepared.run()

    def _before_new_file(self, key: str, name: str) -> Self:
        """The example stays as it is in the project. Its copy keeps nothing that could block the user."""
        inputs = self
        if self.example_name:
            inputs = self._as_own_task(PurePath(name).stem)
        guessed = list(inputs.guessed)
        if key == "wagons" and name != self.wagon_list:
            guessed.append("wagons_track")  # it was said of another list
        inputs = replace(inputs, guessed=tuple(dict.fromkeys(guessed)))
        if "name" in guessed and (key == "wagons" or not self.is_own(self.wagon_list)):
            return inputs.changed(name=PurePath(name).stem)
        return inputs

    def _as_own_task(self, stem: str) -> Self:
        guessed = [key for key in GUESSABLE if key != "wagons" or not self.is_own(self.wagon_list)]
        inputs = replace(self.as_copy(stem), guessed=tuple(guessed))
        if self.plan in (*self.own_plans, *self.rewritable_plans):
            return inputs
        return replace(inputs.changed(plan=None, parts=None, method=None), plans=self.own_plans)

    def _basis_of_guesses(self) -> list[object]:
        given = [self.data.get(key) for key in _GUESSES_REST_ON if key not in self.guessed]
        files = [self.uploads.get(str(name)) for name in (self.data.get("layout"), self.wagon_list)]
        return [*given, *files]

    def _guesser(self) -> Guesser:
        return Guesser(
            self.draft, self.readable_layout(), self.wagon_list, self.guessed, self._first_pulled()
        )

    def _first_pulled(self) -> str | None:
        """An uploaded plan tells where a train stands whose list doesn't."""
        layout = self.readable_layout()
        if not layout or self.plan not in self.own_plans or "wagons_track" not in self.guessed:
            return None
        with suppress(InputError):  # the run will say what is wrong with the plan
            return first_pulled_track(self.draft.table(str(self.plan)), layout)
        return None

    def _guessed_afresh(self) -> Self:
        """A plan that the user has edited is kept. One that was only found for the old task is not."""
        inputs = self
        if self.plan in self.rewritable_plans:
            inputs = self.following(str(self.plan), is_own=self.plan not in self.own_plans)
        elif self.plan and self.plan not in self.own_plans and "goal" in self.guessed:
            inputs = self.following("classic")
        try:
            guesses = inputs._guesser().guesses()
        except InputError:  # the run will say what is wrong, and the guess is made once that is mended
            return replace(inputs, notice=self.notice)
        if inputs.plan in inputs.own_plans:
            guesses.pop("goal", None)
        return replace(inputs.changed(**guesses), notice=joined(self.notice, what_was_guessed(guesses)))
