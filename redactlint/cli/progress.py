"""A progress bar on standard error, shown only once a run has proved slow."""

from __future__ import annotations

import sys
import threading
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, Self, TypeVar

from redactlint.batch.tally import Count, Tally
from redactlint.report.messages import count

if TYPE_CHECKING:
    import rich.progress

T = TypeVar("T")

_DELAY_SECONDS = 1.0


class Progress:
    """Shows the pages done. The bar is there only while `track` awaits its next item.

    Reports and errors are written between those waits, so they never mix with the bar.
    """

    def __init__(self, verb: str, files: int, tally: Tally) -> None:
        self._verb, self._files, self._tally = verb, files, tally
        self._waiting = False
        self._bar: rich.progress.Progress | None = None
        self._lock = threading.Lock()
        self._finished = threading.Event()

    def __enter__(self) -> Self:
        if sys.stderr.isatty():
            threading.Thread(target=self._animate, daemon=True).start()
        return self

    def __exit__(self, *_: object) -> None:
        self._finished.set()
        self._hide()

    def track(self, items: Iterable[T]) -> Iterator[T]:
        self._waiting = True
        for item in items:
            self._hide()
            yield item
            self._waiting = True
        self._hide()

    def _description(self, done: Count) -> str:
        if self._files == 1:
            return f"{done.pages:,} of {count(done.pages_known, 'page')}" if done.pages_known else ""
        return f"{count(done.pages, 'page')}, {int(done.files):,} of {count(self._files, 'file')}"

    def _hide(self) -> None:
        with self._lock:
            self._waiting = False
            if self._bar is not None and self._bar.live.is_started:
                self._bar.live.stop()

    def _animate(self) -> None:
        if self._finished.wait(_DELAY_SECONDS):
            return
        from rich import progress
        from rich.console import Console

        console = Console(stderr=True)
        if not console.is_interactive:
            return
        self._bar = bar = progress.Progress(
            progress.SpinnerColumn("line"),
            self._verb,
            progress.BarColumn(),
            "{task.description}",
            progress.TimeElapsedColumn(),
            console=console,
            auto_refresh=False,
            transient=True,
            redirect_stdout=False,
            redirect_stderr=False,
        )
        task = bar.add_task("", total=self._files)
        while not self._finished.wait(0.1):
            with self._lock:
                if self._waiting:
                    done = self._tally.count()
                    bar.update(task, completed=done.files, description=self._description(done))
                    bar.live.start()
                    bar.refresh()
