"""What one visitor is working on: a scenario and its files, all in memory. Each change makes a new one."""

import io
import zipfile
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache, cached_property
from pathlib import PurePath
from typing import Any

from station_abm.errors import InputError, Problems, at
from station_abm.files.document import Document, dump_document, read_document
from station_abm.files.source import File, Uploads, bare_name, examples_folder, unpacked
from station_abm.files.writing import csv_bytes
from station_abm.planner.best import Planned
from station_abm.planner.effort import Watcher
from station_abm.scenario import Run
from station_abm.scenario.fitting import fitted_goal, likely_lead, sorting_tracks
from station_abm.scenario.job import named_files, plan_name, prepare
from station_abm.scenario.sorting import Sorting
from station_abm.shunting.plan import COLUMNS, Step, plan_rows
from station_abm.shunting.wagon_list import WAGON_M, Listed, random_wagons, read_wagons
from station_abm.texts import Text, joined
from station_abm.track.layout import Layout
from station_abm.track.load import cached_layout

FIRST_EXAMPLE = "sort-20.yaml"
_OWN_SCENARIO = "scenario.yaml"
_FOUND_PLAN = "best-plan.csv"
_EDITED_PLAN = "edited-plan.csv"


@cache
def shipped() -> dict[str, bytes]:
    return {path.name: path.read_bytes() for path in sorted(examples_folder().rglob("*.*"))}


@cache
def examples() -> dict[str, str]:
    """The shipped scenarios: each file's name, and its title."""
    documents = (read_document(Uploads(shipped()).read(name)) for name in shipped() if name.endswith(".yaml"))
    return {document.name: document.data["name"] for document in documents if "kind" in document.data}


