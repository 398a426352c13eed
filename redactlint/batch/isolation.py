"""Calls made in long-lived child processes, so that a crash or a hang costs one call and no more.

`multiprocessing` would not do here: its pools break as a whole when a worker dies, it cannot start children from a
Dask worker, and on macOS and Windows it runs the caller's main script again.
"""

from __future__ import annotations

import atexit
import functools
import gc
import os
import pickle
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from typing import IO, TypeVar, cast

from redactlint.batch import worker
from redactlint.batch.tally import Listener
from redactlint.errors import ReadError
from redactlint.limits import Limits

T = TypeVar("T")

_IN_TRANSIT_SECONDS = 0.5  # the worker's clock may have started this long before the parent hears of it


class _Forked:
    """A forked worker, with as much of `Popen`'s interface as the pool uses."""

    def __init__(self, inherited: list[IO[bytes]]) -> None:
        request_read, request_write = os.pipe()
        reply_read, reply_write = os.pipe()
        self.returncode: int | None = None
        self.pid = os.fork()
        if self.pid == 0:
            try:
                # A copy of another worker's pipe would keep that worker from seeing the parent die.
                for descriptor in (request_write, reply_read, *(pipe.fileno() for pipe in inherited)):
                    os.close(descriptor)
                gc.freeze()  # Collecting what was inherited would only copy the parent's memory.
                worker.die_with_parent()
                worker.serve(request_read, reply_write)
            finally:
                os._exit(1)
        os.close(request_read)
        os.close(reply_write)
        self.stdin = os.fdopen(request_write, "wb")
        self.stdout = os.fdopen(reply_read, "rb")

    def poll(self) -> int | None:
        return self._reap(os.WNOHANG)

    def wait(self) -> int | None:
        return self._reap(0)

    def kill(self) -> None:
        if self.returncode is None:
            with suppress(ProcessLookupError):
                os.kill(self.pid, signal.SIGKILL)

    def _reap(self, flags: int) -> int | None:
        if self.returncode is None:
            try:
                pid, status = os.waitpid(self.pid, flags)
            except ChildProcessError:  # Whoever started us ignores SIGCHLD, so the status is lost.
                pid, status = self.pid, 0
            if pid:
                self.returncode = os.waitstatus_to_exitcode(status)
        return self.returncode


_Process = _Forked | subprocess.Popen[bytes]


def _spawn() -> _Process:
    """A worker in a new interpreter. `-P` keeps modules in the folder being checked from being imported."""
    command = [sys.executable, "-P", "-c", "from redactlint.batch.worker import main; main()"]
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))}
    return subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, env=environment)


def _pipes(process: _Process) -> tuple[IO[bytes], IO[bytes]]:
    assert process.stdin is not None
    assert process.stdout is not None
    return process.stdin, process.stdout


def can_fork() -> bool:
    """Whether forking is safe: on Linux, while there is no other thread, not even a native one."""
    try:
        return sys.platform == "linux" and len(os.listdir("/proc/self/task")) == 1
    except OSError:
        return False


class WorkerPool:
    """As many workers as there are threads calling at once. A worker that dies is replaced when next needed."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._idle: list[_Process] = []
        self._busy: set[_Process] = set()
        self._closed = False

    def fork(self, count: int) -> None:
        """Start workers by forking, where that is safe: they then need not import what this process has."""
        while len(self._idle) < count and can_fork():
            self._idle.append(_Forked([pipe for process in self._idle for pipe in _pipes(process)]))

    def call(self, function: Callable[[], T], limits: Limits, listener: Listener | None = None) -> T:
        """`function()` in a worker. Raises `ReadError` if it crashes, runs out of time or raises."""
        request = pickle.dumps((function, limits.file_seconds))
        process = self._take()
        requests, replies = _pipes(process)
        started = time.monotonic()
        beats = 0
        reply = None
        try:
            with suppress(OSError):  # The worker died, which the missing reply shows.
                worker.send(requests, request)
                while (message := worker.receive(replies)) is not None and len(message) == worker.BEAT_BYTES:
                    beats += 1
                    if beats % worker.TIME_LIMIT_PAGES == 0:
                        started = time.monotonic() - _IN_TRANSIT_SECONDS
                    if listener and any(message):
                        listener(int.from_bytes(message))
                reply = message
        finally:
            self._release(process, alive=reply is not None)
        if reply is None:
            if time.monotonic() - started >= limits.file_seconds:
                raise limits.exceeded("file_seconds", "the time taken, in seconds,")
            raise ReadError(f"the process reading it {_cause_of_death(process.returncode)}")
        succeeded, result = pickle.loads(reply)
        if not succeeded:
            raise ReadError(result)
        return cast(T, result)

    def close(self) -> None:
        """End every worker now. Calls in progress fail."""
        with self._lock:
            self._closed = True
            idle, self._idle = self._idle, []
            for process in (*idle, *self._busy):
                process.kill()
        for process in idle:
            _end(process)

    def _take(self) -> _Process:
        with self._lock:
            if self._closed:
                raise ReadError("the run was stopped")
            while self._idle and self._idle[-1].poll() is not None:
                _end(self._idle.pop())
            process = self._idle.pop() if self._idle else _spawn()
            self._busy.add(process)
            return process

    def _release(self, process: _Process, *, alive: bool) -> None:
        with self._lock:
            self._busy.remove(process)
            if alive and not self._closed:
                self._idle.append(process)
                return
        _end(process)


def _end(process: _Process) -> None:
    process.kill()
    process.wait()
    for pipe in _pipes(process):
        with suppress(OSError):
            pipe.close()


def _cause_of_death(status: int | None) -> str:
    if status == -9:
        return "was killed, perhaps for lack of memory"
    return f"crashed ({signal.strsignal(-status) if status and status < 0 else f'exit status {status}'})"


def call_isolated(function: Callable[[], T], limits: Limits) -> T:
    """`WorkerPool.call` on workers that last as long as this process.

    This is what a caller's executor runs, so its own threads and processes never touch a PDF.
    """
    return _pool_of(os.getpid()).call(function, limits)


@functools.cache
def _pool_of(pid: int) -> WorkerPool:
    """Each process has its own pool, since a forked child must not share its parent's workers."""
    pool = WorkerPool()
    atexit.register(lambda: pool.close() if os.getpid() == pid else None)
    return pool
