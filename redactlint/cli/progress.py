"""A progress bar on standard error, shown only once a run has proved slow."""

from __future__ import annotations

import sys
import threading
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, Self, TypeVar

from redactlint.report.wording import count

if TYPE_CHECKING:
    import rich.progress

T = TypeVar("T")

_DELAY_SECONDS = 1.0


class Progress:
    """Counts the items that pass through `track`. The bar shows only while the next is awaited.

    Reports and errors are written between those waits, so they never tangle with it.
    """

    def __init__(self, verb: str, total: int) -> None:
        self._verb = verb
        self._total = total
        self._done = 0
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
            self._done += 1
            self._hide()
            yield item
            self._waiting = True
        self._hide()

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
            f"{{task.completed:,}} of {count(self._total, 'file')}",
            progress.TimeElapsedColumn(),
            console=console,
            auto_refresh=False,
            transient=True,
            redirect_stdout=False,
            redirect_stderr=False,
        )
        task = bar.add_task("", total=self._total if self._total > 1 else None)
        while not self._finished.wait(0.1):
            with self._lock:
                if self._waiting:
                    bar.update(task, completed=self._done)
                    bar.live.start()
                    bar.refresh()
