"""A visitor's study: a scenario of any kind, with the variants to compare or the ranges to sweep."""

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple, Self

from station_abm.errors import InputError
from station_abm.files.archives import unpacked
from station_abm.files.companions import companions
from station_abm.files.document import dump_document, read_document
from station_abm.files.schema import Settings, validate
from station_abm.files.source import File, bare_name
from station_abm.files.values import Whole
from station_abm.project.archive import scenarios_among, zipped
from station_abm.project.examples import with_shipped
from station_abm.project.form import FormField
from station_abm.project.layouts import named_apart
from station_abm.project.project import Project
from station_abm.report.studies.money import PRICE_NAMES
from station_abm.report.studies.scene import Picture, pictures
from station_abm.scenario import Draft
from station_abm.scenario.base import Scenario
from station_abm.studies import layouts
from station_abm.studies.changes import with_random_train
from station_abm.studies.cost import Prices
from station_abm.studies.study import Variant, check_size
from station_abm.studies.sweep import Axis, swept
from station_abm.studies.variants import VariantWording, compared
from station_abm.texts import Text, joined
from station_abm.track.importers.formats import COMPANIONS
from station_abm.web.compare.command import COMMAND_FILE, PRICES_FILE, StudyCommand
from station_abm.web.compare.invention import (
    INVENTED_KEYS,
    ROLLING_KEYS,
    ROLLING_NOTICE,
    digest_of,
    has_a_hump,
    invented_task,
    invention_notice,
    task_digest,
    with_guesses_noted,
)
from station_abm.web.scenario_input import ScenarioInput

_FIRST_RANGES = {
    "sorting": ("lead_m", "100..500:50"),
    "station": ("locomotives", "1..3"),
    "line": ("traffic.down", "20..60:10"),
    "accumulation": ("train_wagons", "50..70:5"),
}
_SCENARIO_KIND = re.compile(rb"kind\W+(sorting|station|line|accumulation)", re.IGNORECASE)
_TRACK_KEYS = "lead", "track", "wagons_track"


class _ReplicationCount(Settings):
    replications: Whole


class Lineup(NamedTuple):
    """A study before it is run: its variants, checked, and their pictures."""

    variants: Sequence[Variant]
    pictures: Sequence[Picture]


