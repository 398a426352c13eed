"""Spreading files, and the pages of long files, over an executor."""

from __future__ import annotations

import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import CancelledError, Executor, Future, ThreadPoolExecutor
from functools import partial
from typing import Any, Self, TypeVar

from redactlint.batch.isolation import WorkerPool, call_isolated
from redactlint.batch.tally import Listener, Tally
from redactlint.batch.tasks import Task, outcome_of
from redactlint.errors import ReadError, RedactlintError
from redactlint.findings import FileReport
from redactlint.limits import Limits
from redactlint.page_batches import BatchMap, batches

T = TypeVar("T")
R = TypeVar("R")

_LARGE_BYTES = 2**20  # in a run of many files, a smaller file is never split among workers
_SMALL_BYTES = 2**14  # in a run of few files, only files smaller than this are never split


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class Runner:
    """Runs tasks in isolated workers: `jobs` of its own, or through `executor`, which stays the caller's.

    Each file in progress has a thread that only submits calls and waits, so the steps for a file read as plain code.
    """

    def __init__(self, jobs: int | None = None, executor: Executor | None = None) -> None:
        self.jobs = jobs or usable_cores()
        self.pool = WorkerPool()
        self.tally = Tally()
        self._own_executor = executor is None
        self._executor = executor or ThreadPoolExecutor(self.jobs)
        self._files = ThreadPoolExecutor(min(2 * self.jobs, 512))
        self._submitted: set[Future[Any]] = set()
        self._closed = False

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._closed = True
        self._files.shutdown(wait=False, cancel_futures=True)
        for future in self._submitted.copy():
            future.cancel()
        self.pool.close()
        if self._own_executor:
            self._executor.shutdown()
            self._files.shutdown()

    def in_order(self, work: Callable[[T], R], items: Iterable[T], *, ahead: int = 64) -> Iterator[R]:
        """`map`, in parallel. At most `ahead` results per job are held, so memory does not grow with `items`."""
        waiting: deque[Future[R]] = deque()
        for item in items:
            waiting.append(self._files.submit(work, item))
            while waiting and (waiting[0].done() or len(waiting) >= ahead * self.jobs):
                yield waiting.popleft().result()
        while waiting:
            yield waiting.popleft().result()

    def check(self, task: Task, *, files: int) -> FileReport:
        """One file's report. `files` is how many the run has: with few, there are workers to spare for its pages."""
        with self.tally.file(passes=1) as tally:
            try:
                result = self._whole_or_pages(task, task.check, files, tally.beat)
                if isinstance(result, int):
                    map_batches = self.map_batches(task, tally.beat)
                    surveys = list(map_batches(partial(task.survey, pages) for pages in batches(result)))
                    result = self.call(partial(task.conclude, surveys), task.policy.limits)
            except ReadError as error:
                result = FileReport(task.name, error=str(error))
            tally.pages = result.pages
        return result

    def fix(self, task: Task, *, files: int) -> tuple[FileReport, bytes | None]:
        with self.tally.file(passes=2) as tally:
            try:
                result = self._whole_or_pages(task, task.fix, files, tally.beat)
                report, data = task.fix(self.map_batches(task, tally.beat)) if isinstance(result, int) else result
            except ReadError as error:
                report, data = FileReport(task.name, error=str(error)), None
            tally.pages = report.pages
        return report, data

    def call(self, function: Callable[[], T], limits: Limits, listener: Listener | None = None) -> T:
        """`function()` in a worker. Raises `ReadError` whatever goes wrong."""
        return self._result(self._submit(function, limits, listener))

    def map_batches(self, task: Task, listener: Listener | None = None) -> BatchMap:
        """Shares the calls for one file among the workers."""

        def results(calls: Iterable[Callable[[], T]], /) -> Iterator[T]:
            futures = deque(self._submit(partial(outcome_of, call), task.policy.limits, listener) for call in calls)
            try:
                while futures:
                    if isinstance(outcome := self._result(futures.popleft()), RedactlintError):
                        raise outcome
                    yield outcome
            finally:
                for future in futures:
                    future.cancel()

        return results

    def _whole_or_pages(self, task: Task, work: Callable[[], T], files: int, listener: Listener) -> T | int:
        """Do `work`, or return the page count of a file to split. Counting reopens it, so small files skip that."""
        whole = self.jobs == 1 or _size(task) < (_SMALL_BYTES if files < 4 * self.jobs else _LARGE_BYTES)
        return self.call(work if whole else partial(task.if_short, work), task.policy.limits, listener)

    def _submit(self, function: Callable[[], T], limits: Limits, listener: Listener | None) -> Future[T]:
        if self._closed:
            raise ReadError("the run was stopped")
        try:
            # A caller's executor may run the call on another machine, so pages are counted only once the file is done.
            isolated = partial(self.pool.call, listener=listener) if self._own_executor else call_isolated
            future = self._executor.submit(partial(isolated, function, limits))
        except Exception as error:
            raise _executor_failed(error) from error
        self._submitted.add(future)
        future.add_done_callback(self._submitted.discard)
        return future

    @staticmethod
    def _result(future: Future[T]) -> T:
        try:
            return future.result()
        except ReadError:
            raise
        except (Exception, CancelledError) as error:
            raise _executor_failed(error) from error


def _executor_failed(error: BaseException) -> ReadError:
    return ReadError(f"no worker could take it ({type(error).__name__})")


def _size(task: Task) -> int:
    try:
        return len(task.source) if isinstance(task.source, bytes) else task.source.stat().st_size
    except OSError:
        return 0
