"""Split the work on a long file into batches of pages, which any number of processes can share."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator
from typing import Protocol, TypeVar

T = TypeVar("T")

LONG_FILE_PAGES = 100  # below this, opening a file again in every worker costs more than sharing its pages saves
_SMALLEST_BATCH_PAGES = 25
_MOST_BATCHES = 24


class BatchMap(Protocol):
    """Makes some calls, and gives their results in order. A `RedactlintError` from one is raised in its turn."""

    def __call__(self, calls: Iterable[Callable[[], T]], /) -> Iterator[T]: ...


def in_this_process(calls: Iterable[Callable[[], T]], /) -> Iterator[T]:
    return (call() for call in calls)


def batches(pages: int) -> list[range]:
    """The batches depend on the page count alone, so that no result depends on the number of workers."""
    size = max(math.ceil(pages / _MOST_BATCHES), _SMALLEST_BATCH_PAGES if pages >= LONG_FILE_PAGES else pages, 1)
    return [range(first, min(first + size, pages)) for first in range(0, pages, size)]
