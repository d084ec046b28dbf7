"""One browser's work on the server. Its tabs share it, and it outlives them while long work goes on."""

import threading
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from station_abm.errors import InputError
from station_abm.project.folder import OpenProject, ProjectFolder
from station_abm.project.project import Project
from station_abm.project.shelf import Shelf, new_key
from station_abm.project.starting import examples_project
from station_abm.texts import Text, say

FRAME = "frame"  # in the place of a page, for a message that every page shows

_CUT_SHORT = Text(
    "The app was stopped while a study or other long work ran on this page. "
    "It has left no result, so start it again. Your inputs are kept."
)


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
        self._start_with_examples(preferences.language or "en")
        if preferences.project:
            try:
                self._show(shelf.folder(preferences.project))
            except InputError as error:
                self.say(FRAME, PageMessage("problem", error.message))
        # A visitor outlives its long work, so any that is still noted has ended with an earlier server.
        for page in preferences.busy_pages:
            self.say(page, PageMessage("notice", _CUT_SHORT))
        self._busy_pages: list[str] = []
        if preferences.busy_pages:
            self._note_busy_pages()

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
                examples = self.screen.opened.project
                folder.save(replace(examples, name=say(examples.name, self.screen.language)))
                self.shelf.keep_preferences(project=key)
                self._is_untouched = False
            saved = folder.save(change(folder.read().project))
            if is_open:
                self.screen = replace(self.screen, opened=saved)

    def undo(self) -> None:
        """Takes back the last change of the open project, on whichever page it was made."""
        if self._is_untouched:  # a key can ask for it, though the button is off
            return
        with self._lock, self.shelf.writing():
            self.screen = replace(self.screen, opened=self._folder.undo(), messages={})

    def redo(self) -> None:
        """Makes the last undone change again."""
        if self._is_untouched:
            return
        with self._lock, self.shelf.writing():
            self.screen = replace(self.screen, opened=self._folder.redo(), messages={})

    def open(self, key: str) -> None:
        """Makes a saved project the one that the pages work on."""
        with self._lock:
            self._show(self.shelf.folder(key))
            self.shelf.keep_preferences(project=key)

    def add(self, project: Project) -> None:
        """Saves a new project, and opens it."""
        self.open(self.shelf.add(project).key)

    def delete(self, key: str) -> None:
        """Removes a project. If it was open, the examples take its place."""
        with self._lock:
            self.shelf.delete(key)
            if key == self.screen.opened.key:
                self._start_with_examples(self.screen.language)
                self.shelf.keep_preferences(project=None)

    def speak(self, language: str) -> None:
        """Changes the language, for later visits too."""
        with self._lock:
            self.screen = replace(self.screen, language=language)
            self.shelf.keep_preferences(language=language)

    def suggest_language(self, language: str) -> None:
        """Changes the language, unless the visitor has chosen one."""
        with self._lock:
            if not self.shelf.preferences().language:
                self.screen = replace(self.screen, language=language)

    @contextmanager
    def in_long_work(self, page: str) -> Iterator[None]:
        """If the server stops within the block, the page says so on the next visit."""
        self._busy_pages.append(page)
        self._note_busy_pages()
        try:
            yield
        finally:
            self._busy_pages.remove(page)
            self._note_busy_pages()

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

    def _note_busy_pages(self) -> None:
        with self._lock, suppress(InputError):  # a full disk is reported when a result is to be saved
            self.shelf.keep_preferences(busy_pages=list(self._busy_pages))
