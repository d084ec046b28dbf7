"""A visitor's study: a scenario of any kind, with the variants to compare or the ranges to sweep."""

import io
import zipfile
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from itertools import count
from pathlib import PurePath
from typing import Any, Self

from station_abm.files.document import dump_document, read_document
from station_abm.files.schema import Settings, validate
from station_abm.files.source import bare_name
from station_abm.files.values import Whole
from station_abm.report.titles import titled
from station_abm.scenario import Draft
from station_abm.scenario.base import Scenario
from station_abm.studies import layouts
from station_abm.studies.changes import with_random_train
from station_abm.studies.common_task import common_task
from station_abm.studies.cost import Prices
from station_abm.studies.study import Variant, check_size
from station_abm.studies.sweep import Axis, swept
from station_abm.studies.variants import VariantWording, compared
from station_abm.texts import Text
from station_abm.web.scenario_input import ScenarioInput, shipped, shipped_yaml, unzipped, with_shipped

PRICES = "prices.yaml"
_FIRST_RANGES = {
    "sorting": ("lead_m", "100..500:50"),
    "station": ("locomotives", "1..3"),
    "line": ("traffic.down", "20..60:10"),
    "accumulation": ("train_wagons", "50..70:5"),
}


class _ReplicationCount(Settings):
    replications: Whole


@cache
def shipped_layouts(kind: str) -> dict[str, str]:
    """The shipped layouts for a kind of scenario: each file's name, and its title."""
    telling_key = "tracks" if kind in layouts.YARD_KINDS else "stations"
    titles = {}
    for file in shipped_yaml():
        keys = read_document(file).data
        if telling_key in keys and "kind" not in keys:
            titles[file.name] = titled(layouts.title(file))
    return titles


