"""A page that works on one of the project's scenarios. What it shows follows from the project alone."""

import threading
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Generic, TypeVar, cast
from uuid import uuid4

from station_abm.errors import InputError
from station_abm.files.schema import Keys
from station_abm.project.examples import with_example
from station_abm.project.project import Project, free_name
from station_abm.project.starting import examples_project
from station_abm.web import tab
from station_abm.web.project_page import MadeT, ProjectPage
from station_abm.web.scenario_input import ScenarioInput

InputT = TypeVar("InputT", bound=ScenarioInput[Any])
RunT = TypeVar("RunT")


@dataclass(frozen=True, eq=False)
class Played(Generic[InputT, RunT]):
    """The present inputs with their run."""

    inputs: InputT
    run: RunT
    rival: RunT | None = None  # a run to play beside it
    key: str = field(default_factory=lambda: uuid4().hex)
    _made: dict[object, Any] = field(default_factory=dict)

    def once(self, what: object, make: Callable[[], MadeT]) -> MadeT:
        """Something that is drawn from the run, such as its scene in one language. It is made only once."""
        if what not in self._made:
            self._made[what] = make()
        return cast(MadeT, self._made[what])


class ScenarioPage(ProjectPage, Generic[InputT, RunT]):
    """The inputs are saved whether or not they run, and a run is shown only with the inputs that made it."""

    def __init__(self, name: str, input_type: type[InputT]) -> None:
        super().__init__(name)
        self.input_type = input_type
        self._example: Played[InputT, RunT] | None = None
        self._running_example = threading.Lock()

    def inputs(self) -> InputT:
        """What the visitor has given. In an empty project it is a scenario with nothing filled in."""
        project = tab.project()
        return self.remembered("inputs", project, lambda: self.inputs_in(project))

    def inputs_in(self, project: Project) -> InputT:
        """The scenario that the page has open in a project, or else the first that it could open."""
        names = self.input_type.scenarios_in(project)
        name = project.notes.get(self.name)
        if name not in names:
            name = next(iter(names), None)
        if name is not None:
            with suppress(InputError):  # its file has been replaced by one that is no scenario
                return self.saved_inputs(project, name)
        return self.input_type.blank(free_name(f"{self.input_type.kind}.yaml", project.files), project.files)

    def saved_inputs(self, project: Project, name: str) -> InputT:
        """One of a project's scenarios, with what the page has noted of it."""
        return self.input_type.saved(project, name, project.notes.get(f"{self.name}/{name}"))

    def with_saved(self, project: Project, inputs: InputT) -> Project:
        """The project with some inputs written into it. They need not be the open ones."""
        return inputs.saved_in(project).with_note(f"{self.name}/{inputs.name}", inputs.note())

    def shown(self) -> Played[InputT, RunT] | None:
        """The run of the present inputs, or None if they have a `fault`."""
        outcome = self._outcome()
        if isinstance(outcome, InputError):
            return None
        return outcome

    def fault(self) -> str:
        """Why the present inputs don't run, if they don't."""
        outcome = self._outcome()
        if isinstance(outcome, InputError):
            return outcome.message
        return ""

    def apply(
        self,
        change: Callable[[InputT], InputT],
        played: Callable[[InputT], Played[InputT, RunT]] | None = None,
    ) -> bool:
        """Changes the inputs and saves them. If `change` raises `InputError`, they stay as they were.

        `played` makes what is shown for the new inputs, if that is to be more than their plain run.
        """

        def changed(project: Project) -> tuple[Project, str]:
            before = self.inputs_in(project)
            after = change(before).fitted(before)
            return self.with_saved(project, after).with_note(self.name, after.name), after.notice

        def keep_run(project: Project) -> None:
            if played:
                inputs = self.inputs_in(project)
                self.remember("run", inputs.fingerprint, played(inputs))

        return self.save(changed, keep_run)

    def set(self, keys: Keys | str, value: object) -> None:
        """Gives one of the scenario's keys a value, as it was typed. None takes it out."""
        self.apply(lambda inputs: inputs.with_typed(keys, value))

    def show(self, played: Played[InputT, RunT]) -> None:
        """Puts a run that was made elsewhere in the picture, unless the inputs are no longer its own."""
        if played.inputs.fingerprint == self.inputs().fingerprint:
            self.remember("run", played.inputs.fingerprint, played)
            self.notify("")  # which ends the last message, and draws the run

    def open(self, name: str) -> None:
        """Turns to another of the project's scenarios."""
        self.change(lambda project: project.with_note(self.name, name))

    def open_example(self, example: str) -> None:
        """Copies a shipped scenario into the project, and turns to it."""

        def with_its_copy(project: Project) -> Project:
            project, name = with_example(project, example)
            return project.with_note(self.name, name)

        self.change(with_its_copy)

    def start_afresh(self) -> None:
        """Adds a scenario with nothing filled in."""
        self.apply(lambda old: old.blank(free_name(f"{old.kind}.yaml", old.uploads), old.uploads))

    def start_copy(self) -> None:
        """Adds a copy of the open scenario, to try something out in."""
        self.apply(lambda old: old.as_copy())

    def _outcome(self) -> Played[InputT, RunT] | InputError:
        inputs = self.inputs()
        return self.remembered("run", inputs.fingerprint, lambda: self._run(inputs))

    def _run(self, inputs: InputT) -> Played[InputT, RunT] | InputError:
        if inputs.fingerprint == self._example_inputs.fingerprint:
            return self.run_example()
        try:
            return Played(inputs, cast(RunT, inputs.run()))
        except InputError as error:
            return error.with_traceback(None)

    @cached_property
    def _example_inputs(self) -> InputT:
        return self.inputs_in(examples_project())

    def run_example(self) -> Played[InputT, RunT]:
        """What a first visit shows is run once, and serves every visitor."""
        with self._running_example:
            if self._example is None:
                self._example = Played(self._example_inputs, cast(RunT, self._example_inputs.run()))
            return self._example


AnyPage = ScenarioPage[Any, Any]
