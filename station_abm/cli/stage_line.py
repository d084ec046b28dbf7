"""A line on standard error that says how far a slow stage has got."""

import sys
import time

_FIRST_S = 3  # a stage that is over sooner is never shown
_ON_A_TERMINAL_S = 0.2  # between two lines, each of which replaces the last
_IN_A_FILE_S = 5


class StageLine:
    """A `StageListener`. Stages may lie within each other, and each is shown once it has lasted."""

    def __init__(self) -> None:
        self._due_s: dict[str, float] = {}  # when each stage under way is next shown
        self._shown = ""

    def __call__(self, stage: str, share: float) -> None:
        """Show, renew or wipe the line."""
        now_s = time.monotonic()
        if share >= 1:
            self._due_s.pop(stage, None)
            self.wipe()
        elif now_s > self._due_s.setdefault(stage, now_s + _FIRST_S):
            self._show(f"{stage}: {share:.0%}")
            self._due_s[stage] = now_s + (_ON_A_TERMINAL_S if sys.stderr.isatty() else _IN_A_FILE_S)

    def wipe(self) -> None:
        """Clear the terminal's line for what is printed next."""
        if self._shown:
            print(" " * len(self._shown), end="\r", file=sys.stderr, flush=True)
            self._shown = ""

    def _show(self, line: str) -> None:
        self.wipe()
        if sys.stderr.isatty():
            self._shown = line
        print(line, end="\r" if self._shown else "\n", file=sys.stderr, flush=True)