@dataclass(frozen=True, eq=False)
class StudyInput(ScenarioInput[Scenario]):
    """A scenario with what is to be varied in it, and how the variants are judged."""

    kind = "sorting"  # of an empty scenario; and of several uploaded ones, the one to take

    layouts: tuple[str, ...] = ()  # or other scenarios. With none, it is the scenario's own layout.
    changes: tuple[VariantWording, ...] = ()
    ranges: tuple[tuple[str, str], ...] = ()  # each is a key, and its values as they were typed
    is_sweep: bool = False
    typed_replications: str | None = None
    kpi: str | None = None
    invented: str = ""  # the digest of the task that was invented for it
    invented_for: str = ""  # and that of the layouts

    # Opening and saving

    @classmethod
    def scenarios_in(cls, project: Project) -> list[str]:
        """Those of every kind."""
        return list(project.scenarios)

    @classmethod
    def open(cls, name: str, uploads: Mapping[str, bytes] | None = None) -> Self:
        """Reads the scenario of this name, whatever its kind."""
        uploads = uploads or {}
        draft = Draft.read(with_shipped(uploads).read(name))
        return cls(name, draft.document.data | {"kind": draft.settings.kind}, uploads)

    @classmethod
    def saved(cls, project: Project, name: str, note: Any) -> Self:
        """A downloaded study that was opened as a project has no note yet, but has its command."""
        study = super().saved(project, name, note)
        if note is None:
            return study._as_commanded(project.files.get(COMMAND_FILE, b""))
        return study.fitted(study)  # a layout may have been edited since

    def saved_in(self, project: Project) -> Project:
        """The Walkthrough opens the same sorting, and must not take an invention for the user's word."""
        return super().saved_in(with_guesses_noted(project, self.name, self.data, self.is_invented))

    def archive(self) -> bytes:
        """The scenario's archive, with the layouts, the prices, and the command that runs the study."""
        files = unpacked({"scenario.zip": super().archive()})
        files[PRICES_FILE] = dump_document(self.prices.model_dump(exclude_unset=True))
        command = StudyCommand(
            self.name, self.is_sweep, self.compared, self.changes, self.swept_ranges, str(self.replications)
        )
        return zipped(files | {COMMAND_FILE: command.written()})

    # Changing

    def with_upload(self, key: str, files: Mapping[str, bytes]) -> Self:
        """A scenario may come as a downloaded study, or with the layouts that it is to be compared on."""
        if key != "scenario":
            return super().with_upload(key, files)
        files = {bare_name(name): data for name, data in unpacked(files).items()}
        command_data = files.pop(COMMAND_FILE, b"")
        command = StudyCommand.read(command_data)
        if command and command.scenario in files:
            study = self.open(command.scenario, {**self.uploads, **files})
            return replace(study._as_commanded(command_data), notice=self._replaced(files))
        study = super().with_upload(key, files)
        if "layout" not in study.data or not scenarios_among(files):
            return study
        used = [file.name for file in study.used_files()]
        others = [name for name in files if name not in used and layouts.typed(study.folder.read(name))]
        return replace(study, layouts=(*study.compared, *others))

    def with_layouts(self, files: Mapping[str, bytes], are_mended: bool = False) -> Self:
        """A copy that has these layouts too. Only mended ones take the place of others of their names."""
        mended = self.compared if are_mended else ()
        files = named_apart(files, {**self.uploads, self.name: b""}, replaceable=mended)
        study = replace(self, uploads={**self.uploads, **files})
        for name in files:
            if not name.lower().endswith(COMPANIONS):
                study = study.with_layout(name)
        return replace(study, notice=self._replaced(files))

    def with_layout(self, name: str) -> Self:
        """A copy that has one more of the project's layouts or scenarios. A sweep takes it alone."""
        names = [*self.compared, name]
        if self.is_sweep:
            names.insert(0, name)
        elif not self.compared and _is_scenario(self.folder.read(name)):  # a kind without a layout
            names.insert(0, self.name)
        return replace(self, layouts=tuple(dict.fromkeys(names)), notice="")

    def with_invented_task(self) -> Self:
        """A new scenario on its layouts, whose task is invented. The present one stays as it is."""
        study = self.blank(self.as_copy("task").name, self.uploads)
        return replace(
            study, layouts=self.compared, changes=self.changes, ranges=self.ranges, is_sweep=self.is_sweep
        )

    def with_random_trains(self) -> Self:
        """A copy with random trains in the place of its wagon list. The list's scenario stays as it is."""
        draft, _ = with_random_train(self.draft)
        keys = draft.document.data | {"plan": None, "wagons_track": None}
        study = self.as_copy().changed(**keys)
        return replace(study, notice=Text("The scenario with random trains is {name}.", name=study.name))

    def with_price(self, key: str, typed: str | None) -> Self:
        """A copy with a price as it was typed. The prices are one file, for all the project's studies."""
        prices = {other: value for other, value in self.typed_prices().items() if other != key}
        if typed is not None:
            prices[key] = typed
        return replace(self.with_file(PRICES_FILE, dump_document(prices)), notice="")

    def fitted(self, before: Self) -> Self:
        """Invents the task afresh once the layouts have changed."""
        if not self.is_invented:
            return self
        layouts_digest = digest_of(self.compared, self._compared_files())
        if layouts_digest == self.invented_for:
            return self
        study = replace(self.changed(**dict.fromkeys(INVENTED_KEYS)), invented_for=layouts_digest)
        notice = self.notice
        with suppress(InputError):  # the run says why there is none
            task = study._invented_task()
            study = study.changed(**{**task, **study.data})
            notice = joined(notice, invention_notice(task))
            files = [self.folder.read(name) for name in self.compared]
            if study.value("method") == "classic" and has_a_hump(files):
                study = study.changed(**ROLLING_KEYS)
                notice = joined(notice, ROLLING_NOTICE)
        return replace(study, invented=task_digest(study.data), notice=notice)

    # Reading

    @property
    def its_kind(self) -> str:
        """The kind of its scenario."""
        return self.form.word

    @property
    def is_invented(self) -> bool:
        """Whether its task follows the layouts. That ends when the user changes it, on whichever page."""
        if self.its_kind != "sorting":
            return False
        return task_digest(self.data) in (self.invented, task_digest({}))

    @property
    def is_blank(self) -> bool:
        """Whether it has neither a task nor a layout to invent one for."""
        return not self.compared and (super().is_blank or self.is_invented)

    @property
    def compared(self) -> tuple[str, ...]:
        """The layouts, and any other scenarios. The first is the baseline."""
        own_layout = self.data.get("layout")
        if self.layouts or self.is_invented or not isinstance(own_layout, str):
            return self.layouts
        return (bare_name(own_layout),)

    @property
    def swept_ranges(self) -> tuple[tuple[str, str], ...]:
        """The ranges of a sweep, which start with one that suits its kind."""
        return self.ranges or (_FIRST_RANGES[self.its_kind],)

    @property
    def axes(self) -> Sequence[Axis]:
        """The settings that are swept, with their values. A comparison has none."""
        if not self.is_sweep:
            return ()
        return [
            Axis.of(key, values, place=Text("Second values") if index else Text("Values"))
            for index, (key, values) in enumerate(self.swept_ranges)
        ]

    @property
    def replications_field(self) -> str:
        """The replications as they were typed, or the usual number. A sorting's runs are the quickest."""
        return self.typed_replications or ("20" if self.its_kind == "sorting" else "5")

    @property
    def replications(self) -> int:
        """How often each variant is run. Raises `InputError` if that is no number within the limits."""
        typed = {"replications": self.replications_field}
        count = validate(_ReplicationCount, typed, lambda *_: Text("Replications")).replications
        check_size(1, count)
        return count

    def typed_prices(self) -> dict[str, Any]:
        """The prices that the user has given, unchecked."""
        with suppress(InputError):
            return self._written_prices()
        return {}

    @cached_property
    def prices(self) -> Prices:
        """The project's prices. Raises `InputError`, which names the field, if one is refused."""
        typed = self._written_prices()
        return validate(Prices, typed, lambda key, *_: PRICE_NAMES.get(str(key), f"{PRICES_FILE}, {key}"))

    def names_for(self, form_field: FormField) -> Sequence[str]:
        """The layout's tracks, wherever a sorting asks for a track."""
        if self.its_kind == "sorting" and (form_field.word in _TRACK_KEYS or form_field.keys == ("goal",)):
            layout = self.readable_layout()
            return list(layout.tracks) if layout else ()
        return super().names_for(form_field)

    @cached_property
    def fingerprint(self) -> str:
        """It differs whenever a run would. Prices, the KPI and the replications have no part in it."""
        varied = [self.swept_ranges, self.compared[:1]] if self.is_sweep else [self.changes, self.compared]
        try:
            files = self.used_files()
        except InputError:
            files = [self.folder.read(name) for name in self.uploads]
        return digest_of([self.name, self.data, varied], [file for file in files if file.name != self.name])

    def used_files(self) -> list[File]:
        """With the layouts and the scenarios that are compared."""
        files = super().used_files()
        for name in self.compared:
            file = self.folder.read(name)
            files += Draft.read(file).all_files() if _is_scenario(file) else [file, *companions(file)]
        return files

    def run(self) -> Lineup:  # type: ignore[override]
        """Checks the variants, and plays the first replication of those that need no planner."""
        if self.is_invented and "wagons" not in self.data:
            self._invented_task()  # which says why there is none
        files = [self.folder.read(name) for name in self.compared]
        if self.is_sweep:
            layout = next((file for file in files if not _is_scenario(file)), None)
            variants = swept(self.draft, self.axes, layout)
        else:
            variants = compared(self.draft, files, self.changes)
        return Lineup(variants, pictures(variants, plans=False))

    def _written_prices(self) -> dict[str, Any]:
        if PRICES_FILE not in self.uploads:
            return {}
        return read_document(self.folder.read(PRICES_FILE)).data

    def _as_commanded(self, command_data: bytes) -> Self:
        command = StudyCommand.read(command_data)
        if command is None or command.scenario != self.name:
            return self
        return replace(
            self,
            layouts=command.layouts,
            changes=command.changes,
            ranges=command.ranges,
            is_sweep=command.is_sweep,
            typed_replications=command.replications,
        )

    def _compared_files(self) -> list[File]:
        """Those that are there, with the other parts of each shapefile."""
        files = []
        for name in self.compared:
            with suppress(InputError):
                file = self.folder.read(name)
                files += [file, *companions(file)]
        return files

    def _invented_task(self) -> dict[str, Any]:
        if not self.compared:
            raise InputError(Text("Add a layout to compare."))
        files = tuple(self.folder.read(name) for name in self.compared)
        return invented_task(files, self.invented_for)


def _is_scenario(file: File) -> bool:
    """A large layout is not parsed to find that out."""
    return bool(_SCENARIO_KIND.search(file.data)) and bool(scenarios_among({file.name: file.data}))
