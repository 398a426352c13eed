"""The functions that `redactlint` exports. Each reads PDFs in a child process, so any thread may call them."""

from __future__ import annotations

import os
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import Executor
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import TypeVar

from redactlint.batch.discovery import Input, discover
from redactlint.batch.gate import Gate
from redactlint.batch.inconsistent_redaction import Release, read_words
from redactlint.batch.isolation import call_isolated
from redactlint.batch.outputs import identity, write_copy
from redactlint.batch.runner import Runner
from redactlint.batch.tasks import Task
from redactlint.errors import ReadError, RepairError, UsageError
from redactlint.findings import FileReport
from redactlint.policy import Policy, load_policy

T = TypeVar("T")
StrPath = str | os.PathLike[str]


@dataclass(frozen=True)
class FixResult:
    """The result of `fix`."""

    report: FileReport
    data: bytes = field(repr=False)
    """The repaired and verified PDF; the input's own bytes if nothing needed repair."""


def check(
    source: StrPath | bytes,
    *,
    policy: Policy | StrPath | None = None,
    password: str = "",
    decisions: StrPath | None = None,
) -> FileReport:
    """Check one PDF, given as a path or as its bytes. `decisions` is a decisions file to obey.

    Raises `ReadError` if it cannot be read in full, so that an unread file is never taken for a clean one.
    """
    gate = _gate(policy, decisions)
    task = _task(source, gate, password)
    report = call_isolated(task.check, task.policy.limits)
    if report.error is not None:
        raise ReadError(report.error)
    return gate.waive(_compared(report, task), _path_of(task), task.decisions)


def fix(
    source: StrPath | bytes,
    output: StrPath | None = None,
    *,
    policy: Policy | StrPath | None = None,
    password: str = "",
    decisions: StrPath | None = None,
) -> FixResult:
    """Repair one PDF, and write it to `output` if that is given. The input is never changed.

    Raises `RepairError` if it cannot be read, repaired or written; nothing is written then.
    """
    gate = _gate(policy, decisions)
    try:
        task = _task(source, gate, password)
        path = _path_of(task)
        if output is not None and path is not None and identity(Path(output)) == identity(path):
            raise UsageError("the output would replace the input")
        report, data = call_isolated(task.fix, task.policy.limits)
    except ReadError as error:
        raise RepairError(str(error)) from None
    if data is not None and output is not None:
        report = write_copy(report, data, Path(output), path)
    if data is None or report.error is not None:
        raise RepairError(report.error)
    return FixResult(gate.waive(_compared(report, replace(task, source=data)), path, task.decisions), data)


def check_many(
    paths: StrPath | Iterable[StrPath],
    *,
    policy: Policy | StrPath | None = None,
    password: str = "",
    jobs: int | None = None,
    executor: Executor | None = None,
    decisions: StrPath | None = None,
) -> Generator[FileReport, None, None]:
    """Check files and folders in parallel, and yield their reports in order.

    The files are compared with each other, so once a file has a redaction, reports wait until all are checked.
    A file that cannot be read gives a report with `error` set, and the rest are still done. `jobs` is how many calls
    run at once, by default one per core. An `executor` of any kind is used in place of local workers, and left open.
    """
    if jobs is not None and jobs < 1:
        raise UsageError("jobs must be at least 1")
    gate = _gate(policy, decisions)
    inputs = discover([paths] if isinstance(paths, str | os.PathLike) else paths, gate.policy).inputs
    return _check_all(inputs, Path.cwd(), gate, password, Runner(jobs, executor))


def _check_all(
    inputs: list[Input], folder: Path, gate: Gate, password: str, runner: Runner
) -> Generator[FileReport, None, None]:
    policy, loaders = gate.policy, {each.name: each.load for each in inputs if each.load}

    def loaded(task: Task) -> Task:
        """A member of an archive is read again when it is needed, so that its bytes do not wait in memory."""
        return replace(task, source=loaders[task.name]()) if task.name in loaders else task

    def check_one(each: Input) -> tuple[Task, FileReport]:
        task = Task(folder / each.path, each.name, policy, password)
        try:
            if each.error:
                raise ReadError(each.error)
            decided = gate.decided(loaded(task), _path_of(task))
            return replace(task, decisions=decided.decisions), runner.check(decided, files=len(inputs))
        except ReadError as error:
            return task, FileReport(each.name, error=str(error))

    with runner:
        release = Release[Task](
            policy, lambda task, probes, _: read_words(runner.map_batches(task), loaded(task), probes)
        )
        for task, report in release.compared(runner.in_order(check_one, inputs), partial(runner.in_order, ahead=4)):
            yield gate.waive(report, _path_of(task), task.decisions)


def _compared(report: FileReport, task: Task) -> FileReport:
    """Add the `inconsistent-redaction` findings that come from comparing a file with itself."""

    def isolated(calls: Iterable[Callable[[], T]], /) -> Iterator[T]:
        return (call_isolated(call, task.policy.limits) for call in calls)

    release = Release[Task](task.policy, lambda own, probes, _: read_words(isolated, own, probes))
    ((_, report),) = release.compared([(task, report)])
    return report


def _gate(policy: Policy | StrPath | None, decisions: StrPath | None) -> Gate:
    loaded = policy if isinstance(policy, Policy) else load_policy(policy)
    return Gate.load(loaded, None if decisions is None else Path(decisions))


def _task(source: StrPath | bytes, gate: Gate, password: str) -> Task:
    if isinstance(source, bytes | bytearray | memoryview):
        task = Task(bytes(source), "<bytes>", gate.policy, password)
    else:
        task = Task(Path(source).absolute(), os.fspath(source), gate.policy, password)
    return gate.decided(task, _path_of(task))


def _path_of(task: Task) -> Path | None:
    return task.source if isinstance(task.source, Path) else None
