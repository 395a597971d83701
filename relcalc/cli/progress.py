"""A progress bar on stderr. It appears only at a terminal, and only once the work has proved long."""

from __future__ import annotations

import sys
import time
from typing import TYPE_CHECKING, Self

if TYPE_CHECKING:
    import rich.progress

_PATIENCE = 1.0  # seconds before the bar first appears
_REDRAW = 0.1  # seconds between drawings


class Progress:
    def __init__(self, activity: str) -> None:
        self._activity = activity
        self._started = time.monotonic()
        self._due = self._started + _PATIENCE if sys.stderr.isatty() else float("inf")
        self._bar: rich.progress.Progress | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        self.clear()

    def update(self, done: int, total: int) -> None:
        if done >= total:
            self.clear()
        elif time.monotonic() >= self._due:
            self._bar = bar = self._bar or self._new_bar()
            bar.update(bar.task_ids[0], completed=done, total=total)
            bar.start()
            bar.refresh()
            self._due = time.monotonic() + _REDRAW

    def clear(self) -> None:
        """Take the bar off the screen, so that something else can be printed. An update brings it back."""
        if self._bar and self._bar.live.is_started:
            self._bar.stop()

    def _new_bar(self) -> rich.progress.Progress:
        from rich import console, progress

        bar = progress.Progress(
            console=console.Console(stderr=True),
            transient=True,
            auto_refresh=False,
            redirect_stdout=False,
            redirect_stderr=False,
        )
        bar.add_task(self._activity)
        return bar
