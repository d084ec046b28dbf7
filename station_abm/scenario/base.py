"""What every kind of scenario has: its common keys, a form that is ready to run, and a finished run."""

import math
import os
from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated, Any, ClassVar, Self

from pydantic import Field

from station_abm.errors import InputError
from station_abm.files.columns import Columns
from station_abm.files.reading_keys import TableKeys
from station_abm.files.source import File
from station_abm.files.values import AnyCase, Format, Name, Whole
from station_abm.texts import Text

if TYPE_CHECKING:
    import pandas as pd

    from station_abm.core.model import Model


def timing_keys(typed: Any) -> Any:
    """A scenario's `timing` as keys. The bare name of a saved calibration stands for its `model`."""
    if isinstance(typed, str | os.PathLike) and "." in str(typed):
        return {"model": typed}
    return typed


class Scenario(TableKeys):
    """The keys that scenarios of all kinds have."""

    nested: ClassVar[tuple[str, ...]] = ()  # the keys that name other scenarios

    format: Format = "1"
    kind: Annotated[str, AnyCase]
    name: Name | None = None
    seed: Annotated[Whole, Field(ge=0)] = 0

    def named_files(self) -> Mapping[str, str | None]:
        """The dotted key of each setting that may name a file, and the name."""
        return {}

    def table_columns(self) -> Mapping[str, Columns]:
        """The dotted key of each setting that may name a table, and the columns that the table may have."""
        return {}


@dataclass(frozen=True, repr=False)
class PreparedScenario(ABC):
    """A scenario whose files are read and checked."""

    name: str
    settings: Scenario
    files: Mapping[str, File]  # `scenario`, and the others by the keys that name them
    warnings: Sequence[str]

    @abstractmethod
    def run(self) -> "Run":
        """Simulate the scenario to its end."""


class Run(ABC):
    """What `simulate` returns. `docs/python.md` lists the names that stay."""

    prepared: PreparedScenario
    model: "Model"
    kpis: dict[str, float]
    warnings: list[str]
    duration_s: float

    @property
    @abstractmethod
    def tables(self) -> "dict[str, pd.DataFrame]":
        """The results in full, as tables by name."""

    def positions(self, t: float) -> "pd.DataFrame":
        """`vehicle`, `x_m` and `y_m` of the centre of each vehicle that is on the layout at `t` seconds."""
        if math.isnan(t):
            raise InputError(Text("{name} must be a finite number of at least {least}.", name="t", least=0))
        return self._positions(t)

    @abstractmethod
    def _positions(self, t: float) -> "pd.DataFrame": ...

    @abstractmethod
    def audit(self) -> list[str]:
        """The auditor's findings: none, if the run is physically possible and timed by the norm."""

    def details(self) -> dict[str, Any]:
        """What `run --json` gives beside the KPIs and the warnings."""
        return {}

    @property
    def failure(self) -> str | None:
        """Where and why the work stopped, if it did."""
        return None

    def checked(self) -> Self:
        """The run itself, unless its work stopped: that raises `PlanError`."""
        if self.failure:
            raise PlanError(self.failure, self)
        return self


class PlanError(InputError):
    """A step can't be done. `run` holds all that happened before it."""

    def __init__(self, problem: str, run: Run | None = None) -> None:
        super().__init__(problem)
        self.run = run
