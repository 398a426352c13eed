"""Check a review's files in the background, under one policy."""

from __future__ import annotations

import os
import sys
import threading
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property, partial

from redactlint.batch.digests import digest_of
from redactlint.batch.discovery import Input
from redactlint.batch.gate import Gate
from redactlint.batch.inconsistent_redaction import Release, Sought, read_words
from redactlint.batch.runner import Runner
from redactlint.batch.tasks import Task
from redactlint.errors import ReadError, said_of
from redactlint.findings import FileReport
from redactlint.report.digest import Digest
from redactlint.review.items import Item, items_by_page
from redactlint.word_hashes import Probes, Words

_NICENESS = 10


@dataclass(eq=False)
class ReviewedFile:
    input: Input
    task: Task
    checked: Digest | None = None
    items: dict[int, list[Item]] = field(default_factory=dict)
    """By page. Until the file is checked, only the pages that have been looked at."""

    @cached_property
    def sha256(self) -> str:
        """Of the version that is being reviewed. Empty if it cannot be read."""
        with suppress(ReadError):
            return "" if self.input.error else digest_of(self.task.source)
        return ""


class BackgroundCheck:
    def __init__(self, inputs: Sequence[Input], gate: Gate, password: str, jobs: int | None) -> None:
        tasks = (Task(each.path.absolute(), each.name, gate.policy, password, reveal=True) for each in inputs)
        self.files = [ReviewedFile(each, task) for each, task in zip(inputs, tasks, strict=True)]
        self.gate, self.runner = gate, Runner(jobs)
        self.finished = False
        self.error: str | None = None  # why the files could not be compared with each other
        threading.Thread(target=self._run, daemon=True).start()

    def stop(self) -> None:
        self.runner.close()

    def _run(self) -> None:
        if sys.platform == "linux":  # There it holds for this thread and its workers alone, so pages turn first.
            os.nice(_NICENESS)
        try:
            release = Release[ReviewedFile](self.gate.policy, self._words)
            for file, report in release.compared(self._reports(), partial(self.runner.in_order, ahead=4)):
                if any(each.elsewhere for each in report.findings):
                    self._publish(file, report)
        except Exception as error:  # This includes whatever `stop` causes.
            self.error = said_of(error)
        finally:
            self.finished = True
            self.stop()

    def _reports(self) -> Iterator[tuple[ReviewedFile, FileReport]]:
        return self.runner.in_order(self._check, self.files)

    def _check(self, file: ReviewedFile) -> tuple[ReviewedFile, FileReport]:
        if file.sha256:
            report = self.runner.check(file.task, files=len(self.files))
        else:
            report = FileReport(file.input.name, error=file.input.error or "it cannot be read")
        self._publish(file, replace(report, probes=Probes()))
        return file, report

    def _publish(self, file: ReviewedFile, report: FileReport) -> None:
        report = self.gate.waive(report, file.input.path, ())
        file.items = items_by_page(report, self.gate.policy)
        file.checked = Digest(report, self.gate.policy)

    def _words(self, file: ReviewedFile, probes: Probes, _: Sought) -> Words:
        return read_words(self.runner.map_batches(file.task), file.task, probes)