@dataclass(frozen=True, eq=False)
class StudyInput(ScenarioInput[Scenario]):
    """A scenario with what is to be varied in it, and how the variants are judged."""

    kind = "sorting"  # of several uploaded scenarios, the one to take

    layouts: tuple[str, ...] = ()  # none, for a kind that has none
    changes: tuple[VariantWording, ...] = ()
    ranges: tuple[tuple[str, str], ...] = ()  # each is a key, and its values as they were typed
    is_sweep: bool = False
    replications: int = 20
    kpi: str | None = None
    prices: Prices = field(default_factory=Prices)

    @classmethod
    def open(cls, name: str, uploads: Mapping[str, bytes] | None = None) -> Self:
        """Reads the scenario of this name, whatever its kind."""
        uploads = uploads or {}
        draft = Draft.read(with_shipped(uploads).read(name))
        return cls.of(ScenarioInput(name, draft.document.data, uploads))

    @classmethod
    def of(cls, scenario: ScenarioInput[Any]) -> Self:
        """A new study of a scenario, on its own layout."""
        kind = scenario.settings.kind
        study = cls(scenario.name, scenario.data, scenario.uploads, ranges=(_FIRST_RANGES[kind],))
        if kind != "sorting":  # its runs take longer
            study = replace(study, replications=5)
        layout = scenario.named_files().get("layout")
        if layout:
            return study.with_layout(layout)
        return study

    def with_scenario(self, other: Self) -> Self:
        """The other study, but with this one's mode and prices."""
        return replace(other, is_sweep=self.is_sweep, prices=self.prices)

    def with_own_scenario(self, files: Mapping[str, bytes]) -> Self:
        """A study of an uploaded scenario. Layouts and prices that come with it are taken too."""
        files = {bare_name(name): data for name, data in unzipped(files).items()}
        study = self.with_scenario(self.with_upload("scenario", files))
        used = {file.name for file in study.draft.all_files()}
        other_layouts = [
            name for name in files if name not in used and layouts.typed(study.folder.read(name))
        ]
        if study.layouts:
            study = replace(study, layouts=(*study.layouts, *other_layouts))
        if PRICES in files:
            study = replace(study, prices=read_document(study.folder.read(PRICES)).validate(Prices))
        return study

    def with_layouts(self, files: Mapping[str, bytes]) -> Self:
        """A copy that has these uploaded layouts too."""
        study = self
        for uploaded_name, data in files.items():
            name = self._name_for_layout(bare_name(uploaded_name), data)
            study = study.with_file(name, data).with_layout(name)
        if not self.is_sweep:
            return study
        added = [name for name in study.layouts if name not in self.layouts]
        return replace(study, layouts=(*added, *self.layouts))  # a sweep takes the first

    def _name_for_layout(self, name: str, data: bytes) -> str:
        """An edited copy of a shipped layout gets another name, so that it can be compared with that."""
        is_edited_copy = name in shipped() and shipped()[name] != data
        if not is_edited_copy and name != self.name:
            return name
        path = PurePath(name)
        numbered = (f"{path.stem}-{number}{path.suffix}" for number in count(2))
        return next(new_name for new_name in numbered if new_name not in shipped())

    def with_layout(self, name: str) -> Self:
        """A copy that has the layout of this name too."""
        return replace(self, layouts=tuple(dict.fromkeys([*self.layouts, name])), notice="")

    def with_fitted_task(self) -> Self:
        """A copy whose scenario is an invented sorting that can be done on all its layouts."""
        data = common_task([self.folder.read(name) for name in self.layouts])
        train = data["wagons"]["random"]
        notice = Text(
            "The task is invented: {n} random wagons on track {source}, to be sorted to tracks {tracks}.",
            n=train["count"],
            source=train["track"],
            tracks=list(data["goal"]),
        )
        return replace(self, name="task.yaml", data=data, notice=notice, kpi=None)

    def with_random_trains(self) -> Self:
        """A copy with random trains in the place of its wagon list, and without the plan for that list."""
        draft, _ = with_random_train(self.draft)
        keys = draft.document.data | {"plan": None}
        return self.changed(**keys)

    def with_replications(self, typed: str | None) -> Self:
        """A copy with the number of replications that was typed."""
        checked = validate(_ReplicationCount, {"replications": typed}, lambda *_: Text("Replications"))
        check_size(1, checked.replications)
        return replace(self, replications=checked.replications)

    def with_price(self, key: str, typed: str | None, label: str) -> Self:
        """A copy with a price that was typed. An error names its field by `label`."""
        prices = self.prices.model_dump() | {key: typed}
        return replace(self, prices=validate(Prices, prices, lambda *_: label))

    @property
    def axes(self) -> Sequence[Axis]:
        """The settings that are swept, with their values. A comparison has none."""
        if not self.is_sweep:
            return ()
        return [Axis.read(typed) for typed in self._typed_ranges()]

    @property
    def basis_of_runs(self) -> tuple[Any, ...]:
        """All that its runs depend on. While that is the same, they need not be made again."""
        scenario = (self.name, self.data, self.uploads)
        if self.is_sweep:
            return "sweep", scenario, self.layouts[:1], self.ranges
        return "comparison", scenario, self.layouts, self.changes

    def variants(self) -> list[Variant]:
        """The variants to run."""
        files = [self.folder.read(name) for name in self.layouts]
        if self.is_sweep:
            first_layout = files[0] if files else None
            return swept(self.draft, self.axes, first_layout)
        return compared(self.draft, files, self.changes)

    def archive(self) -> bytes:
        """The scenario's archive, with the layouts, the prices, and the command that runs the study."""
        stream = io.BytesIO(super().archive())
        files = {name: self.folder.read(name).data for name in self.layouts}
        files[PRICES] = dump_document(self.prices.model_dump())
        files["command.txt"] = self._command().encode()
        with zipfile.ZipFile(stream, "a", zipfile.ZIP_DEFLATED) as archive:
            for name, data in files.items():
                if name not in archive.namelist():
                    archive.writestr(name, data)
        return stream.getvalue()

    def _typed_ranges(self) -> list[str]:
        return [f"{key}={values}" for key, values in self.ranges if key]

    def _command(self) -> str:
        if self.is_sweep:
            words = ["station-abm", "sweep", self.name, *self._typed_ranges()]
            if self.layouts:
                words += ["--layout", self.layouts[0]]
        else:
            words = ["station-abm", "compare", self.name, *self.layouts]
            for change in self.changes:
                words += ["--variant", change.typed]
        words += ["--replications", str(self.replications), "--prices", PRICES, "--out", "results"]
        return " ".join(map(_quoted, words)) + "\n"


def _quoted(word: str) -> str:
    """In double quotes where it needs any, since Windows takes no others."""
    if any(character in word for character in " ;,&()"):
        return f'"{word}"'
    return word
