"""A visitor's work on one page, with its last run. It outlives a change of page."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Generic, TypeVar, cast
from uuid import uuid4

import solara

from station_abm.errors import InputError
from station_abm.scenario import Run
from station_abm.web.scenario_input import ScenarioInput

W = TypeVar("W", bound=ScenarioInput[Any])
R = TypeVar("R", bound=Run)


@dataclass(frozen=True, eq=False)
class ShownRun(Generic[W, R]):
    """The last work that ran. It stays in the picture while later work has faults."""

    inputs: W
    run: R
    rival: R | None = None  # a run to play beside it
    key: str = field(default_factory=lambda: uuid4().hex)


class PageState(Generic[W, R]):
    """Made at module level: Solara keeps its values for each visitor apart."""

    def __init__(self, input_type: type[W], example: str) -> None:
        self.input_type, self._example = input_type, example
        self._inputs: solara.Reactive[W | None] = solara.reactive(None)
        self._shown: solara.Reactive[ShownRun[W, R] | None] = solara.reactive(None)
        self.problem = solara.reactive("")

    def inputs(self) -> W:
        return self._inputs.value or self._first.inputs

    def shown(self) -> ShownRun[W, R]:
        return self._shown.value or self._first

    def apply(self, change: Callable[[W], W]) -> None:
        try:
            changed = change(self.inputs())
            _ = changed.draft.settings  # a value that the form refuses is not kept
            self._inputs.set(changed)
            self.show(changed)
        except InputError as error:
            self.problem.set(error.message)

    def set(self, dotted: str, value: object) -> None:
        self.apply(lambda inputs: inputs.with_value(dotted, value))

    def show(self, inputs: W, rival: R | None = None, run: R | None = None) -> None:
        shown = ShownRun(inputs, run or cast(R, inputs.run()), rival)
        self._inputs.set(inputs)
        self._shown.set(shown)
        self.problem.set("")

    @cached_property
    def _first(self) -> ShownRun[W, R]:
        example = self.input_type.open(self._example)
        return ShownRun(example, cast(R, example.run()))
