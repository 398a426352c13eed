"""How far a run has got, in pages."""

from __future__ import annotations

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import NamedTuple


class Count(NamedTuple):
    files: float  # finished files, plus the finished share of each file in progress
    pages: int
    pages_known: int  # all the pages of the files that have been opened


@dataclass(eq=False)
class FileTally:
    passes: int  # how often the work goes through each page
    pages: int = 0
    beats: int = 0

    def beat(self, pages: int) -> None:
        self.pages = pages
        self.beats += 1

    @property
    def done(self) -> int:
        return min(self.beats // self.passes, self.pages)


Listener = Callable[[int], None]


class Tally:
    """Counts the finished files and pages of a run. It is thread-safe."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._in_progress: set[FileTally] = set()
        self._files = self._pages = 0

    @contextmanager
    def file(self, passes: int) -> Iterator[FileTally]:
        with self._lock:
            self._in_progress.add(own := FileTally(passes))
        try:
            yield own
        finally:
            with self._lock:
                self._in_progress.remove(own)
                self._files += 1
                self._pages += own.pages

    def count(self) -> Count:
        with self._lock:
            started = [each for each in self._in_progress if each.pages]
            files = self._files + sum(each.done / each.pages for each in started)
            return Count(files, self._pages + sum(f.done for f in started), self._pages + sum(f.pages for f in started))
