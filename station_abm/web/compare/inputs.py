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
from station_abm.files.source import Uploads, bare_name, unpacked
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
from station_abm.web.scenario_input import ScenarioInput, shipped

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
    """Each file's name, and its title."""
    key = "tracks" if kind in layouts.YARD_KINDS else "stations"
    files = (Uploads(shipped()).read(name) for name in shipped() if name.endswith(".yaml"))
    keys = {file: read_document(file).data for file in files}
    return {
        file.name: titled(layouts.title(file))
        for file, data in keys.items()
        if key in data and "kind" not in data
    }


@dataclass(frozen=True, eq=False)
class StudyInput(ScenarioInput[Scenario]):
    kind = "sorting"  # of several uploaded scenarios, the one to take

    layouts: tuple[str, ...] = ()  # none, for a kind that has none
    changes: tuple[VariantWording, ...] = ()
    ranges: tuple[tuple[str, str], ...] = ()
    is_sweep: bool = False
    replications: int = 20
    kpi: str | None = None
    prices: Prices = field(default_factory=Prices)

    @classmethod
    def open(cls, name: str, uploads: Mapping[str, bytes] | None = None) -> Self:
        draft = Draft.read(Uploads({**shipped(), **(uploads or {})}).read(name))
        return cls.of(ScenarioInput(name, draft.document.data, uploads or {}))

    @classmethod
    def of(cls, inputs: ScenarioInput[Any]) -> Self:
        own, kind = inputs.named_files().get("layout"), inputs.draft.settings.kind
        study = cls(inputs.name, inputs.data, inputs.uploads, ranges=(_FIRST_RANGES[kind],))
        return replace(study, layouts=(own,) if own else (), replications=20 if kind == "sorting" else 5)

    def with_scenario(self, other: Self) -> Self:
        return replace(other, is_sweep=self.is_sweep, prices=self.prices)

    def with_own_scenario(self, files: Mapping[str, bytes]) -> Self:
        """Other layouts and prices that come with it are taken too, as from a downloaded study."""
        files = {bare_name(name): data for pair in files.items() for name, data in unpacked(*pair)}
        inputs = self.with_scenario(self.with_upload("scenario", files))
        named = {file.name for file in inputs.draft.all_files()}
        more = [name for name in files if name not in named and layouts.typed(inputs.folder.read(name))]
        prices = (
            read_document(inputs.folder.read(PRICES)).validate(Prices) if PRICES in files else inputs.prices
        )
        return replace(inputs, layouts=(*inputs.layouts, *more) if inputs.layouts else (), prices=prices)

    def with_layouts(self, files: Mapping[str, bytes]) -> Self:
        """An edited copy of a shipped layout gets another name, so that it can be compared with that."""
        inputs = self
        for name, data in files.items():
            path = PurePath(name := bare_name(name))
            if shipped().get(name, data) != data or name == self.name:
                name = next(n for i in count(2) if (n := f"{path.stem}-{i}{path.suffix}") not in shipped())
            inputs = inputs.with_file(name, data).with_layout(name)
        new = [name for name in inputs.layouts if name not in self.layouts]
        return (
            replace(inputs, layouts=(*new, *self.layouts)) if self.is_sweep else inputs
        )  # it sweeps the first

    def with_layout(self, name: str) -> Self:
        return replace(self, layouts=tuple(dict.fromkeys([*self.layouts, name])), notice="")

    def with_fitted_task(self) -> Self:
        data = common_task([self.folder.read(name) for name in self.layouts])
        notice = Text(
            "The task is invented: {n} random wagons on track {source}, to be sorted to tracks {tracks}.",
            n=data["wagons"]["random"]["count"],
            source=data["wagons"]["random"]["track"],
            tracks=list(data["goal"]),
        )
        return replace(self, name="task.yaml", data=data, notice=notice, kpi=None)

    def with_random_trains(self) -> Self:
        return self.changed(**with_random_train(self.draft)[0].document.data | {"plan": None})

    def with_replications(self, typed: str | None) -> Self:
        n = validate(_ReplicationCount, {"replications": typed}, lambda *_: Text("Replications")).replications
        check_size(1, n)
        return replace(self, replications=n)

    def with_price(self, key: str, typed: str | None, label: str) -> Self:
        given = self.prices.model_dump() | {key: typed}
        return replace(self, prices=validate(Prices, given, lambda *_: label))

    @property
    def axes(self) -> Sequence[Axis]:
        return [Axis.read(f"{key}={values}") for key, values in self.ranges if key] if self.is_sweep else ()

    @property
    def runs(self) -> tuple[Any, ...]:
        """What its runs depend on."""
        varied = (self.layouts[:1], self.ranges) if self.is_sweep else (self.layouts, self.changes)
        return self.name, self.data, self.uploads, self.is_sweep, varied

    def variants(self) -> list[Variant]:
        files = [self.folder.read(name) for name in self.layouts]
        if self.is_sweep:
            return swept(self.draft, self.axes, files[0] if files else None)
        return compared(self.draft, files, self.changes)

    def archive(self) -> bytes:
        """With the layouts, the prices, and the command that runs the study."""
        stream = io.BytesIO(super().archive())
        more = {name: self.folder.read(name).data for name in self.layouts}
        more |= {PRICES: dump_document(self.prices.model_dump()), "command.txt": self._command().encode()}
        with zipfile.ZipFile(stream, "a", zipfile.ZIP_DEFLATED) as archive:
            for name, data in more.items():
                if name not in archive.namelist():
                    archive.writestr(name, data)
        return stream.getvalue()

    def _command(self) -> str:
        if self.is_sweep:
            words = ["sweep", self.name, *(f"{key}={values}" for key, values in self.ranges if key)]
            words += ["--layout", self.layouts[0]] if self.layouts else []
        else:
            words = ["compare", self.name, *self.layouts]
            words += [word for change in self.changes for word in ("--variant", change.typed)]
        words += ["--replications", str(self.replications), "--prices", PRICES, "--out", "results"]
        quoted = (f'"{word}"' if any(c in word for c in " ;,&()") else word for word in words)
        return " ".join(["station-abm", *quoted]) + "\n"
