"""One browser's work on the server. Its tabs share it, and it outlives them while long work goes on."""

import threading
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from station_abm.errors import InputError
from station_abm.project.folder import OpenProject, ProjectFolder
from station_abm.project.project import Project
from station_abm.project.shelf import Preferences, Shelf, new_key
from station_abm.project.starting import examples_project

FRAME = "frame"  # in the place of a page, for a message that every page shows


class PageMessage(NamedTuple):
    """What a page has to say of the last action on it."""

    look: str  # `problem` or `notice`
    text: str


@dataclass(frozen=True, eq=False)
class Screen:
    """All that the visitor's tabs draw."""

    opened: OpenProject
    language: str
    messages: Mapping[str, PageMessage] = field(default_factory=dict)  # by page


class Visitor:
    """Saves each change before it is shown, and then wakes the tabs."""

    def __init__(self, shelf: Shelf) -> None:
        self.shelf = shelf
        self.tabs: set[threading.Event] = set()
        self.remembered: dict[str, Any] = {}  # what pages have worked out, to spare doing so again
        self.works: dict[tuple[str, str], Any] = {}  # long work, by its project's key and its own
        self._lock = threading.RLock()
        self.screen: Screen
        self._is_untouched: bool
        preferences = shelf.preferences()
        self._start_with_examples(preferences.language)
        if preferences.project:
            try:
                self._show(shelf.folder(preferences.project))
            except InputError as error:
                self.say(FRAME, PageMessage("problem", error.message))

    def project(self, key: str) -> Project:
        """One of its projects, which need not be the open one."""
        opened = self.screen.opened
        if key == opened.key:
            return opened.project
        with self._lock:
            return self.shelf.folder(key).read().project

    def change(self, key: str, change: Callable[[Project], Project]) -> None:
        """Changes a project as it is on the disk, and saves it."""
        with self._lock, self.shelf.writing():
            is_open = key == self.screen.opened.key
            folder = self._folder if is_open else self.shelf.folder(key)
            if is_open and self._is_untouched:
                folder.save(self.screen.opened.project)
                self._keep_preferences()
                self._is_untouched = False
            saved = folder.save(change(folder.read().project))
            if is_open:
                self.screen = replace(self.screen, opened=saved)

    def undo(self) -> None:
        """Takes back the last change of the open project, on whichever page it was made."""
        with self._lock, self.shelf.writing():
            self.screen = replace(self.screen, opened=self._folder.undo(), messages={})

    def redo(self) -> None:
        """Makes the last undone change again."""
        with self._lock, self.shelf.writing():
            self.screen = replace(self.screen, opened=self._folder.redo(), messages={})

    def open(self, key: str) -> None:
        """Makes a saved project the one that the pages work on."""
        with self._lock:
            self._show(self.shelf.folder(key))
            self._keep_preferences()

    def add(self, project: Project) -> None:
        """Saves a new project, and opens it."""
        self.open(self.shelf.add(project).key)

    def delete(self, key: str) -> None:
        """Removes a project. If it was open, the examples take its place."""
        with self._lock:
            self.shelf.delete(key)
            if key == self.screen.opened.key:
                self._start_with_examples(self.screen.language)
                self.shelf.keep_preferences(Preferences(language=self.screen.language))

    def speak(self, language: str) -> None:
        """Changes the language, for later visits too."""
        with self._lock:
            self.screen = replace(self.screen, language=language)
            self.shelf.keep_preferences(self.shelf.preferences().model_copy(update={"language": language}))

    def say(self, page: str, message: PageMessage | None) -> None:
        """Gives a page a message in the place of its last one."""
        with self._lock:
            messages = {other: kept for other, kept in self.screen.messages.items() if other != page}
            if message:
                messages[page] = message
            self.screen = replace(self.screen, messages=messages)

    def wake_tabs(self, but: threading.Event | None = None) -> None:
        """Has the tabs draw the screen again."""
        for tab in self.tabs.copy():
            if tab is not but:
                tab.set()

    def _start_with_examples(self, language: str) -> None:
        """They are saved with their first change, so a look around leaves nothing on the disk."""
        key = new_key()
        self._folder = self.shelf.folder(key)
        self._is_untouched = True
        self.screen = Screen(OpenProject(key, examples_project()), language)

    def _show(self, folder: ProjectFolder) -> None:
        self.screen = Screen(folder.read(), self.screen.language)
        self._folder = folder
        self._is_untouched = False

    def _keep_preferences(self) -> None:
        self.shelf.keep_preferences(
            Preferences(language=self.screen.language, project=self.screen.opened.key)
        )