@dataclass(frozen=True, eq=False)
class Work:
    name: str
    data: Mapping[str, Any]  # the scenario's keys
    uploads: Mapping[str, bytes] = field(default_factory=dict)
    plans: tuple[str, ...] = ()  # every plan so far, to go back to
    goal_is_guessed: bool = False
    notice: str = ""  # what was filled in for the user
    edited_step: int | None = None

    @classmethod
    def open(cls, name: str, uploads: Mapping[str, bytes] | None = None) -> "Work":
        document = read_document(Uploads({**shipped(), **(uploads or {})}).read(name))
        settings = document.validate(Sorting)
        data = {key: value for key, value in document.data.items() if key not in ("method", "plan")}
        data |= {"method": "best"} if settings.method == "best" else {}
        timing = {"model": data["timing"]} if isinstance(data.get("timing"), str) else data.get("timing")
        return cls(name, data, uploads or {}).changed(
            plan=plan_name(document, settings), timing=timing or None
        )

    def changed(self, **keys: Any) -> "Work":
        """None takes a key out."""
        data = {key: value for key, value in {**self.data, **keys}.items() if value is not None}
        plans = tuple(dict.fromkeys(filter(None, [*self.plans, keys.get("plan")])))
        return Work(self.name, data, self.uploads, plans, self.goal_is_guessed and "goal" not in keys)

    def with_timing(self, **keys: Any) -> "Work":
        return self.changed(timing={**self.data.get("timing", {}), **keys})

    def with_file(self, name: str, data: bytes) -> "Work":
        return replace(self, uploads={**self.uploads, name: data})

    def run(self) -> Run:
        """An uploaded plan is not judged by a goal that we only guessed."""
        unjudged = self.goal_is_guessed and self.settings.plan not in (None, _EDITED_PLAN, _FOUND_PLAN)
        work = self.changed(goal=None) if unjudged and self.settings.wagons.file else self
        return Run(prepare(work._document, File(self.name, b"", self._folder), {}))

    def best_plan(self, watcher: Watcher) -> Planned:
        document = self.changed(plan=None, method="best")._document
        planned = prepare(document, File(self.name, b"", self._folder), {}, watcher).planned
        assert planned
        return planned

    def with_found_plan(self, steps: Sequence[Step]) -> "Work":
        return self.with_file(_FOUND_PLAN, csv_bytes(plan_rows(steps))).changed(plan=_FOUND_PLAN, method=None)

    @cached_property
    def settings(self) -> Sorting:
        return self._document.validate(Sorting)

    @property
    def is_classic(self) -> bool:
        return not self.settings.plan and self.settings.method != "best"

    @property
    def layout(self) -> Layout:
        return cached_layout(self._folder.read(self.settings.layout), self.settings.clearance_m)

    @property
    def leads(self) -> Sequence[str]:
        return self.settings.lead or self.layout.leads

    def with_upload(self, role: str, files: Mapping[str, bytes]) -> "Work":
        """Raises `InputError` for a file that can't be read; then nothing has changed."""
        files = {bare_name(name): data for name, data in files.items()}
        if role == "scenario":
            return self._with_scenario(
                {name: data for pair in files.items() for name, data in unpacked(*pair)}
            )
        name, data = next(iter(files.items()))
        work = self.with_file(name, data).changed(**{role: name})
        if role == "plan" or (self._is_own(self.name) and name == self.named_files().get(role)):
            return work
        if not self._is_own(self.name):  # it is an example no longer
            title = (
                PurePath(name).stem
                if role == "wagons" or not self._is_own(self.settings.wagons.file)
                else None
            )
            work = replace(work, name=_OWN_SCENARIO).changed(name=title or self.settings.name)
        if not self._is_own(self.settings.plan):
            work = replace(work, plans=tuple(filter(self._is_own, work.plans))).changed(plan=None, parts=None)
        return (work._on_its_layout() if role == "layout" else work)._with_fitted_goal(self)

    def with_plan(self, rows: Sequence[Sequence[str]], edited_step: int) -> "Work":
        """An edit of the classic plan still reverses at the lead, so that nothing else changes."""
        work = self.with_file(_EDITED_PLAN, csv_bytes([COLUMNS, *rows]))
        reverse_at = "lead" if self.is_classic else self.settings.reverse_at
        work = work.changed(plan=_EDITED_PLAN, reverse_at=reverse_at)
        return replace(work, edited_step=edited_step)

    def archive(self) -> bytes:
        """The scenario with its files, ready to unpack and run or to upload again."""
        named, stream = self.named_files(), io.BytesIO()
        work = self.changed(**{role: name for role, name in named.items() if role != "timing"})
        work = work.with_timing(model=named["timing"]) if "timing" in named else work
        with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
            archive.writestr(self.name, dump_document(work.data))
            for name in named.values():
                archive.writestr(name, self._folder.read(name).data)
        return stream.getvalue()

    def needs_m(self) -> dict[str, float]:
        """The length of the wagons for each destination."""
        needs_m: dict[str, float] = defaultdict(float)
        for wagon in self._wagons:
            needs_m[wagon.destination] += wagon.length_m
        return needs_m

    @cached_property
    def _wagons(self) -> list[Listed]:
        source, problems = self.settings.wagons, Problems()
        if source.random:
            names = [name for names in self.settings.goal.values() for name in names]
            return list(random_wagons(source.random, names, self.settings.seed)) if len(names) > 1 else []
        rows = read_wagons(self._folder.read(source.file or ""), problems)
        problems.check()
        return [row for _, row in rows]

    @property
    def _folder(self) -> Uploads:
        return Uploads({**shipped(), **self.uploads})

    @property
    def _document(self) -> Document:
        return Document(self.name, dict(self.data))

    def _is_own(self, name: str | None) -> bool:
        return name is not None and name != _FOUND_PLAN and bare_name(name) in self.uploads

    def _with_scenario(self, files: Mapping[str, bytes]) -> "Work":
        uploads = {**self.uploads, **files}
        typed = [name for name in files if name.lower().endswith((".yaml", ".yml"))]
        scenarios = [name for name in typed if "kind" in read_document(Uploads(files).read(name)).data]
        if len(scenarios) > 1 or not (scenarios or files.keys() & self.named_files().values()):
            raise InputError(
                Text("Choose one scenario, a YAML file with the key `kind`, and the files that it names.")
            )
        return Work.open(scenarios[0], uploads) if scenarios else replace(self, uploads=uploads)

    def named_files(self) -> dict[str, str]:
        return {role: bare_name(name) for role, name in named_files(self.settings).items() if name}

    def _on_its_layout(self) -> "Work":
        """Move what the example placed to tracks that the new layout has. The user's own files are kept."""
        layout, settings = self.layout, self.settings
        if not layout.tracks:
            raise InputError(at(settings.layout, Text("the layout has no track. Add one.")))
        keeps_lead = settings.lead and not layout.leads and {*settings.lead} <= layout.tracks.keys()
        work = self if keeps_lead else self.changed(lead=None if layout.leads else likely_lead(layout))
        locomotives = [
            each.model_dump(exclude_unset=True) | {"track": each.track if each.track in work.leads else lead}
            for each, lead in zip(settings.locomotives, work.leads, strict=False)
        ]
        work, tracks = work.changed(locomotives=locomotives), sorting_tracks(layout, work.leads[0])
        if self._is_own(settings.wagons.file) or len(tracks) < 2:
            return work
        must_hold = tracks[:4] if len(tracks) > 3 else [*tracks, work.leads[0]]
        count = int(min(30, *(layout.tracks[name].length_m // WAGON_M - 2 for name in must_hold)))
        goal = dict(zip([*tracks[1:4], tracks[0]], "ABC", strict=False))
        train = {"count": max(count, 2), "cuts": max(count // 3, 2), "track": tracks[0]}
        return work.changed(wagons={"random": train}, goal=goal)

    def _with_fitted_goal(self, before: "Work") -> "Work":
        occupied = {wagon.track for wagon in self._wagons}
        served = sorting_tracks(self.layout, self.leads[0]) if self.leads else list(self.layout.tracks)
        usable = {track: names for track, names in self.settings.goal.items() if track in served}
        free = [track for track in served if track not in occupied] or served
        work = self.changed(goal=fitted_goal(usable, self.needs_m(), self.layout, free))
        if work.settings.goal == before.settings.goal and work.settings.lead == before.settings.lead:
            return replace(work, goal_is_guessed=before.goal_is_guessed)
        goal = [f"{', '.join(names)} → {track}" for track, names in work.settings.goal.items()]
        notice = joined(
            Text(
                "The task was filled in to fit: lead {leads}; {goal}.", leads=work.leads, goal="; ".join(goal)
            ),
            Text("The train is an invented one.") if work.settings.wagons.random else "",
            Text("You can change it under Task."),
        )
        return replace(work, notice=notice, goal_is_guessed=True)
