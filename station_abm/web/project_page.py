"""A page's side of the project: what it remembers there, its messages and the results of its studies."""

import json
from collections.abc import Callable
from typing import Any, NamedTuple, TypeVar, cast

from station_abm.project.project import Project
from station_abm.web import tab
from station_abm.web.visitor import PageMessage, Visitor

MadeT = TypeVar("MadeT")
NoticedChange = Callable[[Project], tuple[Project, str]]  # gives the new project, and the notice of it


class SavedResult(NamedTuple):
    """A study's result, as the project keeps it."""

    basis: str  # the fingerprint of the inputs that it was made from
    record: Any


class ProjectPage:
    """It is made at module level, and holds nothing of any visitor."""

    def __init__(self, name: str) -> None:
        self.name = name

    def note(self) -> Any:
        """What the page has noted in the project under its own name, or None."""
        return tab.project().notes.get(self.name)

    def change(self, change: Callable[[Project], Project], notice: str = "") -> bool:
        """Saves a change as one step of undo, and tells whether it could. A refusal becomes the `message`."""
        return self.save(lambda project: (change(project), notice))

    def save(self, change: NoticedChange, on_saved: Callable[[Project], object] | None = None) -> bool:
        """As `change`, for one that words its own notice. `on_saved` gets the project before it is drawn."""
        key = tab.errand().project_key
        notice = ""

        def changed(project: Project) -> Project:
            nonlocal notice
            project, notice = change(project)
            return project

        def save_change(visitor: Visitor) -> str:
            visitor.change(key, changed)
            if on_saved:
                on_saved(visitor.project(key))
            return notice

        return tab.act(self.name, save_change)

    def attempt(self, action: Callable[[], str | None]) -> bool:
        """Does what may be refused. Its `InputError`, or the notice that it gives, becomes the `message`."""
        return tab.act(self.name, lambda _: action())

    def notify(self, notice: str) -> None:
        """Makes a notice the `message`."""
        self.attempt(lambda: notice)

    def refuse(self, problem: str) -> None:
        """Makes a problem the `message`."""
        tab.errand().visitor.say(self.name, PageMessage("problem", problem))
        tab.redraw()

    def message(self) -> PageMessage | None:
        """The notice or the refusal that the last action on the page has left."""
        return tab.screen().messages.get(self.name)

    def keep_result(self, study: str, basis: str, record: Any) -> None:
        """Saves a study's result in the project. `record` is made of JSON's values."""
        data = json.dumps(SavedResult(basis, record)._asdict(), ensure_ascii=False).encode()
        self.change(lambda project: project.with_result(f"{self.name}/{study}", data))

    def result(self, study: str) -> SavedResult | None:
        """A study's last result, whichever inputs it was made from."""
        data = tab.project().results.get(f"{self.name}/{study}")
        if data is None:
            return None
        return self.remembered(f"result {study}", data, lambda: SavedResult(**json.loads(data)))

    def remembered(self, what: str, basis: object, make: Callable[[], MadeT]) -> MadeT:
        """What `make` gives. The visitor's tabs share it for as long as `basis` stays the same."""
        memory = tab.errand().visitor.remembered
        key = f"{self.name}/{what}"
        known = memory.get(key)
        if known is None or known[0] != basis:
            known = (basis, make())
            memory[key] = known
        return cast(MadeT, known[1])

    def remember(self, what: str, basis: object, value: Any) -> None:
        """Makes `value` what `remembered` gives for this basis."""
        tab.errand().visitor.remembered[f"{self.name}/{what}"] = (basis, value)
