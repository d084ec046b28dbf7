"""A visitor's inputs on one page, with their last run. Both outlive a change of page."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Generic, TypeVar, cast
from uuid import uuid4

import solara

from station_abm.errors import InputError
from station_abm.scenario import Run
from station_abm.web.scenario_input import ScenarioInput

InputT = TypeVar("InputT", bound=ScenarioInput[Any])
RunT = TypeVar("RunT", bound=Run)


@dataclass(frozen=True, eq=False)
class ShownRun(Generic[InputT, RunT]):
    """The last inputs that ran, with their run. It stays in the picture while later inputs have faults."""

    inputs: InputT
    run: RunT
    rival: RunT | None = None  # a run to play beside it
    key: str = field(default_factory=lambda: uuid4().hex)


class PageState(Generic[InputT, RunT]):
    """What a page keeps. It is made at module level, and Solara keeps its values for each visitor apart."""

    def __init__(self, input_type: type[InputT], example: str) -> None:
        self.input_type = input_type
        self._example = example
        self._inputs: solara.Reactive[InputT | None] = solara.reactive(None)
        self._shown: solara.Reactive[ShownRun[InputT, RunT] | None] = solara.reactive(None)
        self.problem = solara.reactive("")

    def inputs(self) -> InputT:
        """What the visitor has given, whether or not it runs. At first it is the page's example."""
        return self._inputs.value or self._example_run.inputs

    def shown(self) -> ShownRun[InputT, RunT]:
        """The run that is in the picture."""
        return self._shown.value or self._example_run

    def apply(self, change: Callable[[InputT], InputT]) -> None:
        """Changes the inputs and runs them. A fault becomes the page's `problem`."""
        try:
            changed = change(self.inputs())
            _ = changed.draft.settings  # a value that the form refuses is not kept
            self._inputs.set(changed)
            self.show(changed)
        except InputError as error:
            self.problem.set(error.message)

    def set(self, dotted: str, value: object) -> None:
        """Gives one of the scenario's keys a value, and runs it."""
        self.apply(lambda inputs: inputs.with_value(dotted, value))

    def show(self, inputs: InputT, rival: RunT | None = None, run: RunT | None = None) -> None:
        """Puts inputs in the picture. They are run here unless their `run` is given."""
        if run is None:
            run = cast(RunT, inputs.run())
        self._inputs.set(inputs)
        self._shown.set(ShownRun(inputs, run, rival))
        self.problem.set("")

    @cached_property
    def _example_run(self) -> ShownRun[InputT, RunT]:
        """It is made once, and serves every visitor."""
        example = self.input_type.open(self._example)
        return ShownRun(example, cast(RunT, example.run()))
